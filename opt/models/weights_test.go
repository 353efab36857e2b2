package models_test

import (
	"errors"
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

// pickRows returns the given rows of d, in the same storage.
func pickRows(d *datasets.Dataset, rows []int) *datasets.Dataset {
	y := make([]float64, len(rows))
	_, n := d.X.Dims()
	x := mat.NewDense(len(rows), n, nil)
	for i, from := range rows {
		mat.Row(x.RawRowView(i), from, d.X)
		y[i] = d.Y[from]
	}
	if _, ok := d.X.(*sparse.CSR); ok {
		return &datasets.Dataset{X: toSparse(x), Y: y}
	}
	return &datasets.Dataset{X: x, Y: y}
}

// Whole weights must fit as repeated rows do, on every path of the solver.
func TestWeightsRepeatRows(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 5))
	for _, kind := range kinds {
		for _, c := range []struct {
			design datasets.Design
			lambda float64
		}{
			{datasets.Design{Rows: 150, Features: 4}, 0},
			{datasets.Design{Rows: 20, Features: 40}, 1e-3},
			{datasets.Design{Rows: 32000, Features: 60}, 1e-3},
			{datasets.Design{Rows: 300, Features: 4500, PerRow: 10}, 1e-2},
		} {
			d := generate(kind, c.design)
			var rows []int
			weights := make([]float64, len(d.Y))
			for i := range weights {
				count := rng.IntN(4)
				weights[i], rows = 1e-3*float64(count), append(rows, slices.Repeat([]int{i}, count)...)
			}
			repeated := pickRows(d, rows)
			got := mustFit(t, opt.Must(constructors[kind](d.X, d.Y, c.lambda, models.SampleWeights(weights))), nil)
			want := mustFit(t, opt.Must(constructors[kind](repeated.X, repeated.Y, c.lambda)), nil)
			what, with := fmt.Sprint(kind, c), got.With(models.SampleWeights(weights))
			checkClose(t, what, variables(got), variables(want), 1e-7)
			checkEach(t, what+" f, loss, score", []float64{got.Trace.F, opt.Must(with.Loss(d.X, d.Y)), opt.Must(with.Score(d.X, d.Y))},
				[]float64{want.Trace.F, opt.Must(want.Loss(repeated.X, repeated.Y)), opt.Must(want.Score(repeated.X, repeated.Y))}, 1e-6)
		}
	}
}

func TestRowsOfNoWeightHaveNoSay(t *testing.T) {
	x := fromColumns([]float64{1, 2, 3, 4, 0, math.NaN()})
	fit := opt.Must(opt.Must(models.Logistic(x, []float64{0, 0, 1, 1, 1, 7}, 0, models.SampleWeights([]float64{1, 2, 3, 4, 0, 0}))).Fit(nil))
	if !fit.Separable || len(fit.Classes) != 2 {
		t.Errorf("classes %v in\n%v", fit.Classes, fit)
	}
	// A row that is merely light still keeps the classes from separating.
	x = fromColumns([]float64{1, 2, 3, 4, 0})
	mustFit(t, opt.Must(models.Logistic(x, []float64{0, 0, 1, 1, 1}, 0, models.SampleWeights([]float64{1, 2, 3, 4, 1e-6}))), nil)
}

// With one column for each group, the rate of a group is its count over its exposure.
func TestPoissonRatesAtAnyScale(t *testing.T) {
	x := fromColumns([]float64{0, 0, 1, 1, 1})
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 6))
		y, exposure := []float64{3, 0, 1, 7, 4}, []float64{1, 2, 5, 0.5, 3}
		floats.Scale(math.Pow(10, 16*rng.Float64()-4), y[:2])
		floats.Scale(math.Pow(10, 6*rng.Float64()), y[2:])
		floats.Scale(math.Pow(10, 40*rng.Float64()-20), exposure)
		fit := mustFit(t, opt.Must(models.Poisson(x, y, 0, models.Exposure(exposure))), nil)
		rates := []float64{floats.Sum(y[:2]) / floats.Sum(exposure[:2]), floats.Sum(y[2:]) / floats.Sum(exposure[2:])}
		checkEach(t, fmt.Sprint("seed ", seed, ": rates"), opt.Must(fit.Predict(x))[1:3], rates, 1e-7)
		counts := opt.Must(fit.With(models.Exposure(exposure)).Predict(x))
		checkEach(t, "totals", []float64{floats.Sum(counts[:2]), floats.Sum(counts[2:])}, []float64{floats.Sum(y[:2]), floats.Sum(y[2:])}, 1e-7)
	}
}

func TestPoissonWithACategoryOfZeros(t *testing.T) {
	x, y := fromColumns([]float64{1, 2, 3, 4, 5, 6}, []float64{0, 0, 0, 0, 1, 1}), []float64{2, 0, 5, 4, 0, 0}
	for _, method := range []opt.Method{nil, opt.BFGS{}} {
		if fit := opt.Must(opt.Must(models.Poisson(x, y, 0)).Fit(method)); !fit.Separable || fit.Trace.Status != opt.NoMinimum {
			t.Errorf("%T:\n%v", method, fit)
		}
	}
	mustFit(t, opt.Must(models.Poisson(x, y, 1e-6)), nil)
}

func TestBadRows(t *testing.T) {
	x, y := fromColumns([]float64{1, 2, 3}), []float64{0, 1, 4}
	weights := func(v ...float64) models.Option { return models.SampleWeights(v) }
	fit := mustFit(t, opt.Must(models.Poisson(x, y, 0, models.Exposure([]float64{1, 2, 3}))), nil)
	for want, err := range map[string]error{
		"SampleWeights has length 2":     errorOf(models.Ridge(x, y, 0, weights(1, 1))),
		"entry 1 of SampleWeights is -1": errorOf(models.Ridge(x, y, 0, weights(1, -1, 1))),
		"SampleWeights is NaN":           errorOf(models.Ridge(x, y, 0, weights(1, math.NaN(), 1))),
		"leaves no row":                  errorOf(models.Ridge(x, y, 0, weights(0, 0, 0))),
		"SampleWeights overflows":        errorOf(models.Ridge(x, y, 0, weights(1e308, 1e308, 1))),
		"one class":                      errorOf(models.Softmax(x, y, 0, weights(0, 1, 0))),
		"NaN in row 2":                   errorOf(models.Ridge(fromColumns([]float64{1, 2, math.NaN()}), y, 0, weights(0, 1, 1))),
		"cannot be negative":             errorOf(models.Poisson(x, []float64{1, -1, 2}, 0)),
		"every count":                    errorOf(models.Poisson(x, []float64{0, 0, 0}, 1)),
		"entry 0 of Exposure is 0":       errorOf(models.Poisson(x, y, 0, models.Exposure(y))),
		"Offset has length 1":            errorOf(models.Poisson(x, y, 0, models.Offset(y[:1]))),
		"for Poisson models":             errorOf(models.Ridge(x, y, 0, models.Offset(y))),
		"need theirs":                    errorOf(fit.Loss(x, y)),
		"Exposure has length 1":          errorOf(fit.With(models.Exposure(y[1:2])).Predict(x)),
		"NoIntercept":                    errorOf(fit.With(models.NoIntercept()).Predict(x)),
		"prediction overflows":           errorOf(fit.Predict(fromColumns([]float64{1e6}))),
		"no classes":                     errorOf(fit.Probabilities(x)),
	} {
		if !errors.Is(err, opt.ErrArgument) || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one that says %q", err, want)
		}
	}
}
