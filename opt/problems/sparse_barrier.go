package problems

import (
	"fmt"
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/sparse"
)

// SparseBarrier is
//
//	f(x) = −Σⱼ log(1 − xⱼ²) − Σᵢ log(bᵢ − aᵢᵀx)
//
// with m terms in n variables, from 0. Each aᵢ has perRow Gaussian entries in
// random places. Such a Hessian has a nearly full Cholesky factor, so only its
// products and its diagonal are offered, for [opt.NewtonCG]. The minimum is not
// known in closed form.
func SparseBarrier(m, n, perRow int, seed uint64) (Objective, error) {
	name := fmt.Sprintf("Sparse barrier, m = %d, n = %d", m, n)
	if err := checkSize(name, m, perRow); err != nil {
		return Objective{}, err
	}
	if perRow > n || n > maxEntries {
		return Objective{}, errorf("%s: n must be from perRow = %d to %d", name, perRow, maxEntries)
	}
	a, b := sparseRows(m, n, perRow, seed)
	indptr, indices, data := a.Raw()
	terms := &logTerms{view: func() simd.Matrix { return simd.Sparse(m, n, indptr, indices, data) }, b: b}
	o := newObjective(name, make([]float64, n), func(grad, x []float64) float64 {
		f, logs := terms.eval(grad, x), make([]float64, n)
		for j, xj := range x {
			room := (1 - xj) * (1 + xj)
			if logs[j] = math.Log(max(room, 0)); grad != nil {
				grad[j] += 2 * xj / room
			}
		}
		return f - pairwiseSum(logs)
	})
	curvature := func(x float64) float64 { return 1/((1-x)*(1-x)) + 1/((1+x)*(1+x)) }
	o.HessVec = func(dst, x, v []float64) {
		terms.times(dst, x, v)
		for j, xj := range x {
			dst[j] += curvature(xj) * v[j]
		}
	}
	o.HessDiag = func(diag, x []float64) {
		terms.diagonal(diag, x)
		for j, xj := range x {
			diag[j] += curvature(xj)
		}
	}
	o.StrongConvexity, o.Convex = 2, true
	return o, nil
}

// R10000 is a [SparseBarrier] with 100,000 terms of 10 entries each in R¹⁰⁰⁰⁰,
// after Boyd and Vandenberghe's example.
func R10000() Objective {
	o := opt.Must(SparseBarrier(100_000, 10_000, 10, 1))
	o.Name = "R¹⁰⁰⁰⁰ example"
	return o
}

func sparseRows(m, n, perRow int, seed uint64) (*sparse.CSR, []float64) {
	rng := newRand(seed)
	indptr, indices, b := make([]int, m+1), make([]int, 0, m*perRow), make([]float64, m)
	columns := rng.Perm(n)
	for i := range m {
		for k := range perRow { // a partial shuffle draws without repeats
			j := k + rng.IntN(n-k)
			columns[k], columns[j] = columns[j], columns[k]
		}
		indices = append(indices, columns[:perRow]...)
		// Some walls pass close to the start, so Newton has a damped phase.
		indptr[i+1], b[i] = len(indices), 0.01+rng.Float64()
	}
	return opt.Must(sparse.NewCSR(m, n, indptr, indices, normals(rng, m*perRow, 1))), b
}
