package diff

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// tuning is a step that was chosen for a known level of noise.
type tuning struct{ h, noise float64 }

const (
	// shortestStep is some tens of units in the last place of a variable.
	shortestStep = 1e-14
	// longestShare is the share of a variable's size past which a step that
	// already shows the function clearly is not lengthened.
	longestShare = 0.1
	// clearChange is a change, in noise levels, that shows the function clearly.
	clearChange = 100
	// bendLimit is the most that a third or fourth difference of noise alone
	// comes to, in noise levels. At that size truncation is as large as noise.
	bendLimit = 3
	// tuneStride is the ratio of successive steps, and maxTunes of them cross
	// twenty powers of ten.
	tuneStride, maxTunes = 8, 22
)

// Step returns the step that Tune chose for variable i, or 0.
func (d *Differ) Step(i int) float64 {
	if d.tuned == nil {
		return 0
	}
	return d.tuned[i].h
}

// Tune fixes the step for variable i, whose size is given, where the values of
// fn carry the given noise. It takes the longest step over which the third and
// fourth differences stay near the noise, which is where the errors from
// truncation and from noise balance. This is the test of Shi, Xie, Xuan and
// Nocedal, "Adaptive finite-difference interval estimation for noisy
// derivative-free optimization", SIAM J. Sci. Comput. 44 (2022).
func (d *Differ) Tune(fn func(out, x []float64), x, fx []float64, i int, size, noise float64) {
	if d.tuned == nil {
		d.tuned = make([]tuning, len(x))
	}
	lo, hi := d.bounds(i)
	d.reserve(len(x), len(fx))
	p := partial{d: d, fn: fn, x: x, fx: fx, i: i, lo: lo, hi: hi, rounding: noise}
	longest := max(hi-x[i], x[i]-lo) / 4
	h := d.tuned[i].h
	if h == 0 {
		h = baseStep * size
	}
	good, bad := 0.0, math.Inf(1)
	for k := 0; k < maxTunes && lo < hi && good*2*tuneStride < bad; k++ {
		h = min(h, longest)
		change, bend := p.bending(h)
		switch {
		case bend <= bendLimit:
			if good = h; h == longest || h >= longestShare*size && change > clearChange {
				bad = h
			}
			h *= tuneStride
		case good > 0: // a third difference grows as h³
			good, bad = max(good, h*math.Cbrt(bendLimit/bend)), h
		case h < tuneStride*shortestStep*size:
			good, bad = h, h
		default:
			bad, h = h, h/tuneStride
		}
	}
	if math.IsInf(bad, 1) { // the variable has no effect here, and so no scale
		good = 0
	}
	d.tuned[i] = tuning{good, noise}
}

// bending samples five points h apart. It returns the largest change of fn, and
// the larger of its third and fourth differences, both in noise levels.
func (p *partial) bending(h float64) (change, bend float64) {
	xi, first := p.x[p.i], -2.0
	switch {
	case xi-2*h >= p.lo && xi+2*h <= p.hi:
	case p.hi-xi >= xi-p.lo:
		first = 0
	default:
		first = -4
	}
	h = xi + h - xi // a step that floating point can take
	third, fourth, largest := p.d.b, p.d.next, 0.0
	clear(third)
	clear(fourth)
	for k := range 5 {
		if t := first + float64(k); t != 0 {
			values := p.at(p.d.a, min(max(xi+t*h, p.lo), p.hi))
			largest = max(largest, floats.Norm(values, 2))
			floats.Sub(values, p.fx)
			change = max(change, floats.Norm(values, 2))
			// The weights have norm 1, and so pass noise on unchanged.
			floats.AddScaled(third, [...]float64{-1, 2, 0, -2, 1}[k]/math.Sqrt(10), values)
			floats.AddScaled(fourth, [...]float64{1, -4, 6, -4, 1}[k]/math.Sqrt(70), values)
		}
	}
	noise := p.rounding + eps*largest + math.SmallestNonzeroFloat64
	if bend = max(floats.Norm(third, 2), floats.Norm(fourth, 2)) / noise; math.IsNaN(bend) {
		bend = math.Inf(1)
	}
	return change / noise, bend
}

// Follow takes the steps that were tuned for another differ, whose results this one
// differentiates again.
func (d *Differ) Follow(other *Differ) { d.tuned = other.tuned }
