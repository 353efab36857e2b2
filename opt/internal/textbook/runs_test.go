package textbook_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/formula"
)

const (
	// tolerance is the relative difference allowed between two ways to round one formula.
	tolerance = 1e-7
	// firstSteps is how many steps of a run are checked, and starts how many runs.
	firstSteps, starts = 12, 30
	// nearEnd is the fall in ‖∇f‖ after which steps are not checked, since rounding
	// and the tests for convergence begin to have a say.
	nearEnd = 1e-5
)

// An objective has a gradient and a dense Hessian.
type objective struct {
	opt.Problem
	n int
}

// chain returns Σ term(xᵢ, xᵢ₊₁, wᵢ), where the term is a formula in A, B and W.
// The weights differ, so that no symmetry can hide an error.
func chain(n int, term string) objective {
	terms := make([]string, n-1)
	for i := range terms {
		terms[i] = strings.NewReplacer("A", fmt.Sprint("x", i+1), "B", fmt.Sprint("x", i+2), "W", fmt.Sprint(1+float64(i%7)/2)).Replace(term)
	}
	p := opt.Must(formula.Parse(strings.Join(terms, " + "))).Problem()
	return objective{opt.Problem{Func: p.Func, Grad: p.Grad, Hess: p.Hess}, n}
}

// convex is far from quadratic, and its Hessian is positive definite everywhere.
func convex(n int) objective { return chain(n, "W*exp(A - B/2) + 3*(A + B - W)^2 + B^4/W") }

// wavy has a Hessian that is often indefinite, and a quadratic model that is often poor.
func wavy(n int) objective { return chain(n, "W*(B - A^2)^2 + (1 - A)^2 + 2*sin(W*A + B)") }

func (o objective) gradient(x vector) vector {
	g := make(vector, o.n)
	o.Grad(g, x)
	return g
}

func (o objective) hessian(x vector) *mat.SymDense {
	h := mat.NewSymDense(o.n, nil)
	o.Hess(h, x)
	return h
}

// byProducts returns the problem with HessVec in place of Hess.
func (o objective) byProducts() opt.Problem {
	return opt.Problem{Func: o.Func, Grad: o.Grad, HessVec: func(dst, x, v vector) { copy(dst, apply(o.hessian(x), v)) }}
}

// A move is step k of a run, which led from before to after.
type move struct {
	*testing.T
	k             int
	steps         []opt.Step
	before, after opt.Step
}

// secant returns the s and y of step k.
func (m move) secant(k int) (s, y vector) {
	return minus(m.steps[k].X, m.steps[k-1].X), minus(m.steps[k].Grad, m.steps[k-1].Grad)
}

func (m move) require(ok bool, format string, args ...any) {
	m.Helper()
	if !ok {
		m.Fatalf("step %d: %s", m.k, fmt.Sprintf(format, args...))
	}
}

func (m move) sameNumber(name string, got, want float64) {
	m.Helper()
	m.require(math.Abs(got-want) <= tolerance*math.Abs(want), "%s is %v, want %v", name, got, want)
}

func (m move) sameVector(name string, got, want vector) {
	m.Helper()
	m.require(len(got) == len(want) && norm(minus(got, want)) <= tolerance*norm(want), "%s is\n%v, want\n%v", name, got, want)
}

func (m move) sameMatrix(name string, got, want mat.Matrix) {
	m.Helper()
	m.sameVector(name, mat.DenseCopyOf(got).RawMatrix().Data, mat.DenseCopyOf(want).RawMatrix().Data)
}

func (m move) flagged(event opt.Event, want bool) {
	m.Helper()
	m.require(m.after.Event.Has(event) == want, "the events are %q, but %q should be %v", m.after.Event, event, want)
}

var recording = []opt.Option{opt.MaxIter(firstSteps), opt.Record(opt.Matrices)}

// eachMove solves from seeded starts in [−2, 2]ⁿ, and calls check with each early step.
// It first checks what all methods share: x ← x + td, and the gradient there.
func eachMove(t *testing.T, n int, gradient func(x vector) vector, run func(x0 vector) (*opt.Trace, error), check func(move)) {
	checked := 0
	for seed := range uint64(starts) {
		random, x0 := rand.New(rand.NewPCG(seed, 1)), make(vector, n)
		for i := range x0 {
			x0[i] = 4*random.Float64() - 2
		}
		t.Run(fmt.Sprint("start ", seed), func(t *testing.T) {
			tr, err := run(x0)
			if err != nil {
				t.Fatal(err)
			}
			for k := 1; k < len(tr.Steps) && tr.Steps[k-1].GradNorm > nearEnd*tr.Steps[0].GradNorm; k++ {
				m := move{t, k, tr.Steps, tr.Steps[k-1], tr.Steps[k]}
				m.sameVector("x", m.after.X, plus(m.before.X, times(m.after.Size, m.after.Dir)))
				m.sameVector("the gradient", m.before.Grad, gradient(m.before.X))
				m.sameNumber("the slope", m.after.Slope, dot(m.before.Grad, m.after.Dir))
				check(m)
				checked++
			}
			if tr.Iterations() == 0 {
				t.Errorf("the run made no step. %v", tr.Status)
			}
		})
	}
	t.Logf("%d steps checked", checked)
}

// eachMove minimises p, which is o or a form of it.
func (o objective) eachMove(t *testing.T, p opt.Problem, method opt.Method, check func(move)) {
	eachMove(t, o.n, o.gradient, func(x0 vector) (*opt.Trace, error) { return opt.Minimize(p, x0, method, recording...) }, check)
}

// cases notes which branches of a rule the runs have taken.
type cases map[string]bool

// expect fails the test, when it ends, unless each named branch was taken.
func expect(t *testing.T, names ...string) cases {
	seen := cases{}
	t.Cleanup(func() {
		for _, name := range names {
			if !seen[name] && !t.Failed() {
				t.Errorf("no step was of the case %q, so it went unchecked", name)
			}
		}
	})
	return seen
}
