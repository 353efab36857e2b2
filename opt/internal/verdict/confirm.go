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
	rise := func(sign float64) (found, expected float64) {
		step, clamped := make([]float64, len(v)), false
		for _, i := range q.free {
			q.scratch[i] = q.Box.Clamp(i, q.X[i]+sign*v[i])
			step[i], clamped = q.scratch[i]-q.X[i], clamped || q.scratch[i] != q.X[i]+sign*v[i]
		}
		if expected = level; clamped {
			expected = m.energy(step) / 2
		} else if energy == 0 {
			expected = 0
		}
		expected += q.slope(step) + q.leaveBounds(choose(energy == 0, math.Inf(1), level/parts))
		if energy == 0 && slices.Equal(q.scratch, q.X) {
			return 0, 0
		}
		return q.Value(q.scratch) - q.F, expected
	}
	ahead, wanted := rise(1)
	slack := agreement/parts*math.Abs(wanted) + q.resolution()
	if math.Abs(ahead-wanted) <= slack {
		return true
	}
	if m.borrowed || !(ahead > wanted) {
		return false
	}
	// Either f is flatter than a parabola, and so rises faster on both sides, or it slopes.
	back, _ := rise(-1)
	if !(back > ahead/2 && back < 2*ahead && back > wanted) {
		return false
	}
	m.flat = ahead > flatRise*wanted
	if !m.fit {
		sure := slices.DeleteFunc(slices.Clone(m.firm), func(a axis) bool { return a.share < sureShare })
		for _, a := range m.firm {
			if a.share < sureShare {
				m.open = append(m.open, a)
			}
		}
		m.firm = sure
	}
	return true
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
		ta, tb := t, -t
		if !q.fits(a.d, ta) {
			ta = 2 * tb
		} else if !q.fits(a.d, tb) {
			tb = 2 * ta
		}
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

// gradientIsWrong looks for a direction in which f plainly has a slope other than
// the gradient's. It tries each variable, or a few directions if there are many.
func (q *inquiry) gradientIsWrong() bool {
	if q.audited || q.History.audited && q.why != Stuck || !q.ExactGradient || math.Abs(q.F+q.Offset) < vec.Eps*vec.Eps*math.Abs(q.History.startF) { // near zero, a right formula can underflow
		return false
	}
	q.audited, q.History.audited = true, true
	q.measureNoise()
	if len(q.X) > DenseDim {
		down := q.downhill()
		for i := range down {
			down[i] *= q.sizes[i] * q.sizes[i]
		}
		return q.contradicts(down) || q.contradicts(q.irregular(func(i int) float64 { return q.sizes[i] }))
	}
	d := make([]float64, len(q.X))
	for i := range d {
		clear(d)
		if d[i] = q.sizes[i]; vec.Finite(q.Grad[i]) && q.contradicts(d) {
			return true
		}
	}
	return false
}

// contradicts reports whether f changes along d, visibly and in proportion to the
// step, at a rate that is not the gradient's.
func (q *inquiry) contradicts(d []float64) bool {
	const first, last, stride, straight, wrong = 1e-8, 1e-2, 100, 0.05, 0.3
	size := q.relative(d)
	for t := first / size; t*size <= last; t *= stride {
		ta, tb := t, -t
		if !q.fits(d, 2*ta) {
			ta = 2 * tb
		} else if !q.fits(d, 2*tb) {
			tb = 2 * ta
		}
		if !q.fits(d, ta) || !q.fits(d, tb) {
			return false
		}
		one, claimed := (q.valueAlong(d, ta)-q.F)/ta, q.slope(d)
		if max(math.Abs(one), math.Abs(claimed))*t <= clearRise*q.resolution() {
			continue
		}
		if math.Abs(one-claimed) <= wrong*math.Abs(one) {
			return false
		}
		other := (q.valueAlong(d, tb) - q.F) / tb
		return math.Abs(one-other) <= straight*math.Abs(one) && math.Abs(one)*t > clearRise/10*q.resolution()
	}
	return false
}
