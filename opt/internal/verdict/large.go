package verdict

import (
	"math"
	"slices"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/krylov"
	"github.com/optlab/optlab/opt/internal/vec"
)

// The models here do not measure every direction. They are for a large problem,
// and for least squares, where the Jacobian gives most of the curvature.

const (
	// solvedResidual is the residual at which conjugate gradients have found
	// Newton's step. A direction that they have not met by then holds less than
	// this share of the gradient.
	solvedResidual = 1e-5
	// leastProducts may always be spent on that, and else as many as the run has
	// spent itself. A method that is stuck has only this chance, so it gets
	// stuckProducts a variable, up to mostProducts.
	leastProducts, stuckProducts, mostProducts = 200, 10, 20_000
	// saddleProducts bounds the search for negative curvature. It ends sooner if
	// the residual falls to saddleResidual/√n, a small part of one direction's share.
	saddleProducts, saddleResidual = 60, 0.1
	// diagonalProbes is the number of products that estimate a Hessian's diagonal.
	diagonalProbes = 3
)

// factor makes a model from a Cholesky factor, or returns nil if there is none.
// The diagonal is lowered a little, so that success shows every direction firm.
func (q *inquiry) factor(h *Curvature) *model {
	if h.Factor == nil {
		return nil
	}
	shift := make([]float64, len(q.X))
	simd.ScaleTo(shift, -givenShare, h.Diagonal)
	solve := h.Factor(shift)
	if solve == nil {
		return nil
	}
	m := &model{step: q.downhill(), diagonal: h.Diagonal, energy: energyBy(h.Multiply)}
	solve(m.step)
	m.gain = -q.slope(m.step) / 2
	m.sample = func() []float64 { return q.irregular(func(i int) float64 { return 1 / math.Sqrt(h.Diagonal[i]) }) }
	return m
}

// iterate makes a model by conjugate gradients, scaled by the Hessian's diagonal.
func (q *inquiry) iterate(h *Curvature) *model {
	n := len(q.X)
	multiply := func(dst, v []float64) {
		h.Multiply(dst, v)
		vec.ZeroWhere(dst, q.held)
	}
	m := &model{step: make([]float64, n), diagonal: h.Diagonal, energy: energyBy(multiply)}
	if m.diagonal == nil {
		m.diagonal = q.probeDiagonal(multiply)
	}
	firm := func(i int) bool { return m.diagonal[i] > 0 && vec.Finite(1/m.diagonal[i]) }
	m.sample = func() []float64 {
		return q.irregular(func(i int) float64 { return choose(firm(i), 1/math.Sqrt(m.diagonal[i]), 0) })
	}
	if d := q.irregular(func(i int) float64 { return choose(firm(i), 0, q.sizes[i]) }); vec.MaxAbs(d) > 0 {
		m.open = append(m.open, axis{d: d})
	}

	cg := krylov.New(n)
	cg.Multiply, cg.Tolerance, cg.MaxIter = multiply, solvedResidual, max(leastProducts, q.Work)
	cg.Precondition = func(dst, r []float64) {
		for i, ri := range r {
			dst[i] = choose(firm(i), ri/m.diagonal[i], 0)
		}
	}
	switch {
	case q.cornered():
		cg.MaxIter = max(cg.MaxIter, min(stuckProducts*n, mostProducts))
	case q.why == Falling: // only a sign of trouble is sought, and it is sought again as x grows
		cg.MaxIter = q.Work
	case q.why == Near: // a step this long settles the matter
		cg.Radius = exactly.relative * (simd.Norm2(q.X) + simd.Norm2(q.History.extent))
	}
	if q.why != Claimed {
		gradient := q.downhill()
		simd.ScaleTo(gradient, -1, gradient)
		out := cg.Solve(m.step, gradient)
		m.gain, m.unfinished = out.Decrease, out.Stop != krylov.Converged && !out.Unbounded()
		if out.Unbounded() && vec.FirstNonFinite(cg.D) < 0 {
			m.open = append(m.open, axis{d: slices.Clone(cg.D), curvature: out.Curvature})
			return m
		}
	}
	if q.why == Claimed || q.near(m) {
		v := m.sample()
		for i, h := range m.diagonal {
			v[i] *= choose(firm(i), h, 0)
		}
		q.seekSaddle(m, cg, v)
	}
	return m
}

