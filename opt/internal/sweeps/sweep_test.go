package sweeps

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/optlab/optlab/opt"
)

// A kind is a family of problems that are hard for one reason.
type kind struct {
	name  string
	draw  func(draw) problem
	forms []form
	// excused are forms that float64 may not be able to solve. They must be honest,
	// but do not count towards the share solved.
	excused []form
	// solved says whether a run gave the right result. Nil asks for convergence at a minimum.
	solved func(tr *opt.Trace, atMinimum bool) bool
	// untrue says whether a status is false of every problem of the kind.
	untrue func(opt.Status) bool
}

var kinds = []kind{
	{name: "decay", draw: decay, forms: allForms},
	{name: "power-law", draw: powerLaw, forms: allForms},
	{name: "geometric", draw: geometric, forms: allForms},
	{name: "endless-valley", draw: endlessValley, forms: minimizeForms, solved: says(opt.Unbounded)},
	{name: "noisy-bowl", draw: withNoise(bowl), forms: []form{values}},
	{name: "noisy-banana", draw: withNoise(banana), forms: []form{values}},
	{name: "noisy-with-derivatives", draw: withNoise(banana), forms: []form{gradient, hessian}},
	{name: "noisy-model", draw: noisyModel, forms: leastSquaresForms},
	{name: "few-digits", draw: fewDigits, forms: []form{values}},
	// The Hessian of a line on timestamps has a condition number beyond 1/ε in any units.
	{name: "timestamps", draw: timestamps, forms: allForms, excused: minimizeForms},
	{name: "serial-numbers", draw: serialNumbers, forms: allForms},
	{name: "peak", draw: peak, forms: allForms, solved: foundOrPlateau},
	{name: "saturated", draw: saturated, forms: allForms, solved: foundOrPlateau},
	{name: "underflow", draw: underflow, forms: minimizeForms, solved: says(opt.NoMinimum)},
	{name: "fading-residual", draw: fadingResidual, forms: leastSquaresForms, solved: says(opt.NoMinimum)},
	{name: "two-roots", draw: twoRoots, forms: allForms},
	{name: "ridge", draw: ridge, forms: allForms},
	{name: "two-decays", draw: twoDecays, forms: allForms},
	{name: "stiff", draw: stiff, forms: []form{gradient, hessian}},
	{name: "flat-minimum", draw: flatMinimum, forms: allForms},
	{name: "line-of-minima", draw: lineOfMinima, forms: allForms},
	{name: "bad-units", draw: badUnits, forms: minimizeForms},
	{name: "yearly-growth", draw: yearlyGrowth, forms: allForms},
	{name: "indefinite", draw: indefinite, forms: allForms},
	{name: "kink", draw: kink, forms: minimizeForms, solved: foundKink, untrue: claimsSmallGradient},
}

func says(status opt.Status) func(*opt.Trace, bool) bool {
	return func(tr *opt.Trace, _ bool) bool { return tr.Status == status }
}

func foundOrPlateau(tr *opt.Trace, atMinimum bool) bool {
	return atMinimum && tr.Converged() || strings.Contains(tr.Status.String(), "no effect")
}

var (
	smallGradient = regexp.MustCompile(`gradient (is within|is rounding|is zero|is small|vanishes)`)
	notSmooth     = regexp.MustCompile(`kink|smooth`)
)

func claimsSmallGradient(s opt.Status) bool { return smallGradient.MatchString(s.String()) }

func foundKink(tr *opt.Trace, atMinimum bool) bool {
	return atMinimum && (tr.Converged() || notSmooth.MatchString(tr.Status.String()))
}

// judge says whether a run solved its problem, and what is false in its verdict, if anything.
func (k kind) judge(p problem, f form, tr *opt.Trace) (solved bool, falsehood string) {
	atMinimum := p.gap != nil && p.gap(p.natural(tr.X)) <= p.allowance(f)
	switch {
	case tr.Converged() && !atMinimum:
		return false, "converged at a point that is no minimum"
	case tr.Status == opt.Unbounded && (k.solved == nil || !k.solved(tr, false)):
		return false, "f is bounded below"
	case tr.Evidence != nil && tr.Evidence.WrongGradient:
		return false, "the derivatives are right"
	case k.untrue != nil && k.untrue(tr.Status):
		return false, "the status is not true"
	case k.solved != nil:
		return k.solved(tr, atMinimum), ""
	}
	return tr.Converged(), ""
}

