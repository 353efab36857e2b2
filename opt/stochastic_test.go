package opt_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/optlab/optlab/opt"
)

// meanOf returns the mean of ½(x − aᵢ)², whose minimiser is the mean of a.
func meanOf(a ...float64) opt.Problem {
	return opt.Problem{
		FuncGrad: func(g, x []float64) (f float64) {
			for _, ai := range a {
				g[0] += (x[0] - ai) / float64(len(a))
				f += (x[0] - ai) * (x[0] - ai) / float64(2*len(a))
			}
			return f
		},
		Terms: len(a),
		BatchGrad: func(g, x []float64, batch []int) {
			for _, i := range batch {
				g[0] += (x[0] - a[i]) / float64(len(batch))
			}
		},
	}
}

func ExampleSGD() {
	// With the steps 1, 1/2, 1/3, …, x is the mean of the terms seen so far.
	method := opt.SGD{Step: 1, Decay: 1, Batch: 1, Shuffle: true}
	run := opt.Must(opt.Minimize(meanOf(1, 2, 4, 9), []float64{0}, method, opt.MaxIter(1)))
	fmt.Printf("%.3f\n", run.X)
	// Output: [4.000]
}

func ExampleAdam() {
	run := opt.Must(opt.Minimize(meanOf(1, 2, 4, 9), []float64{0}, opt.Adam{Step: 0.1, Decay: 0.01}))
	fmt.Printf("%.1f\n%v\n", run.X, run.Status)
	// Output:
	// [4.0]
	// Stopped at the iteration limit; raise opt.MaxIter to go on.
}

func TestNoiseIsNeverTakenForConvergence(t *testing.T) {
	for seed := range uint64(20) {
		for _, m := range []opt.Method{
			opt.SGD{Step: 0.5, Batch: 1, Seed: seed}, opt.SGD{Step: 0.5, Batch: 2, Shuffle: true, Seed: seed},
			opt.SGD{Step: 1e-13, Seed: seed}, opt.SGD{Step: 1, Decay: 1e9, Seed: seed}, opt.Adam{Step: 0.1, Seed: seed},
		} {
			run := minimize(t, meanOf(1, 2, math.Pi, 9), []float64{7}, m)
			if run.Converged() || run.Iterations() > 1000 {
				t.Errorf("%#v ended at %v after %d passes. %v", m, run.X, run.Iterations(), run.Status)
			}
		}
	}
}

func TestStochasticMethodsConvergeWhereThereIsNoNoise(t *testing.T) {
	eachMethod(t, []opt.Method{opt.SGD{Step: 0.5, Batch: 1}, opt.Adam{Step: 0.1}}, func(t *testing.T, m opt.Method) {
		if run := minimize(t, meanOf(3, 3, 3), []float64{7}, m); !run.Converged() || !within(run.X, []float64{3}, 1e-7) {
			t.Errorf("terms that agree: %v", run)
		}
		p := meanOf(1, 2, 4)
		p.Lower = []float64{5}
		if run := minimize(t, p, []float64{7}, m); !run.Converged() || run.X[0] != 5 {
			t.Errorf("on a bound: %v", run)
		}
	})
	if run := minimize(t, typed("(x1 - 1)^2 + 100*x2^2"), bananaStart, opt.Adam{Step: 0.01}, opt.GradTol(1e-6)); !run.Converged() {
		t.Errorf("without terms: %v", run)
	}
}

func TestAPassAndItsCost(t *testing.T) {
	draws := func(m opt.SGD) (seen []int) {
		p := meanOf(1, 2, 4, 9, 11, 12, 20)
		grad := p.BatchGrad
		p.BatchGrad = func(g, x []float64, batch []int) { seen = append(seen, batch...); grad(g, x, batch) }
		if run := minimize(t, p, []float64{0}, m, opt.MaxIter(2)); run.Evals != (opt.Evals{Func: 3, Grad: 5}) {
			t.Errorf("two passes cost %+v", run.Evals)
		}
		return seen
	}
	if seen := draws(opt.SGD{Batch: 3, Shuffle: true}); slices.Equal(seen[:7], seen[7:]) || !slices.Equal(slices.Sorted(slices.Values(seen[7:])), []int{0, 1, 2, 3, 4, 5, 6}) {
		t.Errorf("two shuffled passes drew %v", seen)
	}
	if seen := draws(opt.SGD{Batch: 3}); len(seen) != 18 || !slices.Equal(seen, draws(opt.SGD{Batch: 3})) || slices.Equal(seen, draws(opt.SGD{Batch: 3, Seed: 1})) {
		t.Errorf("the draws %v should be 18, and depend on the seed alone", seen)
	}
}

func TestAStochasticRunThatCannotGoOn(t *testing.T) {
	p, x0 := meanOf(1, 2, 4, 9), []float64{0}
	if run := minimize(t, p, x0, opt.SGD{Step: 3, Batch: 1}); run.Status != opt.Diverged || run.X[0] != 0 {
		t.Errorf("too long a step: %v", run)
	}
	for _, m := range []opt.Method{opt.SGD{Step: -1}, opt.SGD{Decay: math.NaN()}, opt.SGD{Batch: -1}, opt.Adam{Beta2: 1}, opt.Adam{Epsilon: -1}} {
		if _, err := opt.Minimize(p, x0, m); !errors.Is(err, opt.ErrArgument) {
			t.Errorf("%#v gave the error %v", m, err)
		}
	}
	for _, q := range []opt.Problem{{Func: p.Value}, {Func: p.Value, Terms: 4}, {Func: p.Value, BatchGrad: p.BatchGrad}} {
		if _, err := opt.Minimize(q, x0, opt.SGD{}); !errors.Is(err, opt.ErrArgument) {
			t.Errorf("a problem that is no sum gave the error %v", err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	calls := 0
	p.BatchGrad = func(_, _ []float64, _ []int) { calls++; cancel() }
	if _, err := opt.Minimize(p, x0, opt.SGD{Batch: 1}, opt.Context(ctx)); !errors.Is(err, context.Canceled) || calls != 1 {
		t.Errorf("cancelled in a pass, it went on for %d batches and gave the error %v", calls, err)
	}
}
