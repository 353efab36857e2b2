package theory_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/problems"
	"github.com/optlab/optlab/opt/theory"
)

func polyak(m, l float64) opt.HeavyBall {
	sum := math.Sqrt(l) + math.Sqrt(m)
	return opt.HeavyBall{Step: 4 / (sum * sum), Momentum: math.Pow((math.Sqrt(l)-math.Sqrt(m))/sum, 2)}
}

func TestMomentumRates(t *testing.T) {
	ball, worst := solve(zigzag, polyak(1, 10)), opt.Must(problems.WorstCase(201))
	fast := solve(worst, opt.Nesterov{Step: 0.25})
	rate := func(t *opt.Trace, l float64) *theory.Report {
		return theory.NesterovRate(t, l, worst.Minimizers[0], worst.Minimum)
	}
	outcomes{
		"Polyak's constants":  {theory.HeavyBallRate(ball, 1, 10, origin), holds},
		"a wrong minimiser":   {theory.HeavyBallRate(ball, 1, 10, []float64{0, 1}), fails},
		"other constants":     {theory.HeavyBallRate(solve(zigzag, opt.HeavyBall{Step: 0.1}), 1, 10, origin), notMet},
		"no quadratic":        {theory.HeavyBallRate(solve(r2, polyak(1, 200)), 1, 200, r2.Minimizers[0]), notMet},
		"Nesterov":            {rate(fast, 4), holds},
		"gradient descent":    {rate(solve(worst, constant(0.25)), 4), fails},
		"too small an L":      {rate(fast, 1), notMet},
		"restarts":            {theory.NesterovRate(solve(zigzag, opt.Nesterov{Step: 0.1, Restart: true}), 10, origin, 0), notMet},
		"the lower bound":     {theory.FirstOrderLowerBound(fast), holds},
		"CG meets it":         {theory.FirstOrderLowerBound(solve(worst, opt.NonlinearCG{Search: exact})), holds},
		"Newton is not bound": {theory.FirstOrderLowerBound(solve(worst, opt.Newton{})), notMet},
		"another function":    {theory.FirstOrderLowerBound(solve(rosenbrock.From(0, 0), opt.BFGS{})), notMet},
	}.test(t)
	wantValue(t, theory.HeavyBallRate(ball, 1, 10, origin), "β", polyak(1, 10).Momentum, 1e-12)
}

func TestMomentumRatesHoldDownToRounding(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 3))
		m := math.Pow(10, 8*random.Float64()-4)
		l := m * math.Pow(10, 0.3+2*random.Float64())
		o := opt.Must(problems.RandomQuadratic([]float64{m, (m + l) / 2, l}, seed))
		outcomes{
			"heavy ball": {theory.HeavyBallRate(solve(o, polyak(m, l)), m, l, o.Minimizers[0]), holds},
			"Nesterov":   {theory.NesterovRate(solve(o, opt.Nesterov{Step: 1 / l}), l, o.Minimizers[0], o.Minimum), holds},
		}.test(t)
	}
}
