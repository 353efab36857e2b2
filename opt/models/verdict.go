package models

import (
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/internal/vec"
)

const (
	// stepTolerance is the default test, as for opt.Minimize: Newton's step must
	// change no variable by more than this share.
	stepTolerance = 1e-9
	// smallShare is the share of the largest effect on the scores below which a
	// variable is measured against that, so that one whose best value is 0 can pass.
	smallShare = 1e-3
	// patience is how many Newton steps in a row may fail to halve the gain before
	// the fit gives up.
	patience = 4
)

// finish is what the solver remembers between Newton steps.
type finish struct {
	leastGain    float64
	idle         int // steps since the gain was last halved
	productLimit int
}

// hasOwnTolerance reports whether the caller has replaced the default test.
func (s *solver) hasOwnTolerance() bool { return s.asked.GradTol >= 0 || s.asked.DecrementTol >= 0 }

// judge is the one place where the default method decides that it has converged.
// f is convex, so Newton's step tells the distance to the minimum, provided that
// it solves its system and that the quadratic model holds along it. In order:
//
//  1. A step that the model does not hold along may be heading for infinity.
//  2. The caller's DecrementTol is met.
//  3. By default, the step is negligible.
//  4. The steps have stopped gaining, and the gradient is within a bound on its
//     own rounding error.
//  5. The steps have stopped gaining for some other reason. That is a stall, unless
//     f has no minimum.
//
// With last set, no further step will be taken, which counts as gaining no more.
func (s *solver) judge(step newtonStep, last bool) opt.Status {
	s.recordDecrement(step.gain)
	f := &s.finish
	if f.idle++; f.leastGain == 0 && f.idle == 1 || step.gain < f.leastGain/2 || !s.isBelowNoise(step.gain) && step.solved {
		f.leastGain, f.idle = max(step.gain, math.SmallestNonzeroFloat64), 0
	}
	exhausted := last || step.vanished || f.idle >= patience || s.refines && s.state.Iter > 0 && s.isNegligible(step.dir, s.state.X)
	known := step.solved && !step.leavesGradient
	switch {
	case !step.trusted && s.isBelowNoise(step.gain) && s.findMinimum() == absent:
		return opt.NoMinimum
	case known && step.gain/2 <= s.asked.DecrementTol:
		return opt.SmallDecrement
	case known && step.trusted && !s.hasOwnTolerance() && s.hasArrived(step):
		return s.ifMinimumExists(opt.Stationary)
	case known && step.trusted && step.onlyRounding && !s.hasOwnTolerance() && (exhausted || f.idle > 0):
		return s.ifMinimumExists(opt.WorkingPrecision)
	case known && step.trusted && step.onlyRounding && exhausted:
		return s.ifMinimumExists(opt.ToleranceTooTight)
	case !exhausted:
		return opt.Unfinished
	case step.leavesGradient:
		s.choice += " It stalled because some columns are too nearly collinear to be told apart in a table of this size; drop one of them, or raise λ."
	case s.findMinimum() == absent:
		return opt.NoMinimum
	}
	return opt.Stalled
}

// hasArrived is the default test. Large weights that cancel make any step look
// small beside them, so it must also have nothing to gain.
func (s *solver) hasArrived(step newtonStep) bool {
	nothingToGain := s.refines || step.gain <= noiseMargin*vec.Eps*s.state.F
	return nothingToGain && !step.vanished && s.isNegligible(step.dir, s.state.X)
}

// ifMinimumExists returns the claim unless f only seems flat because the rows
// that would show its slope have faded below the rounding of the others.
func (s *solver) ifMinimumExists(claim opt.Status) opt.Status {
	if s.mayHaveNoMinimum() && s.existence == unexamined && !s.hasFadedRow(s.state.X) {
		s.existence = present
	}
	switch s.findMinimum() {
	case present:
		return claim
	case absent:
		return opt.NoMinimum
	}
	return opt.Stalled
}

// review returns the status of a run that opt.Minimize has ended.
func (s *solver) review(status opt.Status) opt.Status {
	if status == opt.Stopped {
		return status
	}
	if simd.Norm2(s.state.Grad) <= s.asked.GradTol {
		return opt.Stationary
	}
	switch status {
	case opt.IterationLimit, opt.EvaluationLimit, opt.SmallStep, opt.SmallChange:
		// The last step may have arrived, which is cheap to see if it was Newton's.
		if s.finishing && s.state.Iter > 0 && (s.asked.DecrementTol >= 0 || !s.hasOwnTolerance()) {
			if verdict := s.judge(s.examine(), false); verdict != opt.Unfinished {
				return verdict
			}
		}
		return status
	}
	return s.judge(s.examine(), true)
}

// isNegligible reports whether a step from x meets the default tolerance. The
// intercept is taken at the centre of the data, so that neither the units nor
// the origins of the columns matter.
func (m *Model) isNegligible(step, x []float64) bool {
	floor := smallShare * m.largestEffect(x)
	if m.kind == ridge { // the targets' own rounding, for an answer of all zeros
		floor = max(floor, vec.Eps/stepTolerance*m.targetSize)
	}
	for k := range m.outputs {
		w := m.weights(x, k)
		for j, change := range m.weights(step, k) {
			if deviation := math.Sqrt(m.x.spread[j]); !(math.Abs(change)*deviation <= stepTolerance*max(math.Abs(w[j])*deviation, floor)) {
				return false
			}
		}
		// The second term is the rounding of b itself.
		allowed := stepTolerance*max(math.Abs(m.centralScore(x, k)), floor) + m.scoreRounding(x)
		if !(math.Abs(m.centralScore(step, k)) <= allowed) {
			return false
		}
	}
	return true
}

// centralScore returns the score under v of the centre of the data.
func (m *Model) centralScore(v []float64, k int) float64 {
	return m.bias(v, k) + simd.Dot(m.x.center, m.weights(v, k))
}

// largestEffect measures v by the largest contribution of one variable to the
// scores, about the centre of the data.
func (m *Model) largestEffect(v []float64) (size float64) {
	for k := range m.outputs {
		size = max(size, math.Abs(m.centralScore(v, k)))
		for j, w := range m.weights(v, k) {
			size = max(size, math.Abs(w)*math.Sqrt(m.x.spread[j]))
		}
	}
	return size
}