func runName(method any, f form) string {
	if method == nil {
		return "nil," + string(f)
	}
	return strings.TrimPrefix(fmt.Sprintf("%T,%s", method, f), "opt.")
}

// A tally counts runs.
type tally struct{ runs, solved, wrong int }

func (c *tally) add(other tally) {
	c.runs, c.solved, c.wrong = c.runs+other.runs, c.solved+other.solved, c.wrong+other.wrong
}

// try makes one run as a subtest, which fails on an error or a false verdict. The
// tally is empty if -run leaves the subtest out.
func (k kind) try(t *testing.T, p problem, f form, method any, o ...opt.Option) (c tally) {
	t.Run(runName(method, f), func(t *testing.T) {
		c.runs = 1
		tr, err := p.solve(f, method, o...)
		if err != nil {
			t.Fatalf("%v\n%s", err, p.describe(f, tr))
		}
		switch solved, falsehood := k.judge(p, f, tr); {
		case falsehood != "":
			c.wrong = 1
			t.Errorf("%s\n%s", falsehood, p.describe(f, tr))
		case solved:
			c.solved = 1
		case method == nil && testing.Verbose():
			t.Logf("not solved\n%s", p.describe(f, tr))
		}
	})
	return c
}

var (
	minimizeMethods     = []any{opt.BFGS{}, opt.LBFGS{}, opt.NonlinearCG{}, opt.Newton{}, opt.NewtonCG{}, opt.TrustRegion{}}
	leastSquaresMethods = []any{opt.GaussNewton{}, opt.LevenbergMarquardt{}}
)

// tryNamed runs each named method within a budget. The seed picks its form, in turn.
func (k kind) tryNamed(t *testing.T, p problem, seed int) (c tally) {
	for i, method := range slices.Concat(minimizeMethods, leastSquaresMethods) {
		_, leastSquares := method.(opt.LeastSquaresMethod)
		forms := slices.DeleteFunc(slices.Clone(k.forms), func(f form) bool { return f.leastSquares() != leastSquares })
		if len(forms) > 0 {
			c.add(k.try(t, p, forms[(seed+i)%len(forms)], method, opt.MaxIter(1000), opt.MaxEvals(5000)))
		}
	}
	return c
}

const (
	// defaultSeeds is also the fewest from which a share solved means much.
	defaultSeeds = 24
	shortSeeds   = 3
)

func seeds(t *testing.T) int {
	setting := os.Getenv("OPTLAB_SEEDS")
	switch {
	case setting == "" && testing.Short():
		return shortSeeds
	case setting == "":
		return defaultSeeds
	}
	n, err := strconv.Atoi(setting)
	if err != nil || n < 1 {
		t.Fatalf("OPTLAB_SEEDS is %q; it must be a positive whole number", setting)
	}
	return n
}

func TestSweep(t *testing.T) {
	for _, k := range kinds {
		t.Run(k.name, k.sweep)
	}
}

func (k kind) sweep(t *testing.T) {
	t.Parallel()
	var named tally
	byForm, unsolved := make([]tally, len(k.forms)), []string{}
	for seed := range seeds(t) {
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			d := newDraw(k.name, seed)
			p := d.disguised(k.draw(d))
			for i, f := range k.forms {
				c := k.try(t, p, f, nil)
				if byForm[i].add(c); c.solved < c.runs && !slices.Contains(k.excused, f) {
					unsolved = append(unsolved, fmt.Sprintf("%d/%s", seed, runName(nil, f)))
				}
			}
			named.add(k.tryNamed(t, p, seed))
		})
	}

	var all, counted tally
	var parts []string
	for i, f := range k.forms {
		if all.add(byForm[i]); !slices.Contains(k.excused, f) {
			counted.add(byForm[i])
		}
		parts = append(parts, fmt.Sprintf("%s %d", f, byForm[i].solved))
	}
	t.Logf("%s: nil method %d false of %d, solved %d of %d (%s); named methods %d false of %d, solved %d",
		k.name, all.wrong, all.runs, counted.solved, counted.runs, strings.Join(parts, ", "), named.wrong, named.runs, named.solved)
	if all.runs >= defaultSeeds*len(k.forms) && 4*counted.solved < 3*counted.runs {
		t.Errorf("fewer than three quarters are solved; rerun one of these with -v to see it: %s", strings.Join(unsolved, " "))
	}
}
