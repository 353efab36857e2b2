package fit_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/fit"
	"github.com/optlab/optlab/opt/formula"
)

const normalDensity = "-log(s) - (x-m)^2/(2*s^2)"

// densities draws parameters in random units, and a function that draws x given a
// covariate u, which lies between x0 and x0 + X.
var densities = []struct {
	name, model string
	draw        func(d dice) (values, func(u float64) float64)
}{
	{"normal", normalDensity, func(d dice) (values, func(float64) float64) {
		m, s := d.place(-1, 1), d.X
		return values{"m": m, "s": s}, func(float64) float64 { return m + s*d.NormFloat64() }
	}},
	{"Cauchy", "-log(s) - log1p(((x-m)/s)^2)", func(d dice) (values, func(float64) float64) {
		m, s := d.place(-1, 1), d.X
		return values{"m": m, "s": s}, func(float64) float64 { return m + s*math.Tan(math.Pi*d.Float64()) }
	}},
	{"Gumbel", "-log(s) - (x-m)/s - exp(-(x-m)/s)", func(d dice) (values, func(float64) float64) {
		m, s := d.place(-1, 1), d.X
		return values{"m": m, "s": s}, func(float64) float64 { return m - s*math.Log(d.ExpFloat64()) }
	}},
	{"Weibull", "log(k) - k*log(s) + (k-1)*log(x) - (x/s)^k", func(d dice) (values, func(float64) float64) {
		k := d.logIn(0.5, 10)
		return values{"k": k, "s": d.Y}, func(float64) float64 { return d.Y * math.Pow(d.ExpFloat64(), 1/k) }
	}},
	{"gamma", "k*log(r) - lgamma(k) + (k-1)*log(x) - r*x", func(d dice) (values, func(float64) float64) {
		g := distuv.Gamma{Alpha: d.logIn(0.5, 50), Beta: 1 / d.Y, Src: d}
		return values{"k": g.Alpha, "r": g.Beta}, func(float64) float64 { return g.Rand() }
	}},
	{"beta", "lgamma(a+b) - lgamma(a) - lgamma(b) + (a-1)*log(x) + (b-1)*log(1-x)", func(d dice) (values, func(float64) float64) {
		g := distuv.Beta{Alpha: d.logIn(0.7, 30), Beta: d.logIn(0.7, 30), Src: d}
		return values{"a": g.Alpha, "b": g.Beta}, func(float64) float64 { return g.Rand() }
	}},
	{"Poisson regression", "x*(a + b*u) - exp(a + b*u)", func(d dice) (values, func(float64) float64) {
		b := d.sign() * d.rate(0.5, 2)
		a := d.in(1, 4) - b*d.x0
		return values{"a": a, "b": b}, func(u float64) float64 { return distuv.Poisson{Lambda: math.Exp(a + b*u), Src: d}.Rand() }
	}},
	{"negative binomial", "lgamma(x+r) - lgamma(r) + r*log(r/(r+m)) + x*log(m/(r+m))", func(d dice) (values, func(float64) float64) {
		r, m := d.logIn(0.5, 4), d.logIn(5, 500)
		return values{"r": r, "m": m}, func(float64) float64 {
			return distuv.Poisson{Lambda: distuv.Gamma{Alpha: r, Beta: r / m, Src: d}.Rand(), Src: d}.Rand()
		}
	}},
	{"noisy decay", "-log(s) - (x - a*exp(-(u-m)^2/w^2))^2/(2*s^2)", func(d dice) (values, func(float64) float64) {
		a, m, w, s := d.height(), d.place(0.2, 0.8), d.width(0.05, 0.2), d.Y/20
		return values{"a": a, "m": m, "w": w, "s": s}, func(u float64) float64 { return a*math.Exp(-(u-m)*(u-m)/w/w) + s*d.NormFloat64() }
	}},
	{"mixture", "log(p/s*exp(-(x-m)^2/(2*s^2)) + (1-p)/t*exp(-(x-n)^2/(2*t^2)))", func(d dice) (values, func(float64) float64) {
		v := values{"p": d.in(0.25, 0.75), "m": d.x0, "s": d.width(0.5, 1.2), "n": d.place(4, 8), "t": d.width(0.5, 1.2)}
		return v, func(float64) float64 {
			if d.Float64() < v["p"] {
				return v["m"] + v["s"]*d.NormFloat64()
			}
			return v["n"] + v["t"]*d.NormFloat64()
		}
	}},
}

