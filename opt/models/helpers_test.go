package models_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/optlab/optlab/datasets"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/models"
	"github.com/optlab/optlab/opt/sparse"
)

type constructor func(mat.Matrix, []float64, float64, ...models.Option) (*models.Model, error)

var (
	kinds        = []string{"ridge", "logistic", "softmax", "poisson"}
	constructors = map[string]constructor{"ridge": models.Ridge, "logistic": models.Logistic, "softmax": models.Softmax, "poisson": models.Poisson}
)

// generate returns data for a kind of model; softmax gets three classes.
func generate(kind string, design datasets.Design) *datasets.Dataset {
	if kind == "logistic" {
		return opt.Must(datasets.Classification(design))
	}
	d := opt.Must(datasets.Regression(design, 0.5))
	if kind == "poisson" {
		rng := rand.New(rand.NewPCG(design.Seed, 1))
		spread := stat.StdDev(d.Y, nil)
		for i, y := range d.Y {
			d.Y[i] = distuv.Poisson{Lambda: 2 * math.Exp(y/spread), Src: rng}.Rand()
		}
	}
	if kind == "softmax" {
		rng := rand.New(rand.NewPCG(design.Seed, 1))
		spread := stat.StdDev(d.Y, nil)
		for i, y := range d.Y {
			d.Y[i] = max(-1, min(1, math.Round(y/spread+rng.NormFloat64())))
		}
	}
	return d
}

func toSparse(x mat.Matrix) *sparse.CSR {
	rows, cols := x.Dims()
	var is, js []int
	var values []float64
	for i := range rows {
		for j := range cols {
			if v := x.At(i, j); v != 0 {
				is, js, values = append(is, i), append(js, j), append(values, v)
			}
		}
	}
	return opt.Must(sparse.FromTriplets(rows, cols, is, js, values))
}

// storages returns x in dense and in sparse form.
func storages(x mat.Matrix) map[string]mat.Matrix {
	return map[string]mat.Matrix{"dense": mat.DenseCopyOf(x), "sparse": toSparse(x)}
}

func fromColumns(columns ...[]float64) *mat.Dense {
	x := mat.NewDense(len(columns[0]), len(columns), nil)
	for j, column := range columns {
		x.SetCol(j, column)
	}
	return x
}

// mustFit fails the test unless the fit converges.
func mustFit(t testing.TB, m *models.Model, method opt.Method, o ...opt.Option) *models.Fit {
	t.Helper()
	fit, err := m.Fit(method, o...)
	if err != nil {
		t.Fatal(err)
	}
	if !fit.Trace.Converged() {
		t.Fatalf("not converged:\n%v\n%s", fit, fit.Trace.Choice)
	}
	return fit
}

func intercepts(fit *models.Fit) []float64 {
	if fit.Intercepts != nil {
		return fit.Intercepts
	}
	return []float64{fit.Intercept}
}

// checkClose compares two vectors to tol, relative to the largest entry wanted.
func checkClose(t testing.TB, what string, got, want []float64, tol float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s has %d entries, want %d", what, len(got), len(want))
	}
	distance, size := floats.Distance(got, want, math.Inf(1)), floats.Norm(want, math.Inf(1))
	if floats.HasNaN(got) || distance > tol*size {
		n := min(len(got), 8)
		t.Errorf("%s is off by %.2g in %.2g:\n got %v\nwant %v", what, distance, size, got[:n], want[:n])
	}
}

// checkEach compares each entry to tol, relative to that entry.
func checkEach(t testing.TB, what string, got, want []float64, tol float64) {
	t.Helper()
	for j := range want {
		if !(math.Abs(got[j]-want[j]) <= tol*math.Abs(want[j])) {
			t.Errorf("%s[%d] = %.15g, want %.15g", what, j, got[j], want[j])
		}
	}
}

// svdRidge returns the ridge weights of least norm, by the singular values of
// the centred data.
func svdRidge(x mat.Matrix, y []float64, lambda float64) []float64 {
	rows, cols := x.Dims()
	centred := mat.NewDense(rows, cols, nil)
	for j := range cols {
		column := mat.Col(nil, j, x)
		floats.AddConst(-stat.Mean(column, nil), column)
		centred.SetCol(j, column)
	}
	var svd mat.SVD
	var u, v mat.Dense
	svd.Factorize(centred, mat.SVDThin)
	svd.UTo(&u)
	svd.VTo(&v)
	w, values := make([]float64, cols), svd.Values(nil)
	for k, s := range values {
		if s > 1e-11*values[0] {
			floats.AddScaled(w, s/(s*s+float64(rows)*lambda)*floats.Dot(mat.Col(nil, k, &u), y), mat.Col(nil, k, &v))
		}
	}
	return w
}
