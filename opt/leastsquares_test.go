package opt_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/formula"
	"github.com/optlab/optlab/opt/linesearch"
)

var lsMethods = []opt.LeastSquaresMethod{opt.LevenbergMarquardt{}, opt.LevenbergMarquardt{Identity: true}, opt.GaussNewton{}}

// lsCurve fits the model, a formula in t, to y.
func lsCurve(model string, t, y []float64) opt.Residuals {
	return opt.Must(opt.Must(formula.Parse(model)).Residuals(map[string][]float64{"t": t}, y))
}

// lsSystem has one formula for each residual, in the variables x and y.
func lsSystem(sources ...string) opt.Residuals {
	var rows []opt.Problem
	for _, src := range sources {
		rows = append(rows, opt.Must(formula.Parse(src+" + 0*x*y")).Problem())
	}
	return opt.Residuals{
		Name: strings.Join(sources, ", "), M: len(rows),
		Func: func(r, x []float64) {
			for i, row := range rows {
				r[i] = row.Func(x)
			}
		},
		Jac: func(jac *mat.Dense, x []float64) {
			for i, row := range rows {
				row.Grad(jac.RawRowView(i), x)
			}
		},
	}
}

var lsRosenbrock = lsSystem("10*(y-x^2)", "1-x")

// lsEachWay solves by every method, with and without the Jacobian, and reports
// the runs that fail to converge or to satisfy ok.
func lsEachWay(t *testing.T, r opt.Residuals, x0 []float64, ok func(*opt.Trace) bool) {
	t.Helper()
	lsSolves(t, append([]opt.LeastSquaresMethod{nil}, lsMethods...), r, x0, ok)
}

func lsSolves(t *testing.T, methods []opt.LeastSquaresMethod, r opt.Residuals, x0 []float64, ok func(*opt.Trace) bool) {
	t.Helper()
	for range 2 {
		for _, m := range methods {
			if trace := opt.Must(opt.LeastSquares(r, x0, m)); !trace.Converged() || !ok(trace) {
				t.Errorf("%s from %v by %v (Jacobian: %v): %v after %d steps. %v\n%v",
					r.Name, x0, m, r.Jac != nil, trace.X, trace.Iterations(), trace.Status, trace.Fit)
			}
		}
		r.Jac = nil
	}
}

func lsNear(tol float64, want ...float64) func(*opt.Trace) bool {
	return func(t *opt.Trace) bool { return floats.EqualApprox(t.X, want, tol) }
}

func TestLeastSquaresHardSystems(t *testing.T) {
	type v = []float64
	for _, c := range []struct {
		r        opt.Residuals
		x0, want v
		tol      float64
	}{
		{lsRosenbrock, v{-1.2, 1}, v{1, 1}, 1e-12},
		{lsSystem("1e-15*10*(y-x^2)", "1e-15*(1-x)"), v{-1.2, 1}, v{1, 1}, 1e-12},
		{lsSystem("1e15*10*(y-x^2)", "1e15*(1-x)"), v{-1.2, 1}, v{1, 1}, 1e-12},
		{lsSystem("1e6", "10*(y-x^2)", "1-x"), v{-1.2, 1}, v{1, 1}, 1e-10},
		{lsSystem("x-1e6", "y-2e-6", "x*y-2"), v{1, 1}, v{1e6, 2e-6}, 1e-12},
		{lsSystem("1e15", "10*(y-x^2)", "1-x"), v{-1.2, 1}, v{1, 1}, 1e-10},
		{lsSystem("x-1e15", "exp(y)-2"), v{1, 1}, v{1e15, math.Ln2}, 1e-12},
		{lsSystem("x-5", "y-5"), v{1e9, 1e-300}, v{5, 5}, 1e-12},
		{lsSystem("log(x)+3", "sqrt(y)-0.1"), v{5, 5}, v{math.Exp(-3), 0.01}, 1e-12}, // full steps leave the domain
		{lsSystem("exp(x)-1", "sinh(y)"), v{100, 50}, v{0, 0}, 1e-12},
		{lsSystem("x^2", "y-1"), v{1, 0}, v{0, 1}, 1e-7},                              // J is singular at a zero
		{lsSystem("x+1", "-2*x^2+x-1", "y"), v{1, 1}, v{0, 0}, 1e-7},                  // full steps never converge
		{lsSystem("(1e8+x)-1e8-1", "(1e8+2*x)-1e8-3", "y"), v{5, 1}, v{1.4, 0}, 1e-3}, // rounding that J cannot show
	} {
		lsEachWay(t, c.r, c.x0, lsNear(c.tol, c.want...))
	}
}