func TestSweepLikelihoods(t *testing.T) {
	var all, found, intervals, covered int
	for k, c := range densities {
		for seed := range uint64(*sweep) {
			d := dice{Rand: rand.New(rand.NewPCG(*firstSeed+seed, uint64(k)))}
			d.X, d.Y = d.logIn(1e-4, 1e5), d.logIn(1e-4, 1e5)
			d.x0 = float64(d.IntN(2)) * d.width(1, 1000)
			truth, draw := c.draw(d)
			data := map[string][]float64{}
			for range 200 {
				u := d.place(0, 1)
				data["u"], data["x"] = append(data["u"], u), append(data["x"], draw(u))
			}
			f, atTruth := opt.Must(formula.Parse(c.model)), 0.0
			for _, v := range opt.Must(f.Predict(data, curve{family: family{model: c.model}, truth: truth, data: data}.point())) {
				atTruth += v
			}
			r := opt.Must(fit.Likelihood(c.model, data))
			// Far above the truth's likelihood lie only points where the formula is no density.
			if all++; !r.Converged() || r.LogLikelihood < atTruth || r.LogLikelihood > atTruth+20 || len(r.Warnings) > 0 {
				t.Logf("%s, seed %d: the truth, %v, has %g; got\n%v", c.name, seed, truth, atTruth, r)
				continue
			}
			if found++; c.name != "mixture" { // whose components may be exchanged
				intervals, covered = intervals+len(truth), covered+countCovered(r, truth)
			}
		}
	}
	t.Logf("found %d of %d; %d of %d intervals cover", found, all, covered, intervals)
	if float64(found) < math.Floor(0.98*float64(all)) || !aboutNinetyFive(covered, intervals) {
		t.Error("too few")
	}
}

func TestNormalLikelihoodInClosedForm(t *testing.T) {
	x := []float64{4.1, 5.3, 3.8, 6.0, 5.5, 4.4, 4.9, 5.1, math.NaN()}
	r := opt.Must(fit.Likelihood(normalDensity, columns{"x": x}))
	mean, sd := stat.PopMeanStdDev(x[:8], nil)
	agree(t, "m", r.Value("m"), mean, 1e-9)
	agree(t, "s", r.Value("s"), sd, 1e-9)
	agree(t, "the error of m", r.StdErr("m"), sd/math.Sqrt(8), 1e-8)
	agree(t, "the error of s", r.StdErr("s"), sd/4, 1e-8)
	// The profile of m is n·log(1 + (m − mean)²/sd²) = χ².
	_, hi, _ := r.Profile("m")
	agree(t, "the profile", hi-mean, sd*math.Sqrt(math.Expm1(3.841458820694124/8)), 1e-5)
	if r.Rows != 8 || r.Dropped != 1 {
		t.Error(r)
	}
}

func TestLikelihoodsWithNoMaximum(t *testing.T) {
	separable := columns{"x": {1, 2, 3, 4, 5, 6}, "y": {0, 0, 0, 1, 1, 1}}
	for model, data := range map[string]columns{
		"y*(a+b*x) - log1p(exp(a+b*x))": separable,
		normalDensity:                   {"x": slices.Repeat([]float64{3}, 5)},
		"-log(s) - (x-a-b)^2/(2*s^2)":   separable,
		"log(s) + (x-m)^2/(2*s^2)":      separable, // the negative, by mistake
	} {
		if r := opt.Must(fit.Likelihood(model, data)); len(r.Warnings) == 0 {
			t.Errorf("no warning:\n%v", r)
		}
	}
}
