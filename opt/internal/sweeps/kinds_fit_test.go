package sweeps

import (
	"math"
	"slices"
)

// The kinds in this file fit a model to data.

// measured draws data from a curve, and returns the problem of fitting them.
func (d draw) measured(c curve, t, truth, start []float64) problem {
	return c.fit(t, d.measure(t, c.at(truth)), truth, start)
}

// amplitudes returns the a and c of a curve: a of either sign, and c up to 100 times it.
func (d draw) amplitudes() (a, c float64) {
	a = d.decades(-1, 3)
	return pick(d, a, a, -a), pick(d, 0, a, a, -a) * d.decades(-1, 2)
}

// decay is a·e^(−bt) + c from ones. A valley leads to b = 0 and a = −c = ∞.
func decay(d draw) problem {
	a, c := d.amplitudes()
	span := d.decades(-0.5, 2)
	return d.measured(decayCurve, d.grid(0, span), []float64{a, d.between(1, 5) / span, c}, ones(3))
}

// powerLaw is a·tᵇ + c from ones, with the same valley.
func powerLaw(d draw) problem {
	a, c := d.amplitudes()
	t := sample(d.grid(0, d.between(2, 5)), math.Exp)
	return d.measured(powerCurve, t, []float64{a, pick(d, -1.0, -1, 1) * d.between(0.3, 2), c}, ones(3))
}

// geometric is a·bᵗ + c, from a start close to its valley at b = 1, on either side.
func geometric(d draw) problem {
	t := []float64{1, 2, 3, 4, 5, 6}[:3+d.IntN(4)]
	truth := []float64{d.sign() * d.decades(-2, 1), pick(d, d.between(0.3, 0.8), d.between(1.3, 2.2)), d.between(-1, 1)}
	a := d.sign() * d.between(0.5, 2)
	return d.measured(geometricCurve, t, truth, []float64{a, 1 + d.sign()*d.between(0.01, 0.2), -a})
}

// peak starts so far from a bell that the model is zero, or nearly, at every time.
func peak(d draw) problem {
	centre := d.decades(0.8, 2.5)
	return d.measured(peakCurve, d.grid(centre-d.between(1, 2), centre+d.between(1, 2)), []float64{d.decades(-1, 2), centre}, ones(2))
}

func (d draw) saturation() (t, truth []float64) {
	span := d.decades(2, 4)
	return d.grid(span/8, span), []float64{d.decades(0, 3), d.between(0.4, 4) / span}
}

// saturated is a(1 − e^(−bt)) from ones, where t is so large that b has no effect.
func saturated(d draw) problem {
	t, truth := d.saturation()
	return d.measured(saturationCurve, t, truth, ones(2))
}

// indefinite is the same model from a start in its curved valley, where the Hessian
// is indefinite and badly scaled.
func indefinite(d draw) problem {
	t, truth := d.saturation()
	k := d.between(2, 8)
	return d.measured(saturationCurve, t, truth, []float64{truth[0] * k, truth[1] / k * d.between(0.3, 1)})
}

// yearlyGrowth is a·eᵇᵗ on calendar years from (1, 0). The best a is as small as 10⁻²⁶.
func yearlyGrowth(d draw) problem {
	first, b := math.Round(d.between(1950, 2000)), d.between(0.005, 0.03)
	return d.measured(growthCurve, d.grid(first, first+d.between(20, 60)), []float64{d.decades(0, 2) * math.Exp(-b*first), b}, []float64{1, 0})
}

// noisyModel is a decay whose model values are noisy, as a simulation's are.
func noisyModel(d draw) problem {
	t, truth := d.grid(0, d.between(2, 5)), []float64{d.between(1, 5), d.between(0.5, 2), d.between(0.5, 2)}
	start := sample(truth, func(v float64) float64 { return v * d.decades(-0.4, 0.4) })
	p := d.measured(decayCurve, t, truth, start)
	level := d.noisy(&p)
	p.tolerance += noiseMultiple * uncertainty(misfit(t, p.y, decayCurve.at(truth)), level*math.Sqrt(sumSquares(p.y)))
	return p
}

// line returns the problem of fitting a + bt, judged about the mean time.
func line(t, y, start []float64) problem {
	p := fitting("a + b*t", t, y, start)
	since := sample(t, func(v float64) float64 { return v - t[0] }) // exact
	s := centred(since)
	slope := dot(s, y) / sumSquares(s)
	p.gap = func(u []float64) float64 {
		level := math.FMA(u[1], t[0], u[0]) + u[1]*mean(since) - mean(y)
		return float64(len(t))*square(level) + sumSquares(s)*square(u[1]-slope)
	}
	least := misfit(s, centred(y), func(s float64) float64 { return slope * s })
	rounding := 2 * epsilon * (math.Abs(slope)*math.Sqrt(sumSquares(t)) + math.Sqrt(sumSquares(y)))
	p.tolerance = closeEnough*p.size + noiseMultiple*uncertainty(least, rounding)
	return p
}

func (d draw) lineFrom(first, spacing float64) problem {
	t := d.grid(0, 1)
	for i := range t {
		t[i] = first + spacing*float64(i)
	}
	level, slope := pick(d, 0, d.between(-20, 20)), d.sign()*d.decades(-1, 1)
	y := d.measure(t, func(t float64) float64 { return level + slope*(t-first)/spacing })
	return line(t, y, pick(d, ones(2), make([]float64, 2)))
}

// timestamps is a line on seconds or milliseconds since 1970.
func timestamps(d draw) problem {
	unit := pick(d, 1.0, 1, 1000)
	return d.lineFrom(unit*math.Round(d.between(1e9, 2e9)), unit*pick(d, 1.0, 1, 10, 60, 3600, 86400))
}

// serialNumbers is a line on times of 10² to 10⁶, whose Hessian float64 can still hold.
func serialNumbers(d draw) problem { return d.lineFrom(math.Round(d.decades(2, 6)), 1) }

// twoDecaysOf fits two decays to exact data from a start where they are the same.
func twoDecaysOf(t, truth []float64) problem {
	at := func(u []float64) func(float64) float64 {
		return func(t float64) float64 { return u[0]*math.Exp(-u[1]*t) + u[2]*math.Exp(-u[3]*t) }
	}
	y := sample(t, at(truth))
	p := fitting("a*exp(-b*t) + c*exp(-d*t)", t, y, ones(4))
	p.tolerance = closeEnough * sumSquares(y)
	p.gap = func(u []float64) float64 {
		f := misfit(t, y, at(u))
		// Where the rates are equal, parting them lowers f if the amplitudes have one
		// sign. If they have opposite signs it raises f, and the best single decay is
		// a true local minimum.
		if u[0]*u[2] < 0 && math.Abs(u[1]-u[3]) < 1e-3*math.Abs(u[1]) {
			single := func(b float64) float64 { return growthCurve.profile(t, y, -b) }
			return min(f, math.Abs(f-floor(single, u[1], u[1], 1e-9*p.size)))
		}
		return f
	}
	return p
}

func twoDecays(d draw) problem {
	slow := d.between(0.1, 0.5)
	t := slices.Concat([]float64{0, 0.5}, d.grid(1, 9))
	return twoDecaysOf(t, []float64{d.between(0.5, 5), slow * d.between(4, 10), d.between(0.5, 5), slow})
}
