package fit_test

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/formula"
)

// dice draws a curve's parameters, for x from about x0 to x0 + X and y of the size Y.
type dice struct {
	*rand.Rand
	x0, X, Y float64
	rows     int
}

func (d dice) in(lo, hi float64) float64    { return lo + (hi-lo)*d.Float64() }
func (d dice) logIn(lo, hi float64) float64 { return lo * math.Pow(hi/lo, d.Float64()) }
func (d dice) sign() float64                { return float64(2*d.IntN(2) - 1) }
func (d dice) height() float64              { return d.Y * d.in(0.5, 2) }
func (d dice) base() float64                { return d.Y * d.in(-1, 3) }
func (d dice) rate(lo, hi float64) float64  { return d.logIn(lo, hi) / d.X }
func (d dice) width(lo, hi float64) float64 { return d.logIn(lo, hi) * d.X }
func (d dice) place(lo, hi float64) float64 { return d.x0 + d.in(lo, hi)*d.X }
func (d dice) turns() float64               { return d.logIn(1.5, float64(d.rows)/5) / d.X }

type values = map[string]float64

// family is a kind of curve. One that is movable may lie far from x = 0.
type family struct {
	name, model string
	movable     bool
	draw        func(d dice) values
}

var everyday = []family{
	{"decay", "a*exp(-b*x) + c", false, func(d dice) values { return values{"a": d.sign() * d.height(), "b": d.rate(1, 15), "c": d.base()} }},
	{"two decays", "a*exp(-x/s) + b*exp(-x/t) + c", false, func(d dice) values {
		return values{"a": d.height(), "s": d.width(0.02, 0.06), "b": d.height(), "t": d.width(0.2, 0.5), "c": d.base()}
	}},
	{"stretched decay", "a*exp(-(x/t)^b)", false, func(d dice) values { return values{"a": d.height(), "t": d.width(0.1, 0.6), "b": d.in(0.4, 2.5)} }},
	{"power law", "a*x^b + c", false, func(d dice) values {
		b := []float64{d.in(0.3, 0.7), d.in(1.5, 3), d.in(-1, -0.4)}[d.IntN(3)]
		return values{"a": d.height() / math.Pow(d.X, b), "b": b, "c": d.base()}
	}},
	{"logistic", "a/(1 + exp(-k*(x-m))) + c", true, func(d dice) values {
		return values{"a": d.height(), "k": d.sign() * d.rate(8, 50), "m": d.place(0.25, 0.75), "c": d.base()}
	}},
	{"dose-response", "lo + (hi-lo)/(1 + (ec50/x)^n)", false, func(d dice) values {
		return values{"lo": d.Y * d.in(0, 0.3), "hi": d.Y + d.height(), "ec50": d.width(0.05, 0.5), "n": d.sign() * d.in(1, 4)}
	}},
	{"Gompertz", "a*exp(-b*exp(-c*x))", false, func(d dice) values { return values{"a": d.height(), "b": d.logIn(2, 30), "c": d.rate(4, 15)} }},
	{"Gaussian on a slope", "a*exp(-(x-m)^2/(2*s^2)) + b + c*x", true, func(d dice) values {
		c := d.in(-1, 1) * d.Y / d.X
		return values{"a": d.sign() * d.height(), "m": d.place(0.15, 0.85), "s": d.width(0.015, 0.15), "b": d.base() - c*d.x0, "c": c}
	}},
	{"Lorentzian", "a/(1 + ((x-m)/g)^2) + c", true, func(d dice) values {
		return values{"a": d.height(), "m": d.place(0.15, 0.85), "g": d.width(0.015, 0.15), "c": d.base()}
	}},
	{"two peaks", "a*exp(-((x-m)/s)^2) + b*exp(-((x-n)/t)^2) + c", true, func(d dice) values {
		return values{"a": d.height(), "m": d.place(0.15, 0.45), "s": d.width(0.025, 0.12), "b": d.height(), "n": d.place(0.55, 0.85), "t": d.width(0.025, 0.12), "c": d.base()}
	}},
	{"wave", "a*sin(2*pi*x/T + p) + c", true, func(d dice) values {
		return values{"a": d.height(), "T": 1 / d.turns(), "p": d.in(-3, 3), "c": d.base()}
	}},
	{"damped wave", "a*exp(-g*x)*cos(w*x + p) + c", false, func(d dice) values {
		return values{"a": d.height(), "g": d.rate(0.5, 6), "w": 2 * math.Pi * d.turns(), "p": d.in(-3, 3), "c": d.base()}
	}},
	{"Michaelis-Menten", "v*x/(k + x)", false, func(d dice) values { return values{"v": d.height(), "k": d.width(0.02, 1)} }},
	{"saturation", "a*(1 - exp(-x/t))", false, func(d dice) values { return values{"a": d.height(), "t": d.width(0.05, 1)} }},
}

