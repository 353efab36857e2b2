package opt

import (
	"math"
	"slices"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/linesearch"
)

// trial is the point X + t·Dir that was evaluated last. After a move its
// vectors hold the previous point and gradient, and between steps they are
// scratch space.
type trial struct {
	x, grad []float64
	t, f    float64
	hasGrad bool
	stays   bool // t is too small to change X
	calls   int  // of phi, along this direction
}

// maxSearchCalls ends a search of the user's that would never end by itself.
const maxSearchCalls = 100_000

var errEndlessSearch = errorf(ErrArgument, "the line search made %d trials in one step; it must give up and return linesearch.ErrNoStep", maxSearchCalls)

// aim makes dir the direction of the next move, less the entries that point
// out of the box.
func (s *State) aim(dir []float64) {
	for i, held := range s.held {
		if reach, _ := s.eval.box.reach(i, s.X[i], dir[i]); held || reach == 0 {
			dir[i] = 0
		}
	}
	s.step.Dir, s.step.Trials = dir, s.step.Trials[:0]
	s.step.Slope, s.step.DirNorm = simd.Dot(s.Grad, dir), simd.Norm2(dir)
	s.trial.t, s.trial.calls = math.NaN(), 0
}

// valueAt returns φ(t).
func (s *State) valueAt(t float64) float64 {
	p := &s.trial
	if t == p.t {
		return p.f
	}
	if s.held == nil {
		simd.AxpyTo(p.x, t, s.step.Dir, s.X)
	} else {
		s.eval.box.along(p.x, s.X, s.step.Dir, t)
	}
	p.t, p.stays = t, slices.Equal(p.x, s.X)
	switch {
	case p.stays:
		p.f, p.hasGrad = s.F, true
		copy(p.grad, s.fullGrad)
	case !finite(t * s.step.DirNorm):
		p.f, p.hasGrad = math.NaN(), false
	default:
		p.f, p.hasGrad = s.eval.valueAndMore(p.grad, p.x)
	}
	return p.f
}

// differentiateAt gives the trial at step t its gradient, unless it is outside
// the domain, and reports whether it has one.
func (s *State) differentiateAt(t float64) bool {
	p := &s.trial
	if !finite(s.valueAt(t)) {
		return false
	}
	if !p.hasGrad {
		s.eval.gradient(p.grad, p.x, p.f)
		p.hasGrad = true
	}
	return true
}

// slopeAt returns φ′(t), which is NaN outside the domain. Where the box bends
// the path, it is the slope on the way in.
func (s *State) slopeAt(t float64) (slope float64) {
	p := &s.trial
	if !s.differentiateAt(t) {
		return math.NaN()
	}
	if s.held == nil {
		return simd.Dot(p.grad, s.step.Dir)
	}
	for i, di := range s.step.Dir {
		if reach, _ := s.eval.box.reach(i, s.X[i], di); di != 0 && t <= reach {
			slope += p.grad[i] * di
		}
	}
	return slope
}

// phi is valueAt for a line search: it records the trial.
func (s *State) phi(t float64) float64 {
	if s.trial.calls++; s.trial.calls > maxSearchCalls {
		s.eval.interrupt(errEndlessSearch)
	}
	fresh := t != s.trial.t
	f := s.valueAt(t)
	if fresh || len(s.step.Trials) == 0 {
		s.step.Trials = append(s.step.Trials, linesearch.Trial{T: t, Phi: f, Slope: math.NaN()})
	}
	return f
}

// phiSlope is slopeAt for a line search: it records the trial.
func (s *State) phiSlope(t float64) float64 {
	s.phi(t)
	slope := s.slopeAt(t)
	s.step.Trials[len(s.step.Trials)-1].Slope = slope
	return slope
}

// usable reports whether f and its gradient are finite at step t. An infinite
// slope against a bound does no harm.
func (s *State) usable(t float64) bool {
	p := &s.trial
	if !s.differentiateAt(t) {
		return false
	}
	if finite(simd.Dot(p.grad, p.grad)) {
		return true
	}
	for i, gi := range p.grad {
		if !finite(gi) && !s.eval.box.holds(i, p.x[i], gi) {
			return false
		}
	}
	return true
}

// advanceBlindly moves by a step that nothing has checked.
func (s *State) advanceBlindly(t float64) error {
	switch {
	case math.IsInf(s.valueAt(t), -1):
		return halt(Unbounded)
	case !s.usable(t):
		return halt(Diverged)
	}
	return s.advance(t)
}

// advance moves to the trial point, which is at step t and usable.
func (s *State) advance(t float64) error {
	p := &s.trial
	if p.stays {
		return errNoProgress
	}
	if t >= s.eval.box.wall(s.X, s.step.Dir) {
		s.Details.Event |= Projected
	}
	if math.Abs(s.F-p.f) > 1e6*s.measuredNoise {
		s.measuredNoise = 0 // it was measured somewhere else
	}
	s.best.before(s, p.f)
	s.last = lastMove{
		length: t * s.step.DirNorm, promise: -t * s.step.Slope,
		atOnce: len(s.step.Trials) == 1,
	}
	s.step.Size, s.restart = t, false
	s.X, p.x = p.x, s.X
	s.fullGrad, p.grad = p.grad, s.fullGrad
	s.F, p.t = p.f, math.NaN()
	s.settle()
	return nil
}
