package plotting

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/linesearch"
	"github.com/optlab/optlab/opt/problems"
	"github.com/optlab/optlab/opt/theory"
)

func minimize(p problems.Objective, m opt.Method, options ...opt.Option) *opt.Trace {
	return opt.Must(opt.Minimize(p.Problem, p.Start, m, options...))
}

func decay() (r opt.Residuals, x, y []float64) {
	for i := range 40 {
		t := float64(i) / 8
		x, y = append(x, t), append(y, 3*math.Exp(-0.7*t)+0.08*math.Sin(37*t*t))
	}
	return opt.Residuals{M: len(x), Func: func(r, p []float64) {
		for i := range r {
			r[i] = p[0]*math.Exp(-p[1]*x[i]) - y[i]
		}
	}}, x, y
}

func wavy(t float64) float64 { return (t-2)*(t-2)/4 + 0.15*math.Sin(5*t+math.Pi) }

// hostile is text that would run or be replaced if it were not kept as text.
const hostile = "</script><b>__f__{a}{x|y}$z$"

type sample struct {
	name   string
	figure *Figure
}

// gallery has one figure of each kind.
func gallery() []sample {
	rosenbrock := problems.Rosenbrock()
	newton, bfgs := minimize(rosenbrock, opt.Newton{}), minimize(rosenbrock, opt.BFGS{})
	descent := minimize(rosenbrock, opt.GradientDescent{}, opt.MaxIter(3000))
	exact := opt.GradientDescent{Search: linesearch.Exact{}}
	barrier := opt.Problem{Func: func(x []float64) float64 {
		return 4*x[0] + 3*x[1] - math.Log(x[0]) - math.Log(x[1]) - math.Log(2-x[0]-x[1]) - math.Log(1.4-x[0])
	}}
	inside := opt.Must(opt.Minimize(barrier, []float64{1.2, 0.7}, opt.Newton{}))
	trust, simplex := opt.Must(opt.Minimize(barrier, []float64{1.2, 0.7}, opt.TrustRegion{})), opt.Must(opt.Minimize(barrier, []float64{1.2, 0.5}, opt.NelderMead{}))
	eigenvalues := []float64{1, 1.3, 2, 5, 5.5, 9, 14, 15, 20}
	cg := opt.Must(opt.SolveCG(mat.NewDiagDense(9, eigenvalues), []float64{1, 1, 1, 1, 1, 1, 1, 1, 1}))
	residuals, x, y := decay()
	lm := opt.Must(opt.LeastSquares(residuals, []float64{0.2, 4}, nil))
	cosh := opt.Problem{Func: func(x []float64) float64 { return math.Hypot(1, x[0]) }}
	origin := []float64{0, 0}
	var runs [][]*opt.Trace
	for _, p := range []problems.Objective{problems.A(), problems.B(), problems.D(), problems.R2(), rosenbrock} {
		runs = append(runs, opt.Must(opt.Compare(p.Problem, p.Start, []opt.Method{opt.BFGS{}, opt.NonlinearCG{}, opt.GradientDescent{}}, opt.MaxIter(500))))
	}
	return []sample{
		{"path", Path(newton, bfgs, descent).Title("Rosenbrock's valley").Point("x*", 1, 1)},
		{"convergence", Convergence(newton, bfgs).Against(Evaluations)},
		{"zigzag", Slider("γ", []float64{1, 2, 5, 10, 20}, func(gamma float64) *Figure {
			run := minimize(opt.Must(problems.Zigzag(gamma)), exact, opt.MaxIter(30))
			return Row(Path(run), Gap(0, run))
		}).StartAt(10)},
		{"box", Path(minimize(problems.A(), exact)).Window(-1, 6, -1, 4).AtStep(3)},
		{"regions", Path(trust).TrustRegions(trust)},
		{"simplices", Path(simplex).Simplices(simplex)},
		{"dikin", Path(inside).DikinEllipses(inside, 0, 1, 2).Window(-0.3, 2, -0.3, 2.2)},
		{"models", Path(newton).ModelEllipses(newton, 0, 2, 4, 8)},
		{"estimates", HessianEstimates(minimize(problems.R2(), opt.BFGS{})).StartAt(2)},
		{"one variable", Path(opt.Must(opt.Minimize(cosh, []float64{1.05}, opt.Newton{Pure: true}, opt.MaxIter(3))))},
		{"slice", Slider("c₁", []float64{0.01, 0.1, 0.3}, func(c1 float64) *Figure {
			return Slider("c₂", []float64{0.1, 0.4, 0.9}, func(c2 float64) *Figure {
				return Slice(wavy, nil, 5, Armijo(c1), Goldstein(0.25), Wolfe(c1, c2), StrongWolfe(c1, c2)).
					Search(linesearch.Backtracking{C1: c1, Initial: 4.8})
			})
		}).StartAt(0.1, 0.4)},
		{"line search", LineSearch(descent, 1, Armijo(0.1), StrongWolfe(1e-4, 0.9))},
		{"bound", Gap(0, descent).LogX().Bound("500/k", func(k float64) float64 { return 500 / k }).HLine("tolerance", 1e-2).Band("start", 1, 10, Gray)},
		{"check", Bound(shrinks(bfgs, 0.9))},
		{"balls", New("Unit balls").EqualAxes().NormBall("ℓ∞", origin, math.Inf(1), 1).NormBall("ℓ₂", origin, 2, 1).NormBall("ℓ₁", origin, 1, 1).
			Ellipse("P", origin, mat.NewSymDense(2, []float64{2, 1, 1, 3}), 1, Hollow).Arrow("−∇f", origin, []float64{1.4, 0.6})},
		{"regions", Contours(problems.B().Problem, 0, 6, 0, 4).Sublevel("f ≤ −2", problems.B().Problem, -2).
			Region("ring", func(x, y float64) bool { return math.Abs(math.Hypot(x-1.5, y-2)-0.8) < 0.2 })},
		{"basins", Basins(problems.QuarticSaddle().Problem, opt.Newton{Pure: true}, -2, 2, -1.6, 1.6)},
		{"spectrum", Spectrum(eigenvalues).LogX()},
		{"polynomial", CGPolynomial(cg, eigenvalues)},
		{"damping", Row(DampingPath(residuals, []float64{1, 1.5}), Damping(lm))},
		{"fit", Fit(x, y, func(t float64) float64 { return lm.X[0] * math.Exp(-lm.X[1]*t) })},
		{"profile", Profile(Evaluations, runs)},
		{"sparsity", Sparsity(opt.Must(problems.Poisson(6)))},
		{"awkward", Row(
			New("Gaps").Line(hostile, nil, []float64{1, math.NaN(), 0.01, 0.1, math.Inf(1), 0.3}).LogY().Text(hostile, 2, 0.3),
			New("Zero").Line("", nil, []float64{100, 1, 0}).LogY(),
			New("One value").Line("", nil, []float64{3}).LogY().Labels("αβγδ εκλμ φ′(t″) x̄ ᾱ", "‖∇²f(xₖ₊₁)‖ᵀ ⪯ √κ ℓ∞ xᵢⱼ ⁻¹"),
			New("Sixteen decades").Line("", []float64{1e9, 1e9 + 1e-3}, []float64{1, 1e-16}).LogY())},
	}
}

// shrinks checks that each step multiplies f by at most factor.
func shrinks(t *opt.Trace, factor float64) *theory.Report {
	return theory.CheckSteps("fₖ₊₁ ≤ c·fₖ", t, theory.AtMost, 0, func(_ int, from, to opt.Step) (left, right float64) {
		return to.F, factor * from.F
	})
}
