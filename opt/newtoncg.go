package opt

import (
	"github.com/optlab/optlab/internal/numerics/linalg"
	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/eval"
	"github.com/optlab/optlab/opt/internal/krylov"
	"github.com/optlab/optlab/opt/internal/vec"
	"github.com/optlab/optlab/opt/linesearch"
)

// NewtonCG solves Newton's system roughly, by conjugate gradients, until
//
//	‖∇²f(x)·d + ∇f(x)‖ ≤ η‖∇f(x)‖,   η = min(½, √(‖∇f(x)‖/‖∇f(x₀)‖)),
//
// or until it meets negative curvature. As η falls, convergence becomes
// superlinear. It needs only products with the Hessian, from HessVec or else
// from differences of the gradient, so it suits the largest problems. Steps
// record the number of products as Inner. With a preconditioner M, the norm in
// the test is √(rᵀM⁻¹r), which does not depend on the units of x.
//
// See Nocedal and Wright, Numerical Optimization, 2nd ed., Algorithm 7.1.
type NewtonCG struct {
	// Preconditioner writes dst = M⁻¹r, for a positive definite M near ∇²f(x).
	// The default is the Hessian's diagonal, where the problem has HessDiag or
	// the products come from a matrix, and otherwise none.
	Preconditioner func(dst, x, r []float64)
	// Search defaults to StrongWolfe{}.
	Search linesearch.Search
}

// Start implements [Method].
func (m NewtonCG) Start(s *State) (func() error, error) {
	s.method.usesHessian = true
	cg := krylov.New(len(s.X))
	var d, diag []float64
	vec.Make(len(s.X), &d, &diag)
	startNorm := s.at.GradNorm
	return func() error {
		multiply, h, err := s.at.Eval.Product(s.X, s.at.FullGrad, s.at.Held, s.size)
		if err != nil {
			return err
		}
		cg.Multiply, cg.Precondition = multiply, m.preconditioner(s, h, diag)
		cg.Tolerance = krylov.Forcing(s.at.GradNorm, startNorm)
		out := cg.Solve(d, s.Grad)

		s.Details.Inner = out.Iterations
		if !out.Unbounded() {
			return s.searchFrom(1, d, m.Search)
		}
		s.Details.Event |= NegativeCurvature
		s.Details.Inner++
		// Go down that direction too. The model has no minimum, and so no say
		// in the length: cg.D is a unit vector, and the last step is the guide.
		length := s.at.FirstLength()
		if s.Iter > 0 {
			length = 2 * s.at.Last.Length
		}
		if out.Step < length {
			simd.Axpy(out.Step, cg.D, d)
		} else {
			simd.Axpy(length, cg.D, d)
		}
		return s.searchFrom(min(1, length/simd.Norm2(d)), d, m.Search)
	}, nil
}

func (m NewtonCG) preconditioner(s *State, h linalg.Operator, diag []float64) func(dst, r []float64) {
	switch {
	case m.Preconditioner != nil:
		return func(dst, r []float64) {
			m.Preconditioner(dst, s.X, r)
			vec.ZeroWhere(dst, s.at.Held)
		}
	case h != nil:
		h.Diagonal(diag)
	case s.at.Eval.HessDiag == nil || s.at.Eval.Diagonal(diag, s.X, s.at.FullGrad) != nil:
		return nil
	}
	eval.PositiveDiagonal(diag)
	largest := vec.MaxAbs(diag)
	if largest == 0 {
		return nil
	}
	return func(dst, r []float64) {
		for i, ri := range r {
			dst[i] = ri * (largest / diag[i])
		}
	}
}

// String names the method.
func (m NewtonCG) String() string { return withSearch("Newton-CG", m.Search) }
