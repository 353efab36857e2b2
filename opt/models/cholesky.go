package models

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/models/internal/dense"
)

const (
	// minPivot is the least reciprocal condition number at which a Cholesky
	// factor is trusted. The matrix has its square, which leaves four digits a
	// step for Newton's method to refine.
	minPivot = 1e-6
	// minMass stands in for the curvature of rows that are all saturated.
	minMass = 1e-200
)

// pivotNoise is the least squared pivot that is trusted among k columns, each
// of which may have added its rounding error to it.
func pivotNoise(k int) float64 { return minPivot * minPivot * float64(k) }

// scaledMoments returns a metric whose factor still holds the matrix to be
// factored: C + λI on the varying columns, scaled so that its rounding errors
// are of the size of ε.
func (m *Model) scaledMoments(g *gram) *metric {
	n, columns := m.x.Cols, m.x.varying()
	h := &metric{mean: slices.Clone(g.about), mass: max(g.mass, minMass)}
	shift := make([]float64, n)
	if m.intercept {
		simd.ScaleTo(shift, 1/h.mass, g.first)
		simd.Axpy(1, shift, h.mean)
	}
	k := len(columns)
	f := &factor{columns: columns, scale: make([]float64, k), rank: k, r: make([]float64, k*k)}
	for a, i := range columns {
		// The second term keeps a column that varies only in its last digits
		// from being magnified into a feature.
		noise := rankTolerance(m.x) / minPivot * h.mean[i]
		if size := g.second[i*n+i] + h.mass*noise*noise + m.lambda; size > 0 {
			f.scale[a] = 1 / math.Sqrt(size)
		}
	}
	for a, i := range columns {
		second, row := g.second[i*n:][:n], f.r[a*k:][:k]
		for b := a; b < k; b++ {
			j := columns[b]
			row[b] = (second[j] - g.first[i]*shift[j]) * f.scale[a] * f.scale[b]
		}
		row[a] += m.lambda * f.scale[a] * f.scale[a]
	}
	h.factor = f
	return h
}

// choleskyMetric factors the metric with the moments g, or returns nil if it
// is too badly conditioned for that.
func (m *Model) choleskyMetric(g *gram) *metric {
	if h := m.scaledMoments(g); m.cholesky(h.factor) {
		return h
	}
	return nil
}

// cholesky factors the scaled matrix that f holds, and reports whether the
// result can be trusted.
func (m *Model) cholesky(f *factor) bool {
	k, r := f.rank, f.r
	if k == 0 {
		return true
	}
	definite := simd.CholeskyUntil(r, k, m.cancelled)
	if m.checkpoint(); !definite {
		return false
	}
	for a := range k {
		if pivot := r[a*k+a]; pivot*pivot < pivotNoise(k) {
			return false
		}
	}
	// Pivots can hide a small singular value, unless the penalty bounds it.
	triangle := blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: k, Stride: k, Data: r}
	return math.Sqrt(m.lambda)*slices.Min(f.scale) >= minPivot ||
		lapack64.Trcon(lapack.MaxRowSum, triangle, make([]float64, 3*k), make([]int, k)) >= minPivot
}

// pivotedMetric factors the metric by Cholesky with pivoting, for data too
// large for QR. It treats columns that are dependent to about five digits as collinear.
func (m *Model) pivotedMetric(g *gram) *metric {
	h := m.scaledMoments(g)
	f := h.factor
	r, order, rank := dense.PivotedCholesky(f.r, f.rank, pivotNoise(f.rank), m.checkpoint)
	f.truncate(r, order, rank, minPivot*minPivot, m.checkpoint)
	return h
}
