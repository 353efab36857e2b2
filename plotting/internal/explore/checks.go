package explore

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/linesearch"
	"github.com/optlab/optlab/opt/theory"
	"github.com/optlab/optlab/plotting/internal/chart"
	"github.com/optlab/optlab/plotting/internal/sketch"
)

// AllChecks asks for every theorem that applies.
const AllChecks = "*"

// Verdict is a theorem's report, cut down to a few lines.
type Verdict struct {
	Check   string `json:"check"`
	Name    string `json:"name"`
	Claim   string `json:"claim"`
	Outcome string `json:"outcome"`
	Finding string `json:"finding,omitempty"`
	// Evidence is the tightest case, or what went wrong.
	Evidence string `json:"evidence"`
}

// A check is a theorem that applies to a run, by the name of its function.
type check struct {
	name string
	make func() *theory.Report
}

// try returns the report, or nil if the check panics, as gonum's eigenvalues do on
// some matrices near overflow or underflow. The run is still worth showing.
func (c check) try() *theory.Report {
	defer func() { _ = recover() }()
	return c.make()
}

func verdicts(r run, wanted []string) []Verdict {
	out := []Verdict{}
	if len(wanted) == 0 {
		return out
	}
	for _, c := range slices.Concat(searchChecks(r), directionChecks(r), quadraticChecks(r), endChecks(r.trace)) {
		if !slices.Contains(wanted, AllChecks) && !slices.Contains(wanted, c.name) {
			continue
		}
		report := c.try()
		if report == nil || report.Err != nil { // as after a run of no steps
			continue
		}
		out = append(out, Verdict{c.name, report.Name, report.Claim, report.Outcome.String(), report.Finding, evidence(report)})
	}
	return out
}

func evidence(r *theory.Report) string {
	if r.Outcome == theory.NotMet || len(r.Inequalities) == 0 {
		return r.Reason
	}
	q := r.Inequalities[max(0, slices.IndexFunc(r.Inequalities, func(q theory.Inequality) bool { return q.Violations() > 0 }))]
	// For a classification or a rate, the values say more than the tightest case.
	if r.Holds() && (r.Finding != "" || !math.IsNaN(r.Value("observed"))) {
		var values []string
		for _, v := range r.Values {
			values = append(values, v.Name+" = "+chart.Number(v.Value, 4))
		}
		return q.Statement() + "; " + strings.Join(values, ", ")
	}
	return q.Statement() + "; " + sketch.Tightest(q)
}

// wolfeConstants returns c₁ and c₂ if the search is one of Wolfe's.
func wolfeConstants(search linesearch.Search) (c1, c2 float64, ok bool) {
	if strong, ok := search.(linesearch.StrongWolfe); ok {
		search = linesearch.Wolfe(strong)
	}
	w, ok := search.(linesearch.Wolfe)
	return cmp.Or(w.C1, defaultC1), cmp.Or(w.C2, defaultC2), ok
}

// searchChecks are about the lengths of the steps.
func searchChecks(r run) []check {
	t := r.trace
	c1, c2, _ := wolfeConstants(r.search)
	// The proof compares gradients only at the ends of steps, so the run's own L serves.
	zoutendijk := check{"Zoutendijk", func() *theory.Report { return theory.Zoutendijk(t, c1, c2, theory.GradientLipschitz(t)) }}
	switch s := r.search.(type) {
	case linesearch.Exact:
		return []check{{"ExactSearch", func() *theory.Report { return theory.ExactSearch(t) }}}
	case linesearch.Backtracking:
		return []check{{"Armijo", func() *theory.Report { return theory.Armijo(t, cmp.Or(s.C1, defaultC1)) }}}
	case linesearch.Goldstein:
		return []check{{"Goldstein", func() *theory.Report { return theory.Goldstein(t, cmp.Or(s.C, defaultGoldstein)) }}}
	case linesearch.Wolfe:
		return []check{{"Wolfe", func() *theory.Report { return theory.Wolfe(t, c1, c2) }}, zoutendijk}
	case linesearch.StrongWolfe:
		return []check{{"StrongWolfe", func() *theory.Report { return theory.StrongWolfe(t, c1, c2) }}, zoutendijk}
	}
	return []check{{"Descent", func() *theory.Report { return theory.Descent(t) }}}
}

