package accuracy

import (
	"fmt"
	"io"
	"math"
	"slices"
	"testing"
	"text/tabwriter"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat"

	"github.com/optlab/optlab/opt"
)

const (
	mghTolerance = 1e-6
	mghBudget    = 20_000 // evaluations of f
	mghRatio     = 0.9    // the most that optlab may take, beside gonum
)

// counter counts the calls that a solver makes.
type counter struct {
	f            differentiable
	funcs, grads int
}

func (c *counter) Func(x []float64) float64 { c.funcs++; return c.f.Func(x) }
func (c *counter) Grad(grad, x []float64)   { c.grads++; c.f.Grad(grad, x) }

// solver minimises the counted function, and returns its answer or nil.
type solver func(c *counter, start []float64) []float64

func optlab(m opt.Method) solver {
	return func(c *counter, start []float64) []float64 {
		p := opt.Problem{Func: c.Func, Grad: c.Grad}
		trace, err := opt.Minimize(p, start, m, opt.GradTol(mghTolerance), opt.MaxEvals(mghBudget))
		if err != nil {
			return nil
		}
		return trace.X
	}
}

// twoNorm gives gonum the same stopping test. It replaces gonum's own test on
// changes in f, which would end some runs early.
type twoNorm struct{ reached []float64 }

func (*twoNorm) Init(int) {}

func (c *twoNorm) Converged(at *optimize.Location) optimize.Status {
	if floats.Norm(at.Gradient, 2) <= mghTolerance {
		c.reached = append(c.reached[:0], at.X...)
		return optimize.GradientThreshold
	}
	return optimize.NotTerminated
}

func gonum(method func() optimize.Method) solver {
	return func(c *counter, start []float64) []float64 {
		var test twoNorm
		settings := &optimize.Settings{Converger: &test, FuncEvaluations: mghBudget}
		// After a failed line search there is still an answer to judge.
		result, _ := optimize.Minimize(optimize.Problem{Func: c.Func, Grad: c.Grad}, start, settings, method())
		if test.reached == nil && result != nil {
			return result.X
		}
		return test.reached
	}
}

type outcome struct {
	counter
	solved, inPaper bool
}

func (o outcome) String() string {
	if !o.solved {
		return fmt.Sprintf("failed (%d)", o.funcs)
	}
	return fmt.Sprint(o.funcs)
}

// runMGH judges each answer by its gradient, whatever the solver says of it.
func runMGH(solve solver) (outcomes []outcome) {
	for _, c := range mghCases() {
		o := outcome{counter: counter{f: c.f}, inPaper: c.inPaper()}
		if x := solve(&o.counter, c.start); x != nil {
			grad := make([]float64, len(x))
			c.f.Grad(grad, x)
			o.solved = floats.Norm(grad, 2) <= mghTolerance && !math.IsNaN(c.f.Func(x))
		}
		outcomes = append(outcomes, o)
	}
	return outcomes
}

func countSolved(outcomes []outcome) (solved int) {
	for _, o := range outcomes {
		if o.solved {
			solved++
		}
	}
	return solved
}

// ratios returns the geometric means, over the cases that both solved, of our
// counts over theirs.
func ratios(ours, theirs []outcome) (funcs, grads float64) {
	var f, g []float64
	for k, o := range ours {
		if o.solved && theirs[k].solved {
			f = append(f, float64(o.funcs)/float64(theirs[k].funcs))
			g = append(g, float64(o.grads)/float64(theirs[k].grads))
		}
	}
	return stat.GeometricMean(f, nil), stat.GeometricMean(g, nil)
}

func TestMGHAgainstGonum(t *testing.T) {
	t.Run("BFGS", func(t *testing.T) {
		compareMGH(t, opt.BFGS{}, func(s optimize.Linesearcher) optimize.Method { return &optimize.BFGS{Linesearcher: s} })
	})
	t.Run("LBFGS", func(t *testing.T) {
		compareMGH(t, opt.LBFGS{}, func(s optimize.Linesearcher) optimize.Method { return &optimize.LBFGS{Linesearcher: s} })
	})
}

// compareMGH sets a method against gonum's, with each of gonum's Wolfe searches.
func compareMGH(t *testing.T, method opt.Method, peer func(optimize.Linesearcher) optimize.Method) {
	ours := runMGH(optlab(method))
	byDefault := runMGH(gonum(func() optimize.Method { return peer(nil) }))
	moreThuente := runMGH(gonum(func() optimize.Method { return peer(&optimize.MoreThuente{}) }))

	table := tabwriter.NewWriter(t.Output(), 0, 0, 2, ' ', 0)
	defer table.Flush()
	fmt.Fprintln(table, "evaluations of f\toptlab\tgonum\tgonum, MoreThuente")
	for k, c := range mghCases() {
		fmt.Fprintf(table, "%s\t%v\t%v\t%v\n", c.name, ours[k], byDefault[k], moreThuente[k])
	}
	inPaper := func(all []outcome) []outcome {
		return slices.DeleteFunc(slices.Clone(all), func(o outcome) bool { return !o.inPaper })
	}
	summariseMGH(t, table, "the paper's functions", inPaper(ours), inPaper(byDefault), inPaper(moreThuente))
	summariseMGH(t, table, "with BiggsEXP2 to 5", ours, byDefault, moreThuente)
}

func summariseMGH(t *testing.T, table io.Writer, title string, ours, byDefault, moreThuente []outcome) {
	defaultFuncs, defaultGrads := ratios(ours, byDefault)
	moreThuenteFuncs, moreThuenteGrads := ratios(ours, moreThuente)
	fmt.Fprintf(table, "%s: solved, of %d\t%d\t%d\t%d\n", title, len(ours), countSolved(ours), countSolved(byDefault), countSolved(moreThuente))
	fmt.Fprintf(table, "  optlab/gonum, f\t\t%.3f\t%.3f\n", defaultFuncs, moreThuenteFuncs)
	fmt.Fprintf(table, "  optlab/gonum, ∇f\t\t%.3f\t%.3f\n", defaultGrads, moreThuenteGrads)

	if countSolved(ours) < max(countSolved(byDefault), countSolved(moreThuente)) {
		t.Errorf("%s: optlab solves fewer than gonum", title)
	}
	if !(defaultFuncs <= mghRatio) {
		t.Errorf("%s: optlab takes %.3f times gonum's evaluations, want at most %v", title, defaultFuncs, mghRatio)
	}
}
