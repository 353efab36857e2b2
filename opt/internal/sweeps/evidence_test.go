package sweeps

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
)

func evidenceOf(t *testing.T, p problem, f form, method any) *opt.Trace {
	t.Helper()
	tr, err := plain(p).solve(f, method)
	if err != nil {
		t.Fatal(err)
	}
	if tr.Evidence == nil {
		t.Fatalf("the trace has no evidence\n%s", plain(p).describe(f, tr))
	}
	return tr
}

// F is about 1 at these minima, so the level is both absolute and relative.
func TestEvidenceReportsNoise(t *testing.T) {
	for _, level := range noiseLevels {
		for f, p := range map[form]problem{values: rippled(exampleBowl(), level), residuals: rippledResiduals(level)} {
			t.Run(fmt.Sprintf("%g,%s", level, f), func(t *testing.T) {
				if noise := evidenceOf(t, p, f, nil).Evidence.Noise; !(level/10 <= noise && noise <= level*10) {
					t.Errorf("the noise is reported as %g, which is not within a factor of 10 of %g", noise, level)
				}
			})
		}
	}
}

func TestEvidenceOfACleanMinimum(t *testing.T) {
	for _, f := range minimizeForms {
		e := evidenceOf(t, exampleBowl(), f, nil).Evidence
		if !(e.Distance <= 1e-6) || !(e.Noise <= 100*epsilon) || len(e.NoEffect) > 0 {
			t.Errorf("%s: the evidence is %+v", f, *e)
		}
	}
}

func TestEvidenceReportsRank(t *testing.T) {
	for model, rank := range map[string]int{"a*b*t": 1, "a + b*t": 2} {
		p := fitting(model, list(1, 2, 3, 4), list(2.1, 3.9, 6.2, 7.8), list(1, 2))
		for _, f := range leastSquaresForms {
			if tr := evidenceOf(t, p, f, nil); !tr.Converged() || tr.Evidence.Rank != rank {
				t.Errorf("%s, %s: the rank is %d, want %d. %v", model, f, tr.Evidence.Rank, rank, tr.Status)
			}
		}
	}
}

// A named method has no way off a plateau, so it must name the variables.
func TestEvidenceNamesVariablesWithNoEffect(t *testing.T) {
	flat := fitting(saturationCurve.model, list(1000, 4000, 8000), list(12.8, 47.4, 85.4), ones(2))
	for f, method := range map[form]any{values: opt.BFGS{}, gradient: opt.BFGS{}, residuals: opt.LevenbergMarquardt{}, jacobian: opt.LevenbergMarquardt{}} {
		for _, c := range []struct {
			problem
			want []int
		}{{examplePeak(), []int{0, 1}}, {flat, []int{1}}} {
			tr := evidenceOf(t, c.problem, f, method)
			if tr.Status != opt.Plateau || tr.Converged() || !slices.Equal(tr.Evidence.NoEffect, c.want) {
				t.Errorf("%s, %s: %s with no effect from %v, want a plateau in %v", c.model, f, tr.Status.Name(), tr.Evidence.NoEffect, c.want)
			}
		}
	}
}

func TestWrongGradientIsNamed(t *testing.T) {
	for name, factor := range map[string]float64{"wrong sign": -1, "left at zero": 0} {
		p := plain(exampleBowl()).function(gradient)
		right := p.Grad
		p.Grad = func(grad, x []float64) { right(grad, x); grad[1] *= factor }
		r := opt.Residuals{
			M:    2,
			Func: func(r, x []float64) { r[0], r[1] = x[0]-1, math.Sqrt(10)*(x[1]+2) },
			Jac:  func(jac *mat.Dense, _ []float64) { jac.Set(0, 0, 1); jac.Set(1, 1, factor*math.Sqrt(10)) },
		}
		for _, tr := range []*opt.Trace{opt.Must(opt.Minimize(p, list(3, 1), opt.BFGS{})), opt.Must(opt.LeastSquares(r, list(3, 1), opt.LevenbergMarquardt{}))} {
			if tr.Status != opt.Stalled || !tr.Evidence.WrongGradient || tr.Converged() {
				t.Errorf("%s, %s: %s at %v", name, tr.Method, tr.Status.Name(), tr.X)
			}
		}
	}
}