// directionChecks are about what sets the method apart.
func directionChecks(r run) []check {
	t := r.trace
	_, c2, wolfe := wolfeConstants(r.search)
	secant := check{"Secant", func() *theory.Report { return theory.Secant(t) }}
	switch m := r.value.(type) {
	case opt.SteepestDescent:
		return []check{{"SteepestDirection", func() *theory.Report { return theory.SteepestDirection(t, m) }}}
	case opt.NonlinearCG:
		if m.Beta == opt.FletcherReeves && wolfe {
			return []check{{"FletcherReevesDescent", func() *theory.Report { return theory.FletcherReevesDescent(t, c2) }}}
		}
	case opt.Newton:
		return []check{{"NewtonStep", func() *theory.Report { return theory.NewtonStep(t) }}}
	case opt.SR1:
		return []check{secant}
	case opt.BFGS, opt.DFP:
		return []check{secant, {"PositiveDefinite", func() *theory.Report { return theory.PositiveDefinite(t) }}}
	case opt.LBFGS:
		if wolfe {
			return []check{{"PositiveCurvature", func() *theory.Report { return theory.PositiveCurvature(t, c2) }}}
		}
	}
	return nil
}

// quadraticChecks need constants that hold on the whole plane, which are known
// only if f is a convex quadratic.
func quadraticChecks(r run) []check {
	t := r.trace
	if r.key != "gd" {
		return nil
	}
	switch r.search.(type) {
	case linesearch.Exact, linesearch.Backtracking, linesearch.Constant:
	default:
		return nil
	}
	m, bigM, least, ok := quadratic(t.Problem)
	if !ok {
		return nil
	}
	checks := []check{
		{"DecreaseConstant", func() *theory.Report { return theory.DecreaseConstant(t, r.search, bigM) }},
		{"LinearRate", func() *theory.Report { return theory.LinearRate(t, r.search, m, bigM, least) }},
	}
	if r.search == (linesearch.Exact{}) {
		checks = append(checks, check{"KantorovichRate", func() *theory.Report { return theory.KantorovichRate(t, bigM/m, least) }})
	}
	return checks
}

// quadratic returns the eigenvalues of the Hessian and the least value of f, if
// f is convex and agrees with its Taylor expansion near the origin and far from it.
func quadratic(p opt.Problem) (m, bigM, least float64, ok bool) {
	origin := []float64{0, 0}
	f, g, h := p.Value(origin), p.Gradient(origin), p.Hessian(origin)
	for _, x := range slices.Concat(theory.Sample([]float64{-3, -3}, []float64{3, 3}, 8), theory.Sample([]float64{-1e3, -1e3}, []float64{1e3, 1e3}, 8)) {
		v := mat.NewVecDense(2, x)
		linear, square := floats.Dot(g, x), mat.Inner(v, h, v)/2
		if !(math.Abs(p.Value(x)-f-linear-square) <= 1e-12*(math.Abs(f)+math.Abs(linear)+math.Abs(square))) {
			return 0, 0, 0, false
		}
	}
	a, b, c := h.At(0, 0), h.At(0, 1), h.At(1, 1)
	det := a*c - b*b
	bigM = (a+c)/2 + math.Hypot((a-c)/2, b)
	return det / bigM, bigM, p.Value([]float64{(b*g[1] - c*g[0]) / det, (b*g[0] - a*g[1]) / det}), a > 0 && det > 0
}

// endChecks say what kind of point the run stopped at, if the gradient vanishes there.
func endChecks(t *opt.Trace) []check {
	if !t.Converged() && t.Status != opt.Saddle {
		return nil
	}
	return []check{{"CriticalPoint", func() *theory.Report {
		x := t.X
		if !t.Converged() { // pure Newton may climb to a saddle from its lowest point
			x = t.Last().X
		}
		report := theory.CriticalPoint(t.Problem, x, theory.Minimum)
		if report.Outcome == theory.Fails {
			return theory.CriticalPoint(t.Problem, x, theory.Kind(report.Finding))
		}
		return report
	}}}
}

// Applying lists the checks that a reply reports on, for an error message.
func (r Reply) Applying() []string {
	var names []string
	for _, run := range r.Runs {
		for _, v := range run.Verdicts {
			names = append(names, v.Check)
		}
	}
	slices.SortFunc(names, strings.Compare)
	return slices.Compact(names)
}
