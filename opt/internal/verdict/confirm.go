package verdict

import (
	"math"
	"slices"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
)

// The tests here ask values of f whether its derivatives told the truth.

const (
	// clearRise is a rise in f, in resolutions, that is known to three digits.
	clearRise = 1e3
	// agreement is the share of one direction's part of a rise that may be missing.
	agreement = 0.3
	// longestCheck is the relative step up to which a check is lengthened, to clear
	// rounding that has not been measured. A smooth f is still a parabola there.
	longestCheck = 1e-5
	// flatRise is how many times the model's rise marks a minimum as flat.
	flatRise = 3
	// sureShare is the least share of a direction that is still trusted when the
	// check cannot vouch for it, because a flat direction's rise hides its own.
	sureShare = 1e-6
	// inwardStep is the longest relative step off a bound. It is too short for
	// curvature to add to the slope.
	inwardStep = 1e-9
)

// confirm tests a model that puts the minimiser near. It returns the finding if
// the model is true, whatever its open directions hold.
func (q *inquiry) confirm(m *model) Finding {
	check := q.checkTogether
	if !q.ExactGradient {
		q.measureNoise()
		check = q.checkEach
	}
	if !check(m) && (m.borrowed || !q.measureNoise() || !check(m)) {
		return unconfirmed
	}
	switch {
	case q.within(m, exactly), (m.flat || len(m.open) > 0) && q.within(m, flatly):
		return choose(q.ExactGradient, Minimum, MinimumToNoise)
	case q.drowned(m):
		return MinimumToNoise
	case q.cornered():
		return unconfirmed
	}
	return GoOn
}

// checkTogether moves along all the firm directions at once, and off the bounds.
// One value that is what the model says vouches for the gradient and the curvature.
func (q *inquiry) checkTogether(m *model) bool {
	v, parts := m.sample(), float64(min(max(len(q.free)-len(m.open), 1), DenseDim))
	level := clearRise * parts * max(q.resolution(), m.gain, vec.Tiny)
	var energy float64
	if vec.MaxAbs(v) > 0 {
		if energy = m.energy(v); !(energy > 0) || !vec.Finite(energy) {
			return false
		}
		// A sum of large terms has their rounding error, however small it comes out.
		hidden, length := vec.Eps*stiffness(m.diagonal, q.sizes), longestCheck/q.relative(v)
		level = max(level, min(clearRise*parts*hidden, energy*length*length/2))
		simd.ScaleTo(v, math.Sqrt(2*level/energy), v)
	}
	if energy == 0 {
		level = 0
	}
	ahead, wanted := q.riseAlong(m, v, 1, level, parts)
	slack := agreement/parts*math.Abs(wanted) + q.resolution()
	if math.Abs(ahead-wanted) <= slack {
		return true
	}
	if m.borrowed || !(ahead > wanted) {
		return false
	}
	// Either f is flatter than a parabola, and so rises faster on both sides, or it slopes.
	back, _ := q.riseAlong(m, v, -1, level, parts)
	if !(back > ahead/2 && back < 2*ahead && back > wanted) {
		return false
	}
	m.flat = ahead > flatRise*wanted
	if !m.fit {
		m.reopenUnsure()
	}
	return true
}

// riseAlong returns the rise in f over the step sign·v, with the held variables moved
// off their bounds too, and the rise that the model expects. level is what it expects
// of v alone: the sum of so many like parts, or 0 if no direction is firm.
func (q *inquiry) riseAlong(m *model, v []float64, sign, level, parts float64) (found, expected float64) {
	step, clamped := make([]float64, len(v)), false
	for _, i := range q.free {
		q.scratch[i] = q.Box.Clamp(i, q.X[i]+sign*v[i])
		step[i], clamped = q.scratch[i]-q.X[i], clamped || q.scratch[i] != q.X[i]+sign*v[i]
	}
	if expected = level; clamped {
		expected = m.energy(step) / 2
	}
	expected += q.slope(step) + q.leaveBounds(choose(level == 0, math.Inf(1), level/parts))
	if level == 0 && slices.Equal(q.scratch, q.X) {
		return 0, 0
	}
	return q.Value(q.scratch) - q.F, expected
}

// reopenUnsure leaves to a survey the firm directions that a check could not vouch for.
func (m *model) reopenUnsure() {
	var sure []axis
	for _, a := range m.firm {
		if a.share < sureShare {
			m.open = append(m.open, a)
		} else {
			sure = append(sure, a)
		}
	}
	m.firm = sure
}

// leaveBounds moves the held variables of q.scratch inwards, for a rise of about
// level each. It returns their whole rise.
func (q *inquiry) leaveBounds(level float64) (rise float64) {
	for i, held := range q.held {
		if !held {
			continue
		}
		q.scratch[i] = q.X[i]
		if g := q.Grad[i]; vec.Finite(g) && g != 0 {
			q.scratch[i] = q.Box.Clamp(i, q.X[i]+math.Copysign(min(level/math.Abs(g), inwardStep*q.sizes[i]), g))
			rise += g * (q.scratch[i] - q.X[i])
		}
	}
	return rise
}

// checkEach is for a gradient made of differences, whose error can be all that is
// left of it. It measures the slope along each firm direction afresh, over a step
// that suits the noise, and corrects the model's step.
func (q *inquiry) checkEach(m *model) bool {
	axes := m.firm
	if len(axes) == 0 && len(m.open) < len(q.free) { // a large problem
		v := m.sample()
		axes = []axis{{d: v, curvature: m.energy(v)}}
	}
	step, gain := make([]float64, len(q.X)), 0.0
	for _, a := range axes {
		level := max(clearRise/10*q.resolution(), 10*m.gain)
		t := max(math.Sqrt(2*level/a.curvature), q.shortest(q.X, a.d))
		ta, tb := q.twoSteps(a.d, t, 1)
		slope, curvature := parabola(ta, q.valueAlong(a.d, ta)-q.F, tb, q.valueAlong(a.d, tb)-q.F)
		if !(curvature > agreement*a.curvature && curvature < flatRise*a.curvature) {
			return false
		}
		simd.Axpy(-slope/curvature, a.d, step)
		gain += slope * (slope / curvature) / 2
	}
	if gain <= q.resolution() { // the differences may well know better
		return true
	}
	m.step, m.gain, m.fit = step, gain, false
	return q.within(m, exactly)
}

// twoSteps returns t and −t, or two steps to one side if the box leaves less than
// room times t on the other.
func (q *inquiry) twoSteps(d []float64, t, room float64) (ta, tb float64) {
	switch {
	case !q.fits(d, room*t):
		return -2 * t, -t
	case !q.fits(d, -room*t):
		return t, 2 * t
	}
	return t, -t
}

// fits reports whether X + td is in the box.
func (q *inquiry) fits(d []float64, t float64) bool {
	simd.AxpyTo(q.scratch, t, d, q.X)
	return q.Box.Contains(q.scratch)
}

// valueAlong returns f at X + td, projected on the box.
func (q *inquiry) valueAlong(d []float64, t float64) float64 {
	simd.AxpyTo(q.scratch, t, d, q.X)
	q.Box.Project(q.scratch)
	return q.Value(q.scratch)
}
