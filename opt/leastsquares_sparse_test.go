package opt_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/sparse"
)

// bentSystem is r = Au − y with uⱼ = xⱼ + bend·sin xⱼ, and a sparse Jacobian.
func bentSystem(a *sparse.CSR, y []float64, bend float64) opt.Residuals {
	_, n := a.Dims()
	indptr, indices, data := a.Raw()
	columns := make([]int, len(indices))
	for k, j := range indices {
		columns[k] = int(j)
	}
	jac, u := opt.Must(sparse.NewCSR(len(y), n, indptr, columns, data)), make([]float64, n)
	return opt.Residuals{
		M: len(y),
		Func: func(r, x []float64) {
			for j, v := range x {
				u[j] = v + bend*math.Sin(v)
			}
			a.MulVec(r, u)
			floats.Sub(r, y)
		},
		SparseJac: func(x []float64) *sparse.CSR {
			_, _, values := jac.Raw()
			for k, j := range indices {
				values[k] = data[k] * (1 + bend*math.Cos(x[j]))
			}
			return jac
		},
	}
}

// bandedData returns 2n equations in n unknowns, each with entries near the diagonal.
// place says which column an entry goes to. If total is set, the last row is full.
func bandedData(seed uint64, n int, total bool, place func(j int) []int) (*sparse.CSR, []float64) {
	rng := rand.New(rand.NewPCG(seed, 5))
	var is, js []int
	var vs []float64
	add := func(i, j int, v float64) {
		for _, k := range place(j) {
			is, js, vs = append(is, i), append(js, k), append(vs, v)
		}
	}
	y := make([]float64, 2*n)
	for j := range n {
		add(j, j, 1)
		for range 3 {
			add(n+j, min(j+rng.IntN(5), n-1), rng.NormFloat64())
		}
		if y[j], y[n+j] = rng.NormFloat64(), rng.NormFloat64(); total {
			add(2*n-1, j, 0.05)
		}
	}
	return opt.Must(sparse.FromTriplets(2*n, n, is, js, vs)), y
}

func inPlace(j int) []int { return []int{j} }

func convergedFit(t *testing.T, r opt.Residuals, n int, m opt.LeastSquaresMethod) *opt.Trace {
	t.Helper()
	trace, err := opt.LeastSquares(r, make([]float64, n), m)
	if err != nil || !trace.Converged() {
		t.Fatalf("error %v, and the trace\n%v", err, trace)
	}
	return trace
}

func TestSparseFitsMatchDenseOnes(t *testing.T) {
	for seed := range uint64(8) {
		n := []int{20, 240}[min(seed, 1)]
		a, y := bandedData(seed, n, false, inPlace)
		given := bentSystem(a, y, 0.5)
		if seed%2 == 1 {
			given.Lower, given.Upper = slices.Repeat([]float64{-0.3}, n), slices.Repeat([]float64{0.4}, n)
			given.Lower[3], given.Upper[3] = 0.1, 0.1
			plain := given.Func
			given.Func = func(r, x []float64) {
				if slices.Min(x) < -0.3 || slices.Max(x) > 0.4 || x[3] != 0.1 {
					t.Fatal("r was evaluated outside the box")
				}
				plain(r, x)
			}
		}
		dense, differenced := given, given
		dense.SparseJac, dense.Jac = nil, func(jac *mat.Dense, x []float64) { given.SparseJac(x).DoNonZero(jac.Set) }
		differenced.SparseJac, differenced.Sparsity = nil, a
		method := []opt.LeastSquaresMethod{nil, opt.GaussNewton{}}[seed/2%2]
		want := convergedFit(t, dense, n, method)
		for tol, r := range map[float64]opt.Residuals{1e-9: given, 1e-6: differenced} {
			got := convergedFit(t, r, n, method)
			if !floats.EqualApprox(got.X, want.X, tol) || got.Fit.Rank != want.Fit.Rank || !mat.EqualApprox(got.Fit.Covariance, want.Fit.Covariance, tol) {
				t.Errorf("seed %d, tolerance %g: X is off by %g, and the rank is %d", seed, tol, floats.Distance(got.X, want.X, 2), got.Fit.Rank)
			}
		}
	}
}

func TestALargeSparseFitIsCheap(t *testing.T) {
	const n = 20_000
	a, y := bandedData(1, n, false, inPlace)
	r := bentSystem(a, y, 0.5)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	trace := convergedFit(t, r, n, nil)
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; used > 200e6 {
		t.Errorf("it allocated %d bytes", used)
	}
	if s := trace.Fit; s.Rank != n || s.Covariance != nil || !strings.HasPrefix(s.String(), "rank 20000, 20000 degrees") {
		t.Errorf("the statistics are %v", s)
	}
	r.SparseJac, r.Sparsity = nil, a
	if got := convergedFit(t, r, n, nil); got.Evals.Func > 2000 || !floats.EqualApprox(got.X, trace.X, 1e-6) {
		t.Errorf("by differences it took %d evaluations, and is off by %g", got.Evals.Func, floats.Distance(got.X, trace.X, 2))
	}
}

