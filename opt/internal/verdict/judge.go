// Package verdict decides whether a point is a minimiser. It is the only place
// that does, for Minimize and LeastSquares alike.
//
// A [Watch] follows the run and says when the point is worth examining. A
// [Judge] examines it, with its own scratch space and without changing the run,
// and returns a [Ruling]: a verdict, or something for the loop to do. That a
// method can make no progress is a reason to look, and never evidence.
//
// The tests, in the order of [Judge.Examine]:
//
//  1. Model. Measure the curvature along a full set of conjugate directions,
//     from the Hessian, the Jacobian or differences of the gradient. A direction
//     is firm if f clearly curves up along it, and else open. (model.go, large.go)
//  2. Distance. Newton's step in the firm directions must be within the
//     tolerance, or gain less than the noise. If not, and the method can still
//     move, it goes on. (tolerance.go)
//  3. Noise. If the method cannot move, measure the noise in f. If that is news,
//     the method tries again with it.
//  4. Confirmation. Values of f must rise as the model says. If they do and no
//     direction is open, the point is a minimiser. (confirm.go)
//  5. Gradient. If they do not, and values contradict the gradient, that is the
//     verdict. (audit.go)
//  6. Survey. Walk both ways along each open direction, or along all if the model
//     was not confirmed, keeping to the floor of the valley. f must rise on both
//     sides, or stay level along a line of minima. Anything else is a refutation:
//     a lower point, a saddle, an endless valley, a plateau or a kink.
//     survey.go chooses the directions, walk.go goes along one, trail.go and
//     floor.go take its samples, shape.go names what it met, and conclude.go
//     turns the shapes into a finding.
package verdict

import (
	"cmp"
	"math"
	"slices"

	"github.com/optlab/optlab/opt/internal/eval"
	"github.com/optlab/optlab/opt/internal/vec"
)

// Judge examines the points of one run.
type Judge struct {
	Subject
	// History is that of the run's watch.
	History *History
}

// Examine returns a ruling on the point.
func (j *Judge) Examine(at Point, why Occasion) Ruling {
	if why == Escaped {
		return Ruling{Finding: choose(at.F < j.History.startF-math.Abs(j.History.startF), Unbounded, NoMinimum)}
	}
	q := j.open(at, why)
	switch {
	case why == Claimed:
		return q.challenge()
	case why == Unmoved:
		d := q.alwaysZero()
		return q.rule(choose(d != nil && q.ExactGradient && q.contradicts(d), WrongGradient, GoOn), nil)
	case (why == Checkpoint || why == Spent) && q.UsesHessian && !q.ExactGradient && q.noiseIsNews():
		return q.rule(TryAgain, nil) // differences of differences go stale first
	}
	return q.runTests()
}

// runTests applies the tests in the order that the package comment gives.
func (q *inquiry) runTests() Ruling {
	var m *model
	for _, build := range q.models() {
		if m = q.usable(build); m == nil {
			continue
		}
		q.zero = q.near(m) && q.reachesZero(m)
		if q.Stale && q.near(m) {
			q.measureNoise()
		}
		if !q.near(m) && !q.cornered() {
			return q.underWay(m)
		}
		if q.worthAnotherTry(m) {
			return q.rule(TryAgain, m)
		}
		if !q.near(m) {
			break
		}
		switch finding := q.confirm(m); {
		case finding == unconfirmed: // the next model may do better
		case len(m.open) > 0 && finding != GoOn:
			return q.survey(m)
		default:
			return q.rule(finding, m)
		}
	}
	switch {
	case q.noiseIsNews() && q.cornered():
		return q.rule(TryAgain, m)
	case q.gradientIsWrong():
		return q.rule(WrongGradient, nil)
	}
	return q.survey(nil)
}

// WithoutGradient is the ruling on a point where the gradient is not finite. Only a
// method that compares values can get there.
func WithoutGradient(why Occasion, mayRetry bool) Ruling {
	switch why {
	case Stuck:
		return Ruling{Finding: choose(mayRetry, TryAgain, Kink)}
	case Escaped:
		return Ruling{Finding: Unbounded}
	default:
		return Ruling{Finding: GoOn}
	}
}

// usable builds a model at the right sizes of the variables, or returns nil. One
// that borrows the run's own steps is good for a plain case only.
func (q *inquiry) usable(build func() *model) *model {
	m := build()
	if m == nil {
		return nil
	}
	for tries := 0; tries < maxResizes && q.resize(m); tries++ {
		m = cmp.Or(build(), m)
	}
	if m.borrowed && choose(q.near(m), len(m.open) > 0, q.cornered()) {
		return nil
	}
	return m
}

// underWay rules on a point that is far from the model's minimiser, while the method
// can still move. It goes on, unless it may be following a valley that leads nowhere.
func (q *inquiry) underWay(m *model) Ruling {
	doubtful := len(m.open) > 0 || q.History.Long()
	switch {
	case q.why == Spent:
		return q.surveyCoarsely()
	case q.why == Falling && doubtful, q.why == Checkpoint && (doubtful || m.gain <= exactly.gain*q.fallen()):
		return q.survey(nil)
	}
	return q.rule(GoOn, m)
}

// worthAnotherTry reports whether a method that has halted may get further, from a
// fresh start or with the noise known.
func (q *inquiry) worthAnotherTry(m *model) bool {
	return q.cornered() && !q.settled(m) && (q.noiseIsNews() || q.MayRetry && !q.near(m))
}