// unusual holds curves that are harder, or are written in awkward ways.
var unusual = []family{
	{"three peaks", "a*exp(-((x-m)/s)^2) + b/(1+((x-n)/t)^2) + c*exp(-((x-o)/u)^2) + d", true, func(d dice) values {
		return values{"a": d.height(), "m": d.place(0.1, 0.3), "s": d.width(0.025, 0.08), "b": d.height(), "n": d.place(0.4, 0.6), "t": d.width(0.025, 0.08),
			"c": d.height(), "o": d.place(0.7, 0.9), "u": d.width(0.025, 0.08), "d": d.base()}
	}},
	{"five peaks", "a1*exp(-((x-m1)/s1)^2) + a2*exp(-((x-m2)/s2)^2) + a3*exp(-((x-m3)/s3)^2) + a4*exp(-((x-m4)/s4)^2) + a5*exp(-((x-m5)/s5)^2) + c", true,
		func(d dice) values {
			v := values{"c": d.base()}
			for k, n := range []string{"1", "2", "3", "4", "5"} {
				v["a"+n], v["m"+n], v["s"+n] = d.Y*d.logIn(0.4, 2), d.place(0.08+0.18*float64(k), 0.2+0.18*float64(k)), d.width(0.025, 0.06)
			}
			return v
		}},
	{"two tones", "a*sin(v*x + p) + b*sin(w*x + q)", false, func(d dice) values {
		return values{"a": d.height(), "v": 6 * d.turns(), "p": d.in(-3, 3), "b": d.height(), "w": 6 * d.turns(), "q": d.in(-3, 3)}
	}},
	{"wave packet", "a*exp(-((x-m)/s)^2)*cos(2*pi*f*(x-m) + p)", true, func(d dice) values {
		return values{"a": d.height(), "m": d.place(0.3, 0.7), "s": d.width(0.1, 0.3), "f": d.turns(), "p": d.in(-3, 3)}
	}},
	{"chirp", "a*sin(w*x + k*x^2 + p)", false, func(d dice) values {
		return values{"a": d.height(), "w": d.rate(8, 25), "k": d.rate(3, 15) / d.X, "p": d.in(-3, 3)}
	}},
	{"population", "K/(1 + (K/n0 - 1)*exp(-r*x))", false, func(d dice) values {
		return values{"K": d.height(), "n0": d.Y * d.logIn(0.003, 0.1), "r": d.rate(6, 20)}
	}},
	{"log-linear", "exp(a + b*x + c*x^2)", false, func(d dice) values {
		return values{"a": math.Log(d.height()), "b": d.rate(1, 6), "c": -d.rate(2, 8) / d.X}
	}},
	{"absorption", "D*ka/(ka-ke)*(exp(-ke*x) - exp(-ka*x))", false, func(d dice) values { return values{"D": d.height(), "ka": d.rate(10, 30), "ke": d.rate(1, 5)} }},
	{"resonance", "a/sqrt((w^2 - x^2)^2 + (g*x)^2)", false, func(d dice) values {
		return values{"a": d.height() * d.X * d.X, "w": d.place(0.3, 0.7), "g": d.width(0.04, 0.3)}
	}},
	{"Planck", "a*x^3/(exp(x/T) - 1)", false, func(d dice) values { return values{"a": d.height() / (d.X * d.X * d.X), "T": d.width(0.05, 0.25)} }},
	{"inhibition", "v*x/(k + x + x^2/i)", false, func(d dice) values { return values{"v": d.height(), "k": d.width(0.03, 0.15), "i": d.width(0.2, 1)} }},
	{"edge", "a*erf((x-m)/s) + b*x + c", true, func(d dice) values {
		b := d.in(-1, 1) * d.Y / d.X
		return values{"a": d.height(), "m": d.place(0.2, 0.8), "s": d.width(0.03, 0.15), "b": b, "c": d.base() - b*d.x0}
	}},
	{"hinge", "c + a*max(x - m, 0)^2", true, func(d dice) values { return values{"c": d.base(), "a": d.height() / d.X / d.X, "m": d.place(0.2, 0.7)} }},
	{"shifted decay", "if(x < m, a, a*exp(-(x-m)/t)) + c", true, func(d dice) values {
		return values{"m": d.place(0.15, 0.5), "a": d.height(), "t": d.width(0.08, 0.3), "c": d.base()}
	}},
	{"logarithm", "a*log(x + b) + c", false, func(d dice) values { return values{"a": d.height(), "b": d.width(0.02, 0.3), "c": d.base()} }},
	{"log-normal peak", "a/x*exp(-(log(x) - m)^2/(2*s^2))", false, func(d dice) values {
		return values{"a": d.height() * d.X, "m": math.Log(d.width(0.1, 0.5)), "s": d.in(0.15, 0.7)}
	}},
	{"Richards", "a/(1 + exp(b - c*x))^(1/n)", false, func(d dice) values {
		return values{"a": d.height(), "b": d.in(3, 7), "c": d.rate(9, 16), "n": d.logIn(0.5, 3)}
	}},
}

