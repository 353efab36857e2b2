package models_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/datasets"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/models"
)

func gradNorm(m *models.Model, fit *models.Fit) float64 {
	grad := m.Start()
	m.Problem().Grad(grad, slices.Concat(fit.Weights, intercepts(fit))[:len(grad)])
	return floats.Norm(grad, 2)
}

func TestTraceIsInTheUsersVariables(t *testing.T) {
	eachModel(t, func(t *testing.T, m *models.Model, f func([]float64) float64) {
		fit := mustFit(t, m, nil, opt.GradTol(1e-9))
		for _, step := range fit.Trace.Steps {
			checkEach(t, "F", []float64{step.F}, []float64{f(step.X)}, 1e-13)
		}
		if norm := gradNorm(m, fit); norm > 1e-9 {
			t.Errorf("‖∇f‖ = %g", norm)
		}
		named := mustFit(t, m, opt.LBFGS{}, opt.GradTol(1e-9))
		checkClose(t, "L-BFGS", named.Weights, fit.Weights, 1e-7)
		if fit.Trace.Choice == "" || named.Trace.Choice != "" {
			t.Errorf("choices %q and %q", fit.Trace.Choice, named.Trace.Choice)
		}
	})
}

// Each shape gets its own method, and that method needs few passes over data
// whose columns are neither centred nor scaled.
func TestDefaultMethodForEachShape(t *testing.T) {
	for _, c := range []struct {
		kind   string
		design datasets.Design
		lambda float64
		choice string
		passes int
	}{
		{"logistic", datasets.Design{Rows: 500, Features: 10, Correlation: 0.9}, 1e-4, "cheap to factor", 10},
		{"logistic", datasets.Design{Rows: 60000, Features: 60, Correlation: 0.9}, 1e-4, "one row in 11", 14},
		{"softmax", datasets.Design{Rows: 40000, Features: 30, Correlation: 0.9}, 1e-4, "one row in 13", 25},
		{"ridge", datasets.Design{Rows: 60000, Features: 60, Correlation: 0.9}, 1e-4, "cheap to factor", 3},
		{"ridge", datasets.Design{Rows: 1500, Features: 500, Correlation: 0.99}, 1e-4, "progress was slow", 40},
		{"logistic", datasets.Design{Rows: 20000, Features: 5000, PerRow: 20}, 1e-3, "too large to factor", 40},
		{"softmax", datasets.Design{Rows: 6000, Features: 3000, PerRow: 20}, 1e-2, "too large to factor", 50},
		{"poisson", datasets.Design{Rows: 60000, Features: 60, Correlation: 0.9}, 1e-4, "one row in 11", 25},
		{"poisson", datasets.Design{Rows: 20000, Features: 5000, PerRow: 20}, 1e-3, "too large to factor", 80},
		{"ridge", datasets.Design{Rows: 30, Features: 5000}, 1e-4, "too large to factor", 40},
	} {
		t.Run(fmt.Sprint(c.kind, c.design), func(t *testing.T) {
			d := generate(c.kind, c.design)
			distort := func(_, j int, v float64) float64 { return (v + 3) * float64(1+j%4) }
			if x, ok := d.X.(*mat.Dense); ok {
				x.Apply(distort, x)
			}
			m := opt.Must(constructors[c.kind](d.X, d.Y, c.lambda))
			fit := mustFit(t, m, nil, opt.GradTol(1e-6))
			t.Log(fit.Trace.Evals, fit.Trace.Choice)
			if norm := gradNorm(m, fit); norm > 1e-6 || fit.Trace.Evals.Func > c.passes || !strings.Contains(fit.Trace.Choice, c.choice) {
				t.Errorf("‖∇f‖ = %g after %d passes (want %d), by the choice %q", norm, fit.Trace.Evals.Func, c.passes, fit.Trace.Choice)
			}
			mustFit(t, m, nil)
		})
	}
}

