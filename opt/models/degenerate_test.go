package models_test

import (
	"fmt"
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

// methods are those that cope with bad conditioning; nil is the default.
var methods = []opt.Method{nil, opt.Newton{}, opt.NewtonCG{}, opt.TrustRegion{}, opt.BFGS{}, opt.LBFGS{}, opt.NonlinearCG{}}

func TestUnscaledFeature(t *testing.T) {
	x := fromColumns(floats.Span(make([]float64, 8), 20000, 90000))
	m := opt.Must(models.Logistic(x, []float64{0, 0, 1, 0, 1, 0, 1, 1}, 1.0/8))
	for _, method := range methods {
		t.Run(fmt.Sprintf("%T", method), func(t *testing.T) {
			fit, tol := mustFit(t, m, method), 1e-6
			if method == nil {
				tol = 1e-9
			}
			checkEach(t, "w, b", []float64{fit.Weights[0], fit.Intercept}, []float64{5.940843591e-5, -3.267463975}, tol)
		})
	}
}

// Without a penalty, a change of each column's unit and origin only divides its
// weight by the unit.
func TestUnitsAndOriginsDoNotMatter(t *testing.T) {
	for seed := range uint64(30) {
		kind, rng := kinds[seed%4], rand.New(rand.NewPCG(seed, 3))
		t.Run(fmt.Sprint(kind, seed), func(t *testing.T) {
			d := generate(kind, datasets.Design{Rows: 150, Features: 4, Correlation: 0.7, Seed: seed})
			want := mustFit(t, opt.Must(constructors[kind](d.X, d.Y, 0)), nil)
			var unit, origin [4]float64
			for j := range unit {
				unit[j], origin[j] = math.Pow(10, 24*rng.Float64()-12), math.Pow(10, 6*rng.Float64())
			}
			var changed mat.Dense
			changed.Apply(func(_, j int, v float64) float64 { return (v + origin[j]) * unit[j] }, d.X)
			for storage, x := range storages(&changed) {
				got := mustFit(t, opt.Must(constructors[kind](x, d.Y, 0)), nil)
				for j := range got.Weights {
					got.Weights[j] *= unit[j%4]
				}
				checkClose(t, storage, got.Weights, want.Weights, 1e-6)
			}
		})
	}
}

func TestCollinearRidge(t *testing.T) {
	m := opt.Must(models.Ridge(fromColumns([]float64{1, 2, 3, 4}, []float64{3, 6, 9, 12}), []float64{6, 11, 16, 21}, 0))
	for _, method := range append(methods, opt.GradientDescent{}) {
		t.Run(fmt.Sprintf("%T", method), func(t *testing.T) {
			fit := mustFit(t, m, method)
			checkEach(t, "w, b", append(fit.Weights, fit.Intercept), []float64{0.5, 1.5, 1}, 1e-6)
			if fit.Rank != 1 || !strings.Contains(fit.String(), "rank 1 of 2") {
				t.Errorf("rank %d in\n%v", fit.Rank, fit)
			}
		})
	}
}

func TestLeastNormAtAnyShapeAndRank(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 4))
		rows, cols, inner := 2+rng.IntN(30), 1+rng.IntN(30), 1+rng.IntN(20)
		var product mat.Dense
		product.Mul(mat.NewDense(rows, inner, gaussian(rows*inner, seed)), mat.NewDense(inner, cols, gaussian(inner*cols, seed+99)))
		y, lambda := gaussian(rows, seed+199), []float64{0, 0, 1e-40, 1e-4}[seed%4]
		t.Run(fmt.Sprintf("%d×%d rank %d λ=%g", rows, cols, inner, lambda), func(t *testing.T) {
			for storage, x := range storages(&product) {
				fit := mustFit(t, opt.Must(models.Ridge(x, y, lambda)), nil)
				checkClose(t, storage, fit.Weights, svdRidge(x, y, lambda), 1e-8)
				if want := min(rows-1, cols, inner); lambda == 0 && fit.Rank != want || lambda > 0 && fit.Rank != -1 {
					t.Errorf("%s: rank %d, of a matrix of rank %d", storage, fit.Rank, want)
				}
			}
		})
	}
}

