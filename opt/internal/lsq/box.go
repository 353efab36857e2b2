package lsq

import (
	"math"
	"slices"
)

// Confine brings the step p into the box, and reports whether it had to. It
// walks towards p, pins the variables that meet a bound, and has solve find the
// others again. The model falls all the way, so p stays a descent direction,
// which a projection alone does not ensure.
func (f *Fitter) Confine(p []float64, solve func(p []float64, free []int)) (confined bool) {
	free, from := slices.Clone(f.Model.Free), make([]float64, len(p))
	for {
		t := f.room(from, p)
		if !(t < 1) {
			return confined
		}
		walked, projected := slices.Clone(p), slices.Clone(p)
		for _, j := range free {
			limit, share := f.barrier(j, from[j], p[j])
			if walked[j] = from[j] + t*(p[j]-from[j]); share <= t {
				walked[j] = limit
			}
			if share < 1 {
				projected[j] = limit
			}
		}
		// The projection pins many variables at once, if the model prefers it.
		if f.Model.Decrease(projected) > f.Model.Decrease(walked) {
			walked, t = projected, math.Nextafter(1, 0)
		}
		free = slices.DeleteFunc(free, func(j int) bool {
			_, share := f.barrier(j, from[j], p[j])
			return share <= t
		})
		from, confined = walked, true
		copy(p, from)
		solve(p, free)
	}
}

// room returns how far the box lets a step go from one value towards another,
// as a multiple of the whole way.
func (f *Fitter) room(from, to []float64) float64 {
	t := math.Inf(1)
	for j := range to {
		_, share := f.barrier(j, from[j], to[j])
		t = min(t, share)
	}
	return t
}

// barrier returns the step at which variable j meets its bound as its step goes
// from one value towards another, and the multiple of the whole way that is.
func (f *Fitter) barrier(j int, from, to float64) (limit, share float64) {
	switch {
	case to < from:
		limit = f.Lower[j] - f.At.X[j]
	case to > from:
		limit = f.Upper[j] - f.At.X[j]
	default:
		return 0, math.Inf(1)
	}
	return limit, max((limit-from)/(to-from), 0)
}
