package opt

import (
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// The tests here look around X with values of f alone, and so do not depend on
// the gradient being right.

// nudged returns f at X with each variable i moved by h·size·pattern(i).
func (s *State) nudged(h float64, pattern func(i int) float64) float64 {
	for i, xi := range s.X {
		s.trial.x[i] = s.eval.box.clamp(i, xi+h*s.size(i, 1)*pattern(i))
	}
	return s.eval.value(s.trial.x)
}

// inside is an irregular pattern that leaves variables on a bound alone.
func (s *State) inside(i int) float64 {
	if s.eval.box.touches(i, s.X[i]) {
		return 0
	}
	return irregular(i)
}

// remeasureNoise measures the rounding error of f, which cancellation can make
// far larger than ε|f|, and reports whether it is more than was thought.
// Fourth differences over tiny steps leave nothing of a smooth function.
func (s *State) remeasureNoise() (raised bool) {
	noise := s.roughness(1e-10)
	if noise == 0 { // f is too coarse to have moved
		noise = s.roughness(1e-7)
	}
	return s.raiseNoise(noise)
}

// remeasureCoarseNoise finds the rounding error of a term that short steps
// leave unchanged while others move, as log(1 + x²) is beside y². A kink near X
// shows on one side only, and rounding on both.
func (s *State) remeasureCoarseNoise() (raised bool) {
	return s.raiseNoise(min(s.roughness(1e-7), s.roughness(-1e-7)))
}

// roughness returns the larger of two fourth differences of f with the step h.
func (s *State) roughness(h float64) (most float64) {
	s.trial.t = math.NaN() // its storage is borrowed
	var f [6]float64
	for k := range f {
		f[k] = s.nudged(h*float64(k+2), s.inside)
	}
	for k := range 2 {
		most = max(most, math.Abs(f[k]-4*f[k+1]+6*f[k+2]-4*f[k+3]+f[k+4]))
	}
	return most
}

func (s *State) raiseNoise(noise float64) (raised bool) {
	if !finite(noise) || noise <= 2*s.noise() {
		return false
	}
	s.measuredNoise = noise
	return true
}

// lowerPointNearby asks f itself whether X is a minimum, in case the gradient
// is wrong or X is a saddle. It returns Unfinished if it finds nothing lower.
// Entries of the gradient that were zero at both ends of the run are suspect:
// they may never have been filled in.
func (r *run) lowerPointNearby() Status {
	var suspect []bool
	for _, i := range r.watch.zeroAtStart {
		if r.fullGrad[i] == 0 {
			if suspect == nil {
				suspect = make([]bool, len(r.X))
			}
			suspect[i] = true
		}
	}
	if suspect != nil {
		status := r.lowerAlong(func(i int) float64 {
			if suspect[i] {
				return irregular(i)
			}
			return 0
		})
		if status != Unfinished {
			return status
		}
	}
	if r.ownTolerance() || !r.eval.exactGradient() {
		return Unfinished
	}
	return r.lowerAlong(r.inside)
}

// lowerAlong tries a short step each way. A drop in proportion to the step
// shows a slope that the gradient denies; a steeper one shows a saddle.
func (r *run) lowerAlong(pattern func(i int) float64) Status {
	for _, h := range [...]float64{1e-4, -1e-4} {
		drop := r.F - r.nudged(h, pattern)
		if !(drop > 20*r.noise()) || drop <= 2*math.Abs(h)*r.gradNorm*(simd.Norm2(r.X)+simd.Norm2(r.sizes)) {
			continue
		}
		if r.remeasureNoise(); drop <= 20*r.noise() {
			continue
		}
		if r.F-r.nudged(h/4, pattern) > drop/8 {
			return Stalled
		}
		return Saddle
	}
	return Unfinished
}