func TestSampleThatMissesRareColumns(t *testing.T) {
	d := generate("logistic", datasets.Design{Rows: 60000, Features: 60})
	x := d.X.(*mat.Dense)
	x.Apply(func(i, j int, v float64) float64 {
		if j < 20 && i%1100 != j/10*11+j%10+1 { // never a multiple of 11, the sample's stride
			return 0
		}
		return v * float64(1+j)
	}, x)
	for _, lambda := range []float64{1e-6, 1e-20} {
		fit := mustFit(t, opt.Must(models.Logistic(x, d.Y, lambda)), nil)
		if !strings.Contains(fit.Trace.Choice, "did not represent") || fit.Trace.Iterations() > 15 {
			t.Errorf("%d iterations by the choice %q", fit.Trace.Iterations(), fit.Trace.Choice)
		}
	}
}

func TestWideDataGetTheLeastNorm(t *testing.T) {
	d := generate("ridge", datasets.Design{Rows: 12, Features: 5000})
	for _, lambda := range []float64{0, 1e-10, 1} {
		fit := mustFit(t, opt.Must(models.Ridge(d.X, d.Y, lambda)), nil)
		checkClose(t, fmt.Sprint("λ = ", lambda), fit.Weights, svdRidge(d.X, d.Y, lambda), 1e-6)
	}
}

func TestLargeDataAreNotCopied(t *testing.T) {
	for _, design := range []datasets.Design{{Rows: 60000, Features: 60}, {Rows: 40000, Features: 5000, PerRow: 90}} {
		d := generate("logistic", design)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		mustFit(t, opt.Must(models.Logistic(d.X, d.Y, 1e-3)), nil, opt.GradTol(1e-6))
		runtime.ReadMemStats(&after)
		const values = 8 * 3_600_000 // bytes in either X
		if used := after.TotalAlloc - before.TotalAlloc; used > values/3 {
			t.Errorf("%v: the fit allocated %d bytes for %d of data", design, used, values)
		}
	}
}

func TestPath(t *testing.T) {
	lambdas := []float64{0.02, 0, 0.1, 0.05, 0.01, 0.005}
	for _, kind := range kinds {
		d := generate(kind, datasets.Design{Rows: 200, Features: 6, Correlation: 0.8})
		for _, method := range []opt.Method{nil, opt.LBFGS{}} {
			fits := opt.Must(opt.Must(constructors[kind](d.X, d.Y, 1)).Path(lambdas, method))
			var warm, cold int
			for i, fit := range fits {
				alone := mustFit(t, opt.Must(constructors[kind](d.X, d.Y, lambdas[i])), method)
				checkClose(t, fmt.Sprintf("%s, %T, λ = %g", kind, method, lambdas[i]), fit.Weights, alone.Weights, 1e-6)
				if fit.Lambda != lambdas[i] || !fit.Trace.Converged() {
					t.Errorf("fit %d:\n%v", i, fit)
				}
				warm, cold = warm+fit.Trace.Iterations(), cold+alone.Trace.Iterations()
			}
			checkEach(t, "the second start", fits[3].Trace.Steps[0].X, fits[2].Trace.X, 0)
			if kind == "logistic" && method == nil && warm >= cold {
				t.Errorf("warm starts took %d iterations, and cold ones %d", warm, cold)
			}
		}
	}
}

func TestPredictions(t *testing.T) {
	for _, kind := range kinds[:3] { // counts cannot be rescaled like this
		d := generate(kind, datasets.Design{Rows: 80, Features: 3, Seed: 2})
		floats.Scale(-2.5, d.Y)
		floats.AddConst(7, d.Y)
		fit := mustFit(t, opt.Must(constructors[kind](d.X, d.Y, 0.1)), nil)
		penalty := 0.05 * floats.Dot(fit.Weights, fit.Weights)
		checkEach(t, kind+" loss", []float64{opt.Must(fit.Loss(toSparse(d.X), d.Y)) + penalty}, []float64{fit.Trace.F}, 1e-13)
		predicted := opt.Must(fit.Predict(d.X))
		if kind == "ridge" {
			checkEach(t, "ŷ", predicted, []float64{floats.Dot(mat.Row(nil, 0, d.X), fit.Weights) + fit.Intercept}, 1e-13)
			continue
		}
		p := opt.Must(fit.Probabilities(d.X))
		var loss float64
		for i, label := range d.Y {
			row := p.RawRowView(i)
			loss -= math.Log(row[slices.Index(fit.Classes, label)]) / 80
			if predicted[i] != fit.Classes[floats.MaxIdx(row)] || math.Abs(floats.Sum(row)-1) > 1e-15 {
				t.Errorf("%s: label %g with the probabilities %v", kind, predicted[i], row)
			}
		}
		checkEach(t, kind+" probabilities", []float64{loss + penalty}, []float64{fit.Trace.F}, 1e-13)
	}
}

