package opt_test

import (
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/formula"
	"github.com/optlab/optlab/opt/linesearch"
)

func ExampleMinimize() {
	p := opt.Problem{
		Func: func(x []float64) float64 { return math.Exp(x[0]) - 3*x[0] },
		Grad: func(grad, x []float64) { grad[0] = math.Exp(x[0]) - 3 },
	}
	trace, err := opt.Minimize(p, []float64{0}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.8f %v\n%s\n", trace.X, trace.Converged(), trace.Choice)
	// Output:
	// [1.09861229] true
	// BFGS, because there is no Hessian, and a dense estimate of one is cheap at this size; unlike the textbook's, this one rescales its estimate and fits it to several steps at once (n = 1).
}

func ExampleMinimize_box() {
	p := opt.Must(formula.Parse("(x - 3)^2 + (y - x)^2 + (z - y)^2")).Problem()
	p.Lower, p.Upper = []float64{0, 0, 1}, []float64{2, 5, 1} // z is fixed at 1
	trace := opt.Must(opt.Minimize(p, []float64{0, 0, 1}, opt.LBFGS{}))
	fmt.Printf("%.4f %v\n", trace.X, trace.Converged())
	// Output: [2.0000 1.5000 1.0000] true
}

func ExampleCompare() {
	p := opt.Must(formula.Parse("3 + (x1 - 1.5*x2)^2 + (x2 - 2)^2")).Problem()
	methods := []opt.Method{opt.NonlinearCG{Search: linesearch.Exact{}}, opt.Newton{}}
	for _, trace := range opt.Must(opt.Compare(p, []float64{0.5, 0.5}, methods)) {
		fmt.Println(trace.Method, trace.Iterations())
	}
	// Output:
	// CG, PR+ (exact) 2
	// Newton 1
}

// A direction rule of your own gets the line search, the box and the trace.
func ExampleDescent() {
	momentum := opt.Descent{Name: "Momentum", Direction: func(dir []float64, s *opt.State) {
		for i := range dir {
			dir[i] = 0.5*dir[i] - s.Grad[i]
		}
	}}
	p := opt.Must(formula.Parse("3 + (x1 - 1.5*x2)^2 + (x2 - 2)^2")).Problem()
	trace := opt.Must(opt.Minimize(p, []float64{0, 0}, momentum))
	fmt.Printf("%s %.4f %v\n", trace.Method, trace.X, trace.Converged())
	// Output: Momentum [3.0000 2.0000] true
}

// harmonic takes the steps 1, 1/2, 1/3, … along the gradient, with no search.
type harmonic struct{}

func (harmonic) Start(s *opt.State) (func() error, error) {
	d := make([]float64, len(s.X))
	return func() error {
		for i, g := range s.Grad {
			d[i] = -g
		}
		return s.Move(d, 1/float64(s.Iter+1))
	}, nil
}

func ExampleMethod() {
	p := opt.Must(formula.Parse("(x - 1)^2")).Problem()
	trace := opt.Must(opt.Minimize(p, []float64{5}, harmonic{}))
	fmt.Println(trace.Method, trace.X, trace.Iterations())
	// Output: harmonic [1] 2
}

func ExampleNewton() {
	p := opt.Must(formula.Parse("exp(x + 3*y - 0.1) + exp(x - 3*y - 0.1) + exp(-x - 0.1)")).Problem()
	m := opt.Newton{Search: linesearch.Backtracking{C1: 0.1, Shrink: 0.7}}
	trace := opt.Must(opt.Minimize(p, []float64{-1, 1}, m, opt.DecrementTol(1e-14)))
	fmt.Printf("%.10f\n%v\n", trace.F, trace.Status)
	// Output:
	// 2.5592666967
	// Converged: the Newton decrement is within tolerance.
}

// From a start on the ridge, Newton ends at the saddle and TrustRegion leaves it.
func ExampleTrustRegion() {
	p := opt.Must(formula.Parse("x^4/4 - x^2/2 + y^2/2")).Problem()
	for _, m := range []opt.Method{opt.Newton{}, opt.TrustRegion{}} {
		trace := opt.Must(opt.Minimize(p, []float64{0, 1}, m))
		fmt.Printf("%s: f = %.2f, converged: %v\n", trace.Method, trace.F, trace.Converged())
	}
	// Output:
	// Newton: f = 0.00, converged: false
	// Trust region: f = -0.25, converged: true
}

// On a quadratic in n variables, n exact steps find the inverse Hessian.
func ExampleDFP() {
	p := opt.Must(formula.Parse("3 + (x1 - 1.5*x2)^2 + (x2 - 2)^2")).Problem()
	trace := opt.Must(opt.Minimize(p, []float64{0.5, 0.5}, opt.DFP{Search: linesearch.Exact{}}))
	fmt.Printf("%.3f\n", mat.Formatted(trace.InvHess))
	// Output:
	// ⎡1.625  0.750⎤
	// ⎣0.750  0.500⎦
}

// A run can go on from where another stopped, with what it had learnt.
func ExampleBFGS() {
	p := opt.Must(formula.Parse("100*(y - x^2)^2 + (1 - x)^2")).Problem()
	first := opt.Must(opt.Minimize(p, []float64{-1.2, 1}, opt.BFGS{}, opt.MaxIter(10)))
	second := opt.Must(opt.Minimize(p, first.X, opt.BFGS{InvHess: first.InvHess}))
	fmt.Printf("%v %v %.6f\n", first.Converged(), second.Converged(), second.X)
	// Output: false true [1.000000 1.000000]
}

func ExampleGradientDescent() {
	p := opt.Must(formula.Parse("3 + (x1 - 1.5*x2)^2 + (x2 - 2)^2")).Problem()
	trace := opt.Must(opt.Minimize(p, []float64{0, 0}, opt.GradientDescent{Search: linesearch.Exact{}}))
	fmt.Printf("%s: %.4f\n", trace.Method, trace.X)
	// Output: Gradient descent (exact): [3.0000 2.0000]
}

func ExampleSteepestDescent() {
	p := opt.Must(formula.Parse("3 + (x1 - 1.5*x2)^2 + (x2 - 2)^2")).Problem()
	trace := opt.Must(opt.Minimize(p, []float64{0, 0}, opt.SteepestDescent{P: mat.NewDiagDense(2, []float64{2, 6.5})}))
	fmt.Printf("%s: %.4f\n", trace.Method, trace.X)
	// Output: Steepest descent, P-norm: [3.0000 2.0000]
}

func ExampleRandomWalk() {
	p := opt.Must(formula.Parse("3 + (x1 - 1.5*x2)^2 + (x2 - 2)^2")).Problem()
	trace := opt.Must(opt.Minimize(p, []float64{0, 0}, opt.RandomWalk{Seed: 1}))
	fmt.Printf("%s: %.4f\n", trace.Method, trace.X)
	// Output: Random walk: [3.0000 2.0000]
}

func ExampleDiagonalNewton() {
	p := opt.Must(formula.Parse("3 + (x1 - 1.5*x2)^2 + (x2 - 2)^2")).Problem()
	trace := opt.Must(opt.Minimize(p, []float64{0, 0}, opt.DiagonalNewton{}))
	fmt.Printf("%s: %.4f\n", trace.Method, trace.X)
	// Output: Diagonal Newton: [3.0000 2.0000]
}

func ExampleNonlinearCG() {
	p := opt.Must(formula.Parse("3 + (x1 - 1.5*x2)^2 + (x2 - 2)^2")).Problem()
	trace := opt.Must(opt.Minimize(p, []float64{0, 0}, opt.NonlinearCG{Beta: opt.HagerZhang}))
	fmt.Printf("%s: %.4f\n", trace.Method, trace.X)
	// Output: CG, Hager–Zhang: [3.0000 2.0000]
}

func ExampleNewtonCG() {
	p := opt.Must(formula.Parse("3 + (x1 - 1.5*x2)^2 + (x2 - 2)^2")).Problem()
	trace := opt.Must(opt.Minimize(p, []float64{0, 0}, opt.NewtonCG{}))
	fmt.Printf("%s: %.4f\n", trace.Method, trace.X)
	// Output: Newton-CG: [3.0000 2.0000]
}

func ExampleBroyden() {
	p := opt.Must(formula.Parse("3 + (x1 - 1.5*x2)^2 + (x2 - 2)^2")).Problem()
	trace := opt.Must(opt.Minimize(p, []float64{0, 0}, opt.Broyden{}))
	fmt.Printf("%s: %.4f\n", trace.Method, trace.X)
	// Output: Broyden: [3.0000 2.0000]
}

func ExampleSR1() {
	p := opt.Must(formula.Parse("3 + (x1 - 1.5*x2)^2 + (x2 - 2)^2")).Problem()
	trace := opt.Must(opt.Minimize(p, []float64{0, 0}, opt.SR1{}))
	fmt.Printf("%s: %.4f\n", trace.Method, trace.X)
	// Output: SR1: [3.0000 2.0000]
}

func ExampleLBFGS() {
	p := opt.Must(formula.Parse("3 + (x1 - 1.5*x2)^2 + (x2 - 2)^2")).Problem()
	trace := opt.Must(opt.Minimize(p, []float64{0, 0}, opt.LBFGS{Memory: 5}))
	fmt.Printf("%s: %.4f\n", trace.Method, trace.X)
	// Output: L-BFGS, m = 5: [3.0000 2.0000]
}
