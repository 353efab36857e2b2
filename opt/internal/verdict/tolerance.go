package verdict

import (
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
)

// tolerance bounds the step that is left to a minimiser. Each bound is a ratio,
// so none depends on the units of x or f.
type tolerance struct {
	// relative is the most that a variable may still change, as a share of itself.
	relative float64
	// A variable whose optimum is zero never meets that. It counts as zero once
	// it is this share of the largest that it has been.
	zero float64
	// A large offset makes any step look small. So f may still fall by only this
	// share of what it has fallen so far.
	gain float64
}

var (
	// exactly is the default tolerance.
	exactly = tolerance{relative: 1e-9, zero: 1e-12, gain: 1e-12}
	// lastDigits is for a method that is stuck, having started too near to gain anything.
	lastDigits = tolerance{relative: 1e-12}
	// byDifferences is for a method that has done all it can with a gradient of ten digits.
	byDifferences = tolerance{relative: 1e-7, zero: 1e-10, gain: 1e-12}
	// flatly is for a minimum that is flatter than a parabola, as that of x⁴ is.
	// Every digit then costs several steps, while f has long had all of its own.
	flatly = tolerance{relative: 1e-6, zero: 2e-8, gain: 1e-20}
)

const (
	// sizeShare is the share of its largest value below which a variable's size
	// does not fall, so that one that passes through zero has a size too.
	sizeShare = 1e-3
	// placing is the relative error within which a variable can be placed: a few
	// units in the last place, since every operation on it rounds.
	placing = 4 * vec.Eps
	// shortestStep is the least relative step whose own rounding does not matter.
	shortestStep = 1e-13
	// idleShare is the share of the resolution of f below which a gain is not worth
	// the steps of a method that still has slopes to go by.
	idleShare = 1e-6
	// shrunk is the relative tolerance of a variable that has shrunk so far that
	// its step already counts as zero.
	shrunk = 1e-7
)

// within reports whether the model's step meets the tolerance.
func (q *inquiry) within(m *model, tol tolerance) bool {
	if q.Fit != nil && m.fit {
		return q.Fit.Exact
	}
	return !m.unfinished && q.short(m.step, m.diagonal, tol) &&
		(q.slight(m.gain, m.diagonal, tol) || q.why == Stuck && q.short(m.step, nil, lastDigits))
}

// short applies the tolerance to each entry of a step. The diagonal of the
// Hessian may be nil.
func (q *inquiry) short(step, diagonal []float64, tol tolerance) bool {
	for i, p := range step {
		p, x, scale := math.Abs(p), math.Abs(q.X[i]), q.History.extent[i]
		if diagonal != nil && diagonal[i] > 0 { // over this distance, f changes by its own size
			scale = max(scale, exactly.zero/tol.zero*math.Sqrt(2*math.Abs(q.F+q.Offset)/diagonal[i]))
		}
		if zero := tol.zero * scale; !(p <= tol.relative*x || p <= zero && (x <= zero || p <= shrunk*x)) {
			return false
		}
	}
	return true
}

// slight applies the tolerance to a decrease in f.
func (q *inquiry) slight(gain float64, diagonal []float64, tol tolerance) bool {
	return gain <= max(tol.gain*q.fallen(), q.resolution()+placing*placing*stiffness(diagonal, q.X))
}

// fallen is how far f has fallen since the start.
func (q *inquiry) fallen() float64 { return q.History.startF - (q.F + q.Offset) }

// stiffness is about what f would rise by if each variable moved by its entry of x.
func stiffness(diagonal, x []float64) (sum float64) {
	for i, h := range diagonal {
		sum += math.Abs(h) * x[i] * x[i] / 2
	}
	return sum
}

// drowned reports whether the model's step would gain nothing that could be seen.
func (q *inquiry) drowned(m *model) bool {
	switch {
	case m.unfinished:
		return false
	case m.fit, q.cornered():
		return m.fit || m.gain <= q.resolution()
	}
	return q.why == Idle && m.gain <= idleShare*q.resolution()
}

// near reports whether the model, if it is true, may make the point a minimiser.
func (q *inquiry) near(m *model) bool {
	return q.within(m, exactly) || q.within(m, flatly) || q.drowned(m)
}

// relative returns the largest share of its size by which d moves a variable.
func (q *inquiry) relative(d []float64) (most float64) {
	for i, di := range d {
		most = max(most, math.Abs(di)/q.sizes[i])
	}
	return most
}

// maxResizes bounds how often a model is made again with better sizes.
const maxResizes = 3

// resize corrects the size of a variable that has shrunk for good, as an amplitude
// does when an exponent grows. The curvature gives it away: a move by its former size
// would now undo the whole run many times over. It reports whether any size changed.
func (q *inquiry) resize(m *model) (changed bool) {
	const excess = 100
	for i, h := range m.diagonal {
		fitting := max(math.Abs(q.X[i]), math.Sqrt(2*max(q.fallen(), math.Abs(q.F+q.Offset))/h))
		if q.sizes[i] > excess*fitting && fitting > 0 && !q.History.stated {
			q.History.extent[i], q.sizes[i], changed = fitting, fitting, true
		}
	}
	if changed {
		q.History.measured = nil
	}
	return changed
}

// pivot returns the variable that d moves most, for its size.
func (q *inquiry) pivot(d []float64) (pivot int) {
	for i, di := range d {
		if math.Abs(di)/q.sizes[i] > math.Abs(d[pivot])/q.sizes[pivot] {
			pivot = i
		}
	}
	return pivot
}

// own returns the magnitude of variable i where it has the value xi. Unlike its size,
// that follows a variable that has shrunk by many powers of ten.
func (q *inquiry) own(i int, xi float64) float64 {
	return max(math.Abs(xi), vec.Eps*q.sizes[i])
}

// shortest returns the least multiple of d that is worth taking from x.
func (q *inquiry) shortest(x, d []float64) float64 {
	i := q.pivot(d)
	return shortestStep * q.own(i, x[i]) / math.Abs(d[i])
}

// distance estimates the distance to the minimiser. Where the slopes come from
// values of f, it includes the distance that noise can hide.
func (q *inquiry) distance(m *model) float64 {
	distance := simd.Norm2(m.step)
	if m.flat {
		distance *= 3 // Newton's step on x⁴ goes a third of the way
	}
	if q.ExactGradient && !m.surveyed {
		return distance
	}
	noise := max(q.noise, vec.Eps*math.Abs(q.F), q.negligible)
	for _, a := range m.firm {
		distance = math.Hypot(distance, simd.Norm2(a.d)*math.Sqrt(2*noise/a.curvature))
	}
	return distance
}

// SamePoint reports whether two points agree to the default tolerance.
func SamePoint(x, y, sizes []float64) bool {
	for i, size := range sizes {
		if math.Abs(x[i]-y[i]) > exactly.relative*size {
			return false
		}
	}
	return true
}

// reachesZero reports whether f is zero, to the rounding of x, or the model takes it
// most of the way there.
func (q *inquiry) reachesZero(m *model) bool {
	f := math.Abs(q.F + q.Offset)
	return f <= 2*m.gain || f <= clearRise*placing*placing*stiffness(m.diagonal, q.X)
}

// vanished reports whether f has fallen to zero. It then cannot be expected to
// fall further, whatever the variables that have no effect are set to.
func (q *inquiry) vanished() bool {
	return q.zero && math.Abs(q.F+q.Offset) < vec.Eps*math.Abs(q.History.startF)
}