// A column that is given twice shares its weight, however far its scale is from
// the others', and a constant column gets none.
func TestRepeatedAndConstantColumns(t *testing.T) {
	for _, kind := range kinds {
		d := generate(kind, datasets.Design{Rows: 700, Features: 2, Seed: 5})
		big, small := mat.Col(nil, 0, d.X), mat.Col(nil, 1, d.X)
		floats.Scale(1e9, big)
		plain := mustFit(t, opt.Must(constructors[kind](fromColumns(big, small), d.Y, 0)), nil)
		var want []float64
		for w := range slices.Chunk(plain.Weights, 2) {
			want = append(want, 0, w[0]/10, w[1], 0, 3*w[0]/10)
		}
		padded := fromColumns(slices.Repeat([]float64{1e9 / 3}, 700), big, small, make([]float64, 700), floats.ScaleTo(make([]float64, 700), 3, big))
		for storage, x := range storages(padded) {
			t.Run(kind+"/"+storage, func(t *testing.T) {
				fit := mustFit(t, opt.Must(constructors[kind](x, d.Y, 0)), nil)
				checkEach(t, "weights", fit.Weights, want, 1e-6)
				checkClose(t, "intercepts", intercepts(fit), intercepts(plain), 1e-6)
				if fit.Rank != 2 {
					t.Errorf("rank %d, want 2", fit.Rank)
				}
				if w := mustFit(t, opt.Must(constructors[kind](x, d.Y, 1e-3)), nil).Weights[0]; w != 0 {
					t.Errorf("with a penalty, the constant column has the weight %g", w)
				}
			})
		}
	}
}

// One-hot columns sum to the intercept's. The last table is too large for QR.
func TestOneHotTables(t *testing.T) {
	for _, shape := range [][2]int{{9, 3}, {240, 120}, {50000, 7}, {30000, 300}} {
		rows, levels := shape[0], shape[1]
		is, js, y, effects := make([]int, rows), make([]int, rows), make([]float64, rows), gaussian(levels, 1)
		floats.AddConst(-floats.Sum(effects)/float64(levels), effects)
		for i := range y {
			is[i], js[i], y[i] = i, i%levels, 7+effects[i%levels]
		}
		x := opt.Must(sparse.FromTriplets(rows, levels, is, js, slices.Repeat([]float64{1}, rows)))
		fit := mustFit(t, opt.Must(models.Ridge(x, y, 0)), nil)
		checkClose(t, "w, b", append(fit.Weights, fit.Intercept), append(effects, 7), 1e-12)
		if fit.Rank != levels-1 {
			t.Errorf("%d × %d: rank %d", rows, levels, fit.Rank)
		}
	}
}

func TestNothingToExplain(t *testing.T) {
	constant, line := fromColumns([]float64{0.1, 0.1, 0.1}), fromColumns([]float64{1, 2, 4})
	for name, c := range map[string]struct {
		model *models.Model
		w, b  float64
	}{
		"one row":           {opt.Must(models.Ridge(fromColumns([]float64{2}), []float64{3}, 0)), 0, 3},
		"constant X":        {opt.Must(models.Ridge(constant, []float64{1, 2, 6}, 0)), 0, 3},
		"constant y":        {opt.Must(models.Ridge(line, []float64{5, 5, 5}, 0)), 0, 5},
		"zero y":            {opt.Must(models.Ridge(line, []float64{0, 0, 0}, 0)), 0, 0},
		"logistic":          {opt.Must(models.Logistic(constant, []float64{0, 1, 1}, 0)), 0, math.Ln2},
		"no intercept":      {opt.Must(models.Ridge(constant, []float64{1, 2, 6}, 0, models.NoIntercept())), 30, 0},
		"zero X":            {opt.Must(models.Ridge(mat.NewDense(1, 2, nil), []float64{1}, 0, models.NoIntercept())), 0, 0},
		"one row, wide":     {opt.Must(models.Ridge(mat.NewDense(1, 2, []float64{1, 2}), []float64{3}, 0)), 0, 3},
		"a crushing λ":      {opt.Must(models.Ridge(line, []float64{1, 2, 6}, 1e100)), 0, 3},
		"last digit varies": {opt.Must(models.Ridge(fromColumns([]float64{1, 1 + 0x1p-52, 1}), []float64{1, 2, 6}, 0)), 0, 3},
	} {
		t.Run(name, func(t *testing.T) {
			fit := mustFit(t, c.model, nil)
			checkClose(t, "w, b", []float64{fit.Weights[0], fit.Intercept}, []float64{c.w, c.b}, 1e-8)
		})
	}
}

