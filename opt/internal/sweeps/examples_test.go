package sweeps

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/optlab/optlab/opt"
)

// An example is one small problem, in no disguise, whose right result is known.
type example struct {
	name string
	problem
	forms []form
	// methods defaults to the nil method alone.
	methods []any
	want    result
}

// A result returns what a trace should have shown, or "" if it does.
type result func(tr *opt.Trace) string

func unless(ok bool, format string, args ...any) string {
	if ok {
		return ""
	}
	return fmt.Sprintf(format, args...)
}

// at asks for convergence within a relative tolerance of x.
func at(tolerance float64, x ...float64) result {
	return func(tr *opt.Trace) string {
		near := slices.EqualFunc(tr.X, x, func(got, want float64) bool { return math.Abs(got-want) <= tolerance*math.Abs(want) })
		return unless(near && tr.Converged(), "convergence at %v, to a relative %g", x, tolerance)
	}
}

// value asks for convergence with F within a tolerance of f.
func value(f, tolerance float64) result {
	return func(tr *opt.Trace) string {
		return unless(math.Abs(tr.F-f) <= tolerance && tr.Converged(), "convergence with F within %g of %g", tolerance, f)
	}
}

// minimum asks for convergence at a point that p's judge accepts.
func minimum(p problem) result {
	return func(tr *opt.Trace) string {
		return unless(tr.Converged() && p.gap(tr.X) <= p.tolerance, "convergence at a minimum")
	}
}

func status(s opt.Status) result {
	return func(tr *opt.Trace) string { return unless(tr.Status == s, "the status %q", s) }
}

func notConverged(tr *opt.Trace) string { return unless(!tr.Converged(), "no convergence") }

func plateau(tr *opt.Trace) string {
	return unless(foundOrPlateau(tr, false) && !tr.Converged(), "a status that says that variables have no effect")
}

func (r result) or(other result) result {
	return func(tr *opt.Trace) string {
		first, second := r(tr), other(tr)
		return unless(first == "" || second == "", "%s, or %s", first, second)
	}
}

func (r result) within(evaluations int) result {
	return func(tr *opt.Trace) string {
		if want := r(tr); want != "" {
			return want
		}
		return unless(max(tr.Evals.Func, tr.Evals.Grad, tr.Evals.Hess) <= evaluations, "at most %d evaluations", evaluations)
	}
}

func function(objective string, start ...float64) problem {
	return problem{objective: objective, start: start}
}

func list(v ...float64) []float64 { return v }

func exampleBowl() problem {
	p := function("1 + (x - 1)^2 + 10*(y + 2)^2", 1, 1)
	p.gap = func(u []float64) float64 { return square(u[0]-1) + 10*square(u[1]+2) }
	p.tolerance = closeEnough
	return p
}

// rippled multiplies each value of p, whose least is 1, by a ripple too fine to follow.
func rippled(p problem, level float64) problem {
	p.spoiled = fmt.Sprintf("each value is multiplied by 1 + %g·sin(10¹²(x + 2y))", level)
	p.spoil = func(v float64, u []float64, _ int) float64 { return v * (1 + level*math.Sin(1e12*(u[0]+2*u[1]))) }
	p.tolerance += noiseMultiple * level
	return p
}

// rippledResiduals is the bowl as a sum of squares. Its ripple is twice the level.
func rippledResiduals(level float64) problem {
	p := equations(ones(2), "1", "x - 1", "sqrt(10)*(y + 2)")
	p.gap = exampleBowl().gap
	p = rippled(p, level)
	p.tolerance += noiseMultiple * level
	return p
}

var noiseLevels = list(1e-12, 1e-11, 1e-10, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3)

func examplePeak() problem {
	return fitting(peakCurve.model, list(49, 50, 51), list(0.37, 1, 0.37), ones(2))
}

