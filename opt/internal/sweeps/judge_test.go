package sweeps

import (
	"math"
	"slices"
	"testing"
)

const (
	// closeEnough is the excess of f, as a share of its typical change, that counts
	// as a minimum. It asks for about six digits of u, which differences can give.
	closeEnough = 1e-12
	// noiseMultiple is how many times its noise f may be above a minimum.
	noiseMultiple = 20
)

func dot(a, b []float64) (sum float64) {
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

func sumSquares(a []float64) float64 { return dot(a, a) }

func addMultiple(dst []float64, c float64, a []float64) {
	for i := range dst {
		dst[i] += c * a[i]
	}
}

func mean(a []float64) float64 { return dot(a, ones(len(a))) / float64(len(a)) }

func centred(a []float64) []float64 {
	m := mean(a)
	return sample(a, func(v float64) float64 { return v - m })
}

func sample(t []float64, f func(t float64) float64) []float64 {
	y := make([]float64, len(t))
	for i := range t {
		y[i] = f(t[i])
	}
	return y
}

func square(v float64) float64 { return v * v }

// misfit returns Σ (curve(t) − y)².
func misfit(t, y []float64, curve func(t float64) float64) float64 {
	r := sample(t, curve)
	addMultiple(r, -1, y)
	return sumSquares(r)
}

// uncertainty is how much ‖r‖² can change from least when r moves by a length delta.
func uncertainty(least, delta float64) float64 { return delta * (delta + 2*math.Sqrt(least)) }

// A curve is a model a·g(b, t), or a·g(b, t) + c, in the variables u = (a, b) or
// (a, b, c). For each b the best a and c have a closed form, which leaves a function
// of b alone: the profile. The fit's local minima are the profile's.
type curve struct {
	model string
	g     func(b, t float64) float64
	// column spans the same fits as g, without its cancellation or its gaps.
	column   func(b, t float64) float64
	constant bool
}

// growthFrom1 is (eᵇᵗ − 1)/b, which is smooth through b = 0.
func growthFrom1(b, t float64) float64 {
	if b == 0 {
		return t
	}
	return math.Expm1(b*t) / b
}

func bell(b, t float64) float64 { return math.Exp(-square(t - b)) }

func exponential(b, t float64) float64 { return math.Exp(b * t) }

func decayFrom1(b, t float64) float64 { return growthFrom1(-b, t) }

var (
	decayCurve = curve{"a*exp(-b*t) + c", func(b, t float64) float64 { return math.Exp(-b * t) }, decayFrom1, true}
	powerCurve = curve{
		"a*t^b + c", func(b, t float64) float64 { return math.Pow(t, b) },
		func(b, t float64) float64 { return growthFrom1(b, math.Log(t)) }, true,
	}
	// geometricCurve is for t = 1, 2, 3, …. Its column is 1 + b + … + bᵗ⁻².
	geometricCurve = curve{"a*b^t + c", math.Pow, func(b, t float64) (sum float64) {
		for range int(t) - 1 {
			sum = sum*b + 1
		}
		return sum
	}, true}
	peakCurve       = curve{"a*exp(-(t - b)^2)", bell, bell, false}
	growthCurve     = curve{"a*exp(b*t)", exponential, exponential, false}
	saturationCurve = curve{"a*(1 - exp(-b*t))", func(b, t float64) float64 { return -math.Expm1(-b * t) }, decayFrom1, false}
)

func (c curve) at(u []float64) func(t float64) float64 {
	return func(t float64) float64 {
		if c.constant {
			return u[0]*c.g(u[1], t) + u[2]
		}
		return u[0] * c.g(u[1], t)
	}
}

// profile returns the least sum of squares for a fixed b, or NaN if the column
// overflows or vanishes.
func (c curve) profile(t, y []float64, b float64) float64 {
	column, r := sample(t, func(t float64) float64 { return c.column(b, t) }), slices.Clone(y)
	largest := max(slices.Max(column), -slices.Min(column))
	column = sample(column, func(v float64) float64 { return v / largest })
	if c.constant {
		column, r = centred(column), centred(y)
	}
	addMultiple(r, -dot(r, column)/sumSquares(column), column)
	return sumSquares(r)
}

// fit returns the problem of fitting c to y, where truth is about the best fit.
func (c curve) fit(t, y, truth, start []float64) problem {
	p := fitting(c.model, t, y, start)
	profile := func(b float64) float64 { return c.profile(t, y, b) }
	p.gap = func(u []float64) float64 {
		return misfit(t, y, c.at(u)) - floor(profile, u[1], math.Abs(truth[1]), 1e-9*p.size)
	}
	// The fitted values must be right to six digits of their spread, or eight of their size.
	least := floor(profile, truth[1], math.Abs(truth[1]), 1e-9*p.size)
	p.tolerance = closeEnough*p.size + 1e-16*sumSquares(y) + noiseMultiple*uncertainty(least, 10*epsilon*math.Sqrt(sumSquares(y)))
	return p
}

// floor returns the lowest value of f in the hollow that holds b. It walks outwards
// on each side until f has risen by more than rim, and returns −Inf if f never does.
// width is a typical size of b.
func floor(f func(float64) float64, b, width, rim float64) float64 {
	const growth, strides = 1.2, 200 // from 10⁻⁷ widths to 10⁸
	best, lowest, reach := b, f(b), 1e-7*width
	for _, side := range []float64{-1, 1} {
		step, k := 1e-7*width, 0
		for ; k < strides; k, step = k+1, step*growth {
			value := f(b + side*step)
			if value > lowest+rim {
				break
			}
			if value < lowest {
				best, lowest, reach = b+side*step, value, max(1e-7*width, step*(growth-1))
			}
		}
		if k == strides {
			return math.Inf(-1)
		}
	}
	for range 60 {
		for _, trial := range []float64{best - reach, best + reach} {
			if value := f(trial); value < lowest {
				best, lowest = trial, value
			}
		}
		reach *= 0.7
	}
	return lowest
}

// The judge is tested too: it must tell minima from the points at which runs halt.
func TestJudge(t *testing.T) {
	times := []float64{0, 1, 2, 3}
	decay := decayCurve.fit(times, []float64{108, 104, 102, 101}, []float64{8, 0.7, 100}, nil)
	twoPeaks := peakCurve.fit([]float64{-1, 0, 1, 19, 20, 21}, []float64{1 / math.E, 1, 1 / math.E, 2 / math.E, 2, 2 / math.E}, []float64{2, 20}, nil)
	for _, c := range []struct {
		name    string
		p       problem
		u       []float64
		minimum bool
	}{
		{"the answer", decay, []float64{8, math.Ln2, 100}, true},
		{"four digits of it", decay, []float64{8, 0.6931, 100}, false},
		{"far down the valley", decay, []float64{-2.3e6, -1e-6, 2.3e6 + 107.2}, false},
		{"a spike at the first time", decay, []float64{108 - 307.0/3, 60, 307.0 / 3}, false},
		{"the mean", decay, []float64{0, 0, 103.75}, false},
		{"the higher peak", twoPeaks, []float64{2, 20}, true},
		{"the lower peak", twoPeaks, []float64{1, 0}, true},
		{"between the peaks", twoPeaks, []float64{1, 10}, false},
		{"beyond underflow", twoPeaks, []float64{1, 100}, false},
	} {
		if gap := c.p.gap(c.u); (gap <= c.p.tolerance) != c.minimum {
			t.Errorf("%s: the gap is %g and the tolerance %g, but minimum should be %v", c.name, gap, c.p.tolerance, c.minimum)
		}
	}
}
