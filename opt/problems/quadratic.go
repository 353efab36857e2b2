package problems

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/linalg"
	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/sparse"
)

// Quadratic is f(x) = ½xᵀAx − bᵀx for a symmetric A, from 0. It keeps a dense copy
// of A and computes its eigenvalues, which give m and L; for a large sparse A use
// [opt.SolveCG]. The minimiser is listed if A is positive definite.
func Quadratic(a mat.Matrix, b []float64) (Objective, error) {
	h, err := symmetricCopy("Quadratic: A", a)
	if err != nil {
		return Objective{}, err
	}
	n := h.SymmetricDim()
	if len(b) != n || !finite(b) {
		return Objective{}, errorf("Quadratic: b must have %d entries, all finite; it has %d", n, len(b))
	}
	values := linalg.Eigen(h, nil)
	if values == nil {
		return Objective{}, errorf("Quadratic: the eigenvalues of A could not be computed; scale it nearer to 1")
	}
	o := quadratic(h, slices.Clone(b), values[0], values[n-1])
	if u := slices.Clone(h.RawSymmetric().Data); o.StrongConvexity > 0 && simd.Cholesky(u, n) {
		x := slices.Clone(b)
		simd.CholeskySolve(u, n, x)
		o.leastAt(x)
	}
	return o, nil
}

// RandomQuadratic is [Quadratic] with A = RandomMatrix(eigenvalues, seed), and a
// b that puts a stationary point at a random x* ~ N(0, I).
func RandomQuadratic(eigenvalues []float64, seed uint64) (Objective, error) {
	h, err := RandomMatrix(eigenvalues, seed)
	if err != nil {
		return Objective{}, err
	}
	n := len(eigenvalues)
	x, b := normals(newRand(^seed), n, 1), make([]float64, n)
	simd.SymMulVec(b, h.RawSymmetric().Data, x)
	o := quadratic(h, b, slices.Min(eigenvalues), slices.Max(eigenvalues))
	if o.Convex {
		o.leastAt(x)
	} else if slices.Max(eigenvalues) > 0 {
		o.Saddles = [][]float64{x}
	}
	return o, nil
}

func quadratic(h *mat.SymDense, b []float64, lowest, highest float64) Objective {
	n, a := len(b), h.RawSymmetric().Data
	o := newObjective(fmt.Sprintf("Quadratic, n = %d", n), make([]float64, n), func(grad, x []float64) float64 {
		if grad == nil {
			grad = make([]float64, n)
		}
		simd.SymMulVec(grad, a, x)
		f := simd.Dot(x, grad)/2 - simd.Dot(b, x)
		simd.Axpy(-1, b, grad)
		return f
	})
	o.Hess = func(hess *mat.SymDense, _ []float64) { hess.CopySym(h) }
	o.HessVec = func(dst, _, v []float64) { simd.SymMulVec(dst, a, v) }
	o.Lipschitz = max(-lowest, highest)
	// An eigenvalue within rounding of zero has no sign to trust.
	switch noise := float64(n) * 0x1p-52 * o.Lipschitz; {
	case lowest > noise:
		o.StrongConvexity, o.Convex = lowest, true
		o.Name += fmt.Sprintf(", κ = %.5g", highest/lowest)
	case lowest >= -noise:
		o.Convex = true
	default:
		o.Minimum = math.Inf(-1)
	}
	return o
}

// symmetricCopy checks that a is symmetric and finite, and copies it.
func symmetricCopy(name string, a mat.Matrix) (*mat.SymDense, error) {
	if _, err := linalg.View(a, nil); err != nil {
		return nil, errorf("%s must be symmetric: %v", name, err)
	}
	n, _ := a.Dims()
	if err := checkSize(name, n, n); err != nil {
		return nil, err
	}
	data := mat.DenseCopyOf(a).RawMatrix().Data
	if !finite(data) {
		return nil, errorf("%s has an entry that is NaN or infinite", name)
	}
	return mat.NewSymDense(n, data), nil
}

// RandomMatrix returns Q·diag(eigenvalues)·Qᵀ for a random orthogonal Q.
func RandomMatrix(eigenvalues []float64, seed uint64) (*mat.SymDense, error) {
	n := len(eigenvalues)
	if n == 0 || !finite(eigenvalues) {
		return nil, errorf("a random matrix needs at least one eigenvalue, and all must be finite")
	}
	if err := checkSize("a random matrix", n, n); err != nil {
		return nil, err
	}
	var qr mat.QR
	var q mat.Dense
	qr.Factorize(mat.NewDense(n, n, normals(newRand(seed), n*n, 1)))
	qr.QTo(&q)
	a := make([]float64, n*n)
	simd.Gram(a, mat.DenseCopyOf(q.T()).RawMatrix(), eigenvalues)
	return mat.NewSymDense(n, a), nil
}

// Penalty is f(x) + (μ/2)(cᵀx − c₀)² for the f of base, with its start and box.
// It adds μccᵀ to the Hessian, so as μ grows the minimiser nears the plane
// cᵀx = c₀, and the condition number grows without bound.
func Penalty(base Objective, c []float64, c0, mu float64) (Objective, error) {
	if base.FuncGrad == nil || base.Hess == nil || len(c) != len(base.Start) {
		return Objective{}, errorf("Penalty needs an objective with FuncGrad and Hess, and a c as long as its start")
	}
	if !finite(c) || !finite([]float64{c0, mu}) || mu < 0 {
		return Objective{}, errorf("Penalty: c, c₀ and μ must be finite, and μ must not be negative")
	}
	c = slices.Clone(c)
	name := fmt.Sprintf("%s with penalty μ = %g", base.Name, mu)
	o := newObjective(name, slices.Clone(base.Start), func(grad, x []float64) float64 {
		if grad == nil {
			grad = make([]float64, len(x))
		}
		f, miss := base.FuncGrad(grad, x), simd.Dot(c, x)-c0
		simd.Axpy(mu*miss, c, grad)
		return f + mu/2*miss*miss
	})
	o.Hess = func(hess *mat.SymDense, x []float64) {
		base.Hess(hess, x)
		hess.SymRankOne(hess, mu, mat.NewVecDense(len(c), c))
	}
	o.Lower, o.Upper, o.Convex = base.Lower, base.Upper, base.Convex
	o.StrongConvexity, o.Lipschitz = base.StrongConvexity, base.Lipschitz+mu*simd.Dot(c, c)
	return o, nil
}

// Poisson returns the five-point Laplacian of a k × k grid with zero boundary
// values: order k², 4 on the diagonal and −1 between neighbours. Its eigenvalues
// are 4 − 2cos(iπ/(k+1)) − 2cos(jπ/(k+1)) for i, j = 1, …, k, so κ ≈ 0.4k².
func Poisson(k int) (*sparse.CSR, error) {
	const stencil = 5
	if err := checkSize(fmt.Sprintf("Poisson(%d)", k), k, k, stencil); err != nil {
		return nil, err
	}
	n := k * k
	indptr, indices, data := make([]int, n+1), make([]int, 0, stencil*n), make([]float64, 0, stencil*n)
	add := func(inside bool, j int, v float64) {
		if inside {
			indices, data = append(indices, j), append(data, v)
		}
	}
	for i := range n {
		add(i >= k, i-k, -1)
		add(i%k > 0, i-1, -1)
		add(true, i, 4)
		add(i%k < k-1, i+1, -1)
		add(i+k < n, i+k, -1)
		indptr[i+1] = len(data)
	}
	return sparse.NewCSR(n, n, indptr, indices, data)
}
