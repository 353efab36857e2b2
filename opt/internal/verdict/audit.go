package verdict

import (
	"math"

	"github.com/optlab/optlab/opt/internal/vec"
)

// The tests here ask whether the gradient that the user wrote is that of f.

// gradientIsWrong looks for a direction in which f plainly has a slope other than
// the gradient's. It tries each variable, or a few directions if there are many.
func (q *inquiry) gradientIsWrong() bool {
	done := q.audited || q.History.audited && q.why != Stuck
	// Near zero, a right formula can underflow.
	underflows := math.Abs(q.F+q.Offset) < vec.Eps*vec.Eps*math.Abs(q.History.startF)
	if done || underflows || !q.ExactGradient {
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
	const (
		first, last, stride = 1e-8, 1e-2, 100 // the relative steps that are tried
		straight            = 0.05            // two slopes of values within this share are those of a line
		wrong               = 0.3             // and a gradient that is off by this share is not its slope
	)
	size := q.relative(d)
	for t := first / size; t*size <= last; t *= stride {
		ta, tb := q.twoSteps(d, t, 2)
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
