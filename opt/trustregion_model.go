package opt

import (
	"math"
	"slices"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/krylov"
)

// The sizes up to which the model is minimised exactly: an eigendecomposition
// takes milliseconds at the first, and a Hessian built from 2n gradients or n
// products is no dearer than Steihaug's method at the second.
const exactRegionDim, exactRegionDimNoHess = 200, 30

// regionModel is the quadratic model at X, kept while steps are refused.
type regionModel struct {
	s         *State
	multiply  func(dst, v []float64) // nil until the model is built
	exact     *eigenModel            // nil for a large problem
	cg        *krylov.CG
	startNorm float64
	down      []float64 // a direction of negative curvature at a saddle
	atSaddle  bool

	p, candidate, product []float64
}

func newRegionModel(s *State) *regionModel {
	n := len(s.X)
	m := &regionModel{s: s, startNorm: s.gradNorm}
	vectors(n, &m.p, &m.candidate, &m.product)
	if n <= exactRegionDimNoHess || n <= exactRegionDim && s.eval.p.Hess != nil {
		m.exact = new(eigenModel)
	} else {
		m.cg = krylov.New(n)
	}
	return m
}

func (m *regionModel) build() (err error) {
	switch s := m.s; {
	case m.multiply != nil:
	case m.exact == nil:
		m.multiply, _, err = s.hessianProduct(s.held)
	default:
		h, err := s.hessianOperator()
		if err != nil {
			return err
		}
		m.exact.reset(h, s.held, s.Grad)
		m.multiply = func(dst, v []float64) {
			h.MulVec(dst, v)
			zeroWhere(dst, s.held)
		}
	}
	return err
}

func (m *regionModel) moved() { m.multiply, m.down = nil, nil }

// refused gives up once the radius is below the rounding of every variable.
func (m *regionModel) refused(radius float64) error {
	if radius < eps*sizeShare*m.s.leastSize() {
		return errNoProgress
	}
	return nil
}

func (m *regionModel) saddle() bool {
	switch {
	case m.exact == nil:
		m.down, m.multiply = m.s.downwardDirection(), nil
		m.atSaddle = m.down != nil
	case m.build() == nil:
		m.atSaddle = m.s.indefinite(m.exact.h)
	}
	return m.atSaddle
}

// justFoundSaddle is true once after each saddle, when the radius may have
// shrunk too far to leave it.
func (m *regionModel) justFoundSaddle() bool {
	found := m.atSaddle
	m.atSaddle = false
	return found
}

// minimize returns a step in the region and the box, and the decrease −m(p).
func (m *regionModel) minimize(radius float64) (p []float64, predicted float64, err error) {
	if err := m.build(); err != nil {
		return nil, 0, err
	}
	s := m.s
	switch {
	case m.down != nil:
		simd.ScaleTo(m.p, -math.Copysign(radius, simd.Dot(s.Grad, m.down)), m.down)
	case m.exact != nil:
		s.Details.Damping = m.exact.minimize(m.p, radius)
		if m.exact.indefinite {
			s.Details.Event |= NegativeCurvature
		}
	default:
		m.steihaug(radius)
	}
	if s.eval.box.wall(s.X, m.p) < 1 {
		return m.p, m.fitInBox(radius), nil
	}
	if predicted = m.decrease(m.p); math.IsNaN(predicted) { // the Hessian is not finite: trust the gradient
		simd.ScaleTo(m.p, -radius/s.gradNorm, s.Grad)
		predicted = radius * s.gradNorm
	}
	return m.p, predicted, nil
}

func (m *regionModel) steihaug(radius float64) {
	s, cg := m.s, m.cg
	cg.Multiply, cg.Radius, cg.Tolerance = m.multiply, radius, forcing(s.gradNorm, m.startNorm)
	out := cg.Solve(m.p, s.Grad)
	if s.Details.Inner = out.Iterations; out.Unbounded() {
		s.Details.Event |= NegativeCurvature
		simd.Axpy(krylov.ToRadius(m.p, cg.D, radius), cg.D, m.p)
	}
}

// decrease returns −m(p).
func (m *regionModel) decrease(p []float64) float64 {
	m.multiply(m.product, p)
	return -simd.Dot(m.s.Grad, p) - simd.Dot(p, m.product)/2
}

// fitInBox replaces a step that leaves the box by the best of its projection,
// its part up to the wall, and the projected gradient step, which is sure to
// lower the model. It returns the decrease.
func (m *regionModel) fitInBox(radius float64) float64 {
	s, b := m.s, m.s.eval.box
	s.Details.Event |= Projected
	wanted, best := slices.Clone(m.p), math.Inf(-1)
	consider := func(d []float64, t float64) {
		b.along(m.candidate, s.X, d, t)
		for i, xi := range s.X {
			onBound := b.touches(i, m.candidate[i])
			if m.candidate[i] -= xi; onBound {
				m.candidate[i] *= 1 + 4*eps // so that rounding cannot leave it short
			}
		}
		if decrease := m.decrease(m.candidate); decrease > best {
			best = decrease
			copy(m.p, m.candidate)
		}
	}
	consider(wanted, 1)
	consider(wanted, b.wall(s.X, wanted))
	if s.gradNorm > 0 {
		simd.ScaleTo(wanted, -1/s.gradNorm, s.Grad)
		m.multiply(m.product, wanted)
		cauchy := radius
		if curvature := simd.Dot(wanted, m.product); curvature > 0 {
			cauchy = min(radius, s.gradNorm/curvature)
		}
		consider(wanted, cauchy)
		consider(wanted, min(cauchy, b.wall(s.X, wanted)))
	}
	return best
}
