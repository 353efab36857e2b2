package opt

import (
	"math/bits"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/internal/numerics/simd"
)

const (
	// A step is idle if it lowers neither f by more than rounding nor the
	// gradient by 1%. After firstIdleTest in a row, and after twice, four times
	// that many and so on, the run is tested for having reached working
	// precision. Gradient descent on a function with a large constant part is
	// idle for long spells and yet gets there, hence the high limit.
	firstIdleTest, maxIdle = 8, 2048
	// restartIdle is when a method is told to forget what it has learnt.
	restartIdle = 100
	// maxCreep is the limit for idle steps that also leave x all but unchanged.
	maxCreep = 16
)

// idleness ends a run that moves but gets nowhere.
func (r *run) idleness() Status {
	w := &r.watch
	if r.F < w.idleF-r.noise() || r.F > w.idleF+100*r.noise() || r.gradNorm < 0.99*w.idleGrad {
		w.idle, w.creep, w.idleF, w.idleGrad = 0, 0, r.F, r.gradNorm
		return Unfinished
	}
	w.idle++
	if w.creep++; r.last.length > 1e3*eps*simd.Norm2(r.X) {
		w.creep = 0
	}
	switch {
	case w.idle >= maxIdle || w.creep >= maxCreep:
		return r.giveUp()
	case w.idle >= firstIdleTest && bits.OnesCount(uint(w.idle)) == 1 && r.nothingToGain(!r.eval.exactGradient()):
		return r.conclude(WorkingPrecision)
	case w.creep == maxCreep/2 || w.idle == restartIdle:
		r.restart = true
	}
	return Unfinished
}

// afterFailure decides what follows a step that found no better point. It
// returns Unfinished if the step is worth another try.
func (r *run) afterFailure() Status {
	switch {
	case r.watch.leavingSaddle: // f does not curve down as its derivatives say
		return Stalled
	case r.restart:
		return r.giveUp()
	case !r.ownTolerance() && r.nothingToGain(!r.eval.exactGradient()):
		return r.conclude(WorkingPrecision)
	case !r.remeasureNoise():
		r.restart = true
	}
	return Unfinished
}

// giveUp ends a run that can make no more progress, unless a better gradient is
// to be had.
func (r *run) giveUp() Status {
	r.remeasureNoise()
	if r.nothingToGain(true) || r.remeasureCoarseNoise() && r.nothingToGain(true) {
		return r.conclude(WorkingPrecision)
	}
	if r.sharpenDifferences() {
		r.watch.idle, r.watch.creep, r.restart = 0, 0, true
		if r.gradNorm > 0 {
			return Unfinished
		}
		return r.conclude(Stationary)
	}
	return Stalled
}

// sharpenDifferences turns to careful differences, in case the quick ones are
// what has stalled the run, and reports whether that changed the gradient.
func (r *run) sharpenDifferences() bool {
	if r.eval.exactGradient() || r.eval.differ.Careful {
		return false
	}
	r.eval.differ.Careful = true
	grad := make([]float64, len(r.X))
	r.eval.gradient(grad, r.X, r.F)
	if firstNonFinite(grad) >= 0 || floats.Equal(grad, r.fullGrad) {
		return false
	}
	copy(r.fullGrad, grad)
	r.settle()
	return true
}
