package models_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/datasets"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/models"
)

func variables(fit *models.Fit) []float64 { return slices.Concat(fit.Weights, intercepts(fit)) }

func errorsOf(e *models.StdErrors) []float64 {
	return variables(&models.Fit{Weights: e.Weights, Intercept: e.Intercept, Intercepts: e.Intercepts})
}

// TestPeersWithWeightsAndErrors compares with what testdata/make_glm_fixtures.py
// records: penalised fits by scikit-learn, and unpenalised ones by statsmodels.
func TestPeersWithWeightsAndErrors(t *testing.T) {
	var f struct {
		Data map[string][]float64
		Fits []struct {
			Model                     string
			Weighted                  bool
			Lambda, Score, Dispersion float64
			Variables, Covariance     []float64
		}
	}
	if err := json.Unmarshal(opt.Must(os.ReadFile("testdata/glm_fixtures.json")), &f); err != nil || len(f.Fits) == 0 {
		t.Fatal("no fixtures:", err)
	}
	var worst float64
	for _, want := range f.Fits {
		y, options := f.Data[want.Model], make([]models.Option, 2)
		if want.Weighted {
			options[0] = models.SampleWeights(f.Data["weights"])
		}
		if want.Model == "poisson" {
			options[1] = models.Exposure(f.Data["exposure"])
		}
		for storage, x := range storages(mat.NewDense(len(y), 3, f.Data["x"])) {
			fit := mustFit(t, opt.Must(constructors[want.Model](x, y, want.Lambda, options...)), nil)
			compare := func(what string, got, wanted []float64) {
				checkEach(t, fmt.Sprint(want.Model, "/", storage, "/", want.Weighted, "/", want.Lambda, ": ", what), got, wanted, 1e-7)
				for j, w := range wanted {
					worst = max(worst, math.Abs(got[j]/w-1))
				}
			}
			compare("coefficients", variables(fit), want.Variables)
			if want.Lambda > 0 {
				compare("score", []float64{opt.Must(fit.With(options...).Score(x, y))}, []float64{want.Score})
				continue
			}
			e, errs := opt.Must(fit.StdErrors()), make([]float64, len(want.Variables))
			for j := range errs {
				errs[j] = math.Sqrt(want.Covariance[j*(len(errs)+1)])
			}
			compare("errors", errorsOf(e), errs)
			compare("covariance", mat.DenseCopyOf(e.Covariance).RawMatrix().Data, want.Covariance)
			compare("dispersion", []float64{e.Dispersion}, []float64{want.Dispersion})
		}
	}
	t.Logf("%d fits; the largest relative difference is %.1e", len(f.Fits), worst)
}

// With or without an intercept, and by QR or Cholesky, the covariance is the
// pseudo-inverse of the Hessian of the log-likelihood.
func TestCovarianceInvertsTheHessian(t *testing.T) {
	for _, kind := range kinds {
		for i, option := range []models.Option{nil, models.NoIntercept(), nil} {
			design := []datasets.Design{{Rows: 200, Features: 3}, {Rows: 200, Features: 3}, {Rows: 30000, Features: 60}}[i]
			if i == 2 && kind == "softmax" {
				continue
			}
			d := generate(kind, design)
			m := opt.Must(constructors[kind](d.X, d.Y, 0, option))
			fit := mustFit(t, m, nil)
			e, hess := opt.Must(fit.StdErrors()), mat.NewSymDense(len(m.Start()), nil)
			m.Problem().Hess(hess, fit.Trace.X)
			scale := float64(design.Rows)
			if kind == "ridge" {
				scale /= e.Dispersion
			}
			var product mat.Dense
			product.Product(hess, e.Covariance, hess)
			if product.Scale(scale, &product); !mat.EqualApprox(&product, hess, 1e-9) {
				t.Errorf("%s, case %d: H·C·H is not H", kind, i)
			}
		}
	}
}

func TestErrorsOfWhatTheDataDoNotDetermine(t *testing.T) {
	const rows = 300
	inf := math.Inf(1)
	for _, kind := range kinds {
		d := generate(kind, datasets.Design{Rows: rows, Features: 2, Seed: 4})
		a, b, odd, even := mat.Col(nil, 0, d.X), mat.Col(nil, 1, d.X), slices.Repeat([]float64{0, 1}, rows/2), slices.Repeat([]float64{1, 0}, rows/2)
		errs := func(columns ...[]float64) *models.StdErrors {
			return opt.Must(mustFit(t, opt.Must(constructors[kind](fromColumns(columns...), d.Y, 0)), nil).StdErrors())
		}
		plain := errs(a, b, odd)
		w, intercept := plain.Weights, errorsOf(plain)[len(plain.Weights)]
		for name, c := range map[string]struct {
			extra, want []float64
		}{
			"repeated": {floats.ScaleTo(make([]float64, rows), 1e6, a), []float64{inf, w[1], w[2], inf, intercept}},
			"constant": {slices.Repeat([]float64{1.7e9}, rows), []float64{w[0], w[1], w[2], inf, intercept}},
			"one-hot":  {even, []float64{w[0], w[1], inf, inf, inf}},
		} {
			e := errs(a, b, odd, c.extra)
			got := append(e.Weights[:4:4], errorsOf(e)[len(e.Weights)])
			if !floats.EqualApprox(got, c.want, 1e-7) || !math.IsNaN(e.Covariance.At(1, 3)) || !strings.Contains(e.String(), "not determined") {
				t.Errorf("%s, %s: errors %v; want %v", kind, name, got, c.want)
			}
		}
	}
}

func TestErrorsAreRefusedWhereTheyWouldMislead(t *testing.T) {
	x, y := fromColumns([]float64{1, 2, 3, 4}), []float64{0, 1, 0, 1}
	fit := func(m *models.Model, o ...opt.Option) *models.Fit { return opt.Must(m.Fit(nil, o...)) }
	good := opt.Must(models.Logistic(x, y, 0))
	for want, err := range map[string]error{
		"λ = 0.1":         errorOf(fit(opt.Must(models.Ridge(x, y, 0.1))).StdErrors()),
		"iteration limit": errorOf(fit(good, opt.MaxIter(1)).StdErrors()),
		"separable":       errorOf(fit(opt.Must(models.Logistic(x, []float64{0, 0, 1, 1}, 0))).StdErrors()),
		"more rows":       errorOf(fit(opt.Must(models.Ridge(fromColumns(y[:2]), y[:2], 0))).StdErrors()),
		"need the data":   errorOf(new(models.Fit).StdErrors()),
		"not opt.Context": errorOf(fit(good).StdErrors(opt.MaxIter(3))),
	} {
		if !errors.Is(err, opt.ErrArgument) || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one that says %q", err, want)
		}
	}
}
