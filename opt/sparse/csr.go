// Package sparse has matrices that are cheaper than their rows × columns
// numbers. Each is a [mat.Matrix], and the solvers and models that accept one
// work at the cost of its structure.
package sparse

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// CSR is a matrix in compressed sparse row form, made by [NewCSR] or
// [FromTriplets]. Within a row, the stored entries are sorted by column and no
// column repeats. It is safe for concurrent reading.
//
// As in gonum's mat, an index out of range or a vector of the wrong length
// panics.
type CSR struct {
	rows, cols int
	indptr     []int
	indices    []int32 // 32 bits save a quarter of a product's memory traffic
	data       []float64
}

// Dims returns the numbers of rows and columns.
func (a *CSR) Dims() (rows, cols int) { return a.rows, a.cols }

// At returns the entry in row i and column j, by binary search in the row.
func (a *CSR) At(i, j int) float64 {
	indices, data := a.row(i)
	if j < 0 || j >= a.cols {
		panic(mat.ErrColAccess)
	}
	if k, ok := slices.BinarySearch(indices, int32(j)); ok {
		return data[k]
	}
	return 0
}

// T returns the transpose, as a view.
func (a *CSR) T() mat.Matrix { return mat.Transpose{Matrix: a} }

// NNZ returns the number of stored entries, zeros that were given included.
func (a *CSR) NNZ() int { return len(a.data) }

// DoNonZero calls fn for each entry that is not zero, row by row.
func (a *CSR) DoNonZero(fn func(i, j int, v float64)) {
	for i := range a.rows {
		a.DoRowNonZero(i, fn)
	}
}

// DoRowNonZero calls fn for each entry of row i that is not zero, from left to
// right.
func (a *CSR) DoRowNonZero(i int, fn func(i, j int, v float64)) {
	indices, data := a.row(i)
	for k, v := range data {
		if v != 0 {
			fn(i, int(indices[k]), v)
		}
	}
}

// MulVec sets dst = Ax. dst and x must not overlap.
func (a *CSR) MulVec(dst, x []float64) {
	if len(dst) != a.rows || len(x) != a.cols {
		panic(mat.ErrShape)
	}
	view := a.view()
	view.MulVec(dst, x)
}

// MulTransVec sets dst = Aᵀx. dst and x must not overlap.
func (a *CSR) MulTransVec(dst, x []float64) {
	if len(dst) != a.cols || len(x) != a.rows {
		panic(mat.ErrShape)
	}
	view := a.view()
	view.MulTransVec(dst, x)
}

// Raw returns the matrix's own arrays: row i has the values
// data[indptr[i]:indptr[i+1]], in the columns at the same places of indices.
// The values may be changed. indptr and indices must not be: the products
// rely on the checks made when the matrix was built.
func (a *CSR) Raw() (indptr []int, indices []int32, data []float64) {
	return a.indptr, a.indices, a.data
}

func (a *CSR) view() simd.Matrix { return simd.Sparse(a.rows, a.cols, a.indptr, a.indices, a.data) }

func (a *CSR) row(i int) (indices []int32, data []float64) {
	if i < 0 || i >= a.rows {
		panic(mat.ErrRowAccess)
	}
	lo, hi := a.indptr[i], a.indptr[i+1]
	return a.indices[lo:hi], a.data[lo:hi]
}
