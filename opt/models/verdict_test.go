package models_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/datasets"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/models"
	"github.com/optlab/optlab/opt/sparse"
)

func TestRidgeWithATimestampThatNeverChanges(t *testing.T) {
	for seed := range uint64(40) {
		d := generate("ridge", datasets.Design{Rows: 30, Features: 2, Seed: seed})
		x := fromColumns(mat.Col(nil, 0, d.X), slices.Repeat([]float64{1.7e9}, 30), mat.Col(nil, 1, d.X))
		lambda := math.Pow(10, -float64(seed%20))
		fit, want := mustFit(t, opt.Must(models.Ridge(x, d.Y, lambda)), nil), svdRidge(d.X, d.Y, lambda)
		checkEach(t, "weights", fit.Weights, []float64{want[0], 0, want[1]}, 1e-12)
	}
}

// Each table is a tame one in other units and about other origins, with a
// constant or a repeated column. Its best f is known from the tame table, and the
// penalty is too small to change it.
func TestConvergedMeansTheMinimum(t *testing.T) {
	for seed := range uint64(400) {
		kind, rng := kinds[seed%4], rand.New(rand.NewPCG(seed, 7))
		n := 1 + rng.IntN(5)
		d := generate(kind, datasets.Design{Rows: 100 + rng.IntN(200), Features: n, Correlation: 0.9 * rng.Float64(), Seed: seed})
		var tame, wild [][]float64
		for j := range n {
			column, origin := mat.Col(nil, j, d.X), math.Pow(10, 9*rng.Float64())
			floats.AddConst(origin, column)
			wild = append(wild, floats.ScaleTo(make([]float64, len(column)), math.Ldexp(1, rng.IntN(60)-30), column))
			floats.AddConst(-origin, column) // so that both tables have the same rounding
			tame = append(tame, column)
		}
		wild = append(wild, [][]float64{slices.Repeat([]float64{1.7e9}, len(d.Y)), wild[0]}[rng.IntN(2)])
		var weights []float64
		if rng.IntN(2) == 0 {
			weights = floats.LogSpan(make([]float64, len(d.Y)), 1, 100)
		}
		lambda, storage := []float64{0, 1e-40}[rng.IntN(2)], []string{"dense", "sparse"}[rng.IntN(2)]
		reference := opt.Must(constructors[kind](fromColumns(tame...), d.Y, 0, models.SampleWeights(weights)))
		best := opt.Must(opt.Minimize(reference.Problem(), reference.Start(), opt.BFGS{}, opt.GradTol(1e-10)))
		x := storages(fromColumns(wild...))[storage]
		fit := opt.Must(opt.Must(constructors[kind](x, d.Y, lambda, models.SampleWeights(weights))).Fit(nil))
		// Take the fit back to the tame table, where f has all its digits.
		back := reference.Start()
		for k, b := range intercepts(fit) {
			w := fit.Weights[k*(n+1):][:n+1]
			for j := range n {
				unit := (wild[j][0] - wild[j][1]) / (tame[j][0] - tame[j][1])
				if back[k*n+j] = w[j] * unit; j == 0 && wild[n][0] == wild[0][0] {
					back[k*n] += w[n] * unit
				}
				b -= back[k*n+j] * tame[j][0]
			}
			back[len(intercepts(fit))*n+k] = b + floats.Dot(w, mat.Row(nil, 0, x))
		}
		if gap := reference.Problem().Func(back) - best.F; !fit.Trace.Converged() || !(gap < 1e-9) {
			t.Errorf("seed %d, %s, %s, λ = %g: f is %g too high after %d steps: %v", seed, kind, storage, lambda, gap, fit.Trace.Iterations(), fit.Trace.Status)
		}
	}
}

// One category of many has rows of one class only. f has no minimum, though the
// gradient soon vanishes and the table is too wide to factor.
func TestNoMinimumInATableTooWideToFactor(t *testing.T) {
	const levels, each = 4100, 4
	is, js, y := make([]int, levels*each), make([]int, levels*each), make([]float64, levels*each)
	for i := range y {
		is[i], js[i], y[i] = i, i/each, float64(min(i%each/(1+i/each%3), 1))
	}
	x := opt.Must(sparse.FromTriplets(len(y), levels, is, js, slices.Repeat([]float64{1}, len(y))))
	for _, build := range []constructor{models.Logistic, models.Softmax, models.Poisson} {
		mustFit(t, opt.Must(build(x, y, 0)), nil)
		fit := opt.Must(opt.Must(build(x, slices.Concat(make([]float64, each), y[each:]), 0)).Fit(nil))
		if !fit.Separable || fit.Trace.Status != opt.NoMinimum {
			t.Errorf("%v", fit)
		}
	}
}

// Past the limit of QR, columns that differ in their seventh digit are taken for
// one. If the targets follow that difference, the fit is not the minimum.
func TestColumnsThatCannotBeToldApartAreNoEvidence(t *testing.T) {
	d := generate("ridge", datasets.Design{Rows: 9000, Features: 540})
	x, difference := d.X.(*mat.Dense), gaussian(9000, 1)
	x.SetCol(1, mat.Col(nil, 0, x))
	mustFit(t, opt.Must(models.Ridge(x, d.Y, 0)), nil)
	x.SetCol(1, floats.AddScaledTo(make([]float64, 9000), mat.Col(nil, 0, x), 1e-7, difference))
	fit := opt.Must(opt.Must(models.Ridge(x, difference, 0)).Fit(nil))
	if fit.Trace.Status != opt.Stalled || !strings.Contains(fit.Trace.Choice, "collinear") {
		t.Errorf("f = %g, where the least is 0: %v %s", fit.Trace.F, fit.Trace.Status, fit.Trace.Choice)
	}
}
