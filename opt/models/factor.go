package models

import (
	"math"
	"slices"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/models/internal/dense"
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

	// Dependent column b is Σₐ relations[b][a] times independent column a.
	relations [][]float64
	// If there are any, basis is an orthonormal basis of the null space of A, or
	// of its range if that is smaller. Its entries are in the order of basisRows.
	basis     [][]float64
	basisRows []int
	ofNull    bool
}

// solve replaces v by the solution of Ax = v that has the least norm.
func (f *factor) solve(v []float64) {
	if f.solveIndependent(v); f.rank < len(f.columns) {
		f.project(v)
	}
}

// solveIndependent replaces v by the solution of Ax = v that leaves the dependent
// columns out.
func (f *factor) solveIndependent(v []float64) {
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
		part := make([]float64, len(u))
		for _, q := range f.basis {
			simd.Axpy(simd.Dot(q, u), q, part)
		}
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

// truncate finishes a pivoted factorisation. r has one column for each listed
// column, in the given order, and its first rank rows are [R₁₁ R₁₂]. noise is the
// size of the errors in its entries.
func (f *factor) truncate(r [][]float64, order []int, rank int, noise float64, checkpoint func()) {
	columns, scale := slices.Clone(f.columns), slices.Clone(f.scale)
	for a, from := range order {
		f.columns[a], f.scale[a] = columns[from], scale[from]
	}
	f.rank, f.r = rank, make([]float64, rank*rank)
	for b, column := range r[:rank] {
		checkpoint()
		for a, v := range column[:b+1] {
			f.r[a*rank+b] = v
		}
	}
	if rank == 0 || rank == len(order) {
		return
	}
	for b, column := range r[rank:] { // the relations are the columns of K = R₁₁⁻¹R₁₂
		checkpoint()
		k := column[:rank]
		for a := rank - 1; a >= 0; a-- {
			k[a] = (k[a] - simd.Dot(f.r[a*rank+a+1:(a+1)*rank], k[a+1:])) / f.r[a*rank+a]
		}
		for a, v := range k {
			// Rounding error must not join columns that are unrelated: in the
			// user's units, it may be multiplied by any ratio of scales.
			if k[a] = 0; math.Abs(v*f.r[a*rank+a]) > noise {
				k[a] = v * f.scale[a] / f.scale[rank+b]
			}
		}
		f.relations = append(f.relations, k)
	}
	f.findBasis(checkpoint)
}

// findBasis sets the basis from the relations K. The columns of [I; Kᵀ] span the
// range, and with the dependent columns first those of [I; −K] span the null space.
func (f *factor) findBasis(checkpoint func()) {
	f.ofNull, f.basisRows = len(f.relations) < f.rank, f.columns
	if f.ofNull {
		f.basisRows = slices.Concat(f.columns[f.rank:], f.columns[:f.rank])
	}
	size := min(f.rank, len(f.relations))
	f.basis = vectors(size, len(f.columns))
	for a := range size {
		f.basis[a][a] = 1
	}
	for b, k := range f.relations {
		for a, v := range k {
			if f.ofNull {
				f.basis[b][size+a] = -v
			} else {
				f.basis[a][size+b] = v
			}
		}
	}
	dense.Orthonormalize(f.basis, checkpoint)
}
