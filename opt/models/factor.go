package models

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// factor is a triangular factorisation of a positive semidefinite matrix A that
// may be singular. On the first rank of the listed columns, SAS = RᵀR with
// S = diag(scale). The other listed columns depend on those, and columns that
// are not listed are zero.
type factor struct {
	columns []int
	scale   []float64 // for each listed column
	rank    int
	r       []float64 // rank × rank, upper triangular

	// If some columns are dependent, basis is an orthonormal basis of the null
	// space of A, or of its range if that is smaller. Its rows are in the order
	// of basisRows.
	basis     blas64.General
	basisRows []int
	ofNull    bool
}

// solve replaces v by the solution of Ax = v that has the least norm.
func (f *factor) solve(v []float64) {
	u := make([]float64, f.rank)
	for a := range u {
		u[a] = f.scale[a] * v[f.columns[a]]
	}
	if f.rank > 0 {
		simd.CholeskySolve(f.r, f.rank, u)
	}
	clear(v)
	for a := range u {
		v[f.columns[a]] = f.scale[a] * u[a]
	}
	if f.rank < len(f.columns) {
		f.project(v)
	}
}

// project removes from v its part in the null space of A.
func (f *factor) project(v []float64) {
	columns := f.columns[:f.rank]
	if f.basisRows != nil {
		columns = f.basisRows
	}
	u := make([]float64, len(columns))
	for a, j := range columns {
		u[a] = v[j]
	}
	if f.basisRows != nil {
		coordinates, part := make([]float64, f.basis.Cols), make([]float64, len(u))
		simd.MulTransVec(coordinates, f.basis, u)
		simd.MulVec(part, f.basis, coordinates)
		if f.ofNull {
			simd.Axpy(-1, part, u)
		} else {
			u = part
		}
	}
	clear(v)
	for a, j := range columns {
		v[j] = u[a]
	}
}

// truncate finishes a pivoted factorisation. On entry f.r has one column for
// each listed column, in the given order, and its first rank rows are
// [R₁₁ R₁₂]. noise is the size of the errors in its entries.
func (f *factor) truncate(order []int, rank int, noise float64) {
	width := len(order)
	columns, scale := slices.Clone(f.columns), slices.Clone(f.scale)
	for a, from := range order {
		f.columns[a], f.scale[a] = columns[from], scale[from]
	}
	wide := f.r
	f.rank, f.r = rank, make([]float64, rank*rank)
	for a := range rank {
		copy(f.r[a*rank+a:(a+1)*rank], wide[a*width+a:])
	}
	if 0 < rank && rank < width {
		k := blas64.General{Rows: rank, Cols: width - rank, Stride: width, Data: wide[rank:]}
		blas64.Trsm(blas.Left, blas.NoTrans, 1, upper(f.r, rank, rank), k)
		f.findBasis(k, noise)
	}
}

// findBasis sets the basis from K = R₁₁⁻¹R₁₂, whose columns express each
// dependent column in the independent ones. The columns of [I; Kᵀ] span the
// range, and with the dependent columns first those of [I; −K] span the null space.
func (f *factor) findBasis(k blas64.General, noise float64) {
	f.ofNull, f.basisRows = k.Cols < k.Rows, f.columns
	if f.ofNull {
		f.basisRows = slices.Concat(f.columns[f.rank:], f.columns[:f.rank])
	}
	size := min(k.Rows, k.Cols)
	basis := mat.NewDense(len(f.columns), size, nil)
	for a := range size {
		basis.Set(a, a, 1)
	}
	for a := range k.Rows {
		for b, v := range k.Data[a*k.Stride:][:k.Cols] {
			// Rounding error must not join columns that are unrelated: in the
			// user's units, it may be multiplied by any ratio of scales.
			if math.Abs(v*f.r[a*f.rank+a]) <= noise {
				continue
			}
			if v *= f.scale[a] / f.scale[f.rank+b]; f.ofNull {
				basis.Set(size+a, b, -v)
			} else {
				basis.Set(size+b, a, v)
			}
		}
	}
	f.basis = basis.RawMatrix()
	tau := make([]float64, size)
	withWorkspace(func(work []float64, n int) { lapack64.Geqrf(f.basis, tau, work, n) })
	withWorkspace(func(work []float64, n int) { lapack64.Orgqr(f.basis, tau, work, n) })
}