func fitExamples() []example {
	return []example{
		{name: "decay", problem: fitting(decayCurve.model, list(0, 1, 2, 3), list(108, 104, 102, 101), ones(3)),
			forms: leastSquaresForms, want: at(1e-7, 8, math.Ln2, 100)},
		{name: "power-law", problem: fitting(powerCurve.model, list(1, 2, 4, 8), list(13, 9, 7, 6), ones(3)),
			forms: leastSquaresForms, want: at(1e-7, 8, -1, 5)},
		{name: "geometric", problem: fitting("x + y*z^t", list(1, 2, 3), list(0.032, 0.056, 0.099), list(1.2, -1.2, 0.98)),
			forms: []form{gradient}, want: at(1e-5, 0.032-0.024*24/19, 0.024*24*24/(43*19), 43.0/24).or(notConverged)},
		{name: "timestamps", problem: fitting("a + b*t", list(1.7e9, 1.7e9+1, 1.7e9+2, 1.7e9+3), list(0, 2, 4, 6), list(0, 0)),
			forms: leastSquaresForms, want: at(1e-5, -3.4e9, 2)},
		{name: "offset", problem: function("(a + 1e9*b)^2 + (a + (1e9 + 1)*b - 1)^2", 0, 0),
			forms: []form{gradient}, want: at(1e-5, -1e9, 1).or(notConverged)},
		{name: "peak", problem: examplePeak(), forms: leastSquaresForms, want: at(1e-6, 1.001228, 50).or(plateau)},
		{name: "two-decays", problem: twoDecaysOf(list(0, 1, 2, 3, 4, 5, 6, 7, 8, 9), list(3, 2, 1, 0.2)),
			forms: leastSquaresForms, want: value(0, 1e-15)},
		{name: "yearly-growth", problem: fitting(growthCurve.model, list(2000, 2010, 2020), list(1, 1.35, 1.8), list(1, 0)),
			forms: []form{gradient}, want: value(4.398865e-5, 1e-11)},
		{name: "indefinite", problem: fitting(saturationCurve.model, list(100, 400, 800), list(12.8, 47.4, 85.4), list(500, 1e-4)),
			forms: []form{hessian}, methods: []any{opt.Newton{}}, want: value(0.0019584, 1e-7).within(200)},
	}
}

func functionExamples() []example {
	roots := twoRootsOf(1, 2, 2)
	cone := kinkOf(6, list(0.3, 0.7), list(2, -1), list(-1.5, 2.5), ones(2))
	all := []example{
		{name: "endless-valley", problem: function("x + y + (y + z)^4 + (x + z)^10", 10, 10, 10), forms: minimizeForms, want: status(opt.Unbounded)},
		{name: "underflow", problem: function("exp(-x)", 0), forms: minimizeForms, want: status(opt.NoMinimum)},
		{name: "log-loss", problem: function("log(1 + exp(-x))", 1), forms: minimizeForms, want: status(opt.NoMinimum)},
		{name: "two-roots", problem: roots, forms: []form{gradient}, want: value(0, 1e-15)},
		{name: "two-roots", problem: roots, forms: []form{gradient}, methods: minimizeMethods, want: value(0, 1e-15).or(status(opt.Saddle))},
		{name: "stiff", problem: stiffOf(ones(50), 1e8, 1e-9), forms: []form{gradient},
			methods: []any{opt.NewtonCG{}, opt.LBFGS{}}, want: at(1e-9, ones(50)...).or(notConverged)},
		{name: "flat-minimum", problem: function("x^4 + (10*x/(x + 0.1) + 2*y^2)^2", 3, 1), forms: []form{hessian}, want: value(0, 1e-12).within(500)},
		{name: "line-of-minima", problem: function("(sin(x) + sin(y))^2", 1, 1), forms: []form{hessian}, want: value(0, 1e-15)},
		{name: "bad-units", problem: function("(1e10*x - 1)^2 + (y - 1)^2 + 1", 2e-10, 2), forms: []form{values}, want: at(1e-6, 1e-10, 1)},
		{name: "kink", problem: cone, forms: minimizeForms, want: func(tr *opt.Trace) string {
			return unless(foundKink(tr, cone.gap(tr.X) <= cone.tolerance) && !claimsSmallGradient(tr.Status), "(0.3, 0.7), and a sentence that is true")
		}},
	}
	add := func(name string, p problem, f form) {
		all = append(all, example{name: name, problem: p, forms: []form{f}, want: minimum(p)})
	}
	add("float32", rounded(exampleBowl(), 0), values)
	add("four-digits", rounded(exampleBowl(), 4), values)
	for _, level := range noiseLevels {
		add(fmt.Sprint("noise-", level), rippled(exampleBowl(), level), values)
		add(fmt.Sprint("noise-", level), rippledResiduals(level), residuals)
	}
	return all
}

func TestExample(t *testing.T) {
	for _, e := range slices.Concat(fitExamples(), functionExamples()) {
		p := plain(e.problem)
		if e.methods == nil {
			e.methods = []any{nil}
		}
		for _, method := range e.methods {
			for _, f := range e.forms {
				t.Run(e.name+"/"+runName(method, f), func(t *testing.T) {
					tr, err := p.solve(f, method)
					if err != nil {
						t.Fatal(err)
					}
					if want := e.want(tr); want != "" {
						t.Errorf("want %s\n%s", want, p.describe(f, tr))
					}
				})
			}
		}
	}
}
