package fit

import (
	"github.com/optlab/optlab/internal/numerics/simd"
)

// orthogonalise factors the columns as QR in place, by modified Gram–Schmidt, and
// writes the columns of R into r. A column whose part outside the earlier ones is
// at most floor times its length becomes zero, as does its diagonal entry.
//
// Unlike LAPACK's reflections this leaves Q at hand, and runs on the vector kernels.
func orthogonalise(columns, r [][]float64, floor float64) {
	for j, column := range columns {
		clear(r[j])
		project(column, columns[:j], r[j])
		left := simd.Norm2(column)
		if left > floor*simd.Norm2(r[j]) && finite(1/left) && finite(left) {
			r[j][j] = left
			simd.ScaleTo(column, 1/left, column)
		} else {
			clear(column)
		}
	}
}

// project takes from v its parts along the orthonormal vectors q, and writes their
// sizes into parts.
func project(v []float64, q [][]float64, parts []float64) {
	for k, unit := range q {
		parts[k] = simd.Dot(unit, v)
		simd.Axpy(-parts[k], unit, v)
	}
}

// backSubstitute overwrites b with the solution of Rx = b. An entry whose diagonal
// is zero becomes zero.
func backSubstitute(r [][]float64, b []float64) {
	for j := len(b) - 1; j >= 0; j-- {
		if r[j][j] == 0 {
			b[j] = 0
			continue
		}
		b[j] /= r[j][j]
		for i := range j {
			b[i] -= r[j][i] * b[j]
		}
	}
}

// triangle is the R of a matrix that arrives a chunk of rows at a time.
type triangle struct{ r, work [][]float64 }

func newTriangle(n int) *triangle { return &triangle{vectors(n, n), make([][]float64, n)} }

func (t *triangle) add(columns [][]float64) {
	for j, column := range columns {
		t.work[j] = append(append(t.work[j][:0], t.r[j]...), column...)
	}
	orthogonalise(t.work, t.r, 0)
}
