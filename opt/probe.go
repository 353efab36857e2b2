package opt

import (
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/krylov"
)

// The tests here look around X to tell a minimum from a mere halt. They use
// only f and its gradient, and each costs a bounded number of evaluations.

const (
	// stationaryStep is the default tolerance: the largest relative Newton step
	// at a point that counts as stationary.
	stationaryStep = 1e-9
	// sizeShare is the share of its largest size below which a variable is
	// measured in absolute terms.
	sizeShare = 1e-3
	// probeIterations bounds the products spent on estimating Newton's step.
	probeIterations = 10
)

// probeSize is the scale of variable i for the tests here. A differenced
// gradient cannot resolve a small share of a variable's size.
func (s *State) probeSize(i int) float64 {
	if !s.eval.exactGradient() {
		return s.size(i, 1)
	}
	return s.size(i, sizeShare)
}

// probeProduct estimates ∇²f(X)·v on the free variables from the gradient.
func (s *State) probeProduct(dst, v []float64) {
	h := s.eval.differenceStep(v, s.probeSize)
	for range 3 { // lengthen a step that the gradient does not notice, or shorten one that leaves the domain
		s.eval.gradientChange(dst, s.X, s.fullGrad, v, h, s.trial.x)
		zeroWhere(dst, s.held)
		switch change := simd.Norm2(dst); {
		case change == 0:
			h *= 1e3
		case !finite(change):
			h /= 1e3
		default:
			return
		}
	}
}

// newtonEstimate is a few conjugate-gradient steps towards Newton's step, in
// variables scaled to size 1.
type newtonEstimate struct {
	krylov.CG
	p []float64
}

func (s *State) newNewtonEstimate() *newtonEstimate {
	e := &newtonEstimate{}
	vectors(len(s.X), &e.p, &e.R, &e.D)
	e.Work, e.Multiply = s.trial.grad, s.probeProduct
	e.Precondition = func(dst, r []float64) {
		for i, ri := range r {
			size := s.probeSize(i)
			dst[i] = ri * size * size
		}
	}
	e.MaxIter, e.Tolerance = min(len(s.X), probeIterations), 1e-8
	return e
}

// newtonStepIsTiny is the default test of convergence. Each variable has at
// least the given share of its largest size.
func (s *State) newtonStepIsTiny(share float64) bool {
	e := s.newNewtonEstimate()
	e.Radius = stationaryStep * (simd.Norm2(s.X) + math.Sqrt(float64(len(s.X))))
	out := e.Solve(e.p, s.Grad)
	if out.Stop == krylov.Boundary {
		return false
	}
	if out.Unbounded() { // measure the step to the stationary point all the same
		simd.Axpy(out.Step, e.D, e.p)
	}
	for i, pi := range e.p {
		if !(math.Abs(pi) <= stationaryStep*s.size(i, share)) {
			return false
		}
	}
	return !s.overlooksVariable()
}

// isAsGoodAs reports whether x is X to the default tolerance.
func (s *State) isAsGoodAs(x []float64) bool {
	for i, xi := range x {
		if math.Abs(xi-s.X[i]) > stationaryStep*s.probeSize(i) {
			return false
		}
	}
	return true
}

// nothingToGain reports whether the decrease that Newton's model promises is no
// more than rounding X would cost. If lenient, it allows for the rounding of f
// too, and for a method that cannot place the last few digits of X.
func (s *State) nothingToGain(lenient bool) bool {
	if s.trace.Steps[0].F-s.F <= s.noise() && maxAbs(s.sizes) < 1e-8 {
		clear(s.sizes) // a run that began at a minimum near zero has learnt no scale
	}
	e := s.newNewtonEstimate()
	// stiffness is about what f would gain if each variable moved by its size.
	var stiffness float64
	for i := range e.D {
		e.D[i] = irregular(i) * s.probeSize(i)
	}
	zeroWhere(e.D, s.held)
	s.probeProduct(e.Work, e.D)
	for i, di := range e.D {
		stiffness += math.Abs(di * e.Work[i])
	}
	allowed := 1e-24 * stiffness
	if lenient {
		allowed = 1e-20*stiffness + 4*s.noise()
	}
	if lenient && !s.eval.exactGradient() {
		allowed += 1e-14 * stiffness // differences place X to about seven digits
	}
	out := e.Solve(e.p, s.Grad)
	if out.Unbounded() {
		// The direction may be flat, with curvature that is all rounding.
		var scaled float64
		for i, di := range e.D {
			scaled += (di / s.probeSize(i)) * (di / s.probeSize(i))
		}
		curvature := max(-out.Curvature, 1e-8*stiffness*scaled/float64(len(s.X)))
		out.Decrease += out.Slope * (out.Slope / curvature) / 2
	}
	return finite(allowed) && out.Decrease <= allowed && !s.overlooksVariable()
}