func TestSparseFitsWithNoUsefulFactor(t *testing.T) {
	for name, c := range map[string]struct {
		n     int
		total bool
		place func(int) []int
	}{
		"a full row": {2000, true, inPlace},
		"twin columns": {300, false, func(j int) []int {
			if j < 2 {
				return []int{0, 1}
			}
			return []int{j}
		}},
	} {
		t.Run(name, func(t *testing.T) {
			a, y := bandedData(2, c.n, c.total, c.place)
			r := bentSystem(a, y, 0)
			trace, grad := convergedFit(t, r, c.n, nil), make([]float64, c.n)
			if r.Problem().Grad(grad, trace.X); floats.Norm(grad, 2) > 1e-7 || trace.Fit.Rank != 0 {
				t.Errorf("‖Jᵀr‖ = %g, and the rank is given as %d", floats.Norm(grad, 2), trace.Fit.Rank)
			}
		})
	}
}

func TestASparseFitNamesAVariableWithNoEffect(t *testing.T) {
	const n = 300
	a, y := bandedData(2, n, false, func(j int) []int { return []int{max(j, 1)} })
	trace := opt.Must(opt.LeastSquares(bentSystem(a, y, 0), make([]float64, n), nil))
	if trace.Status != opt.Plateau || !slices.Equal(trace.Evidence.NoEffect, []int{0}) {
		t.Error(trace)
	}
}

// At zero every residual pair (x, x² − c) is stationary, and a maximum where c > ½.
func TestASparseFitSeesOneSaddleAmongManyVariables(t *testing.T) {
	const n, odd = 3000, 1234
	c := func(j int) float64 { return map[bool]float64{true: 2, false: 0.2 * math.Sin(float64(j))}[j == odd] }
	r := opt.Residuals{M: 2 * n, Func: func(r, x []float64) {
		for j, v := range x {
			r[j], r[n+j] = v, v*v-c(j)
		}
	}, SparseJac: func(x []float64) *sparse.CSR { // whose pattern changes with x
		var is, js []int
		var vs []float64
		for j, v := range x {
			if is, js, vs = append(is, j), append(js, j), append(vs, 1); v != 0 {
				is, js, vs = append(is, n+j), append(js, j), append(vs, 2*v)
			}
		}
		return opt.Must(sparse.FromTriplets(2*n, n, is, js, vs))
	}}
	if trace := opt.Must(opt.LeastSquares(r, make([]float64, n), opt.LevenbergMarquardt{})); trace.Status != opt.Saddle {
		t.Errorf("the status is %v", trace.Status)
	}
	if x := convergedFit(t, r, n, nil).X[odd]; math.Abs(x*x-1.5) > 1e-9 {
		t.Errorf("the odd variable is %g", x)
	}
}

func TestBadSparseJacobiansAreNamed(t *testing.T) {
	const n = 300
	a, y := bandedData(3, n, false, inPlace)
	small, _ := bandedData(3, 5, false, inPlace)
	for want, spoil := range map[string]func(*opt.Residuals){
		"SparseJac gave no matrix": func(r *opt.Residuals) { r.SparseJac = func([]float64) *sparse.CSR { return nil } },
		"SparseJac gave a 10 × 5":  func(r *opt.Residuals) { r.SparseJac = func([]float64) *sparse.CSR { return small } },
		"Sparsity gave a 10 × 5":   func(r *opt.Residuals) { r.Sparsity = small },
	} {
		r := bentSystem(a, y, 0.5)
		spoil(&r)
		_, fitErr := opt.LeastSquares(r, make([]float64, n), nil)
		_, checkErr := opt.CheckJacobian(r, make([]float64, n))
		for _, err := range []error{fitErr, checkErr} {
			if !errors.Is(err, opt.ErrArgument) || !strings.Contains(err.Error(), want) {
				t.Errorf("got the error %v, want one with %q", err, want)
			}
		}
	}
	r := bentSystem(a, y, 0.5)
	other, _ := bandedData(4, n, false, inPlace)
	r.SparseJac = func([]float64) *sparse.CSR { return other }
	if trace := opt.Must(opt.LeastSquares(r, make([]float64, n), nil)); trace.Converged() {
		t.Errorf("with a wrong Jacobian the status is %v", trace.Status)
	}
}
