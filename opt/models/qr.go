package models

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
)

const (
	// eps is the spacing of float64 at 1.
	eps = 0x1p-52
	// maxQRFlops is a few seconds of QR factorisation.
	maxQRFlops = 5e9
	// qrBlockRows are taken in at a time, so that X is never copied whole.
	qrBlockRows = 512
)

func qrFlops(d *design) float64 {
	return 2 * float64(d.Rows) * float64(d.Cols) * float64(min(d.Rows, d.Cols))
}

// rankTolerance is the share of a column's norm below which what the other
// columns leave of it is taken for rounding error. Those errors add up like a
// random walk, over the rows and over the columns that explain it; the repeated
// values of one-hot columns make the walk drift, hence the generous factor.
func rankTolerance(d *design) float64 {
	return 32 * eps * math.Sqrt(float64(d.Rows+d.Cols)*float64(min(d.Rows, d.Cols)))
}

// qrMetric factors the metric without forming it, which would square its
// condition number, and finds its rank by column pivoting.
func (m *Model) qrMetric(rows *design, weights []float64) *metric {
	columns := rows.varying()
	r := m.triangle(rows, weights, columns)
	h := &metric{mean: slices.Clone(rows.center), mass: max(meanWeight(weights), minMass)}
	if m.intercept {
		// The reflection that cleared the column of ones has centred the rest.
		for a := 0; a < len(columns) && r.Data[0] != 0; a++ {
			h.mean[columns[a]] += r.Data[1+a] / r.Data[0]
		}
		r.Rows, r.Cols, r.Data = r.Rows-1, r.Cols-1, r.Data[min(r.Stride+1, len(r.Data)):]
	}
	h.factor = &factor{columns: columns, scale: make([]float64, len(columns))}
	if r.Rows == 0 || r.Cols == 0 {
		h.factor.columns = nil
		return h
	}

	// Scale each column by its norm before centring, since the data were rounded
	// relative to that. A penalty tells the columns apart whatever their rounding.
	scaled := mat.NewDense(r.Rows, r.Cols, nil).RawMatrix()
	for a, j := range columns {
		column := blas64.Vector{N: r.Rows, Inc: r.Stride, Data: r.Data[a:]}
		if norm := math.Hypot(blas64.Nrm2(column), indicator(m.lambda == 0)*math.Sqrt(h.mass)*h.mean[j]); norm > 0 {
			h.factor.scale[a] = 1 / norm
			blas64.Axpy(1/norm, column, blas64.Vector{N: r.Rows, Inc: r.Cols, Data: scaled.Data[a:]})
		}
	}
	order, tau := slices.Repeat([]int{-1}, r.Cols), make([]float64, min(r.Rows, r.Cols)) // −1: free to pivot
	withWorkspace(func(work []float64, n int) { lapack64.Geqp3(scaled, order, tau, work, n) })
	rank := 0
	for rank < len(tau) && math.Abs(scaled.Data[rank*r.Cols+rank]) > rankTolerance(rows) {
		rank++
	}
	h.factor.r = scaled.Data
	h.factor.truncate(order, rank, rankTolerance(rows))
	return h
}

// triangle returns the R of a QR factorisation of
//
//	[ √(d/m)   √(d/m)·(X − center) ]
//	[   0             √λ·I         ]
//
// on the given columns of X. The first column is there only with an intercept.
func (m *Model) triangle(rows *design, weights []float64, columns []int) blas64.General {
	lead := int(indicator(m.intercept))
	width, total := lead+len(columns), rows.Rows
	if width == 0 {
		return blas64.General{}
	}
	if m.lambda > 0 {
		total += len(columns)
	}
	capacity := min(total, width+max(qrBlockRows, 3*width))
	r := blas64.General{Cols: width, Stride: width, Data: make([]float64, capacity*width)}
	full := make([]float64, rows.Cols)
	for i := range total {
		row := r.Data[r.Rows*width:][:width]
		clear(row)
		if i < rows.Rows {
			root := math.Sqrt(weightAt(weights, i) / float64(rows.Rows))
			simd.ScaleTo(full, -1, rows.center)
			rows.row(i, func(_, j int, v float64) { full[j] += v })
			row[0] = root
			for a, j := range columns {
				row[lead+a] = root * full[j]
			}
		} else {
			row[lead+i-rows.Rows] = math.Sqrt(m.lambda)
		}
		if r.Rows++; r.Rows == capacity || i == total-1 {
			r = reduce(r)
		}
	}
	return r
}

// reduce overwrites a with the R of its QR factorisation, and returns the rows
// that are not zero.
func reduce(a blas64.General) blas64.General {
	tau := make([]float64, min(a.Rows, a.Cols))
	withWorkspace(func(work []float64, n int) { lapack64.Geqrf(a, tau, work, n) })
	a.Rows = len(tau)
	for i := range a.Rows {
		clear(a.Data[i*a.Stride:][:i])
	}
	return a
}

// withWorkspace asks a LAPACK routine how much workspace it wants, then runs it.
func withWorkspace(routine func(work []float64, n int)) {
	size := []float64{0}
	routine(size, -1)
	routine(make([]float64, int(size[0])), int(size[0]))
}
