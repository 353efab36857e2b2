package opt_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/linesearch"
)

// randomProblem is ½‖x‖²/4 + Σ log cosh(aᵢᵀx − bᵢ) + ripple·Σ cos(2xⱼ), which is
// strongly convex without the ripple, in a random box if boxed.
func randomProblem(random *rand.Rand, ripple float64, boxed bool) (p opt.Problem, x0 []float64) {
	n := 1 + random.IntN(6)
	normal := func(scale float64) []float64 {
		v := make([]float64, n)
		for i := range v {
			v[i] = scale * random.NormFloat64()
		}
		return v
	}
	var a [][]float64
	for range n {
		a = append(a, normal(1))
	}
	b := normal(2)
	p.Func = func(x []float64) (f float64) {
		for i, xi := range x {
			z := math.Abs(floats.Dot(a[i], x) - b[i])
			f += xi*xi/8 + z + math.Log1p(math.Exp(-2*z)) + ripple*math.Cos(2*xi)
		}
		return f
	}
	p.Grad = func(g, x []float64) {
		for i, xi := range x {
			floats.AddScaled(g, math.Tanh(floats.Dot(a[i], x)-b[i]), a[i])
			g[i] += xi/4 - 2*ripple*math.Sin(2*xi)
		}
	}
	p.Hess = func(h *mat.SymDense, x []float64) {
		for i, xi := range x {
			tanh := math.Tanh(floats.Dot(a[i], x) - b[i])
			h.SymRankOne(h, 1-tanh*tanh, mat.NewVecDense(n, a[i]))
			h.SetSym(i, i, h.At(i, i)+0.25-4*ripple*math.Cos(2*xi))
		}
	}
	if boxed {
		p.Lower, p.Upper = normal(1), make([]float64, n)
		for i := range n {
			p.Lower[i]--
			p.Upper[i] = p.Lower[i] + []float64{0, 0.5, 2, 2, math.Inf(1)}[random.IntN(5)]
		}
	}
	return p, normal(3)
}

// audited wraps p to count calls and to fail on any outside the box.
func audited(t *testing.T, p opt.Problem) (opt.Problem, *opt.Evals) {
	count, q := new(opt.Evals), p
	check := func(x []float64) {
		for i := range p.Lower {
			if !(p.Lower[i] <= x[i] && x[i] <= p.Upper[i]) {
				t.Fatalf("evaluated at %v, outside [%v, %v]", x, p.Lower, p.Upper)
			}
		}
	}
	q.Func = func(x []float64) float64 { count.Func++; check(x); return p.Func(x) }
	if p.Grad != nil {
		q.Grad = func(g, x []float64) { count.Grad++; check(x); p.Grad(g, x) }
	}
	if p.Hess != nil {
		q.Hess = func(h *mat.SymDense, x []float64) { count.Hess++; check(x); p.Hess(h, x) }
	}
	return q, count
}

// stationarity is ‖x − P(x − ∇f)‖₂, which is zero just where x is stationary.
func stationarity(p opt.Problem, x []float64) float64 {
	g := p.Gradient(x)
	for i := range p.Lower {
		g[i] = x[i] - min(max(x[i]-g[i], p.Lower[i]), p.Upper[i])
	}
	return floats.Norm(g, 2)
}

func TestContractsHoldForEveryPairing(t *testing.T) {
	searches := []linesearch.Search{
		nil, linesearch.Exact{}, linesearch.Backtracking{}, linesearch.Goldstein{},
		linesearch.Wolfe{}, linesearch.StrongWolfe{C2: 0.3}, linesearch.Constant{Step: 0.05},
	}
	scalings := [][2]float64{{1, 0}, {1e-15, 0}, {1e15, 0}, {1, 1e6}}
	for _, search := range searches {
		methods := searchingMethods(search)
		if search == nil {
			methods = everyMethod()
		}
		_, constant := search.(linesearch.Constant)
		eachMethod(t, methods, func(t *testing.T, m opt.Method) {
			for seed := range uint64(propertySeeds) {
				random := rand.New(rand.NewPCG(seed, 7))
				base, x0 := randomProblem(random, float64(random.IntN(2)), random.IntN(2) == 0)
				scaling := scalings[seed%4]
				p, tol := affine(base, scaling[0], scaling[1]), 1e-6
				switch random.IntN(4) {
				case 0:
					p.Hess = nil
				case 1:
					p.Hess, p.Grad, tol = nil, nil, 1e-3
				}
				limit := 20000
				if constant {
					limit = 200
				}
				name := fmt.Sprintf("seed %d", seed)
				trace := checkContracts(t, name, p, x0, m, opt.MaxIter(limit))

				_, walks := m.(opt.RandomWalk)
				if _, compares := m.(opt.NelderMead); (walks || compares) && scaling[1] != 0 {
					tol = 1e-3 // it has only values to go by
				}
				switch left := stationarity(base, trace.X); {
				case trace.Converged() && left > tol:
					t.Errorf("%s: converged with a gradient of %g: %v", name, left, trace.Status)
				case !trace.Converged() && !constant && (!walks || left < 1e-12):
					t.Errorf("%s: a gradient of %g is left after %d steps: %v", name, left, trace.Iterations(), trace.Status)
				}
			}
		})
	}
}

const propertySeeds = 16

// checkContracts runs m and checks what must be true of any trace.
func checkContracts(t *testing.T, name string, p opt.Problem, x0 []float64, m opt.Method, o ...opt.Option) *opt.Trace {
	watched, count := audited(t, p)
	start := slices.Clone(x0)
	trace := minimize(t, watched, start, m, o...)
	if trace.Evals != *count {
		t.Errorf("%s: the trace counts %+v, but the calls were %+v", name, trace.Evals, *count)
	}
	if !slices.Equal(start, x0) {
		t.Errorf("%s: the start was modified", name)
	}
	if trace.F != p.Func(trace.X) {
		t.Errorf("%s: F = %g does not belong to X", name, trace.F)
	}
	for k, s := range trace.Steps {
		if s.F < trace.F-1e-13*math.Abs(trace.F)-1e-13*(trace.Steps[0].F-trace.F) {
			t.Fatalf("%s: step %d has f = %.17g, below F = %.17g", name, k, s.F, trace.F)
		}
		if k > 0 && !s.Event.Has(opt.Projected) {
			want := floats.AddScaledTo(make([]float64, len(x0)), trace.Steps[k-1].X, s.Size, s.Dir)
			if !floats.EqualApprox(s.X, want, 1e-14) {
				t.Errorf("%s: step %d is at %v, not at x + td = %v", name, k, s.X, want)
			}
		}
	}
	again := minimize(t, p, x0, m, o...)
	if !slices.Equal(again.X, trace.X) || again.Evals != trace.Evals || again.Status != trace.Status {
		t.Errorf("%s: a second run differs", name)
	}
	return trace
}