// A nil method gets past a point where the textbook's methods come to rest.
func TestLeastSquaresDeadEnds(t *testing.T) {
	type v = []float64
	for _, c := range []struct {
		r     opt.Residuals
		x0    v
		named opt.Status
		ok    func(*opt.Trace) bool
	}{
		{lsSystem("x^2-1", "y"), v{0, 1}, opt.Saddle, func(t *opt.Trace) bool { return lsNear(1e-12, -1, 0)(t) || lsNear(1e-12, 1, 0)(t) }},
		{lsSystem("x^2-1", "x/10", "y"), v{0, 1}, opt.Saddle, func(t *opt.Trace) bool { return math.Abs(t.X[0]*t.X[0]-0.995) < 1e-9 }},
		{lsCurve("a*b*t", v{1, 2, 3, 4}, v{2.1, 3.9, 6.2, 7.8}), v{0, 0}, opt.Saddle, func(t *opt.Trace) bool { return math.Abs(t.X[0]*t.X[1]-1.99) < 1e-8 }},
		{lsSystem("exp(-x)-0.5", "exp(-2*x)-0.25", "y"), v{800, 0}, opt.Plateau, lsNear(1e-12, math.Ln2, 0)},
	} {
		lsSolves(t, []opt.LeastSquaresMethod{nil}, c.r, c.x0, func(trace *opt.Trace) bool {
			return c.ok(trace) && countEvents(trace, opt.Rescued) == len(trace.Evidence.Rescues) && len(trace.Evidence.Rescues) > 0
		})
		for _, m := range lsMethods {
			if trace := opt.Must(opt.LeastSquares(c.r, c.x0, m)); trace.Status != c.named || countEvents(trace, opt.Rescued) > 0 {
				t.Errorf("%s: want %s from\n%v", c.r.Name, c.named.Name(), trace)
			}
		}
	}
}

// From these starts only some named methods arrive. The others must say that they have not.
func TestLeastSquaresNamedMethodsAreHonest(t *testing.T) {
	type v = []float64
	for _, c := range []struct {
		r  opt.Residuals
		x0 v
		ok func(*opt.Trace) bool
	}{
		{lsSystem("x^2+1", "y-5"), v{1e-9, 1}, lsNear(1e-7, 0, 5)}, // J is singular at a minimum that is no zero
		{lsSystem("exp(-x)-0.5", "exp(-2*x)-0.25", "y"), v{60, 0}, lsNear(1e-12, math.Ln2, 0)},
		{lsCurve("a*b*t", v{1, 2, 3, 4}, v{2.1, 3.9, 6.2, 7.8}), v{-300, 1e-3}, func(t *opt.Trace) bool { return math.Abs(t.X[0]*t.X[1]-1.99) < 1e-8 }},
	} {
		lsSolves(t, []opt.LeastSquaresMethod{nil}, c.r, c.x0, c.ok)
		for _, m := range lsMethods {
			if trace := opt.Must(opt.LeastSquares(c.r, c.x0, m)); trace.Converged() && !c.ok(trace) {
				t.Errorf("%s:\n%v", c.r.Name, trace)
			}
		}
	}
}

func TestLeastSquaresTinyStart(t *testing.T) {
	for _, start := range []float64{1e-4, 1e-10, -1e-10, 1e-20, 1e-200, 0} {
		lsEachWay(t, lsCurve("(p-5)*t", []float64{1, 2, 3}, make([]float64, 3)), []float64{start}, lsNear(1e-13, 5))
	}
}

func TestLeastSquaresZeroParameter(t *testing.T) {
	r := lsCurve("a+b*t", []float64{-2, -1, 0, 1, 2}, []float64{5.1, 1.9, 1, 1.9, 5.1})
	for _, x0 := range [][]float64{{1, 1}, {0, 0}, {3, 0}, {3, 1e-17}, {-1e6, 1e-8}} {
		lsEachWay(t, r, x0, func(trace *opt.Trace) bool {
			return lsNear(1e-8, 3, 0)(trace) && floats.EqualApprox(trace.Fit.StdErr, []float64{1.007968, 0.712741}, 1e-6) &&
				math.Abs(trace.Fit.Covariance.At(0, 0)-1.016) < 1e-6 && trace.Fit.Rank == 2 && trace.Fit.DOF == 3
		})
	}
}

