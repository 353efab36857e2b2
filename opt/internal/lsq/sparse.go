package lsq

import (
	"cmp"
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/krylov"
	"github.com/optlab/optlab/opt/internal/vec"
)

const (
	// singularEigenvalue is the least eigenvalue of JᵀJ, with J's columns scaled to
	// length 1, that stands clear of its rounding.
	singularEigenvalue = 1e-13
	// ridge is added to the diagonal of a singular JᵀJ. It keeps the rounding error
	// of Jᵀr from moving x far along the null space.
	ridge = 1e-10
	// iteratedResidual is the tolerance of conjugate gradients.
	iteratedResidual = 1e-8
	// unknownRank is the rank of a sparse Jacobian that is not shown to be full.
	unknownRank = -1
)

// sparseNormal is the system of a sparse Jacobian, as the normal equations in units
// that give the columns the length 1. It solves them by a sparse Cholesky factor, or by
// conjugate gradients if that would be too large. It shares its storage with the run's
// other systems, so only the latest may be used.
type sparseNormal struct {
	*Point
	gram         *sparseGram // nil for conjugate gradients
	norms, units []float64   // of the columns; a zero column has the unit 1
	product      []float64   // an entry for each residual
	check        func()      // interrupts a run that has been cancelled

	shift []float64 // of the system last prepared
	held  []bool
}

func (f *Fitter) newSparseNormal(p *Point) *sparseNormal {
	s := &sparseNormal{Point: p, product: f.spareColumn(), held: make([]bool, len(p.X)), check: f.Guard.Check}
	vec.Make(len(p.X), &s.norms, &s.units, &s.shift)
	for j := range s.norms {
		column := s.product[:0]
		for _, k := range p.jac.placesOf(j) {
			column = append(column, p.jac.data[k])
		}
		if s.norms[j] = simd.Norm2(column); s.norms[j] < vec.Tiny {
			s.norms[j] = 0
		}
		s.units[j] = cmp.Or(s.norms[j], 1)
	}
	if f.gram == nil || f.gram.of != p.jac.pattern {
		f.gram = newSparseGram(p.jac.pattern)
	}
	if f.gram.set(p.jac.data, s.units) {
		s.gram = f.gram
	}
	return s
}

func (s *sparseNormal) columnNorms() []float64 { return s.norms }

func (s *sparseNormal) length(p []float64) float64 {
	s.jac.MulVec(s.product, p)
	return simd.Norm2(s.product)
}

func (s *sparseNormal) Decrease(p []float64) float64 {
	length := s.length(p)
	return -simd.Dot(s.Grad, p) - length*length/2
}

// prepare readies solve for the free variables, with shift, which may be nil, added to
// their diagonal. It reports whether it has a factor of just that matrix.
func (s *sparseNormal) prepare(free []int, shift []float64) (exact bool) {
	for j := range s.held {
		s.held[j], s.shift[j] = true, 0
	}
	exact = s.gram != nil
	for a, j := range free {
		if s.held[j] = s.norms[j] == 0; s.held[j] {
			exact = false
		} else if shift != nil {
			s.shift[j] = shift[a]
		}
	}
	for least := ridge; s.gram != nil && !s.gram.Factor(s.shift, s.held) && least <= 1; least *= 100 {
		for j := range s.shift {
			s.shift[j], exact = max(s.shift[j], least), false
		}
	}
	return exact
}

// solve overwrites b, which has an entry for each variable, with the solution.
func (s *sparseNormal) solve(b []float64) {
	if vec.ZeroWhere(b, s.held); s.gram != nil {
		s.gram.Solve(b)
		return
	}
	var p, side []float64
	vec.Make(len(b), &p, &side)
	cg := krylov.New(len(b))
	cg.Tolerance = iteratedResidual
	cg.Multiply = func(dst, z []float64) {
		s.check()
		for j, unit := range s.units {
			p[j] = z[j] / unit
		}
		s.jac.NormalMulVec(dst, p, 0, nil)
		for j, unit := range s.units {
			dst[j] = dst[j]/unit + s.shift[j]*z[j]
		}
		vec.ZeroWhere(dst, s.held)
	}
	cg.Precondition = func(dst, r []float64) {
		for j, shift := range s.shift {
			dst[j] = r[j] / (1 + shift)
		}
	}
	simd.ScaleTo(side, -1, b)
	cg.Solve(b, side)
}

