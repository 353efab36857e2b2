package theory_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/problems"
	"github.com/optlab/optlab/opt/theory"
)

// ripples has ‖∇²f‖ ≤ 10 everywhere, and is not convex.
var ripples = typed("sin(3*x1) + cos(2*x2) + (x1^2 + x2^2)/2", 3, 2)

func TestTrustRegionChecks(t *testing.T) {
	run := solve(ripples, opt.TrustRegion{Radius: 4})
	timid := forged(run, 1, func(s *opt.Step) { s.Dir = floats.ScaleTo(make([]float64, 2), 0.01, s.Dir) })
	boxed := rosenbrock
	boxed.Upper = []float64{0.5, 2}
	outcomes{
		"Cauchy":             {theory.CauchyDecrease(solve(rosenbrock, opt.TrustRegion{})), holds},
		"from a saddle":      {theory.CauchyDecrease(solve(problems.QuarticSaddle().From(0, 0), opt.TrustRegion{})), holds},
		"Steihaug":           {theory.CauchyDecrease(solve(opt.Must(problems.ExtendedRosenbrock(202)), opt.TrustRegion{}, opt.MaxIter(3))), holds},
		"timid":              {theory.CauchyDecrease(timid), fails},
		"outside":            {theory.CauchyDecrease(forged(run, 1, func(s *opt.Step) { s.Radius = s.DirNorm / 2 })), fails},
		"wrong ratio":        {theory.CauchyDecrease(forged(run, 1, func(s *opt.Step) { s.GainRatio++ })), fails},
		"no region":          {theory.CauchyDecrease(solve(rosenbrock, opt.BFGS{})), notMet},
		"box":                {theory.CauchyDecrease(solve(boxed, opt.TrustRegion{})), notMet},
		"radius":             {theory.RadiusBound(run, 10), holds},
		"L too small":        {theory.RadiusBound(run, 1), notMet},
		"no Cauchy decrease": {theory.RadiusBound(timid, 10), notMet},
		"another rule":       {theory.RadiusBound(forged(run, 2, func(s *opt.Step) { s.Radius /= 100 }), 10), notMet},
		"a good step refused": {theory.RadiusBound(forged(solve(zigzag, opt.TrustRegion{}, opt.MaxIter(1)), 1,
			func(s *opt.Step) { s.F = zigzag.Func(zigzag.Start) }), 10), fails},
	}.test(t)
	if theory.CauchyDecrease(timid).Inequality("decrease").Holds() {
		t.Error("a hundredth of the step has the Cauchy decrease")
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		run := solve(ripples.From(5*random.NormFloat64(), 5*random.NormFloat64()), opt.TrustRegion{Radius: math.Exp(2 * random.NormFloat64())})
		first := run.Steps[0]
		outcomes{
			"Cauchy": {theory.CauchyDecrease(run), holds}, "radius": {theory.RadiusBound(run, 10), holds},
			"exact": {theory.RegionMinimizer(first.Grad, ripples.Hessian(first.X), run.Steps[1].Radius, run.Steps[1].Dir), holds},
		}.test(t)
	}
}

func TestRegionMinimizer(t *testing.T) {
	g, bowl, saddle := []float64{1, 0}, sym(1, 0, 0, 2), sym(1, 0, 0, -1)
	hard := theory.RegionMinimizer(g, saddle, 1, []float64{-0.5, math.Sqrt(0.75)})
	wantValue(t, hard, "μ", 1, 1e-12)
	outcomes{
		"inside":         {theory.RegionMinimizer(g, bowl, 2, []float64{-1, 0}), holds},
		"edge":           {theory.RegionMinimizer(g, bowl, 0.5, []float64{-0.5, 0}), holds},
		"hard case":      {hard, holds},
		"only on a line": {theory.RegionMinimizer(g, saddle, 1, []float64{-1, 0}), fails},
		"short":          {theory.RegionMinimizer(g, bowl, 2, []float64{-0.5, 0}), fails},
		"long":           {theory.RegionMinimizer(g, bowl, 0.5, []float64{-1, 0}), fails},
		"askew":          {theory.RegionMinimizer(g, bowl, 0.5, []float64{-0.4, 0.3}), fails},
		"no radius":      {theory.RegionMinimizer(g, bowl, 0, origin), notMet},
	}.test(t)
}