func TestLeastSquaresRankDeficiency(t *testing.T) {
	ts, y := []float64{1, 2, 3, 4}, []float64{2.1, 3.9, 6.2, 7.8}
	undetermined := func(trace *opt.Trace, rank int) bool {
		return trace.Fit.Rank == rank && math.IsInf(trace.Fit.StdErr[0], 1) && math.IsInf(trace.Fit.StdErr[1], 1)
	}
	for _, x0 := range [][]float64{{1, 2}, {300, 1e-3}} {
		lsEachWay(t, lsCurve("a*b*t", ts, y), x0, func(trace *opt.Trace) bool {
			return math.Abs(trace.X[0]*trace.X[1]-1.99) < 1e-8 && undetermined(trace, 1)
		})
	}
	line := opt.Must(opt.LeastSquares(lsCurve("a*t+c", ts, y), []float64{0, 0}, nil))
	lsEachWay(t, lsCurve("exp(a+b)*t+c", ts, y), []float64{1, 0.3, 0}, func(trace *opt.Trace) bool {
		return undetermined(trace, 2) && math.Abs(trace.Fit.StdErr[2]-line.Fit.StdErr[1]) < 1e-7
	})
	lsEachWay(t, lsSystem("x+2*y-3"), []float64{0, 0}, func(trace *opt.Trace) bool { return trace.F < 1e-25 && undetermined(trace, 1) })
}

func TestLeastSquaresBounds(t *testing.T) {
	type v = []float64
	for _, c := range []struct {
		r                  opt.Residuals
		lower, upper, want v
	}{
		{lsRosenbrock, nil, v{0.5, 2}, v{0.5, 0.25}},
		{lsRosenbrock, v{2, -9}, v{2, 9}, v{2, 4}},
		{lsRosenbrock, v{2, 3}, v{2, 3}, v{2, 3}},
		{lsSystem("(1-x)^1.5+2-x", "sqrt(y)+1"), v{0, 0}, v{1, 9}, v{1, 0}},
	} {
		r := c.r
		r.Lower, r.Upper = c.lower, c.upper
		lsEachWay(t, lsGuarded(t, r, new(opt.Evals)), v{0.3, 5}, lsNear(1e-9, c.want...))
	}
	r := lsCurve("a+b*t", v{1, 2, 3}, v{1, 2, 6})
	r.Lower, r.Upper = v{-9, 0}, v{9, 0}
	lsEachWay(t, r, v{0, 0}, func(trace *opt.Trace) bool {
		return trace.Fit.DOF == 2 && floats.EqualApprox(trace.Fit.StdErr, v{math.Sqrt(7.0 / 3), 0}, 1e-9)
	})
}

func TestLeastSquaresAlreadyThere(t *testing.T) {
	for _, r := range []opt.Residuals{lsRosenbrock, lsSystem("x", "x-2", "y-1")} {
		lsEachWay(t, r, []float64{1, 1}, func(trace *opt.Trace) bool { return trace.Iterations() == 0 })
	}
}

func TestLeastSquaresWrongJacobianStalls(t *testing.T) {
	right := lsCurve("a*exp(-b*t)", []float64{0, 1, 2, 3, 4}, []float64{5, 3.2, 1.7, 1.2, 0.5})
	for name, spoil := range map[string]func(i, j int, v float64) float64{
		"sign":        func(_, _ int, v float64) float64 { return -v },
		"zero":        func(_, _ int, _ float64) float64 { return 0 },
		"zero column": func(_, j int, v float64) float64 { return v * float64(j) },
		"missing t":   func(i, j int, v float64) float64 { return v / max(1, float64(i*j)) },
	} {
		r := right
		r.Jac = func(jac *mat.Dense, x []float64) { right.Jac(jac, x); jac.Apply(spoil, jac) }
		for _, m := range lsMethods {
			trace := opt.Must(opt.LeastSquares(r, []float64{1, 1}, m))
			if trace.Status != opt.Stalled || trace.F > trace.Steps[0].F || opt.Must(opt.CheckJacobian(r, trace.X)).OK() {
				t.Errorf("%s, %v: %v after %d steps", name, m, trace.Status, trace.Iterations())
			}
		}
	}
}

func TestLeastSquaresKinkIsNotConvergence(t *testing.T) {
	for _, m := range lsMethods {
		trace := opt.Must(opt.LeastSquares(lsSystem("abs(x-y)+1", "(x+y-20)/10"), []float64{0.3, 1}, m))
		if trace.Converged() && !lsNear(1e-4, 10, 10)(trace) {
			t.Errorf("%v claims to have converged at %v", m, trace.X)
		}
	}
}

