package opt_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/problems"
)

var withMomentum = []opt.Method{opt.HeavyBall{}, opt.Nesterov{}, opt.Nesterov{Restart: true}}

func ExampleNesterov() {
	valley := opt.Must(problems.Zigzag(1000))
	for _, method := range []opt.Method{opt.Nesterov{Step: 0.001}, opt.Nesterov{Step: 0.001, Restart: true}} {
		run := opt.Must(valley.Minimize(method, opt.MaxIter(1000)))
		fmt.Printf("%v: converged %v\n", method, run.Converged())
	}
	// Output:
	// Nesterov: converged false
	// Nesterov, restarted: converged true
}

func ExampleHeavyBall() {
	valley := opt.Must(problems.Zigzag(100)) // m = 1, L = 100
	run := opt.Must(valley.Minimize(opt.HeavyBall{Step: 4.0 / 121, Momentum: 81.0 / 121}, opt.GradTol(1e-6)))
	fmt.Println(run.Converged(), run.Iterations() < 150)
	// Output: true true
}

func TestMomentumFindsItsOwnStepAtAnyScale(t *testing.T) {
	eachMethod(t, withMomentum, func(t *testing.T, m opt.Method) {
		for src, want := range map[string][]float64{
			banana:                              {1, 1},
			"exp(x1) - 1 - x1 + 5*(x2 - 2)^2":   {0, 2},
			"x2 - 3*log(x2) - x1 - log(1 - x1)": {0, 3},
		} {
			for _, c := range [][2]float64{{1, 0}, {1e-15, 0}, {1e15, 0}, {1, 1e6}} {
				run := minimize(t, affine(typed(src), c[0], c[1]), bananaStart, m)
				if !run.Converged() || !within(run.X, want, 1e-3) {
					t.Errorf("%g·(%s) + %g ended at %v after %d steps. %v", c[0], src, c[1], run.X, run.Iterations(), run.Status)
				}
			}
		}
	})
}

func TestMomentumKeepsToABox(t *testing.T) {
	eachMethod(t, withMomentum, func(t *testing.T, m opt.Method) {
		for seed := range uint64(40) {
			random := rand.New(rand.NewPCG(seed, 2))
			o := opt.Must(problems.RandomQuadratic([]float64{1, 3, 10, 50}, seed))
			p := opt.Problem{}
			for range 4 {
				lo := random.NormFloat64() - 0.5
				p.Lower, p.Upper = append(p.Lower, lo), append(p.Upper, lo+2*random.Float64())
			}
			p.Func = func(x []float64) float64 {
				for i, xi := range x {
					if xi < p.Lower[i] || xi > p.Upper[i] {
						t.Fatalf("seed %d: f was evaluated at %v", seed, x)
					}
				}
				return o.Value(x)
			}
			if seed%2 == 0 {
				p.Grad = func(g, x []float64) { copy(g, o.Gradient(x)) }
			}
			run, want := minimize(t, p, o.Start, m), minimize(t, p, o.Start, opt.BFGS{})
			if !run.Converged() || !within(run.X, want.X, 1e-5) {
				t.Errorf("seed %d: got %v, want %v. %v", seed, run.X, want.X, run.Status)
			}
		}
	})
}

func TestMomentumSaysHowItFailed(t *testing.T) {
	for _, c := range []struct {
		src    string
		method opt.Method
		want   opt.Status
	}{
		{"x1^2 + 10*x2^2", opt.HeavyBall{Step: 0.2, Momentum: 0.5}, opt.Diverged},
		{"x1^2 + 10*x2^2", opt.Nesterov{Step: 0.09}, opt.Diverged},
		{"x1 + x2^2", opt.HeavyBall{}, opt.Unbounded},
		{"x1 + x2^2", opt.Nesterov{}, opt.Unbounded},
		{"x1 + x2", opt.Nesterov{Restart: true}, opt.Unbounded},
		{"(x1 + 1)^2 + cos(x2 - 1)", opt.Nesterov{Restart: true}, opt.Saddle},
	} {
		if run := minimize(t, typed(c.src), bananaStart, c.method); run.Status != c.want {
			t.Errorf("%v on %s: %v", c.method, c.src, run.Status)
		}
	}
	for _, m := range []opt.Method{opt.HeavyBall{Step: -1}, opt.HeavyBall{Momentum: 1}, opt.HeavyBall{Momentum: math.NaN()}, opt.Nesterov{Step: math.Inf(1)}} {
		if _, err := opt.Minimize(typed(banana), bananaStart, m); !errors.Is(err, opt.ErrArgument) {
			t.Errorf("%#v gave the error %v", m, err)
		}
	}
}

// The example is from Lessard, Recht and Packard, SIAM Journal on Optimization 26 (2016).
func TestTheHeavyBallsCycleIsNotConvergence(t *testing.T) {
	p := opt.Problem{FuncGrad: func(g, x []float64) float64 {
		a, b := max(x[0]-1, 0), max(x[0]-2, 0)
		g[0] = 25*x[0] - 24*a + 24*b
		return 12.5*x[0]*x[0] - 12*a*a + 12*b*b
	}}
	run := minimize(t, p, []float64{3.3}, opt.HeavyBall{Step: 1.0 / 9, Momentum: 4.0 / 9}, opt.MaxIter(3000))
	var cycle []float64
	for _, s := range run.Steps[len(run.Steps)-3:] {
		cycle = append(cycle, s.X[0])
	}
	if slices.Sort(cycle); run.Status != opt.IterationLimit || !within(cycle, []float64{-1.8024, 0.6465, 2.1159}, 1e-4) {
		t.Errorf("it ended on %v. %v", cycle, run.Status)
	}
}

func TestTheHeavyBallGoesOnFromRest(t *testing.T) {
	// From 4 it moves to −4, where the gradient of the left branch cancels the momentum.
	p := opt.Problem{FuncGrad: func(g, x []float64) float64 {
		if g[0] = x[0]; x[0] > 0 {
			g[0] *= 2
		}
		return g[0] * x[0] / 2
	}}
	run := minimize(t, p, []float64{4}, opt.HeavyBall{Step: 1, Momentum: 0.5}, opt.MaxIter(3))
	if got := []float64{run.Steps[1].X[0], run.Steps[2].X[0], run.Last().X[0]}; !slices.Equal(got, []float64{-4, -4, 0}) {
		t.Errorf("the iterates are %v", got)
	}
}