// seekSaddle solves with an irregular right-hand side, which brings out any
// direction of negative curvature, and adds that to the open ones.
func (q *inquiry) seekSaddle(m *model, cg *krylov.CG, side []float64) {
	if q.Convex {
		return
	}
	cg.Radius, cg.MaxIter = 0, min(saddleProducts, 2*len(q.free))
	cg.Tolerance = saddleResidual / math.Sqrt(float64(len(q.free)))
	if out := cg.Solve(make([]float64, len(side)), side); out.Unbounded() && vec.FirstNonFinite(cg.D) < 0 {
		m.open = append(m.open, axis{d: cg.D, curvature: out.Curvature})
	}
}

// probeDiagonal estimates the size of each diagonal entry from a few products.
func (q *inquiry) probeDiagonal(multiply func(dst, v []float64)) []float64 {
	var diagonal, v, product []float64
	vec.Make(len(q.X), &diagonal, &v, &product)
	for k := range diagonalProbes {
		for _, i := range q.free {
			v[i] = q.sizes[i] * vec.Irregular(k*len(v)+i)
		}
		multiply(product, v)
		for _, i := range q.free {
			diagonal[i] += math.Abs(product[i]/v[i]) / diagonalProbes
		}
	}
	return diagonal
}

// fromFit takes the model JᵀJ of least squares. That leaves out the curvature of
// the residuals, which can make a saddle, so the true Hessian is searched for one.
func (q *inquiry) fromFit() *model {
	n := len(q.X)
	multiply := func(dst, v []float64) { q.change.Over(dst, v, q.Fit.Probe/q.Fit.Length(v)) }
	m := &model{fit: true, step: q.Fit.Step, gain: q.Fit.Gain, energy: energyBy(multiply)}
	for _, d := range q.Fit.Axes {
		m.firm = append(m.firm, axis{d: d, curvature: 1, share: 1})
	}
	m.sample = func() []float64 { return mix(m.firm, n) }
	if len(m.firm) == 0 {
		return m
	}
	// In the coordinates of the axes, JᵀJ is the identity.
	var v, product []float64
	vec.Make(n, &v, &product)
	spread := func(dst, w []float64) {
		clear(dst)
		for k, a := range m.firm {
			simd.Axpy(w[k], a.d, dst)
		}
	}
	cg, side := krylov.New(len(m.firm)), make([]float64, len(m.firm))
	cg.Multiply = func(dst, w []float64) {
		spread(v, w)
		multiply(product, v)
		for k, a := range m.firm {
			dst[k] = simd.Dot(a.d, product)
		}
	}
	for k := range side {
		side[k] = vec.Irregular(k)
	}
	if q.seekSaddle(m, cg, side); len(m.open) > 0 {
		spread(v, m.open[0].d)
		m.open[0].d = v
	}
	return m
}

func energyBy(multiply func(dst, v []float64)) func(v []float64) float64 {
	return func(v []float64) float64 {
		product := make([]float64, len(v))
		multiply(product, v)
		return slopeOf(product, v)
	}
}

// downhill returns −∇f in the free variables.
func (q *inquiry) downhill() []float64 {
	d := make([]float64, len(q.X))
	for _, i := range q.free {
		d[i] = -q.Grad[i]
	}
	return d
}

// irregular returns an irregular direction in the free variables, at the given scales.
func (q *inquiry) irregular(scale func(i int) float64) []float64 {
	d := make([]float64, len(q.X))
	for _, i := range q.free {
		d[i] = vec.Irregular(i) * scale(i)
	}
	return d
}
