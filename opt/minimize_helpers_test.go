package opt_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/formula"
	"github.com/optlab/optlab/opt/linesearch"
)

const banana = "100*(x2-x1^2)^2 + (1-x1)^2"

var bananaStart = []float64{-1.2, 1}

// typed returns the problem of a formula, with exact derivatives.
func typed(src string) opt.Problem { return opt.Must(formula.Parse(src)).Problem() }

// gradientOnly and valueOnly strip a problem of derivatives.
func gradientOnly(p opt.Problem) opt.Problem {
	return opt.Problem{Func: p.Value, Grad: func(g, x []float64) { copy(g, p.Gradient(x)) }, Lower: p.Lower, Upper: p.Upper}
}

func valueOnly(p opt.Problem) opt.Problem {
	return opt.Problem{Func: p.Value, Lower: p.Lower, Upper: p.Upper}
}

// affine returns scale·f + shift.
func affine(p opt.Problem, scale, shift float64) opt.Problem {
	q := opt.Problem{Lower: p.Lower, Upper: p.Upper}
	q.Func = func(x []float64) float64 { return scale*p.Func(x) + shift }
	if p.Grad != nil {
		q.Grad = func(g, x []float64) {
			p.Grad(g, x)
			for i := range g {
				g[i] *= scale
			}
		}
	}
	if p.Hess != nil {
		q.Hess = func(h *mat.SymDense, x []float64) {
			p.Hess(h, x)
			h.ScaleSym(scale, h)
		}
	}
	return q
}

// searchingMethods returns every method that searches a line, set to use search.
func searchingMethods(search linesearch.Search) []opt.Method {
	ms := []opt.Method{
		opt.GradientDescent{Search: search},
		opt.SteepestDescent{Norm: opt.L1, Search: search}, opt.SteepestDescent{Norm: opt.LInf, Search: search},
		opt.DiagonalNewton{Search: search}, opt.Newton{Search: search}, opt.NewtonCG{Search: search},
		opt.Broyden{Search: search}, opt.SR1{Search: search}, opt.DFP{Search: search},
		opt.BFGS{Search: search}, opt.LBFGS{Search: search},
	}
	for rule := opt.PolakRibierePlus; rule <= opt.HagerZhang; rule++ {
		ms = append(ms, opt.NonlinearCG{Beta: rule, Search: search})
	}
	return ms
}

// gradientMethods is every method that follows gradients, with nil among them.
func gradientMethods() []opt.Method { return append(searchingMethods(nil), opt.TrustRegion{}, nil) }

func everyMethod() []opt.Method { return append(gradientMethods(), opt.RandomWalk{}, opt.NelderMead{}) }

func eachMethod(t *testing.T, ms []opt.Method, test func(t *testing.T, m opt.Method)) {
	t.Helper()
	for _, m := range ms {
		t.Run(fmt.Sprint(m), func(t *testing.T) { test(t, m) })
	}
}

func minimize(t *testing.T, p opt.Problem, x0 []float64, m opt.Method, o ...opt.Option) *opt.Trace {
	t.Helper()
	trace, err := opt.Minimize(p, x0, m, o...)
	if err != nil {
		t.Fatal(err)
	}
	return trace
}

func within(got, want []float64, tol float64) bool {
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tol) {
			return false
		}
	}
	return len(got) == len(want)
}

func wantMinimum(t *testing.T, trace *opt.Trace, tol float64, want ...float64) {
	t.Helper()
	if !trace.Converged() || !within(trace.X, want, tol) {
		t.Errorf("ended at %v after %d steps, want %v ± %g: %v", trace.X, trace.Iterations(), want, tol, trace.Status)
	}
}

func countEvents(trace *opt.Trace, e opt.Event) (n int) {
	for _, s := range trace.Steps {
		if s.Event.Has(e) {
			n++
		}
	}
	return n
}
