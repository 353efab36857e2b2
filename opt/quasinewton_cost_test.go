package opt_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/problems"
)

// cappedChain is (x₁ − 1)² + Σ(xᵢ₊₁ − xᵢ)² + (1 − x₁₀)² with 0 ≤ x₁…x₉ ≤ 0.9. Its
// minimum is 0.015, where seven variables rest on a bound with no force.
func cappedChain() opt.Problem {
	p := opt.Problem{Lower: make([]float64, 10), Upper: slices.Repeat([]float64{0.9}, 10)}
	p.Lower[9], p.Upper[9] = math.Inf(-1), math.Inf(1)
	p.FuncGrad = func(g, x []float64) (f float64) {
		chain := slices.Concat([]float64{1}, x, []float64{1})
		for i := range x {
			g[i] = 2 * (2*x[i] - chain[i] - chain[i+2])
		}
		return math.Pow(floats.Distance(chain[1:], chain[:11], 2), 2)
	}
	return p
}

// SciPy's L-BFGS-B takes 17 evaluations to bring the largest entry of the gradient to 10⁻⁶.
func TestEvaluationsInABox(t *testing.T) {
	for m, most := range map[opt.Method]int{opt.BFGS{}: 19, opt.LBFGS{}: 18, nil: 12} {
		trace := opt.Must(opt.Minimize(cappedChain(), make([]float64, 10), m, opt.GradTol(1e-6)))
		if !trace.Converged() || math.Abs(trace.F-0.015) > 1e-10 || trace.Evals.Func > most {
			t.Errorf("%v: f = %g after %d evaluations (%v), want 0.015 after at most %d", m, trace.F, trace.Evals.Func, trace.Status, most)
		}
	}
}

func TestInfiniteBoundsChangeNothing(t *testing.T) {
	open := cappedChain()
	open.Lower, open.Upper = nil, nil
	infinite := open
	infinite.Upper = slices.Repeat([]float64{math.Inf(1)}, 10)
	for _, m := range []opt.Method{opt.BFGS{}, opt.LBFGS{}, nil} {
		a := opt.Must(opt.Minimize(open, make([]float64, 10), m, opt.GradTol(1e-6)))
		b := opt.Must(opt.Minimize(infinite, make([]float64, 10), m, opt.GradTol(1e-6)))
		if a.Evals != b.Evals || !floats.EqualApprox(a.X, b.X, 1e-7) {
			t.Errorf("%v: %v after %v with no bounds, but %v after %v with infinite ones", m, a.X, a.Evals, b.X, b.Evals)
		}
	}
}

// randomBowl is ½xᵀAx − bᵀx with a condition number of a few hundred.
func randomBowl(rng *rand.Rand, n int) opt.Problem {
	var a mat.SymDense
	root, b := mat.NewDense(n, n, nil), make([]float64, n)
	root.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, root)
	a.SymOuterK(1, root)
	for i := range b {
		b[i] = rng.NormFloat64()
		a.SetSym(i, i, a.At(i, i)+0.1)
	}
	return opt.Problem{FuncGrad: func(g, x []float64) float64 {
		mat.NewVecDense(n, g).MulVec(&a, mat.NewVecDense(n, x))
		f := floats.Dot(g, x)/2 - floats.Dot(b, x)
		floats.Sub(g, b)
		return f
	}}
}

func TestQuasiNewtonSolvesBoxesWithoutRepeatingAPoint(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 60 {
		n := 2 + rng.IntN(20)
		bowl, width := randomBowl(rng, n), math.Pow(10, -2*rng.Float64())
		for _, m := range []opt.Method{opt.BFGS{}, opt.LBFGS{}, opt.LBFGS{Memory: 2}, nil} {
			p := opt.Problem{Lower: slices.Repeat([]float64{-width}, n), Upper: slices.Repeat([]float64{2 * width}, n)}
			seen := map[string]bool{}
			p.FuncGrad = func(g, x []float64) float64 {
				seen[fmt.Sprint(x)] = true
				return bowl.FuncGrad(g, x)
			}
			trace := opt.Must(opt.Minimize(p, make([]float64, n), m, opt.GradTol(1e-6)))
			if !trace.Converged() || trace.Evals.Func > len(seen) {
				t.Errorf("%v, n = %d: %v after %d evaluations at %d points", m, n, trace.Status, trace.Evals.Func, len(seen))
			}
		}
	}
}

func TestChosenBFGSEndsAQuadraticInAboutNSteps(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for range 40 {
		n := 2 + rng.IntN(7)
		trace := opt.Must(opt.Minimize(randomBowl(rng, n), make([]float64, n), nil, opt.GradTol(1e-9)))
		if !trace.Converged() || trace.Iterations() > n+3 {
			t.Errorf("n = %d: %v after %d steps", n, trace.Status, trace.Iterations())
		}
	}
}

func TestChosenBFGSKeepsTheSecantEquationAndWolfeConditions(t *testing.T) {
	p := problems.Rosenbrock().Problem
	p.Hess, p.HessVec, p.StructuredHess = nil, nil, nil
	trace := opt.Must(opt.Minimize(p, []float64{-1.2, 1}, nil, opt.GradTol(1e-6), opt.Record(opt.Matrices)))
	if trace.Method != "BFGS" || !strings.Contains(trace.Choice, "unlike the textbook's") || !trace.Converged() {
		t.Fatalf("%s ended as %v; the choice was %q", trace.Method, trace.Status, trace.Choice)
	}
	for k, after := range trace.Steps[1:] {
		before := trace.Steps[k]
		s, y := floats.SubTo(make([]float64, 2), after.X, before.X), floats.SubTo(make([]float64, 2), after.Grad, before.Grad)
		var hy mat.VecDense
		hy.MulVec(after.InvHess, mat.NewVecDense(2, y))
		if floats.Distance(hy.RawVector().Data, s, 2) > 1e-9*floats.Norm(s, 2) {
			t.Errorf("step %d: Hy = %v, but s = %v", k+1, hy.RawVector().Data, s)
		}
		if slope := floats.Dot(before.Grad, s); after.F > before.F+1e-4*slope || math.Abs(floats.Dot(after.Grad, s)) > -0.9*slope {
			t.Errorf("step %d breaks the Wolfe conditions", k+1)
		}
	}
}

// BenchmarkObstacle presses a membrane on a 120 × 120 grid against a bump.
func BenchmarkObstacle(b *testing.B) {
	const side = 120
	p := opt.Problem{Lower: make([]float64, side*side)}
	for i := range p.Lower {
		u, v := float64(i/side+1)/(side+1)-0.5, float64(i%side+1)/(side+1)-0.5
		p.Lower[i] = 0.3 - 3*(u*u+v*v)
	}
	p.FuncGrad = func(g, x []float64) float64 {
		floats.ScaleTo(g, 4, x)
		floats.Sub(g[side:], x[:len(x)-side])
		floats.Sub(g[:len(x)-side], x[side:])
		for i := 0; i < len(x); i += side {
			floats.Sub(g[i+1:i+side], x[i:i+side-1])
			floats.Sub(g[i:i+side-1], x[i+1:i+side])
		}
		return floats.Dot(g, x) / 2
	}
	for b.Loop() {
		trace := opt.Must(opt.Minimize(p, make([]float64, side*side), opt.LBFGS{}, opt.GradTol(1e-6)))
		b.ReportMetric(float64(trace.Evals.Func), "evals")
	}
}
