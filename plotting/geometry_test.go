package plotting

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/linesearch"
	"github.com/optlab/optlab/opt/problems"
	"github.com/optlab/optlab/plotting/internal/chart"
)

// checkOutline checks that level is 0 all along an outline.
func checkOutline(t *testing.T, l chart.Layer, tol float64, level func(x, y float64) float64) {
	t.Helper()
	if len(l.X) < 5 {
		t.Errorf("%s has %d points", l.Name, len(l.X))
	}
	for i, x := range l.X {
		if got := level(x, l.Y[i]); math.Abs(got) > tol {
			t.Fatalf("%s is off by %g at (%g, %g)", l.Name, got, x, l.Y[i])
		}
	}
}

func TestShapesLieOnTheirDefinitions(t *testing.T) {
	p := problems.R2()
	run := minimize(p, opt.Newton{})
	at, h := run.Steps[1], p.Hessian(run.Steps[1].X)
	form := func(x, y float64) (linear, quadratic float64) {
		d := mat.NewVecDense(2, []float64{x - at.X[0], y - at.X[1]})
		return floats.Dot(at.Grad, d.RawVector().Data), mat.Inner(d, h, d)
	}
	v := firstView(t, Path(run).Window(-6, 6, -4, 4).ModelEllipses(run, 1).DikinEllipses(run, 1).
		NormBall("ball", []float64{1, 0}, 1, 2).Sublevel("set", p.Problem, 6))
	for name, level := range map[string]func(x, y float64) float64{
		"quadratic model": func(x, y float64) float64 { l, q := form(x, y); return l + q/2 },
		"Dikin ellipse":   func(x, y float64) float64 { _, q := form(x, y); return q - 1 },
		"ball":            func(x, y float64) float64 { return math.Abs(x-1) + math.Abs(y) - 2 },
		"set":             func(x, y float64) float64 { return p.Value([]float64{x, y}) - 6 },
	} {
		checkOutline(t, named(v, name, chart.Area)[0], 1e-3, level)
	}
	bfgs := minimize(p, opt.BFGS{})
	if got := named(firstView(t, Path(bfgs).ModelEllipses(bfgs)), "quadratic model", chart.Area); len(got) < 7 {
		t.Errorf("BFGS has %d model ellipses", len(got))
	}
}

func TestFiguresStayInTheBox(t *testing.T) {
	p := opt.Problem{Lower: []float64{0, 0}, Upper: []float64{1, 1}, Func: func(x []float64) float64 {
		if min(x[0], x[1]) < 0 || max(x[0], x[1]) > 1 {
			t.Fatalf("f was called at %v", x)
		}
		return (x[0]-2)*(x[0]-2) + x[1]*x[1]
	}}
	run := opt.Must(opt.Minimize(p, []float64{0.2, 0.9}, opt.GradientDescent{}))
	if v := firstView(t, Path(run).Window(-1, 2, -1, 2)); len(named(v, "outside the box", chart.Area)) != 1 || len(named(v, "outside the domain", chart.Area)) != 0 {
		t.Error("want the box shaded, and no edge of a domain")
	}
	rendered(t, LineSearch(run, 1, Wolfe(0.1, 0.9)))
}

func TestSearchShowsItsTrials(t *testing.T) {
	phi := func(t float64) float64 { return (t - 1) * (t - 1) }
	v := firstView(t, Slice(phi, nil, 3).Search(linesearch.Backtracking{C1: 0.4, Shrink: 0.5, Initial: 1.9}))
	if got := named(v, "trials", chart.Points)[0].X; !slices.Equal(got, []float64{1.9, 0.95}) {
		t.Errorf("the trials are at %v", got)
	}
}

func TestCGPolynomialGivesTheResidual(t *testing.T) {
	eigenvalues := []float64{1, 2, 5, 9, 20}
	run := opt.Must(opt.SolveCG(mat.NewDiagDense(5, eigenvalues), []float64{1, 1, 1, 1, 1}))
	for k, step := range run.Steps {
		for i, lambda := range eigenvalues {
			if got, want := residualPolynomial(run.Steps[1:k+1])(lambda), 1-lambda*step.X[i]; math.Abs(got-want) > 1e-9 {
				t.Errorf("R%d(%g) = %g, but the residual is %g", k, lambda, got, want)
			}
		}
	}
}

func TestDampingPathEndsAtTheGaussNewtonStep(t *testing.T) {
	linear := opt.Residuals{M: 2, Func: func(r, x []float64) { r[0], r[1] = x[0]+x[1]-3, 4*x[1]-4 }}
	v := firstView(t, DampingPath(linear, []float64{0, 0}))
	for _, name := range []string{"D = I", "D = diag(JᵀJ)"} {
		l := named(v, name, chart.Line)[0]
		if end := len(l.X) - 1; math.Hypot(l.X[0], l.Y[0]) > 1e-3 || math.Hypot(l.X[end]-2, l.Y[end]-1) > 1e-6 {
			t.Errorf("%s runs from (%g, %g) to (%g, %g)", name, l.X[0], l.Y[0], l.X[end], l.Y[end])
		}
	}
}

func TestBasinsOfPureNewton(t *testing.T) {
	v := firstView(t, Basins(problems.QuarticSaddle().Problem, opt.Newton{Pure: true}, -2, 2, -1.6, 1.6))
	saddle := named(v, "to (0, 0), not a minimum", chart.Area)
	if len(saddle) != 1 || len(named(v, "to (0, 1)", chart.Area)) != 1 || len(named(v, "to (0, −1)", chart.Area)) != 1 {
		t.Fatal("want a basin for each critical point")
	}
	// Newton's map for x³ − x has the cycle ±1/√5, which bounds the saddle's basin.
	if top := floats.Max(saddle[0].Y); math.Abs(top-1/math.Sqrt(5)) > 2e-3 {
		t.Errorf("the saddle's basin reaches x₂ = %g", top)
	}
}

func TestProfile(t *testing.T) {
	v := firstView(t, ProfileOf([]string{"a", "b"}, [][]float64{{1, 10}, {20, 2}, {5, math.NaN()}, {math.Inf(1), math.Inf(1)}}))
	for name, want := range map[string][]float64{"a": {0.5, 0.5, 0.75, 0.75}, "b": {0.25, 0.25, 0.5, 0.5}} {
		if l := named(v, name, chart.Line)[0]; !slices.Equal(l.Y, want) || l.X[1] != 1 {
			t.Errorf("%s: log₁₀ τ = %v, shares %v", name, l.X, l.Y)
		}
	}
}

func TestAgainst(t *testing.T) {
	run := minimize(problems.Rosenbrock(), opt.BFGS{})
	l := named(firstView(t, Convergence(run, run).Against(Evaluations)), "BFGS (2)", chart.Line)[0]
	if got, want := l.X[len(l.X)-1], float64(run.Last().Evals.Func); got != want {
		t.Errorf("the line ends at %g evaluations, want %g", got, want)
	}
}
