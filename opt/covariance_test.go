package opt_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/formula"
)

// withDerivatives returns p with all its derivatives, with its gradient, and with none.
func withDerivatives(p opt.Problem) []opt.Problem {
	return []opt.Problem{p, {Func: p.Func, Grad: p.Grad, Lower: p.Lower, Upper: p.Upper}, {Func: p.Func, Lower: p.Lower, Upper: p.Upper}}
}

// A line's intercept and slope, in any units and far from the origin, with a curved
// likelihood whose Hessian at the minimum is known.
func TestStdErrInAnyUnits(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 5))
	for range 200 {
		sa, sb, far := math.Pow(10, 12*rng.Float64()-6), math.Pow(10, 12*rng.Float64()-6), math.Pow(10, 4*rng.Float64())
		a, b, offset := sa*float64(rng.IntN(2))*100, sb*rng.NormFloat64(), math.Pow(10, 6*rng.Float64())
		u, v := fmt.Sprintf("((a-%g)/%g + %g*(b-%g)/%g)", a, sa, far, b, sb), fmt.Sprintf("((b-%g)/%g)", b, sb)
		p := opt.Must(formula.Parse(fmt.Sprintf("%g + 100*exp(%s/10) - 10*%[2]s + cosh(%s)", offset, u, v))).Problem()
		for k, p := range withDerivatives(p) {
			got, err := (&opt.Trace{X: []float64{a, b}, Problem: p}).StdErr()
			if want := sa * math.Hypot(1, far); err != nil || !(math.Abs(got[0]/want-1) < 1e-3 && math.Abs(got[1]/sb-1) < 1e-3) {
				t.Fatalf("%s, form %d: got %v, %v, want %g and %g", p.Name, k, got, err, want, sb)
			}
		}
	}
}

func TestStdErrWhereThereIsNone(t *testing.T) {
	inf, nan := math.Inf(1), math.NaN()
	for _, c := range []struct {
		f                     string
		x, lower, upper, want []float64
	}{
		{"(x+y-3)^2 + z^2/2", []float64{1, 2, 0}, nil, nil, []float64{inf, inf, 1}},
		{"(x*y-2)^2 + z^2/2", []float64{1, 2, 0}, nil, nil, []float64{inf, inf, 1}},
		{"0*x + 2*y^2", []float64{1, 0}, nil, nil, []float64{inf, 0.5}},
		{"x + (y-x)^2/2 + z^2", []float64{0, 0, 5}, []float64{0, -1, 5}, []float64{1, 1, 5}, []float64{nan, 1, 0}},
		{"x^2/2 + y^2/2", []float64{0, 0}, []float64{-1e-5, -1}, nil, []float64{1, 1}},
	} {
		p := opt.Must(formula.Parse(c.f)).Problem()
		p.Lower, p.Upper = c.lower, c.upper
		for k, p := range withDerivatives(p) {
			if got, err := (&opt.Trace{X: c.x, Problem: p}).StdErr(); err != nil || fmt.Sprintf("%.4g", got) != fmt.Sprintf("%.4g", c.want) {
				t.Errorf("%s, form %d: got %v, %v, want %v", c.f, k, got, err, c.want)
			}
		}
	}
	saddle := opt.Must(formula.Parse("x^2 + y^2 - 3*x*y")).Problem()
	if _, err := (&opt.Trace{X: []float64{0, 0}, Problem: saddle}).Covariance(); !errors.Is(err, opt.ErrNotPositiveDefinite) {
		t.Error(err)
	}
	if _, err := (&opt.Trace{X: []float64{0}}).Covariance(); !errors.Is(err, opt.ErrArgument) {
		t.Error(err)
	}
}

func TestCovarianceOfALeastSquaresRunIsItsFit(t *testing.T) {
	line := opt.Must(formula.Parse("a + b*x"))
	run := opt.Must(opt.LeastSquares(opt.Must(line.Residuals(map[string][]float64{"x": {1, 2, 3}}, []float64{1, 3, 4})), []float64{0, 0}, nil))
	if !mat.Equal(opt.Must(run.Covariance()), run.Fit.Covariance) {
		t.Error("they differ")
	}
}

func ExampleTrace_StdErr() {
	// The negative log-likelihood of a rate, given 25 events in 10 hours.
	p := opt.Problem{Func: func(x []float64) float64 { return 10*x[0] - 25*math.Log(x[0]) }}
	run := opt.Must(opt.Minimize(p, []float64{1}, nil))
	fmt.Printf("%.3f ± %.3f an hour\n", run.X[0], opt.Must(run.StdErr())[0])
	// Output: 2.500 ± 0.500 an hour
}