// curve is noisy data from a family.
type curve struct {
	family
	truth values
	data  map[string][]float64
	noise float64
}

// conditions are ranges for the number of rows, and for the noise as a share of the curve's range.
type conditions struct{ rows, noise [2]float64 }

var (
	ordinary  = conditions{[2]float64{40, 300}, [2]float64{0.003, 0.05}}
	scanty    = conditions{[2]float64{12, 40}, [2]float64{0.01, 0.1}}
	plentiful = conditions{[2]float64{1500, 6000}, [2]float64{0.05, 0.5}}
)

// sample draws a curve in units from 1e-4 to 1e5, on rows that are even or scattered.
// A third of the movable ones lie up to a thousand ranges from the origin.
func (f family) sample(seed uint64, under conditions) curve {
	d := dice{Rand: rand.New(rand.NewPCG(seed, uint64(len(f.name)*1000+len(f.model))))}
	d.X, d.Y, d.rows = d.logIn(1e-4, 1e5), d.logIn(1e-4, 1e5), int(d.logIn(under.rows[0], under.rows[1]))
	if f.movable && d.IntN(3) == 0 {
		d.x0 = d.width(1, 1000)
	}
	x, even := make([]float64, d.rows), d.IntN(3) > 0
	for i := range x {
		if x[i] = d.place(0.01, 1); even {
			x[i] = d.x0 + d.X*float64(i+1)/float64(d.rows)
		}
	}
	c := curve{family: f, truth: f.draw(d), data: map[string][]float64{"x": x}}
	y := opt.Must(c.formula().Predict(c.data, c.point()))
	c.noise = d.logIn(under.noise[0], under.noise[1]) * (slices.Max(y) - slices.Min(y))
	for i := range y {
		y[i] += c.noise * d.NormFloat64()
	}
	c.data["y"] = y
	return c
}

func (c curve) formula() *formula.Formula { return opt.Must(formula.Parse(c.model)) }

// point returns the true parameters, in the formula's order.
func (c curve) point() (x []float64) {
	for _, name := range c.formula().Parameters(c.data) {
		x = append(x, c.truth[name])
	}
	return x
}

// target returns the sum of squares that a fit reaches when it starts at the truth.
func (c curve) target() float64 {
	res := opt.Must(c.formula().Residuals(c.data, c.data["y"]))
	return 2 * opt.Must(opt.LeastSquares(res, c.point(), opt.LevenbergMarquardt{}, opt.MaxIter(500))).F
}
