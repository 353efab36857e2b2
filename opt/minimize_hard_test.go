package opt_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/linesearch"
)

func TestEveryMethodSolvesAwkwardProblems(t *testing.T) {
	cases := []struct {
		name, f  string
		x0, want []float64
		tol      float64
	}{
		{"rounding hides the last decrease", "exp(x) - 3*x", []float64{0}, []float64{math.Log(3)}, 1e-8},
		{"cancellation hides it", "x^2 - 2*x + 1 + y^2 + 6*y + 9", []float64{5, 4}, []float64{1, -3}, 1e-8},
		{"f is flat zero at the end", "cosh(x) + cosh(2*y) - 2", []float64{1, 2}, []float64{0, 0}, 1e-8},
		{"offset", "1e6 + " + banana, bananaStart, []float64{1, 1}, 1e-6},
		{"tiny scale", "1e-15*(" + banana + ")", bananaStart, []float64{1, 1}, 1e-6},
		{"huge scale", "1e15*(" + banana + ")", bananaStart, []float64{1, 1}, 1e-6},
		{"leaving the domain", "10*x - log(x)", []float64{0.5}, []float64{0.1}, 1e-9},
		{"overflow nearby", "cosh(x)", []float64{50}, []float64{0}, 1e-8},
		{"overflow of the slope", "cosh(x)", []float64{400}, []float64{0}, 1e-8},
		{"a huge first gradient", "cosh(x) + (y-3)^2", []float64{60, 0}, []float64{0, 3}, 1e-8},
		{"a tiny start", "(x-5)^2", []float64{1e-10}, []float64{5}, 1e-8},
		{"a tiny answer", "exp(1e9*x) - 3e9*x", []float64{0}, []float64{math.Log(3) / 1e9}, 1e-16},
		{"a far answer", "(x-1e12)^2", []float64{0}, []float64{1e12}, 1e3},
		{"a singular minimum", "(x-1)^4", []float64{3}, []float64{1}, 1e-4},
		{"a faint slope", "-exp(-x^2)", []float64{6}, []float64{0}, 1e-8},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			p := typed(c.f)
			eachMethod(t, gradientMethods(), func(t *testing.T, m opt.Method) {
				wantMinimum(t, minimize(t, p, c.x0, m), c.tol, c.want...)
				wantMinimum(t, minimize(t, gradientOnly(p), c.x0, m), c.tol, c.want...)
			})
			t.Run("differences", func(t *testing.T) {
				eachMethod(t, []opt.Method{nil, opt.LBFGS{}, opt.NonlinearCG{}, opt.Newton{}, opt.NewtonCG{}, opt.TrustRegion{}}, func(t *testing.T, m opt.Method) {
					wantMinimum(t, minimize(t, valueOnly(p), c.x0, m), 100*c.tol, c.want...)
				})
			})
		})
	}
}

func TestUnboundedEndsSoon(t *testing.T) {
	methods := slices.Concat(everyMethod(), searchingMethods(linesearch.Backtracking{}), searchingMethods(linesearch.Exact{}))
	for _, f := range []string{"-x", "-x^2 - x", "-exp(x)", "1e-15*x", "x + 2*y"} {
		p := typed(f)
		eachMethod(t, methods, func(t *testing.T, m opt.Method) {
			trace := minimize(t, p, make([]float64, p.Dim), m)
			if trace.Converged() || !strings.Contains(trace.Status.String(), "unbounded") || trace.Evals.Func > 1000 {
				t.Errorf("%s: %v after %d evaluations", f, trace.Status, trace.Evals.Func)
			}
		})
	}
}

func TestEndlessValleyIsUnbounded(t *testing.T) {
	eachMethod(t, gradientMethods(), func(t *testing.T, m opt.Method) {
		if trace := minimize(t, typed("(y - 1)^2 - x"), []float64{0, 3}, m, opt.MaxIter(1500)); trace.Status != opt.Unbounded {
			t.Errorf("ended at %v after %d steps: %v", trace.X, trace.Iterations(), trace.Status)
		}
	})
}

