// Package region minimises the quadratic model of a trust-region method within its
// radius and the box.
package region

import (
	"math"
	"slices"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/cursor"
	"github.com/optlab/optlab/opt/internal/krylov"
	"github.com/optlab/optlab/opt/internal/search"
	"github.com/optlab/optlab/opt/internal/vec"
)

// ExactDim and exactDimNoHess bound the sizes at which the model is minimised exactly. An eigendecomposition
// takes milliseconds at the first, and a Hessian built from 2n gradients or n
// products is no dearer than Steihaug's method at the second.
const ExactDim, exactDimNoHess = 200, 30

// Model is the quadratic model at a cursor, kept while steps are refused.
type Model struct {
	at        *cursor.Cursor
	size      func(i int) float64
	multiply  func(dst, v []float64) // nil until the model is built
	exact     *eigenModel            // nil for a large problem
	cg        *krylov.CG
	startNorm float64

	down      []float64 // a unit direction that leaves a saddle
	atSaddle  bool
	restarted bool

	p, candidate, product []float64
}

// Step is a minimiser of the model.
type Step struct {
	P []float64
	// Predicted is the decrease −m(p), and Damping the μ of (H + μI)p = −g.
	Predicted, Damping    float64
	Inner                 int
	Indefinite, Projected bool
}

// New returns the model of a run. size gives the scale of a variable.
func New(at *cursor.Cursor, size func(i int) float64) *Model {
	n := len(at.X)
	m := &Model{at: at, size: size, startNorm: at.GradNorm}
	vec.Make(n, &m.p, &m.candidate, &m.product)
	if n <= exactDimNoHess || n <= ExactDim && at.Eval.Hess != nil {
		m.exact = new(eigenModel)
	} else {
		m.cg = krylov.New(n)
	}
	return m
}

func (m *Model) build() (err error) {
	switch at := m.at; {
	case m.multiply != nil:
	case m.exact == nil:
		m.multiply, _, err = at.Eval.Product(at.X, at.FullGrad, at.Held, m.size)
	default:
		h, err := at.Eval.Factorable(at.X, at.FullGrad)
		if err != nil {
			return err
		}
		m.exact.reset(h, at.Held, at.Grad)
		m.multiply = func(dst, v []float64) {
			h.MulVec(dst, v)
			vec.ZeroWhere(dst, at.Held)
		}
	}
	return err
}

// LeaveSaddle notes a way down from a saddle. The exact minimiser finds its own.
func (m *Model) LeaveSaddle(down []float64) {
	if m.atSaddle = true; m.exact == nil {
		simd.ScaleTo(down, 1/simd.Norm2(down), down)
		m.down = down
	}
}

// Afresh is true once after each saddle, and each time the run is told to restart.
func (m *Model) Afresh() bool {
	afresh := m.atSaddle || m.at.Restart && !m.restarted
	m.atSaddle, m.restarted = false, m.at.Restart // which stays set until a step is taken
	if afresh {
		m.multiply = nil
	}
	return afresh
}

// Minimize returns a step in the region and the box. Rounding can spoil a long step
// in a narrow valley, so that it promises nothing; a shorter one then stands in.
func (m *Model) Minimize(radius float64) (step Step, err error) {
	const shrink, tries = 10, 30
	if err := m.build(); err != nil {
		return step, err
	}
	for range tries {
		if step = m.within(radius); step.Predicted > 0 {
			return step, nil
		}
		if radius = min(radius, simd.Norm2(step.P)) / shrink; !(radius > 0) {
			break
		}
	}
	return step, search.ErrNoProgress
}

