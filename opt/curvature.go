package opt

import (
	"errors"
	"fmt"
	"math"

	"github.com/optlab/optlab/internal/numerics/linalg"
	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/krylov"
)

// hessianOperator evaluates ∇²f(X) as a matrix that can be factored.
func (s *State) hessianOperator() (linalg.Symmetric, error) {
	h, err := s.eval.hessian(s.X, s.fullGrad)
	if err != nil {
		return nil, err
	}
	if s.operator, err = linalg.Wrap(h, s.operator); err != nil {
		return nil, matrixFault("the Hessian", err)
	}
	return s.operator, nil
}

// hessianView evaluates ∇²f(X) for products and its diagonal alone.
func (s *State) hessianView() (linalg.Operator, error) {
	h, err := s.eval.hessian(s.X, s.fullGrad)
	if err != nil {
		return nil, err
	}
	if s.view, err = linalg.View(h, s.view); err != nil {
		return nil, matrixFault("the Hessian", err)
	}
	return s.view, nil
}

// matrixFault puts an error of package linalg in this package's terms.
func matrixFault(name string, err error) error {
	if _, ok := errors.AsType[*linalg.AsymmetryError](err); ok {
		return fmt.Errorf("opt: %w: %s: %w", ErrNotSymmetric, name, err)
	}
	return fmt.Errorf("opt: %w: %s: %w", ErrArgument, name, err)
}

// hessianProduct returns the function dst = ∇²f(X)·v on the variables that are
// not fixed, and the Hessian itself if it had to be evaluated for that.
func (s *State) hessianProduct(fixed []bool) (multiply func(dst, v []float64), h linalg.Operator, err error) {
	var product func(dst, v []float64)
	switch p := s.eval.p; {
	case p.HessVec != nil:
		product = func(dst, v []float64) { s.eval.hessVec(dst, s.X, v) }
	case p.hasHessian():
		if h, err = s.hessianView(); err != nil {
			return nil, nil, err
		}
		product = h.MulVec
	default:
		product = func(dst, v []float64) {
			s.probeProduct(dst, v)
			s.trial.t = math.NaN() // its storage was borrowed
		}
	}
	return func(dst, v []float64) {
		product(dst, v)
		zeroWhere(dst, fixed)
	}, h, nil
}

// hessianDiagonal writes the diagonal of ∇²f(X).
func (s *State) hessianDiagonal(diag []float64) error {
	switch p := s.eval.p; {
	case p.HessDiag != nil:
		s.eval.charge(0, 0, 1)
		clear(diag)
		p.HessDiag(diag, s.X)
	case p.Hess != nil || p.StructuredHess != nil:
		h, err := s.hessianView()
		if err != nil {
			return err
		}
		h.Diagonal(diag)
	default:
		s.eval.eachColumn(s.X, s.fullGrad, func(j int, column []float64) { diag[j] = column[j] })
	}
	return nil
}

// positiveDiagonal makes a Hessian's diagonal fit to divide by: magnitudes,
// with the largest in place of any that is zero or not finite.
func positiveDiagonal(diag []float64) {
	var largest float64
	for i, v := range diag {
		if diag[i] = math.Abs(v); finite(v) {
			largest = max(largest, diag[i])
		}
	}
	for i, v := range diag {
		if v == 0 || !finite(v) {
			diag[i] = largest
		}
	}
}

// onBounds marks the variables that are on a bound, or is nil without a box.
func (s *State) onBounds() []bool {
	if s.held == nil {
		return nil
	}
	on := make([]bool, len(s.X))
	for i, xi := range s.X {
		on[i] = s.eval.box.touches(i, xi)
	}
	return on
}

// saddleMargin is how negative an eigenvalue of a Hessian of the given size
// must be to count. Next to a flat valley floor it is slightly negative, in
// proportion to the gradient, and differences add error of their own.
func (s *State) saddleMargin(size float64) float64 {
	accuracy := 1e-8
	if !s.eval.p.hasHessian() {
		accuracy = 1e-4
	}
	return max(1e-300, accuracy*size+math.Sqrt(size)*math.Sqrt(s.gradNorm/max(1, maxAbs(s.X))))
}

// indefinite reports whether h has an eigenvalue below the saddle margin.
func (s *State) indefinite(h linalg.Symmetric) bool {
	shift := make([]float64, len(s.X))
	fixed := s.onBounds()
	h.Diagonal(shift)
	zeroWhere(shift, fixed)
	margin := s.saddleMargin(maxAbs(shift))
	for i := range shift {
		shift[i] = margin
	}
	return finite(margin) && !h.Factor(shift, fixed)
}

// saddleProducts bounds the search for negative curvature by products alone.
const saddleProducts = 60

// downwardDirection looks for a unit direction of negative curvature, by
// conjugate gradients from an irregular vector. It returns nil if it finds none.
func (s *State) downwardDirection() []float64 {
	n, fixed := len(s.X), s.onBounds()
	multiply, _, err := s.hessianProduct(fixed)
	if err != nil {
		return nil
	}
	cg := krylov.New(n)
	var p, v []float64
	vectors(n, &p, &v)
	for i := range v {
		v[i] = irregular(i)
	}
	zeroWhere(v, fixed)
	multiply(p, v)
	margin := s.saddleMargin(maxAbs(p))
	cg.Multiply = func(dst, v []float64) {
		multiply(dst, v)
		simd.Axpy(margin, v, dst)
	}
	cg.MaxIter, cg.Tolerance = min(cg.MaxIter, saddleProducts), 1e-6
	if out := cg.Solve(p, v); out.Unbounded() && out.Curvature < 0 {
		return cg.D
	}
	return nil
}

// curvesDown is the saddle test of methods that work with products.
func (s *State) curvesDown() bool { return s.downwardDirection() != nil }

// hessianFromValues reports whether the method uses a Hessian that is made of
// differences of differences.
func (s *State) hessianFromValues() bool {
	return s.method.saddle != nil && !s.eval.exactGradient() && !s.eval.p.hasHessian()
}

// valuesCurveDown confirms a saddle from f itself, for a Hessian whose rounding
// error can pass for negative curvature.
func (s *State) valuesCurveDown() bool {
	d := s.downwardDirection()
	if d == nil {
		return false
	}
	var most float64
	for i, di := range d {
		most = max(most, math.Abs(di)/s.size(i, 1))
	}
	along := func(i int) float64 { return d[i] / s.size(i, 1) / most }
	s.remeasureNoise()
	for _, h := range [...]float64{1e-3, 1e-2, 1e-1} {
		ahead, back := s.nudged(h, along)-s.F, s.nudged(-h, along)-s.F
		if math.Abs(ahead+back) > 20*s.noise() {
			return ahead+back < 0
		}
	}
	return false
}
