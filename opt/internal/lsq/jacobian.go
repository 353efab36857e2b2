package lsq

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// jacobian is the matrix J of one point. It has either a dense form or a pattern,
// though a sparse one has neither until it is first filled.
type jacobian struct {
	simd.Matrix
	dense *mat.Dense
	*pattern
	data []float64
}

func newJacobian(m, n int, isSparse bool) *jacobian {
	if isSparse {
		return &jacobian{Matrix: simd.Matrix{Rows: m, Cols: n}}
	}
	dense := mat.NewDense(m, n, nil)
	return &jacobian{Matrix: simd.Dense(dense.RawMatrix()), dense: dense, data: dense.RawMatrix().Data}
}

func (a *jacobian) setPattern(p *pattern) {
	if a.pattern != p {
		a.pattern, a.data = p, slices.Grow(a.data[:0], len(p.indices))[:len(p.indices)]
		a.Matrix = simd.Sparse(a.Rows, a.Cols, p.indptr, p.indices, a.data)
	}
}

// row returns the stored entries of row i.
func (a *jacobian) row(i int) []float64 {
	if a.dense == nil {
		return a.data[a.indptr[i]:a.indptr[i+1]]
	}
	return a.data[i*a.Cols:][:a.Cols]
}

// eachInColumn visits the stored entries of column j.
func (a *jacobian) eachInColumn(j int, fn func(i int, entry *float64)) {
	if a.dense != nil {
		for i := range a.Rows {
			fn(i, &a.data[i*a.Cols+j])
		}
	} else if a.pattern != nil {
		for at, i := range a.rowsOf(j) {
			fn(i, &a.data[a.placesOf(j)[at]])
		}
	}
}

// moves reports whether some variable changes residual i.
func (a *jacobian) moves(i int) bool {
	for _, v := range a.row(i) {
		if v != 0 {
			return true
		}
	}
	return false
}

// setColumn overwrites the stored entries of column j.
func (a *jacobian) setColumn(j int, column []float64) {
	a.eachInColumn(j, func(i int, entry *float64) { *entry = column[i] })
}

func (a *jacobian) zero() {
	inParts(len(a.data), func(lo, hi int) { clear(a.data[lo:hi]) })
}

// sumWhereSet returns, for each column, the sum of w over the rows where it is not zero.
func (a *jacobian) sumWhereSet(w []float64) []float64 {
	sums := make([]float64, a.Cols)
	for i, weight := range w {
		for j, v := range a.row(i) {
			if a.dense == nil {
				j = int(a.columnsOf(i)[j])
			}
			if v != 0 {
				sums[j] += weight
			}
		}
	}
	return sums
}

// grain is the length of a loop that is worth handing to another core.
const grain = 1 << 14

// inParts shares the range from 0 to n among the cores.
func inParts(n int, fn func(lo, hi int)) {
	if n <= grain {
		fn(0, n)
		return
	}
	simd.Parallel((n+grain-1)/grain, func(k int) { fn(k*grain, min((k+1)*grain, n)) })
}

// sumParts is inParts for a loop that adds up two numbers. Their sums do not depend
// on the number of cores.
func sumParts(n int, fn func(lo, hi int) (a, b float64)) (a, b float64) {
	if n <= grain {
		return fn(0, n)
	}
	sums := make([][2]float64, (n+grain-1)/grain)
	inParts(n, func(lo, hi int) { sums[lo/grain][0], sums[lo/grain][1] = fn(lo, hi) })
	for _, s := range sums {
		a, b = a+s[0], b+s[1]
	}
	return a, b
}
