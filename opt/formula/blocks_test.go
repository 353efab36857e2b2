package formula_test

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/formula"
)

// Rows go through vector kernels and shared buffers, and a single point does not.
func TestRowsAgreeWithPoints(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	x := []float64{0, 1, -1, 2, 1e-300, 1e300, -1e300, 800, -800}
	for len(x) < 700 {
		x = append(x, 3*rng.NormFloat64())
	}
	same := func(a, b float64) bool {
		return a == b || math.IsNaN(a) && math.IsNaN(b) || math.Abs(a-b) <= 1e-12*math.Abs(b)+1e-14
	}
	for _, src := range []string{
		"a*exp(-b*x)", "a*x^b", "a*abs(x)^-b", "a*x^3 - b*x^-2", "a^x*b", "a/(1+exp(b*x))", "log(a*x)*b", "a + b + 0*x",
		"if(x < a, b*x, sqrt(x-a))", "max(a*x, b)", "(x-a)*(x-a)/(x-b)", "sin(a*x+b)*(x > 0)", "a*x^(100*b)", "x + 0*a*b",
	} {
		f := opt.Must(formula.Parse(src))
		res, point := opt.Must(f.Residuals(map[string][]float64{"x": x}, make([]float64, len(x)))), f.Problem()
		for _, p := range [][]float64{{0.7, 1.6}, {0, 3}, {2, 0}} {
			r, jac, grad := make([]float64, len(x)), mat.NewDense(len(x), 2, nil), make([]float64, 3)
			res.Func(r, p)
			res.Jac(jac, p)
			for i := range x {
				if v := point.FuncGrad(grad, []float64{p[0], p[1], x[i]}); !same(r[i], v) || !slices.EqualFunc(jac.RawRowView(i), grad[:2], same) {
					t.Fatalf("%s at %v, x = %v: %v and %v by rows, %v and %v alone", src, p, x[i], r[i], jac.RawRowView(i), v, grad[:2])
				}
			}
		}
	}
}

func tallFit(rows int) (opt.Residuals, []float64) {
	x := make([]float64, rows)
	for i := range x {
		x[i] = 250 * float64(i) / float64(rows)
	}
	f := opt.Must(formula.Parse("b1*exp(-b2*x) + b3*exp(-(x-b4)^2/b5^2) + b6*exp(-(x-b7)^2/b8^2)"))
	return opt.Must(f.Residuals(map[string][]float64{"x": x}, x)), []float64{99, 0.01, 100, 67, 23, 72, 179, 18}
}

func TestRowsAreTheSameOnAnyNumberOfThreads(t *testing.T) {
	res, p := tallFit(30_001)
	one, many := make([]float64, res.M), make([]float64, res.M)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	res.Func(one, p)
	runtime.GOMAXPROCS(4)
	res.Func(many, p)
	if !slices.Equal(one, many) || one[res.M-1] == 0 {
		t.Error("the residuals differ, or the last is missing")
	}
}

func BenchmarkResidualsAndJacobian(b *testing.B) {
	res, p := tallFit(4000)
	r, jac := make([]float64, res.M), mat.NewDense(res.M, len(p), nil)
	for b.Loop() {
		res.Func(r, p)
		res.Jac(jac, p)
	}
}
