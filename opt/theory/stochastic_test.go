package theory_test

import (
	"testing"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/problems"
	"github.com/optlab/optlab/opt/theory"
)

// coins is the mean of 20 terms ½x² ± x, so m = L = σ² = 1 and p* = 0. Its BatchGrad
// divides by the result of count.
func coins(count func(batch []int) int) problems.Objective {
	o := typed("x^2/2", 3)
	o.Terms, o.BatchGrad = 20, func(g, x []float64, batch []int) {
		for _, i := range batch {
			g[0] += (x[0] + float64(i%2*2-1)) / float64(count(batch))
		}
	}
	return o
}

func TestStochasticChecks(t *testing.T) {
	o := coins(func(batch []int) int { return len(batch) })
	rate := func(ran, claimed opt.SGD, variance float64) *theory.Report {
		var runs []*opt.Trace
		for ran.Seed = range 200 {
			runs = append(runs, solve(o, ran, opt.MaxIter(10)))
		}
		return theory.SGDRate(runs, claimed, 1, 1, variance, 0)
	}
	steady, decaying := opt.SGD{Step: 0.1, Batch: 2}, opt.SGD{Step: 0.937, Decay: 0.5, Batch: 3}
	long, shuffled := opt.SGD{Step: 1.5, Batch: 1}, opt.SGD{Step: 0.1, Batch: 2, Shuffle: true}
	outcomes{
		"a mean":             {theory.Unbiased(o.Problem, o.Start), holds},
		"a sum":              {theory.Unbiased(coins(func([]int) int { return 1 }).Problem, o.Start), fails},
		"a share":            {theory.Unbiased(coins(func([]int) int { return 20 }).Problem, o.Start), fails},
		"a constant step":    {rate(steady, steady, 1), holds},
		"a decaying step":    {rate(decaying, decaying, 1), holds},
		"decay left out":     {rate(opt.SGD{Step: 0.937, Batch: 3}, decaying, 1), fails},
		"too long a step":    {rate(long, long, 1), notMet},
		"too small a σ²":     {rate(steady, steady, 0.5), notMet},
		"draws that go once": {rate(shuffled, shuffled, 1), notMet},
	}.test(t)
	wantValue(t, theory.Unbiased(o.Problem, o.Start), "σ²", 1, 1e-12)
	wantValue(t, rate(steady, steady, 1), "floor", 0.025, 1e-12)
	for _, r := range []*theory.Report{theory.Unbiased(zigzag.Problem, origin), theory.SGDRate(nil, steady, 1, 1, 1, 0), theory.SGDRate([]*opt.Trace{nil, nil}, steady, 1, 1, 1, 0)} {
		if r.Err == nil {
			t.Errorf("this check cannot be made, but gave %v", r)
		}
	}
}
