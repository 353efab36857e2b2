package models_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/datasets"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/models"
)

// shapes lead the default method down each of its paths.
var shapes = []struct {
	design datasets.Design
	lambda float64
}{
	{datasets.Design{Rows: 200, Features: 4}, 0},
	{datasets.Design{Rows: 200, Features: 4}, 1e-2},
	{datasets.Design{Rows: 30000, Features: 60, Correlation: 0.5}, 1e-3},
	{datasets.Design{Rows: 1000, Features: 4500, PerRow: 10}, 1e-3},
}

func eachShape(t *testing.T, test func(t *testing.T, m *models.Model)) {
	for _, kind := range kinds {
		for _, shape := range shapes {
			t.Run(fmt.Sprint(kind, shape), func(t *testing.T) {
				d := generate(kind, shape.design)
				test(t, opt.Must(constructors[kind](d.X, d.Y, shape.lambda)))
			})
		}
	}
}

// decrementAt returns √(∇fᵀ∇²f⁻¹∇f), by way of SolveCG.
func decrementAt(p opt.Problem, x []float64) float64 {
	grad := p.Gradient(x)
	solved, _ := opt.SolveCGFunc(func(dst, v []float64) { p.HessVec(dst, x, v) }, grad, opt.ResidualTol(1e-5))
	return math.Sqrt(floats.Dot(grad, solved.X))
}

func TestDecrementTolApplies(t *testing.T) {
	const tol = 1e-3
	eachShape(t, func(t *testing.T, m *models.Model) {
		trace := mustFit(t, m, nil, opt.DecrementTol(tol), opt.Record(opt.Vectors)).Trace
		if trace.Status != opt.SmallDecrement || !strings.HasPrefix(trace.Method, "Newton") {
			t.Errorf("%s: %v", trace.Method, trace.Status)
		}
		for k, step := range trace.Steps {
			want := decrementAt(m.Problem(), step.X)
			if last := k == trace.Iterations(); math.Abs(step.Decrement-want) > 1e-4*want+1e-12 || (want*want/2 <= tol) != last {
				t.Errorf("step %d of %d has the decrement %g; want %g", k, trace.Iterations(), step.Decrement, want)
			}
		}
	})
}

func TestNewtonRecordsItsDecrement(t *testing.T) {
	eachModel(t, func(t *testing.T, m *models.Model, _ func([]float64) float64) {
		for _, option := range []opt.Option{nil, opt.GradTol(1e-6)} {
			first := mustFit(t, m, nil, option).Trace.Steps[0]
			checkEach(t, "λ", []float64{first.Decrement}, []float64{decrementAt(m.Problem(), first.X)}, 1e-6)
		}
	})
}

func TestEveryOtherOptionApplies(t *testing.T) {
	eachShape(t, func(t *testing.T, m *models.Model) {
		full := mustFit(t, m, nil).Trace
		for want, option := range map[opt.Status]opt.Option{
			opt.IterationLimit:    opt.MaxIter(0),
			opt.EvaluationLimit:   opt.MaxEvals(1),
			opt.Stopped:           opt.OnStep(func(opt.Step) bool { return false }),
			opt.Stationary:        opt.GradTol(1e9),
			opt.SmallStep:         opt.StepTol(1e9),
			opt.SmallChange:       opt.ValueTol(1e9),
			opt.ToleranceTooTight: opt.GradTol(1e-300),
		} {
			trace := opt.Must(m.Fit(nil, option)).Trace
			arrived := trace.Iterations() == 1 && trace.Converged() && math.Abs(trace.F-full.F) < 1e-12 // one step solves ridge
			if trace.Status != want && !arrived || want != opt.ToleranceTooTight && trace.Iterations() > 1 {
				t.Errorf("after %d steps: %v; want: %v", trace.Iterations(), trace.Status, want)
			}
		}
		again := mustFit(t, m, nil, opt.StartAt(full.X), opt.Record(opt.Vectors)).Trace
		if !slices.Equal(again.Steps[0].X, full.X) || again.Iterations() > 1 {
			t.Errorf("%d steps from the answer", again.Iterations())
		}
	})
}

func TestOptionsThatCannotApplyAreRefusedByName(t *testing.T) {
	m := opt.Must(models.Logistic(fromColumns([]float64{1, 2, 3, 4}), []float64{0, 1, 0, 1}, 0.1))
	for name, option := range map[string]opt.Option{
		"ResidualTol":  opt.ResidualTol(1e-3),
		"Precondition": opt.Precondition(func(_, _ []float64) {}),
		"DecrementTol": opt.DecrementTol(1e-3),
		"StartAt":      opt.StartAt([]float64{1}),
	} {
		for _, err := range []error{errorOf(m.Fit(opt.BFGS{}, option)), errorOf(m.Path([]float64{1}, opt.BFGS{}, option))} {
			if !errors.Is(err, opt.ErrArgument) || !strings.Contains(err.Error(), name) {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
	if trace := mustFit(t, m, opt.Newton{}, opt.DecrementTol(1e-3)).Trace; trace.Status != opt.SmallDecrement {
		t.Errorf("Newton: %v", trace.Status)
	}
}

// countdown is a context that is done from its n-th inspection on.
type countdown struct {
	context.Context
	left atomic.Int64
}

func doneAfter(n int64) *countdown {
	c := &countdown{Context: context.Background()}
	c.left.Store(n)
	return c
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.DeadlineExceeded
	}
	return nil
}

// Wherever the deadline falls, in a factorisation, a refinement or the tests that
// follow the run, its error comes back and little more is done.
func TestDeadlineAnywhere(t *testing.T) {
	for _, kind := range kinds {
		d := generate(kind, datasets.Design{Rows: 100, Features: 3})
		x := fromColumns(mat.Col(nil, 0, d.X), mat.Col(nil, 1, d.X), mat.Col(nil, 0, d.X))
		for storage, x := range storages(x) {
			m := opt.Must(constructors[kind](x, d.Y, 0))
			for _, method := range []opt.Method{nil, opt.TrustRegion{}} {
				run := func(ctx context.Context) (fit *models.Fit, err error) {
					if fit, err = m.Fit(method, opt.Context(ctx)); err != nil || method != nil {
						return fit, err
					}
					return nil, errorOf(fit.StdErrors(opt.Context(ctx)))
				}
				whole := doneAfter(math.MaxInt64)
				opt.Must(run(whole))
				checks := math.MaxInt64 - whole.left.Load()
				for n := int64(0); n < checks; n += 1 + checks/50 {
					ctx := doneAfter(n)
					fit, err := run(ctx)
					if !errors.Is(err, context.DeadlineExceeded) || ctx.left.Load() < -10 || fit != nil && fit.Trace.Converged() {
						t.Fatalf("%s, %s, %T, at check %d of %d: the error %v, %d checks later", kind, storage, method, n, checks, err, -ctx.left.Load())
					}
					if fit != nil { // the trace must not keep the context
						fit.Trace.Problem.Hess(mat.NewSymDense(len(fit.Trace.X), nil), fit.Trace.X)
					}
				}
			}
		}
	}
}