func TestLeastSquaresOptions(t *testing.T) {
	r, x0 := lsSystem("10*(y-x^2)", "1-x", "x*y-0.3"), []float64{-1.2, 1}
	for want, option := range map[opt.Status]opt.Option{
		opt.IterationLimit: opt.MaxIter(2), opt.EvaluationLimit: opt.MaxEvals(5), opt.Stationary: opt.GradTol(1e-3),
		opt.ToleranceTooTight: opt.GradTol(1e-40), opt.SmallStep: opt.StepTol(1e-3), opt.SmallChange: opt.ValueTol(1e-4),
		opt.Stopped: opt.OnStep(func(s opt.Step) bool { return s.F > 5 }),
	} {
		for _, m := range lsMethods {
			trace := opt.Must(opt.LeastSquares(r, x0, m, option))
			if trace.Status != want || want == opt.Stationary && trace.Last().GradNorm > 1e-3 || want == opt.IterationLimit && trace.Iterations() != 2 {
				t.Errorf("%v: got %q after %d steps, want %q", m, trace.Status, trace.Iterations(), want)
			}
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	trace, err := opt.LeastSquares(r, x0, nil, opt.Context(ctx), opt.OnStep(func(opt.Step) bool { cancel(); return true }))
	if !errors.Is(err, context.Canceled) || !slices.Equal(trace.X, x0) || trace.Choice == "" {
		t.Errorf("cancelled: got %v at %v", err, trace.X)
	}
}

func TestLeastSquaresRecordsDamping(t *testing.T) {
	steps := opt.Must(opt.LeastSquares(lsRosenbrock, []float64{-1.2, 1}, opt.LevenbergMarquardt{Identity: true})).Steps
	rejected := 0
	for k, s := range steps[1:] {
		// The recorded λ and step satisfy (JᵀJ + λI)p = −g.
		jac, p := mat.NewDense(2, 2, nil), mat.NewVecDense(2, s.Dir)
		lsRosenbrock.Jac(jac, steps[k].X)
		var jp, left mat.VecDense
		jp.MulVec(jac, p)
		left.MulVec(jac.T(), &jp)
		left.AddScaledVec(&left, s.Damping, p)
		left.AddVec(&left, mat.NewVecDense(2, steps[k].Grad))
		if left.Norm(2) > 1e-9*steps[k].GradNorm || s.DirNorm > 1.11*s.Radius || s.Event.Has(opt.Rejected) != (s.GainRatio <= 1e-4) {
			t.Errorf("step %d is not the one that its details describe: %+v", k+1, s)
		}
		if s.Event.Has(opt.Rejected) {
			rejected++
		}
	}
	if rejected == 0 {
		t.Error("no step was rejected")
	}
}

func TestPureGaussNewtonDiverges(t *testing.T) {
	for _, r := range []opt.Residuals{lsSystem("atan(x)", "y"), lsSystem("log(x)+1", "y")} {
		trace := opt.Must(opt.LeastSquares(r, []float64{2, 0}, opt.GaussNewton{Search: linesearch.Constant{}}))
		if trace.Status != opt.Diverged || trace.F > trace.Steps[0].F {
			t.Errorf("%s: %v at %v", r.Name, trace.Status, trace.X)
		}
	}
}

func TestLeastSquaresRefusesBadInput(t *testing.T) {
	x0 := []float64{1, 2}
	with := func(change func(*opt.Residuals)) opt.Residuals { r := lsRosenbrock; change(&r); return r }
	for says, c := range map[string]struct {
		r    opt.Residuals
		x0   []float64
		m    opt.LeastSquaresMethod
		want error
	}{
		"no Func":           {opt.Residuals{M: 1}, x0, nil, opt.ErrArgument},
		"M is 0":            {with(func(r *opt.Residuals) { r.M = 0 }), x0, nil, opt.ErrArgument},
		"empty":             {lsRosenbrock, nil, nil, opt.ErrArgument},
		"3 variables":       {with(func(r *opt.Residuals) { r.Dim = 3 }), x0, nil, opt.ErrArgument},
		"Lower has 1":       {with(func(r *opt.Residuals) { r.Lower = x0[:1] }), x0, nil, opt.ErrArgument},
		"Lower[1] = 2":      {with(func(r *opt.Residuals) { r.Lower, r.Upper = x0, []float64{1, 1} }), x0, nil, opt.ErrArgument},
		"C1":                {lsRosenbrock, x0, opt.GaussNewton{Search: linesearch.Backtracking{C1: 2}}, opt.ErrArgument},
		"x[0] = NaN":        {lsRosenbrock, []float64{math.NaN(), 1}, nil, opt.ErrStart},
		"residual 1 is NaN": {lsSystem("x", "log(-y)"), x0, nil, opt.ErrStart},
		"overflows":         {lsSystem("1e200*x"), x0, nil, opt.ErrStart},
		"Jacobian":          {lsSystem("sqrt(x-1)+1"), x0, nil, opt.ErrStart},
	} {
		if _, err := opt.LeastSquares(c.r, c.x0, c.m); !errors.Is(err, c.want) || !strings.Contains(err.Error(), says) {
			t.Errorf("got %v, want %q", err, says)
		}
	}
}