func (m *Model) within(radius float64) Step {
	at, step := m.at, Step{P: m.p}
	switch {
	case m.down != nil:
		simd.ScaleTo(m.p, radius, m.down)
	case m.exact != nil:
		step.Damping, step.Indefinite = m.exact.minimize(m.p, radius), m.exact.indefinite
	default:
		step.Inner, step.Indefinite = m.steihaug(radius)
	}
	if step.Projected = at.Eval.Box.Wall(at.X, m.p) < 1; step.Projected {
		step.Predicted = m.fitInBox(radius)
	} else if step.Predicted = m.decrease(m.p); math.IsNaN(step.Predicted) { // the Hessian is not finite: trust the gradient
		simd.ScaleTo(m.p, -radius/at.GradNorm, at.Grad)
		step.Predicted = radius * at.GradNorm
	}
	return step
}

func (m *Model) steihaug(radius float64) (iterations int, indefinite bool) {
	cg := m.cg
	cg.Multiply, cg.Radius, cg.Tolerance = m.multiply, radius, krylov.Forcing(m.at.GradNorm, m.startNorm)
	out := cg.Solve(m.p, m.at.Grad)
	if out.Unbounded() {
		simd.Axpy(krylov.ToRadius(m.p, cg.D, radius), cg.D, m.p)
	}
	return out.Iterations, out.Unbounded()
}

// decrease returns −m(p) = −gᵀp − ½pᵀHp.
func (m *Model) decrease(p []float64) float64 {
	m.multiply(m.product, p)
	return -simd.Dot(m.at.Grad, p) - simd.Dot(p, m.product)/2
}

// hiddenReach is the predicted decrease, in resolutions of f, up to which a step
// that leaves f level is taken to be too short to show.
const hiddenReach = 100

// Try returns the decrease f(x) − f(x+p), from the gradients where rounding hides
// it, or NaN outside the domain.
func (m *Model) Try(step Step) (decrease float64, err error) {
	at := m.at
	at.Aim(step.P)
	if decrease = at.F - at.ValueAt(1); at.Stays() {
		return 0, search.ErrNoProgress
	}
	hidden := math.Abs(decrease) <= at.Resolution() && (step.Predicted <= hiddenReach*at.Resolution() || at.F == 0)
	switch {
	case !hidden && !(decrease > 0):
		return decrease, m.tooShort()
	case !at.Usable(1):
		return math.NaN(), m.tooShort()
	case hidden:
		return -(at.Move.Slope + at.SlopeAt(1)) / 2, m.tooShort()
	}
	return decrease, nil
}

// tooShort gives up on a step that is below the rounding of every variable's size.
func (m *Model) tooShort() error {
	for i, pi := range m.p {
		if math.Abs(pi) > vec.Eps*m.size(i) {
			return nil
		}
	}
	return search.ErrNoProgress
}

// Accept moves by the step that was tried.
func (m *Model) Accept() error {
	m.multiply, m.down = nil, nil
	return m.at.Advance(1)
}

// fitInBox replaces a step that leaves the box by the best of its projection,
// its part up to the wall, and the projected gradient step, which is sure to
// lower the model. It returns the decrease.
func (m *Model) fitInBox(radius float64) float64 {
	at, b := m.at, m.at.Eval.Box
	wanted, best := slices.Clone(m.p), math.Inf(-1)
	consider := func(d []float64, t float64) {
		b.Along(m.candidate, at.X, d, t)
		for i, xi := range at.X {
			onBound := b.Touches(i, m.candidate[i])
			if m.candidate[i] -= xi; onBound {
				m.candidate[i] *= 1 + 4*vec.Eps // so that rounding cannot leave it short
			}
		}
		if decrease := m.decrease(m.candidate); decrease > best {
			best = decrease
			copy(m.p, m.candidate)
		}
	}
	consider(wanted, 1)
	consider(wanted, b.Wall(at.X, wanted))
	if at.GradNorm > 0 {
		simd.ScaleTo(wanted, -1/at.GradNorm, at.Grad)
		m.multiply(m.product, wanted)
		cauchy := radius
		if curvature := simd.Dot(wanted, m.product); curvature > 0 {
			cauchy = min(radius, at.GradNorm/curvature)
		}
		consider(wanted, cauchy)
		consider(wanted, min(cauchy, b.Wall(at.X, wanted)))
	}
	return best
}