func TestAlreadyThere(t *testing.T) {
	p := typed("(x-1)^2 + 10*(y+2)^2")
	eachMethod(t, everyMethod(), func(t *testing.T, m opt.Method) {
		_, blind := m.(opt.NelderMead) // which cannot know until its simplex has collapsed
		for _, q := range []opt.Problem{p, valueOnly(p)} {
			if trace := minimize(t, q, []float64{1, -2}, m); !trace.Converged() || trace.F != 0 || len(trace.Steps) != 1 && !blind {
				t.Errorf("%d steps: %v", trace.Iterations(), trace.Status)
			}
		}
	})
}

func TestRestartingFromAnAnswerConverges(t *testing.T) {
	for _, f := range []string{"exp(x) - 3*x + (y - 0.1)^2", banana, "exp(x) - x + cosh(y)", "1e6 + " + banana} {
		p := typed(f)
		answer := minimize(t, p, bananaStart, nil).X
		eachMethod(t, gradientMethods(), func(t *testing.T, m opt.Method) {
			wantMinimum(t, minimize(t, p, answer, m), 1e-7, answer...)
		})
	}
}

func TestValleyOfMinimaConverges(t *testing.T) {
	for _, f := range []string{"(x + 3*y - 1)^2", "(x*y - 2)^2", "(x-1)^2 + 0*y"} {
		eachMethod(t, gradientMethods(), func(t *testing.T, m opt.Method) {
			if trace := minimize(t, typed(f), []float64{3, 1.7}, m); !trace.Converged() || trace.F > 1e-15 {
				t.Errorf("%s: f = %g: %v", f, trace.F, trace.Status)
			}
		})
	}
}

func TestSingularMinimumConverges(t *testing.T) {
	powell := typed("(a + 10*b)^2 + 5*(c - d)^2 + (b - 2*c)^4 + 10*(a - d)^4")
	eachMethod(t, []opt.Method{opt.Newton{}, opt.NewtonCG{}, opt.TrustRegion{}, opt.BFGS{}, opt.LBFGS{}}, func(t *testing.T, m opt.Method) {
		for _, p := range []opt.Problem{powell, gradientOnly(powell)} {
			wantMinimum(t, minimize(t, p, []float64{3, -1, 0, 1}, m, opt.MaxIter(1000)), 1e-6, 0, 0, 0, 0)
		}
	})
}

func TestFlatMinimumAtZeroEndsSoon(t *testing.T) {
	eachMethod(t, []opt.Method{opt.Newton{}, opt.NewtonCG{}, opt.TrustRegion{}, opt.BFGS{}, opt.LBFGS{}}, func(t *testing.T, m opt.Method) {
		wantMinimum(t, minimize(t, gradientOnly(typed("x^4 + y^4")), []float64{1, -2}, m, opt.MaxIter(500)), 1e-7, 0, 0)
	})
}

func TestPoleIsNotConvergence(t *testing.T) {
	eachMethod(t, slices.Concat(everyMethod(), searchingMethods(linesearch.Backtracking{})), func(t *testing.T, m opt.Method) {
		for _, x0 := range []float64{0.3, 1, 7} {
			if trace := minimize(t, typed("log(x)"), []float64{x0}, m, opt.MaxIter(2000)); trace.Converged() {
				t.Errorf("from %g: converged at %v", x0, trace.X)
			}
		}
	})
}

func TestBadStart(t *testing.T) {
	for _, v := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		problems := map[string]opt.Problem{
			"f":        {Func: func([]float64) float64 { return v }},
			"gradient": {Func: func([]float64) float64 { return 1 }, Grad: func(g, _ []float64) { g[0] = v }},
		}
		for name, p := range problems {
			if _, err := opt.Minimize(p, []float64{2.5}, nil); !errors.Is(err, opt.ErrStart) || !strings.Contains(err.Error(), "start x0 = (2.5)") {
				t.Errorf("%s = %g: %v", name, v, err)
			}
		}
		if _, err := opt.Minimize(typed("x^2"), []float64{v}, nil); !errors.Is(err, opt.ErrStart) {
			t.Errorf("x0 = %g: %v", v, err)
		}
	}
}