func TestSeparableClasses(t *testing.T) {
	overlapping := generate("logistic", datasets.Design{Rows: 200, Features: 2})
	rare := make([]float64, 200)
	rare[slices.Index(overlapping.Y, 1)] = 1
	wide := generate("logistic", datasets.Design{Rows: 10, Features: 30})
	iris, cancer := datasets.Iris(), datasets.BreastCancer()
	for name, c := range map[string]struct {
		build constructor
		x     mat.Matrix
		y     []float64
	}{
		"wholly":          {models.Logistic, fromColumns([]float64{1, 2, 3, 4}), []float64{0, 0, 1, 1}},
		"but for a tie":   {models.Logistic, fromColumns([]float64{1, 2, 3, 3, 4}), []float64{0, 0, 0, 1, 1}},
		"a rare category": {models.Logistic, fromColumns(mat.Col(nil, 0, overlapping.X), rare), overlapping.Y},
		"wide":            {models.Logistic, wide.X, wide.Y},
		"breast cancer":   {models.Logistic, cancer.X, cancer.Y},
		"one of three":    {models.Softmax, iris.X, iris.Y},
		"two from two":    {models.Softmax, fromColumns([]float64{1, 2, 3, 4, 6, 7, 8, 9}), []float64{0, 1, 0, 1, 2, 3, 2, 3}},
	} {
		t.Run(name, func(t *testing.T) {
			for _, method := range []opt.Method{nil, opt.BFGS{}} {
				fit := opt.Must(opt.Must(c.build(c.x, c.y, 0)).Fit(method))
				if !fit.Separable || fit.Trace.Converged() || !strings.Contains(fit.String(), "separable") || floats.HasNaN(fit.Weights) {
					t.Errorf("%T missed the separation:\n%v", method, fit)
				}
			}
			if mustFit(t, opt.Must(c.build(c.x, c.y, 1e-6)), nil).Separable {
				t.Error("Separable is set though λ > 0")
			}
		})
	}
}

func TestNearlySeparableClassesHaveAMinimum(t *testing.T) {
	for _, column := range [][]float64{{1, 2, 3.0001, 3, 4}, {1, 2, 4, 3, 1e6}} {
		for _, build := range []constructor{models.Logistic, models.Softmax} {
			if fit := mustFit(t, opt.Must(build(fromColumns(column), []float64{0, 0, 0, 1, 1}, 0)), nil); fit.Separable {
				t.Errorf("%v is not separable", column)
			}
		}
	}
}

func TestSummaryOfManyWeightsFitsThePage(t *testing.T) {
	d := datasets.BreastCancer()
	fit := mustFit(t, opt.Must(models.Logistic(d.X, d.Y, 0.01)), nil)
	summary := fit.String()
	if want := fmt.Sprintf("%.6g] and 18 more", fit.Weights[11]); !strings.HasSuffix(summary, want) {
		t.Errorf("the summary does not end in %q:\n%s", want, summary)
	}
	for line := range strings.Lines(summary) {
		if len(line) > 88 {
			t.Errorf("a line has %d bytes: %s", len(line), line)
		}
	}
}
