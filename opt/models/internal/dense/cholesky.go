package dense

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// panelRows of the factor are taken out of the matrix together, by a fast kernel.
const panelRows = 128

// PivotedCholesky factors the semidefinite n × n matrix A, whose upper triangle
// is in a and is overwritten. It takes the largest pivot next, and stops when
// that is no more than tol. So A ≈ RᵀR, where R has rank rows. It returns the
// columns of R in the order that makes it triangular: column k belongs to
// variable order[k].
func PivotedCholesky(a []float64, n int, tol float64, checkpoint func()) (r [][]float64, order []int, rank int) {
	rows, pivots, taken := make([]float64, n*n), make([]float64, n), make([]bool, n)
	for j := range pivots {
		pivots[j] = a[j*n+j]
	}
	var product []float64
	for first := 0; rank < n; rank++ { // the rows before first are out of a
		checkpoint()
		p := floats.MaxIdx(pivots)
		if !(pivots[p] > tol) {
			break
		}
		if rank-first == panelRows {
			if product == nil {
				product = make([]float64, n*n)
			}
			simd.Gram(product, blas64.General{Rows: panelRows, Cols: n, Stride: n, Data: rows[first*n:]}, nil)
			simd.Axpy(-1, product, a)
			first = rank
		}
		row, root := rows[rank*n:][:n], math.Sqrt(pivots[p])
		for j := range row {
			row[j] = a[min(p, j)*n+max(p, j)]
		}
		for i := first; i < rank; i++ {
			simd.Axpy(-rows[i*n+p], rows[i*n:][:n], row)
		}
		for j := range row {
			row[j] /= root
			pivots[j] -= row[j] * row[j]
		}
		row[p], pivots[p], taken[p], order = root, math.Inf(-1), true, append(order, p)
	}
	for j := range n {
		if !taken[j] {
			order = append(order, j)
		}
	}
	for k, j := range order {
		column := a[k*n:][:n]
		for i := range min(k+1, rank) {
			column[i] = rows[i*n+j]
		}
		r = append(r, column)
	}
	return r, order, rank
}