func TestBudgetIsNeverExceeded(t *testing.T) {
	r := typed(banana)
	eachMethod(t, everyMethod(), func(t *testing.T, m opt.Method) {
		for _, p := range []opt.Problem{gradientOnly(r), valueOnly(r)} {
			for budget := 1; budget <= 15; budget++ {
				calls := 0
				p.Func = func(x []float64) float64 { calls++; return r.Func(x) }
				trace := minimize(t, p, bananaStart, m, opt.MaxEvals(budget))
				if calls > budget || trace.Evals.Func != calls || trace.Status != opt.EvaluationLimit {
					t.Fatalf("budget %d: %d calls, %d counted: %v", budget, calls, trace.Evals.Func, trace.Status)
				}
				if trace.F != r.Func(trace.X) || trace.F > r.Func(bananaStart) || budget == 1 && !slices.Equal(trace.X, bananaStart) {
					t.Fatalf("budget %d: F = %g at %v", budget, trace.F, trace.X)
				}
			}
		}
	})
}

func TestUphillCGDirectionRestarts(t *testing.T) {
	m := opt.NonlinearCG{Beta: opt.PolakRibiere, RestartEvery: -1, Search: linesearch.StrongWolfe{C2: 0.1, Initial: 0.56}}
	trace := minimize(t, typed("exp(2*x) - 2*x"), []float64{-0.9}, m)
	wantMinimum(t, trace, 1e-9, 0)
	if trace.Steps[1].Size != 0.56 || !trace.Steps[2].Event.Has(opt.Restart) {
		t.Errorf("want a step of 0.56 and then a restart:\n%v", trace)
	}
}

func TestNegativeCurvatureAlongAStep(t *testing.T) {
	search := linesearch.Backtracking{}
	eachMethod(t, []opt.Method{opt.BFGS{Search: search}, opt.LBFGS{Search: search}}, func(t *testing.T, m opt.Method) {
		trace := minimize(t, typed("cos(x/4)"), []float64{1}, m)
		if !trace.Converged() || trace.F != -1 || countEvents(trace, opt.SkippedUpdate) == 0 {
			t.Errorf("want f = -1 after skipped updates:\n%v", trace)
		}
		wantMinimum(t, minimize(t, typed(banana), bananaStart, m, opt.MaxIter(100)), 1e-8, 1, 1)
	})
}

func TestIndefiniteSR1(t *testing.T) {
	for _, x0 := range [][]float64{{8, 1}, {8 * math.Sqrt2, 1}} {
		for _, m := range []opt.SR1{{}, {InvHess: identity2}} {
			m.Search = linesearch.Exact{}
			wantMinimum(t, minimize(t, typed("x^2/4 + y^2"), x0, m), 1e-10, 0, 0)
		}
	}
}

func TestSaddleIsNeverCalledAMinimum(t *testing.T) {
	p := typed("x^4/4 - x^2/2 + y^2/2")
	eachMethod(t, append(everyMethod(), opt.Newton{Pure: true}), func(t *testing.T, m opt.Method) {
		trace := minimize(t, p, []float64{0, 1}, m)
		if math.Abs(math.Abs(trace.X[0])-1) > 1e-6 && trace.Status != opt.Saddle {
			t.Errorf("ended at %v: %v", trace.X, trace.Status)
		}
	})
	// Turned by 45°, no entry of the gradient stays zero: only the Hessian tells.
	turned := typed("(x+y)^4/4 - (x+y)^2/2 + (x-y)^2/2")
	eachMethod(t, []opt.Method{opt.Newton{}, opt.Newton{Pure: true}, opt.NewtonCG{}, opt.DiagonalNewton{}}, func(t *testing.T, m opt.Method) {
		if trace := minimize(t, turned, []float64{1, -1}, m); trace.F > -0.2499 && trace.Status != opt.Saddle {
			t.Errorf("ended at %v: %v", trace.X, trace.Status)
		}
	})
}

func TestTrustRegionEscapesSaddles(t *testing.T) {
	for _, n := range []int{2, 250} { // the exact model, and Steihaug's
		f := "x0^4/4 - x0^2/2"
		for i := 1; i < n; i++ {
			f += fmt.Sprintf(" + x%d^2/2", i)
		}
		for _, y := range []float64{0, 1} {
			x0 := make([]float64, n)
			x0[1] = y
			for _, p := range []opt.Problem{typed(f), gradientOnly(typed(f))} {
				if trace := minimize(t, p, x0, opt.TrustRegion{}); !trace.Converged() || math.Abs(trace.F+0.25) > 1e-12 {
					t.Errorf("n = %d, y = %g: f = %g: %v", n, y, trace.F, trace.Status)
				}
			}
		}
	}
}

