package formula_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/formula"
)

func derivatives(p opt.Problem, x []float64) ([]float64, *mat.SymDense) {
	grad, hess := make([]float64, len(x)), mat.NewSymDense(len(x), nil)
	p.Grad(grad, x)
	p.Hess(hess, x)
	return grad, hess
}

func TestDerivativesMatchDifferences(t *testing.T) {
	sources := []string{"x/y", "x^y", "y^x^y", "x^x*y", "2^(x*y)", "(x-y)^3", "(x*y)*(x*y)", "-x*y-y/(x+y)", "abs(x-y)*x",
		"pow(x, y)", "min(x^2, y^3)*y", "max(x*y, x^3, y^2)", "if(x < y, x*y^2, log(-x))", "(x > y)*x + sign(x-y)*y^2", "lgamma(-x*y-1)", "lgamma(50*x*y)"}
	for name := range strings.FieldsSeq("exp expm1 log ln log1p log2 log10 sqrt sin cos tan asin acos atan " +
		"arcsin arccos arctan sinh cosh tanh erf abs lgamma") {
		sources = append(sources, name+"(x*y+x^2)")
	}
	x, v := []float64{0.4, 0.7}, []float64{2, -3}
	for _, src := range sources {
		p := opt.Must(formula.Parse(src)).Problem()
		grad, hess := derivatives(p, x)
		if want := fd.Gradient(nil, p.Func, x, &fd.Settings{Formula: fd.Central}); !floats.EqualApprox(grad, want, 1e-8) {
			t.Errorf("%s: gradient %v, want %v", src, grad, want)
		}
		want := mat.NewDense(2, 2, nil)
		fd.Jacobian(want, p.Grad, x, &fd.JacobianSettings{Formula: fd.Central})
		if !mat.EqualApprox(hess, want, 1e-7) {
			t.Errorf("%s: Hessian\n%v, want\n%v", src, mat.Formatted(hess), mat.Formatted(want))
		}
		product, diag := make([]float64, 2), make([]float64, 2)
		p.HessVec(product, x, v)
		p.HessDiag(diag, x)
		for i := range x {
			if math.Abs(product[i]-hess.At(i, 0)*v[0]-hess.At(i, 1)*v[1]) > 1e-12 || diag[i] != hess.At(i, i) {
				t.Errorf("%s: product %v or diagonal %v disagrees with the Hessian", src, product, diag)
			}
		}
	}
}

func TestAwkwardPoints(t *testing.T) {
	for _, c := range []struct {
		src              string
		x, first, second float64
	}{
		{"x^2", 0, 0, 2}, {"x^2", -3, -6, 2}, {"x^(1+1)", -3, -6, 2}, {"x^3", -2, 12, -12}, {"x^-1", -2, -0.25, -0.25},
		{"x^1", 0, 1, 0}, {"x^0", 0, 0, 0}, {"0^x", 2, 0, 0}, {"x", 5, 1, 0}, {"abs(x)", 0, 0, 0},
		{"1/(1+exp(x))", 800, 0, 0}, {"tanh(x)", 800, 0, 0}, {"sqrt(0*x)", 1, 0, 0},
	} {
		grad, hess := derivatives(opt.Must(formula.Parse(c.src)).Problem(), []float64{c.x})
		if grad[0] != c.first || hess.At(0, 0) != c.second {
			t.Errorf("%s at %v: derivatives %v and %v, want %v and %v", c.src, c.x, grad[0], hess.At(0, 0), c.first, c.second)
		}
	}
}

func TestSharedBetweenGoroutines(t *testing.T) {
	p := opt.Must(formula.Parse("x^3*y")).Problem()
	var wg sync.WaitGroup
	for k := range 8 {
		wg.Go(func() {
			x := float64(k)
			for range 2000 {
				if grad, hess := derivatives(p, []float64{x, 1}); grad[1] != x*x*x || hess.At(0, 0) != 6*x {
					t.Errorf("at x = %v: gradient %v", x, grad)
					return
				}
			}
		})
	}
	wg.Wait()
}

func TestResiduals(t *testing.T) {
	f := opt.Must(formula.Parse("a*t^b + (-a)^k"))
	columns := map[string][]float64{"t": {0, 1, 2}, "k": {2, 2, 1}, "unused": {math.NaN()}}
	y := []float64{1, 1, 1}
	res := opt.Must(f.Residuals(columns, y))
	if got := opt.Must(f.Predict(columns, []float64{3, 2})); !slices.Equal(got, []float64{9, 12, 9}) {
		t.Errorf("predictions %v", got)
	}
	columns["t"][1], y[1] = 99, 99 // the problem has its own copy

	r, jac := make([]float64, res.M), mat.NewDense(res.M, 2, nil)
	res.Func(r, []float64{3, 2})
	res.Jac(jac, []float64{3, 2})
	want := mat.NewDense(3, 2, []float64{6, 0, 7, 0, 3, 12 * math.Ln2})
	if !slices.Equal(r, []float64{8, 11, 8}) || !mat.EqualApprox(jac, want, 1e-15) {
		t.Errorf("residuals %v, Jacobian\n%v", r, mat.Formatted(jac))
	}
}

func TestBadData(t *testing.T) {
	type columns = map[string][]float64
	f := opt.Must(formula.Parse("a*t"))
	fit := func(c columns, y ...float64) error { _, err := f.Residuals(c, y); return err }
	_, predictErr := f.Predict(columns{"t": {1}}, nil)
	for says, err := range map[string]error{
		"y is empty":     fit(columns{"t": {}}),
		"t has 1 rows":   fit(columns{"t": {1}}, 1, 2),
		"t[1] is NaN":    fit(columns{"t": {1, math.NaN()}}, 1, 2),
		"y[0] is +Inf":   fit(columns{"t": {1}}, math.Inf(1)),
		"no parameter":   fit(columns{"t": {1}, "a": {1}}, 1),
		"parameters [a]": predictErr,
	} {
		if !errors.Is(err, opt.ErrArgument) || !strings.Contains(err.Error(), says) {
			t.Errorf("got %v, want %q", err, says)
		}
	}
}
