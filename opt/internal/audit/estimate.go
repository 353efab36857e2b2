package audit

import (
	"math"
	"slices"

	"github.com/optlab/optlab/opt/internal/vec"
)

const (
	// forgiven is the relative error that is always forgiven.
	forgiven = 1e-6
	// safety multiplies the estimated error of a difference.
	safety = 10
	// quickStep is about ∛ε, the best step where everything is of size 1.
	quickStep = 1e-5
	// rungRatio is that of successive steps. It is no power of 2, so that they
	// round differently.
	rungRatio = 3.7
	// settledError is the relative error below which differences have settled.
	settledError = 1e-3
	// clearChange is a change, in rounding errors, that stands clear of them.
	clearChange = 300
)

// column holds the differences in the variable j, each made when first needed.
type column struct {
	*Checker
	j           int
	quick, fine difference
	ladder      []difference // from long steps to short
}

// plainlyAgrees tries a single step, which settles most entries. A zero must
// hold at a much shorter step too, since a long one can pass over a narrow peak.
func (c *column) plainlyAgrees(i int, given float64) bool {
	x := math.Abs(c.X[c.j])
	if c.quick.h == 0 {
		c.quick = c.difference(quickStep * max(x, 1))
	}
	if given != 0 {
		return math.Abs(given-c.quick.slope[i]) <= forgiven*math.Abs(given)
	}
	if c.fine.h == 0 {
		c.fine = c.difference(quickStep * quickStep * max(x, quickStep))
	}
	return c.quick.slope[i] == 0 && c.fine.slope[i] == 0
}

// difference is a second-order difference of each output, with the step h.
// change is the larger of each output's two changes.
type difference struct {
	h             float64
	slope, change []float64
}

// difference is central if the box has room, and else one-sided.
func (c *column) difference(h float64) difference {
	x, lower, upper := c.X[c.j], c.Lower[c.j], c.Upper[c.j]
	xa, xb := x+h, x-h
	switch {
	case xb >= lower && xa <= upper:
	case upper-x >= x-lower:
		xa, xb = min(x+h, upper), min(x+2*h, upper)
	default:
		xa, xb = max(x-h, lower), max(x-2*h, lower)
	}
	a, b := c.at(xa), c.at(xb)
	ha, hb := xa-x, xb-x
	for i, f := range c.fx {
		da, db := a[i]-f, b[i]-f
		a[i], b[i] = da/ha+(db/hb-da/ha)*(ha/(ha-hb)), max(math.Abs(da), math.Abs(db))
	}
	return difference{h, a, b}
}

func (c *column) at(xj float64) []float64 {
	out, saved := make([]float64, len(c.fx)), c.X[c.j]
	c.X[c.j] = xj
	c.fn(out, c.X)
	c.X[c.j] = saved
	return out
}

// climb makes the ladder. The scale on which fn varies may be anything from
// max(|x|, 1) down to a tiny fraction of |x|, so the steps span all of that.
func (c *column) climb() {
	x := math.Abs(c.X[c.j])
	shortest := 1e-13 * max(x, 1e-20)
	if x == 0 {
		shortest = 1e-18
	}
	for h := max(x, 1); h > shortest; h /= rungRatio {
		c.ladder = append(c.ladder, c.difference(h))
	}
}

// estimate is a derivative and its error.
type estimate struct {
	value, err float64
	clear      bool // the output changed by much more than its rounding error
}

func (e estimate) covers(v float64) bool { return math.Abs(v-e.value) <= e.tolerance() }

func (e estimate) tolerance() float64 {
	return safety*e.err + forgiven*math.Abs(e.value)
}

// estimate returns the derivative of output i. Differences can settle on several
// values, as those of x + sin x do on 1 for long steps: then it is the one that
// agrees with given, if any does, and else the one from the shortest steps.
// Where they never settle, the candidates are the estimate of least error and
// the one from the shortest steps that stand clear of rounding.
func (c *column) estimate(i int, given float64) estimate {
	tightest := estimate{value: math.NaN(), err: math.Inf(1)}
	local := tightest
	var settled []estimate // the best estimate of each value
	for _, e := range c.extrapolations(i) {
		if e.err < tightest.err {
			tightest = e
		}
		if e.clear && vec.Finite(e.err) {
			local = e
		}
		if !(e.err < settledError*math.Abs(e.value)) {
			continue
		}
		if last := len(settled) - 1; last < 0 || math.Abs(e.value-settled[last].value) > e.tolerance()+settled[last].tolerance() {
			settled = append(settled, e)
		} else if e.err < settled[last].err {
			settled[last] = e
		}
	}
	for k, e := range settled {
		if e.covers(given) || k == len(settled)-1 {
			return e
		}
	}
	if !tightest.covers(given) && local.covers(given) {
		return local
	}
	return tightest
}

// extrapolations applies Richardson's rule to each pair of steps on the ladder.
// The error of one is its distance from its neighbours, plus rounding.
func (c *column) extrapolations(i int) (estimates []estimate) {
	if c.ladder == nil {
		c.climb()
	}
	richardson := func(k int) float64 {
		long, short := c.ladder[k-1].slope[i], c.ladder[k].slope[i]
		return short + (short-long)/(rungRatio*rungRatio-1)
	}
	noise := c.noise[i]
	// If short steps leave the output as it is, it moves in jumps of this size.
	if k := slices.IndexFunc(c.ladder, func(d difference) bool { return d.change[i] == 0 }); k > 0 && vec.Finite(c.ladder[k-1].change[i]) {
		noise = max(noise, c.ladder[k-1].change[i])
	}
	for k := 2; k+1 < len(c.ladder); k++ {
		v := richardson(k)
		spread := max(math.Abs(v-richardson(k-1)), math.Abs(v-richardson(k+1)))
		h, change := c.ladder[k].h, c.ladder[k].change[i]
		estimates = append(estimates, estimate{v, spread + (noise+vec.Eps*change)/h, change > clearChange*noise})
	}
	return estimates
}