func TestWrongGradientSuggestsTheCheck(t *testing.T) {
	r := typed(banana)
	faults := map[string]func(g []float64){
		"wrong sign":     func(g []float64) { g[0], g[1] = -g[0], -g[1] },
		"left at zero":   func(g []float64) { clear(g) },
		"one entry zero": func(g []float64) { g[1] = 0 },
		"off by one":     func(g []float64) { g[0]++ },
	}
	for name, fault := range faults {
		p := opt.Problem{Func: r.Func, Grad: func(g, x []float64) { r.Grad(g, x); fault(g) }}
		eachMethod(t, gradientMethods(), func(t *testing.T, m opt.Method) {
			trace := minimize(t, p, bananaStart, m)
			if trace.Converged() || !strings.Contains(trace.Status.String(), "CheckGradient") {
				t.Errorf("%s: ended at %v after %d steps: %v", name, trace.X, trace.Iterations(), trace.Status)
			}
		})
	}
}

func TestKinkIsNotConvergence(t *testing.T) {
	p := typed("10*abs(x - y) + (x + y - 4)^2/100")
	eachMethod(t, gradientMethods(), func(t *testing.T, m opt.Method) {
		if trace := minimize(t, p, []float64{0.3, -1}, m, opt.MaxIter(2000)); trace.Converged() && trace.F > 1e-9 {
			t.Errorf("converged at %v, f = %g", trace.X, trace.F)
		}
	})
}

func TestPanicReachesTheCaller(t *testing.T) {
	eachMethod(t, everyMethod(), func(t *testing.T, m opt.Method) {
		calls := 0
		p := opt.Problem{Func: func(x []float64) float64 { calls++; return math.Exp(x[calls/4]) }}
		defer func() {
			if got := fmt.Sprint(recover()); !strings.Contains(got, "index out of range") {
				t.Errorf("recovered %s", got)
			}
		}()
		minimize(t, p, []float64{1}, m, opt.MaxEvals(100))
	})
}

func TestDifferencesStayInTheBox(t *testing.T) {
	eachMethod(t, everyMethod(), func(t *testing.T, m opt.Method) {
		p := opt.Problem{Lower: []float64{0}, Upper: []float64{1}, Func: func(x []float64) float64 {
			if x[0] < 0 || x[0] > 1 {
				t.Errorf("evaluated at %v", x)
			}
			return math.Pow(1-x[0], 1.5) - x[0]
		}}
		wantMinimum(t, minimize(t, p, []float64{0.5}, m), 0, 1)
	})
}

func TestInfiniteSlopeAtABound(t *testing.T) {
	root, entropy := typed("sqrt(x) + (y-1)^2"), typed("x*log(x) + (y-1)^2")
	root.Lower, entropy.Lower = []float64{0, 0}, []float64{0, 0}
	eachMethod(t, gradientMethods(), func(t *testing.T, m opt.Method) {
		wantMinimum(t, minimize(t, gradientOnly(root), []float64{2, 3}, m), 1e-8, 0, 1)
		wantMinimum(t, minimize(t, entropy, []float64{5, 3}, m), 1e-8, 1/math.E, 1)
	})
}

func TestBadlyScaledVariablesNeverConvergeEarly(t *testing.T) {
	for _, unit := range []string{"1e4", "1e8"} {
		p := typed(strings.ReplaceAll("(U*x + y - 3)^2 + (U*x - 1)^2/10 + cosh(y - 2)", "U", unit))
		eachMethod(t, everyMethod(), func(t *testing.T, m opt.Method) {
			if trace := minimize(t, p, []float64{0, 0}, m, opt.MaxIter(3000)); trace.Converged() && math.Abs(trace.X[1]-2) > 1e-6 {
				t.Errorf("unit %s: converged at %v", unit, trace.X)
			}
		})
		eachMethod(t, []opt.Method{opt.BFGS{}, opt.LBFGS{}, opt.Newton{}, opt.NewtonCG{}, opt.TrustRegion{}}, func(t *testing.T, m opt.Method) {
			wantMinimum(t, minimize(t, p, []float64{0, 0}, m), 1e-7, 1/opt.Must(strconv.ParseFloat(unit, 64)), 2)
		})
	}
}
