// Package dense holds the factorisations that find the rank of a model's data.
// They can take many seconds, and LAPACK's cannot be stopped part way. These
// call a function checkpoint at each column, which may panic to stop them.
package dense

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
)

// QR overwrites the matrix A, given as a list of columns, with its Householder
// factorisation. R is on and above the diagonal. Reflection k is I − tau[k]·vvᵀ,
// where v is 1 on the diagonal and then the rest of column k.
func QR(a [][]float64, checkpoint func()) (tau []float64) {
	tau = make([]float64, min(len(a), len(a[0])))
	for k := range tau {
		checkpoint()
		tau[k] = makeReflection(a[k][k:])
		reflectColumns(a[k+1:], k, a[k], tau[k], nil)
	}
	return tau
}

// PivotedQR is QR that takes next whichever column the earlier ones leave most
// of, and stops when that is no longer than tol. It reorders a: column k was
// column order[k]. The first rank rows of R are complete.
func PivotedQR(a [][]float64, tol float64, checkpoint func()) (order []int, rank int) {
	order, left := make([]int, len(a)), make([]float64, len(a))
	for j, column := range a {
		order[j], left[j] = j, simd.Norm2(column)
	}
	for k := range min(len(a), len(a[0])) {
		checkpoint()
		p := k + floats.MaxIdx(left[k:])
		if !(left[p] > tol) {
			break
		}
		a[k], a[p], order[k], order[p] = a[p], a[k], order[p], order[k]
		reflectColumns(a[k+1:], k, a[k], makeReflection(a[k][k:]), left[k+1:])
		rank++
	}
	return order, rank
}

// Orthonormalize replaces independent columns by an orthonormal basis of their span.
func Orthonormalize(a [][]float64, checkpoint func()) {
	tau := QR(a, checkpoint)
	for k := len(a) - 1; k >= 0; k-- {
		checkpoint()
		reflectColumns(a[k+1:], k, a[k], tau[k], nil)
		clear(a[k][:k])
		a[k][k] = 1 - tau[k]
		simd.ScaleTo(a[k][k+1:], -tau[k], a[k][k+1:])
	}
}

// makeReflection finds the reflection that clears all of x but its first entry.
// It leaves that entry in x[0], and the reflection's vector in the rest.
func makeReflection(x []float64) (tau float64) {
	tail := simd.Norm2(x[1:])
	if tail < vec.Tiny {
		return 0
	}
	beta := -math.Copysign(math.Hypot(x[0], tail), x[0])
	simd.ScaleTo(x[1:], 1/(x[0]-beta), x[1:])
	tau, x[0] = (beta-x[0])/beta, beta
	return tau
}

const (
	// partEntries is the number of entries that repays a thread.
	partEntries = 1 << 15
	// maxParts is enough to share the columns evenly.
	maxParts = 16
)

// reflectColumns applies reflection k, which is stored in v, to each column. It
// writes the length of what then lies below row k into left, unless that is nil.
func reflectColumns(columns [][]float64, k int, v []float64, tau float64, left []float64) {
	v = v[k+1:]
	parts := min(1+len(columns)*len(v)/partEntries, maxParts)
	simd.Parallel(parts, func(part int) {
		for j := len(columns) * part / parts; j < len(columns)*(part+1)/parts; j++ {
			head, tail := &columns[j][k], columns[j][k+1:]
			t := tau * (*head + simd.Dot(v, tail))
			*head -= t
			if simd.Axpy(-t, v, tail); left != nil {
				left[j] = simd.Norm2(tail)
			}
		}
	})
}
