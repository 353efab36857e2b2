package problems

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// Barrier is the self-concordant function
//
//	f(x) = cᵀx − Σᵢ log(bᵢ − aᵢᵀx)
//
// on the polyhedron Ax < b, where aᵢᵀ is row i of A. A nil c means zero, and the
// minimiser is then the analytic centre. The start is 0, which is inside if
// b > 0; if not, give one with [Objective.From]. It keeps a dense copy of A.
func Barrier(a mat.Matrix, b, c []float64) (Objective, error) {
	if a == nil {
		return Objective{}, errorf("Barrier: A is nil")
	}
	m, n := a.Dims()
	if err := checkSize("Barrier", m, n); err != nil {
		return Objective{}, err
	}
	if c == nil {
		c = make([]float64, n)
	}
	if len(b) != m || len(c) != n {
		return Objective{}, errorf("Barrier: A is %d × %d, but b has %d entries and c has %d", m, n, len(b), len(c))
	}
	dense := mat.DenseCopyOf(a)
	if !finite(dense.RawMatrix().Data) || !finite(b) || !finite(c) {
		return Objective{}, errorf("Barrier: A, b or c has an entry that is NaN or infinite")
	}
	return denseBarrier(dense, slices.Clone(b), slices.Clone(c)), nil
}

// RandomBarrier is a [Barrier] with m ≥ n Gaussian rows in n variables, from 0.
// b and c are chosen to put the minimiser at a known random point, with
// f(0) − p* drawn uniformly from [1, 35].
func RandomBarrier(m, n int, seed uint64) (Objective, error) {
	name := fmt.Sprintf("RandomBarrier(%d, %d)", m, n)
	if err := checkSize(name, m, n); err != nil {
		return Objective{}, err
	}
	if m < n {
		return Objective{}, errorf("%s: with fewer terms than variables the Hessian is singular; take m ≥ n", name)
	}
	gap := 1 + 34*rand.New(rand.NewPCG(seed, uint64(m*n))).Float64()
	return plantedBarrier(m, n, gap, seed), nil
}

// R100 is a [Barrier] with 500 terms in R¹⁰⁰, after Boyd and Vandenberghe's
// example. It is built like a [RandomBarrier], with f(0) − p* = 100.
func R100() Objective {
	o := plantedBarrier(500, 100, 100, 1)
	o.Name = "R¹⁰⁰ example"
	return o
}

// plantedBarrier picks a minimiser x* and positive slacks s = b − Ax*. With
// c = −Aᵀ(1/s) the gradient vanishes there, so the convex f is bounded below.
func plantedBarrier(m, n int, gap float64, seed uint64) Objective {
	rng := newRand(seed)
	a, x := mat.NewDense(m, n, normals(rng, m*n, 1)), normals(rng, n, 1)
	ax, floor := make([]float64, m), make([]float64, m)
	simd.MulVec(ax, a.RawMatrix(), x)
	for i := range floor {
		floor[i] = math.Exp(-2 * rng.Float64())
	}
	// For x* = t·x, the smaller of bᵢ and sᵢ is floorᵢ, and f(0) − p* grows with t.
	b, inverse := make([]float64, m), make([]float64, m)
	gapAt := func(t float64) (sum float64) {
		for i, d := range ax {
			b[i], inverse[i] = floor[i]+max(t*d, 0), 1/(floor[i]+max(-t*d, 0))
			sum += b[i]*inverse[i] - 1 - math.Log(b[i]*inverse[i])
		}
		return sum
	}
	t := solveIncreasing(gapAt, gap)
	gapAt(t)
	c := make([]float64, n)
	simd.MulTransVec(c, a.RawMatrix(), inverse)
	simd.ScaleTo(c, -1, c)
	simd.ScaleTo(x, t, x)
	o := denseBarrier(a, b, c)
	o.leastAt(x)
	return o
}

// solveIncreasing finds t > 0 with fn(t) = y, by bisection on log₂ t.
func solveIncreasing(fn func(t float64) float64, y float64) float64 {
	exponent := 0.0
	for step := 64.0; step > 1e-12; step /= 2 {
		exponent += math.Copysign(step, y-fn(math.Exp2(exponent)))
	}
	return math.Exp2(exponent)
}

func denseBarrier(a *mat.Dense, b, c []float64) Objective {
	m, n := a.Dims()
	terms := &logTerms{view: func() simd.Matrix { return simd.Dense(a.RawMatrix()) }, b: b}
	o := newObjective(fmt.Sprintf("Barrier, m = %d, n = %d", m, n), make([]float64, n), func(grad, x []float64) float64 {
		f := terms.eval(grad, x)
		if grad != nil {
			simd.Axpy(1, c, grad)
		}
		return f + simd.Dot(c, x)
	})
	o.HessVec, o.HessDiag, o.Convex = terms.times, terms.diagonal, true
	o.Hess = func(hess *mat.SymDense, x []float64) { gram(hess, a, terms.weights(x)) }
	return o
}

// gram sets hess to Aᵀdiag(w)A.
func gram(hess *mat.SymDense, a *mat.Dense, w []float64) {
	if raw := hess.RawSymmetric(); raw.Stride == raw.N {
		simd.Gram(raw.Data[:raw.N*raw.N], a.RawMatrix(), w)
		return
	}
	packed := mat.NewSymDense(hess.SymmetricDim(), nil)
	gram(packed, a, w)
	hess.CopySym(packed)
}