// step sets the free entries of p by the system last prepared.
func (s *sparseNormal) step(p []float64, free []int) {
	for _, j := range free {
		p[j] = 0
	}
	z := make([]float64, len(p))
	if vec.MaxAbs(p) > 0 {
		s.jac.NormalMulVec(z, p, 0, nil)
	}
	for j, unit := range s.units {
		z[j] = -(s.Grad[j] + z[j]) / unit
	}
	s.solve(z)
	for _, j := range free {
		p[j] = z[j] / s.units[j]
	}
}

// prepareUndamped is prepare with no shift, or with the ridge if the free columns are
// dependent. It reports whether they have been shown not to be.
func (s *sparseNormal) prepareUndamped(free []int) (fullRank bool) {
	if len(free) == 0 {
		return true
	}
	doubt := 0.0 // the squared error of a scaled column
	for _, j := range free {
		doubt = max(doubt, s.jacNoise[j]/s.units[j]*s.jacNoise[j]/s.units[j])
	}
	if s.gram != nil && s.prepare(free, nil) && leastEigenvalue(len(s.X), s.solve) > max(singularEigenvalue, clearRank*doubt) {
		return true
	}
	shift := make([]float64, len(free))
	for a := range shift {
		shift[a] = ridge
	}
	s.prepare(free, shift)
	return false
}

func (s *sparseNormal) shortest(p []float64, free []int) int {
	if len(free) == 0 {
		return 0
	}
	fullRank := s.prepareUndamped(free)
	if s.step(p, free); !fullRank {
		return unknownRank
	}
	return len(free)
}

func (s *sparseNormal) SolveDamped(p []float64, free []int, scale []float64, lambda float64) (length, rate float64) {
	return dampedByCholesky(p, free, scale, s.units, lambda, func(shift []float64) func([]float64) {
		s.prepare(free, shift)
		s.step(p, free)
		return func(b []float64) {
			all := make([]float64, len(p))
			for a, j := range free {
				all[j] = b[a]
			}
			s.solve(all)
			for a, j := range free {
				b[a] = all[j]
			}
		}
	})
}

// inverse overwrites b with (JᵀJ)⁻¹b, by the system last prepared.
func (s *sparseNormal) inverse(b []float64) {
	for j, unit := range s.units {
		b[j] /= unit
	}
	s.solve(b)
	for j, unit := range s.units {
		b[j] /= unit
	}
}

// The search for a saddle ends after saddleProducts, or once the residual has fallen to
// saddleResidual/√n, which is a small part of one direction's share.
const saddleProducts, saddleResidual = 60, 0.1

// firmAxes go with a direction of negative curvature, so that the judge has something
// to check the rest of the model on.
const firmAxes = 15

// someAxes stands in for a full set of axes, which would take n² numbers. J takes them
// to orthonormal vectors. Each has a like share of every direction, but for one in which
// f curves down, if conjugate gradients from an irregular start find that. curvature
// multiplies by the true Hessian.
func (s *sparseNormal) someAxes(free []int, curvature func(dst, v []float64)) (axes [][]float64) {
	n := len(s.X)
	s.prepare(free, nil)
	irregular := func(k int) []float64 {
		for i := range s.product {
			s.product[i] = vec.Irregular(k*len(s.product) + i)
		}
		side := make([]float64, n)
		s.jac.MulTransVec(side, s.product)
		vec.ZeroWhere(side, s.held)
		return side
	}
	add := func(axis []float64) {
		image := make([]float64, n)
		s.jac.NormalMulVec(image, axis, 0, nil)
		for _, other := range axes {
			simd.Axpy(-simd.Dot(other, image), other, axis)
		}
		simd.ScaleTo(axis, 1/s.length(axis), axis)
		axes = append(axes, axis)
	}
	cg, wanted := krylov.New(n), 1
	cg.MaxIter, cg.Tolerance = saddleProducts, saddleResidual/math.Sqrt(float64(len(free)))
	cg.Multiply = func(dst, v []float64) { curvature(dst, v); vec.ZeroWhere(dst, s.held) }
	cg.Precondition = func(dst, r []float64) { copy(dst, r); s.inverse(dst) }
	if out := cg.Solve(make([]float64, n), irregular(0)); out.Unbounded() && vec.FirstNonFinite(cg.D) < 0 {
		add(cg.D)
		wanted = min(1+firmAxes, len(free))
	}
	for len(axes) < wanted {
		axis := irregular(len(axes))
		s.inverse(axis)
		add(axis)
	}
	return axes
}