// challenge is for a point that meets the caller's own tolerance. That test is
// the claim, so all that is asked is whether a saddle or a gradient that was
// never filled in has met it.
func (q *inquiry) challenge() Ruling {
	var m *model
	if q.UsesHessian && !q.Convex {
		m = q.models()[0]()
	}
	if m == nil {
		m = new(model)
	}
	m.open = slices.DeleteFunc(m.open, func(a axis) bool { return !(a.curvature < 0) })
	// A plateau meets the caller's test honestly, so one level value saves the walk.
	if d := q.alwaysZero(); d != nil && q.valueAlong(d, curvedReach) != q.F {
		m.open = append(m.open, axis{d: d})
	}
	if len(m.open) == 0 {
		return Ruling{Finding: Minimum}
	}
	if r := q.survey(m); r.Finding == Saddle || r.Finding == WrongGradient {
		return r
	}
	return Ruling{Finding: Minimum}
}

// Suspicious reports whether a point that meets the caller's tolerance could be
// challenged. If not, it need not be examined.
func (h *History) Suspicious(seesSaddles bool) bool { return seesSaddles || len(h.zeroAtStart) > 0 }

// alwaysZero returns a direction in the variables whose derivative was exactly
// zero at both ends of the run, or nil if there are none.
func (q *inquiry) alwaysZero() (d []float64) {
	for _, i := range q.History.zeroAtStart {
		if q.Grad[i] == 0 && !q.held[i] {
			if d == nil {
				d = make([]float64, len(q.X))
			}
			d[i] = q.sizes[i] * vec.Irregular(int(i))
		}
	}
	return d
}

// inquiry is one examination.
type inquiry struct {
	*Judge
	Point
	why Occasion

	held       []bool    // the variables that a bound holds
	free       []int     // the others, with those on a bound last
	sizes      []float64 // of the variables; never zero
	noise      float64   // in f, if more than its last digit
	audited    bool      // the gradient has been compared with values
	measured   bool      // noise was measured here
	negligible float64   // a change in f that is too small to count, whatever the noise
	coarse     bool      // negligible was set by surveyCoarsely
	zero       bool      // the model puts the least value of f at zero
	scratch    []float64
	change     eval.GradientChange
}

func (j *Judge) open(at Point, why Occasion) *inquiry {
	q := &inquiry{Judge: j, Point: at, why: why, noise: at.Noise}
	q.held, q.sizes, q.scratch = make([]bool, len(at.X)), j.History.Sizes(at.X), make([]float64, len(at.X))
	var onBound []int
	for i, xi := range at.X {
		// A variable within the tolerance of the bound that it falls towards is as good as on it.
		nearest := j.Box.Clamp(i, xi-math.Copysign(exactly.zero*q.sizes[i], at.Grad[i]))
		switch q.held[i] = j.Box.Holds(i, nearest, at.Grad[i]); {
		case q.held[i]:
		case j.Box.Touches(i, xi):
			onBound = append(onBound, i)
		default:
			q.free = append(q.free, i)
		}
	}
	q.free = append(q.free, onBound...)
	q.change = eval.GradientChange{Gradient: j.Gradient, Box: j.Box, X: at.X, Grad: at.Grad, Held: q.held}
	return q
}

// settled reports whether the model leaves a method nothing to gain by another try.
func (q *inquiry) settled(m *model) bool {
	return q.within(m, exactly) || q.ExactGradient && q.drowned(m)
}

// cornered reports whether the method has done all it can. Slopes still guide it
// after f has stopped changing, unless they are made of values of f.
func (q *inquiry) cornered() bool { return q.why == Stuck || q.why == Idle && !q.ExactGradient }

// resolution is the least change in f that noise cannot explain.
func (q *inquiry) resolution() float64 { return max(Resolution(q.F, q.noise), q.negligible) }

// Resolution returns the least change in a value f that is not explained by its
// rounding, or by the given noise. Two errors may add, and a measured level may
// be half the true one.
func Resolution(f, noise float64) float64 { return max(8*vec.Eps*math.Abs(f), 4*noise) }

// measureNoise measures the noise, once, and reports whether it is more than was thought.
func (q *inquiry) measureNoise() (raised bool) {
	if q.measured {
		return false
	}
	before := q.resolution()
	q.noise, q.measured = q.MeasureNoise(q.sizes), true
	return q.resolution() > 2*before
}

// noiseIsNews reports whether knowing the noise may let the method go further:
// by trusting slopes over values, or by differences with better steps.
func (q *inquiry) noiseIsNews() bool {
	raised := q.measureNoise()
	return q.MayRetry && (raised || !q.ExactGradient)
}

// rule returns a ruling with the evidence of m, which may be nil.
func (q *inquiry) rule(finding Finding, m *model) Ruling {
	r := Ruling{Finding: finding, Examined: true, Measured: q.measured, Distance: math.NaN(), Gain: math.NaN()}
	r.Noise, r.Free = max(q.noise, vec.Eps*math.Abs(q.F)), len(q.free)
	if m != nil && m.step != nil {
		r.Rank, r.Gain, r.Distance = r.Free-len(m.open), m.gain, q.distance(m)
		r.model, r.AtLastDigits = m, finding == MinimumToNoise || q.relative(m.step) <= exactly.zero
	}
	return r
}

// choose returns a if first is set, and else b.
func choose[T any](first bool, a, b T) T {
	if first {
		return a
	}
	return b
}
