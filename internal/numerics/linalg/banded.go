package linalg

import (
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// diagonal is a matrix of bandwidth 0.
type diagonal struct{ d, factor []float64 }

func (d *diagonal) set(m mat.Diagonal, n int) Symmetric {
	d.d = resize(d.d, n)
	for i := range d.d {
		d.d[i] = m.At(i, i)
	}
	return d
}

func (d *diagonal) MulVec(dst, v []float64) {
	for i, di := range d.d {
		dst[i] = di * v[i]
	}
}

func (d *diagonal) Diagonal(dst []float64) { copy(dst, d.d) }

func (d *diagonal) Factor(shift []float64, fixed []bool) bool {
	d.factor = resize(d.factor, len(d.d))
	for i, di := range d.d {
		d.factor[i] = modification{shift, fixed}.entry(i, i, di)
	}
	return allPivots(d.factor, len(d.d), 1)
}

func (d *diagonal) Solve(b []float64) {
	for i, di := range d.factor {
		b[i] /= di
	}
}

// banded is a matrix with k diagonals above the main one. Its factor stays in
// the band, and takes nk² operations.
type banded struct {
	h      blas64.SymmetricBand
	factor blas64.TriangularBand
}

func (b *banded) set(h blas64.SymmetricBand) Symmetric {
	b.h = h
	return b
}

func (b *banded) MulVec(dst, v []float64) {
	blas64.Sbmv(1, b.h, blas64.Vector{N: b.h.N, Inc: 1, Data: v}, 0, blas64.Vector{N: b.h.N, Inc: 1, Data: dst})
}

func (b *banded) Diagonal(dst []float64) {
	for i := range b.h.N {
		dst[i] = b.h.Data[i*b.h.Stride]
	}
}

func (b *banded) Factor(shift []float64, fixed []bool) bool {
	work := b.h
	work.Data = resize(b.factor.Data, work.N*work.Stride)
	copy(work.Data, b.h.Data)
	for i := range work.N {
		modification{shift, fixed}.applyToRow(i, work.Data[i*work.Stride:][:min(work.K+1, work.N-i)])
	}
	var ok bool
	b.factor, ok = lapack64.Pbtrf(work)
	return ok && allPivots(work.Data, work.N, work.Stride)
}

func (b *banded) Solve(rhs []float64) {
	lapack64.Pbtrs(b.factor, blas64.General{Rows: len(rhs), Cols: 1, Stride: 1, Data: rhs})
}
