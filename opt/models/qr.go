package models

import (
	"math"
	"slices"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
	"github.com/optlab/optlab/opt/models/internal/dense"
)

const (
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
	return 32 * vec.Eps * math.Sqrt(float64(d.Rows+d.Cols)*float64(min(d.Rows, d.Cols)))
}

// qrMetric factors the metric without forming it, which would square its
// condition number, and finds its rank by column pivoting.
func (m *Model) qrMetric(rows *design, weights []float64) *metric {
	columns := rows.varying()
	r := m.triangle(rows, weights, columns)
	h := &metric{mean: slices.Clone(rows.center), mass: max(meanWeight(weights), minMass)}
	if m.intercept {
		// The reflection that cleared the column of ones has centred the rest.
		ones := r[0][0]
		r = r[1:]
		for a, j := range columns {
			if ones != 0 {
				h.mean[j] += r[a][0] / ones
			}
			r[a] = r[a][1:]
		}
	}
	h.factor = &factor{columns: columns, scale: make([]float64, len(columns))}
	if len(r) == 0 || len(r[0]) == 0 {
		h.factor.columns = nil
		return h
	}

	// Scale each column by its norm before centring, since the data were rounded
	// relative to that. A penalty tells the columns apart whatever their rounding,
	// but only a gradient in doubled precision can follow one that is so weak.
	uncentred := indicator(m.lambda == 0 || !m.precise)
	for a, j := range columns {
		if norm := math.Hypot(simd.Norm2(r[a]), uncentred*math.Sqrt(h.mass)*h.mean[j]); norm > 0 {
			h.factor.scale[a] = 1 / norm
			simd.ScaleTo(r[a], 1/norm, r[a])
		}
	}
	order, rank := dense.PivotedQR(r, rankTolerance(rows), m.checkpoint)
	h.factor.truncate(r, order, rank, rankTolerance(rows), m.checkpoint)
	return h
}

// triangle returns the columns of the R of a QR factorisation of
//
//	[ √(d/m)   √(d/m)·(X − center) ]
//	[   0             √λ·I         ]
//
// on the given columns of X. The first column is there only with an intercept.
func (m *Model) triangle(rows *design, weights []float64, columns []int) [][]float64 {
	lead := int(indicator(m.intercept))
	width, total := lead+len(columns), rows.Rows
	if width == 0 {
		return nil
	}
	if m.lambda > 0 {
		total += len(columns)
	}
	capacity := min(total, width+max(qrBlockRows, 3*width))
	r, full := vectors(width, capacity), make([]float64, rows.Cols)
	for a := range r {
		r[a] = r[a][:0]
	}
	for i := range total {
		m.checkpoint()
		var root float64
		if i < rows.Rows {
			root = math.Sqrt(weightAt(weights, i) / float64(rows.Rows))
			simd.ScaleTo(full, -1, rows.center)
			rows.row(i, func(_, j int, v float64) { full[j] += v })
			simd.ScaleTo(full, root, full)
		} else {
			clear(full)
			full[columns[i-rows.Rows]] = math.Sqrt(m.lambda)
		}
		if m.intercept {
			r[0] = append(r[0], root)
		}
		for a, j := range columns {
			r[lead+a] = append(r[lead+a], full[j])
		}
		if len(r[0]) == capacity || i == total-1 {
			m.reduce(r)
		}
	}
	return r
}

// reduce replaces the columns of a matrix by those of the R of its QR
// factorisation, without the rows that are zero.
func (m *Model) reduce(columns [][]float64) {
	rows := len(dense.QR(columns, m.checkpoint))
	for a := range columns {
		columns[a] = columns[a][:rows]
		clear(columns[a][min(a+1, rows):])
	}
}
