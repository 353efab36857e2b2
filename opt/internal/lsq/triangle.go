package lsq

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
)

const (
	// fewRows cost less by rotations than by anything that needs setting up.
	fewRows = 32
	// blockRows are reflected together, in the cache.
	blockRows = 128
	// A core takes at least partRows, and rowsPerColumn for each column, so that
	// joining the triangles of at most maxParts is a small share of the work.
	partRows, rowsPerColumn, maxParts = 4096, 6, 16
)

// triangle is an n × n upper triangle with a right-hand side as a last column.
type triangle struct {
	n    int
	data []float64
}

func newTriangle(n int) triangle { return triangle{n, make([]float64, n*(n+1))} }

func (t triangle) row(i int) []float64 { return t.data[i*(t.n+1):][:t.n+1] }

func (t triangle) upper() blas64.Triangular {
	return upperOf(blas64.General{Rows: t.n, Stride: t.n + 1, Data: t.data})
}

// equations gives the coefficients and the right-hand side of equation i.
type equations func(i int) (a []float64, b float64)

func (t triangle) equation(i int) (a []float64, b float64) { return t.row(i)[:t.n], t.row(i)[t.n] }

// absorb adds so many equations, by a QR factorisation. The work is cut by its size
// alone, so the result is the same on any number of cores.
func (t triangle) absorb(rows int, source equations) {
	if rows <= fewRows {
		row := make([]float64, t.n+1)
		for i := range rows {
			a, b := source(i)
			row[copy(row, a)] = b
			t.rotate(row)
		}
		return
	}
	parts := []triangle{t}
	for len(parts) < maxParts && rows/(2*len(parts)) >= max(partRows/2, rowsPerColumn*t.n) {
		for range len(parts) {
			parts = append(parts, newTriangle(t.n))
		}
	}
	simd.Parallel(len(parts), func(k int) { parts[k].reflectRows(rows*k/len(parts), rows*(k+1)/len(parts), source) })
	for _, part := range parts[1:] {
		t.reflectRows(0, t.n, part.equation)
	}
}

// rotate adds one equation by Givens rotations, and destroys row.
func (t triangle) rotate(row []float64) {
	for j := range t.n {
		if row[j] == 0 {
			continue
		}
		top := t.row(j)[j:]
		rest := row[j:][:len(top)]
		h := math.Hypot(top[0], rest[0])
		c, s := top[0]/h, rest[0]/h
		for k, a := range top {
			top[k], rest[k] = c*a+s*rest[k], c*rest[k]-s*a
		}
	}
}

// reflectRows adds the equations from lo to hi, a block at a time.
func (t triangle) reflectRows(lo, hi int, source equations) {
	stride := min(blockRows, hi-lo) + 8 // which spreads the columns over the cache's sets
	columns := make([]float64, (t.n+1)*stride)
	for ; lo < hi; lo += blockRows {
		rows := min(blockRows, hi-lo)
		for i := range rows {
			a, b := source(lo + i)
			for j, v := range a {
				columns[j*stride+i] = v
			}
			columns[t.n*stride+i] = b
		}
		for j := range t.n {
			reflect(t.row(j)[j:], columns[j*stride:], rows, stride)
		}
	}
}

// reflect clears the first column of a block into the row top, by a Householder
// reflection. The row with the largest entry is first swapped to the top, as Powell
// and Reid advise. Like rotations, that stays accurate when rows differ greatly in
// size, as weighted residuals and heavy damping make them.
func reflect(top, columns []float64, rows, stride int) {
	v := columns[:rows]
	pivot, largest := 0, 0.0
	for i, entry := range v {
		if size := math.Abs(entry); size > largest {
			pivot, largest = i, size
		}
	}
	if largest == 0 {
		return
	}
	if largest > math.Abs(top[0]) {
		for k := range top {
			top[k], columns[k*stride+pivot] = columns[k*stride+pivot], top[k]
		}
	}
	norm := -math.Copysign(math.Hypot(top[0], simd.Norm2(v)), top[0])
	lead := top[0] - norm
	if math.Abs(lead) > vec.Tiny {
		simd.ScaleTo(v, 1/lead, v)
	} else {
		for i := range v {
			v[i] /= lead
		}
	}
	top[0] = norm
	for k := 1; k < len(top); k++ {
		column := columns[k*stride:][:rows]
		w := lead / norm * (top[k] + simd.Dot(v, column))
		top[k] += w
		simd.Axpy(w, v, column)
	}
}

// upperOf views the upper triangle of the leading square of a.
func upperOf(a blas64.General) blas64.Triangular {
	return blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: a.Rows, Stride: a.Stride, Data: a.Data}
}

func vector(v []float64) blas64.Vector { return blas64.Vector{N: len(v), Inc: 1, Data: v} }