func TestCancelledFitComesBack(t *testing.T) {
	d := datasets.BreastCancer()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	fit, err := opt.Must(models.Logistic(d.X, d.Y, 0.01)).Fit(nil, opt.Context(ctx), opt.OnStep(func(s opt.Step) bool {
		if s.F < 0.3 {
			cancel()
		}
		return true
	}))
	if !errors.Is(err, context.Canceled) || fit == nil || fit.Trace.F >= 0.3 || len(fit.Weights) != 30 {
		t.Errorf("got %v and the error %v", fit, err)
	}
}

func errorOf[T any](_ T, err error) error { return err }

func TestBadInput(t *testing.T) {
	x, y := fromColumns([]float64{1, 2, 3}, []float64{1, 0, 2}), []float64{0, 1, 0}
	holed := fromColumns([]float64{1, 2, 3}, []float64{1, 0, math.NaN()})
	ridge, logistic := opt.Must(models.Ridge(x, y, 1)), opt.Must(models.Logistic(x, y, 1))
	line, classifier := mustFit(t, ridge, nil), mustFit(t, logistic, nil)
	many := floats.Span(make([]float64, 1001), 0, 1)
	_, _, notQuadratic := logistic.NormalEquations()
	for _, c := range []struct {
		err  error
		want string
	}{
		{errorOf(models.Ridge(nil, y, 1)), "X is nil"},
		{errorOf(models.Ridge((*mat.Dense)(nil), y, 1)), "X is nil"},
		{errorOf(models.Ridge(&mat.Dense{}, nil, 1)), "0 × 0"},
		{errorOf(models.Ridge(holed, y, 1)), "NaN in row 2, column 1"},
		{errorOf(models.Logistic(toSparse(holed), y, 1)), "NaN in row 2, column 1"},
		{errorOf(models.Ridge(fromColumns([]float64{1, math.Inf(-1), 3}), y, 1)), "-Inf in row 1, column 0"},
		{errorOf(models.Ridge(fromColumns([]float64{1, 1e200, 3}), y, 1)), "overflow"},
		{errorOf(models.Ridge(fromColumns([]float64{1e-200, 0, 3e-200}), y, 1)), "underflow"},
		{errorOf(models.Ridge(x, []float64{0, math.NaN(), 1}, 1)), "y[1] is NaN"},
		{errorOf(models.Ridge(x, y[:2], 1)), "3 rows but y has length 2"},
		{errorOf(models.Ridge(x, y, -1)), "not negative"},
		{errorOf(models.Softmax(x, y, math.NaN())), "lambda is NaN"},
		{errorOf(models.Logistic(x, []float64{4, 4, 4}, 1)), "one class"},
		{errorOf(models.Logistic(x, []float64{1, 2, 3}, 1)), "use Softmax"},
		{errorOf(models.Softmax(fromColumns(many), many, 1)), "use Ridge"},
		{errorOf(ridge.Path([]float64{1, -2}, nil)), "lambda is -2"},
		{errorOf(ridge.Fit(nil, opt.MaxIter(-1))), "MaxIter"},
		{errorOf(opt.Minimize(ridge.Problem(), []float64{0, 0}, nil)), "3"},
		{notQuadratic, "not quadratic"},
		{errorOf(line.Predict(x.T())), "3 columns but the fit has 2"},
		{errorOf(classifier.Predict(holed)), "NaN in row 2, column 1"},
		{errorOf(line.Probabilities(x)), "no classes"},
		{errorOf(line.Score(x, []float64{2, 2, 2})), "undefined"},
		{errorOf(line.Loss(x, y[:1])), "length 1"},
		{errorOf(classifier.Score(x, []float64{-1, 1, -1})), "none of the fitted labels"},
	} {
		if !errors.Is(c.err, opt.ErrArgument) || !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("got the error %v, want one that says %q", c.err, c.want)
		}
	}
}
