package theory_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/problems"
	"github.com/optlab/optlab/opt/theory"
)

func TestSimplexChecks(t *testing.T) {
	mcKinnon := solve(typed("183*x1^2 - 177*x1*abs(x1) + x2 + x2^2", 0, 0),
		opt.NelderMead{Vertices: [][]float64{{1, 1}, {(1 + math.Sqrt(33)) / 8, (1 - math.Sqrt(33)) / 8}}}, opt.MaxIter(30))
	wantValue(t, theory.SimplexVolume(mcKinnon), "inside contractions", 30, 0)
	rough := solve(typed("x1^2 + x2^2 + 3*sin(9*x1*x2)", 2, 1.5), opt.NelderMead{Radius: 1})
	if !(theory.SimplexVolume(rough).Value("shrinks") > 0) {
		t.Fatal("the rough function caused no shrink")
	}
	withSimplex := func(rows ...float64) *opt.Trace { // after a first step from (1, 1), (2, 1), (1, 2)
		return forged(solve(zigzag.From(1, 1), opt.NelderMead{Radius: 1}, opt.MaxIter(1)), 1, func(s *opt.Step) { s.Simplex = mat.NewDense(3, 2, rows) })
	}
	shrunk := withSimplex(1, 1, 1.5, 1, 1, 1.5)
	wrongSlope := solve(zigzag, opt.NelderMead{})
	wrongSlope.Problem = opt.Problem{Func: zigzag.Func, Grad: func(g, x []float64) { g[0], g[1] = x[0]+1, 10*x[1] }}
	outcomes{
		"volume":             {theory.SimplexVolume(rough), holds},
		"a true shrink":      {theory.SimplexVolume(shrunk), holds},
		"an uneven shrink":   {theory.SimplexVolume(withSimplex(1, 1, 1.5, 1, 1, 1.25)), fails},
		"off the line":       {theory.SimplexVolume(withSimplex(3, 0, 1, 1, 2, 1)), fails},
		"McKinnon is convex": {theory.NoShrink(mcKinnon), holds},
		"not convex":         {theory.NoShrink(rough), notMet},
		"a needless shrink":  {theory.NoShrink(shrunk), fails},
		"gradient":           {theory.SimplexGradient(mcKinnon, 720), holds},
		"L too small":        {theory.SimplexGradient(mcKinnon, 1), notMet},
		"a wrong gradient":   {theory.SimplexGradient(wrongSlope, 10), notMet},
	}.test(t)
	if theory.SimplexGradient(wrongSlope, 10).Inequality("error").Holds() {
		t.Error("the bound holds for a wrong gradient")
	}
	if r := theory.SimplexVolume(solve(zigzag, opt.BFGS{})); r.Err == nil {
		t.Errorf("a run with no simplex gave\n%v", r)
	}
	if r := theory.Descent(rough); r.Err == nil {
		t.Errorf("a run with no gradients gave\n%v", r)
	}
	own := theory.CheckSteps("fₖ₊₁ ≤ fₖ", rough, theory.AtMost, 0, func(_ int, from, to opt.Step) (float64, float64) { return to.F, from.F })
	outcomes{"a claim about values": {own, holds}}.test(t)
	random := rand.New(rand.NewPCG(1, 1))
	for seed := range uint64(20) {
		o := opt.Must(problems.RandomQuadratic(sequence(2+int(seed%4), func(float64) float64 { return 1 + 9*random.Float64() }), seed))
		run := solve(o, opt.NelderMead{})
		outcomes{
			"volume": {theory.SimplexVolume(run), holds}, "no shrink": {theory.NoShrink(run), holds}, "gradient": {theory.SimplexGradient(run, 10), holds},
		}.test(t)
	}
}
