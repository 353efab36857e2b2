package models

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// metric is the Hessian of one output, or a stand-in for it, ready to be
// inverted. In the variables w and b + meanᵀw it is block diagonal,
//
//	[ C + λI    0   ]    C = Σ dᵢ(xᵢ − mean)(xᵢ − mean)ᵀ / m,
//	[   0      mass ]    mass = Σ dᵢ / m,
//
// where dᵢ is the curvature of row i and mean is the mean row under those
// weights. That is how a fit centres the columns without touching X.
type metric struct {
	mean []float64 // zero if there is no intercept
	mass float64

	// Either factor factors C + λI, or inverse holds one over its diagonal.
	factor  *factor
	inverse []float64
}

// applyInverse replaces v by its product with the inverse metric of each output.
func (m *Model) applyInverse(v []float64, metrics []*metric) {
	for k, h := range metrics {
		simd.Axpy(-m.bias(v, k), h.mean, m.weights(v, k))
		m.applyInverseCentred(v, k, h)
	}
	m.centerClasses(v)
}

// applyInverseCentred is applyInverse for output k of a gradient in the variables w and
// b + meanᵀw. The result is in w and b.
func (m *Model) applyInverseCentred(v []float64, k int, h *metric) {
	w := m.weights(v, k)
	if h.factor != nil {
		h.factor.solve(w)
	} else {
		floats.Mul(w, h.inverse)
	}
	m.setBias(v, k, m.bias(v, k)/h.mass-simd.Dot(h.mean, w))
}

// outlierRatio is how far above the median the diagonal entry of a wide matrix must
// be before its column is scaled down.
const outlierRatio = 100

// diagonalMetric returns the diagonal of the metric in which every row has the
// curvature mass.
func (m *Model) diagonalMetric(mass float64) *metric {
	diagonal := floats.ScaleTo(make([]float64, m.x.Cols), mass, m.x.spread)
	floats.AddConst(m.lambda, diagonal)

	// Scaling leads the iterates out of the row space of X, and only the penalty
	// brings them back. So there is none without a penalty, which keeps the
	// answer the one of least norm, and little where that space is a small part
	// of the whole.
	var floor float64
	switch {
	case m.lambda == 0:
		floor = floats.Max(diagonal)
	case m.x.Cols > m.x.Rows:
		floor = outlierRatio * slices.Sorted(slices.Values(diagonal))[len(diagonal)/2]
	}
	for j, d := range diagonal {
		diagonal[j] = 0 // a constant column keeps the weight 0
		if m.x.spread[j] > 0 {
			diagonal[j] = 1 / max(d, floor)
		}
	}
	return &metric{mean: m.x.center, mass: mass, inverse: diagonal}
}

// jacobiMetrics returns the diagonals of the metrics with the curvature c.
func (m *Model) jacobiMetrics(c *curvature) []*metric {
	metrics, rows := make([]*metric, m.outputs), float64(m.x.Rows)
	for k, d := range c.second {
		h := &metric{mean: make([]float64, m.x.Cols), mass: max(meanWeight(d), minMass), inverse: make([]float64, m.x.Cols)}
		m.x.ColumnMoments(h.mean, h.inverse, d)
		for j, squares := range h.inverse {
			h.mean[j] *= indicator(m.intercept) / rows / h.mass
			entry := max(squares/rows-h.mass*h.mean[j]*h.mean[j], cancellation*squares/rows) + m.lambda
			h.inverse[j] = indicator(m.x.spread[j] > 0) / max(entry, minMass)
		}
		metrics[k] = h
	}
	return metrics
}

// exactMetric factors the metric of the given rows by the cheapest means that
// is accurate. weights holds their curvatures, and g their moments, or nil if
// those are not yet known.
func (m *Model) exactMetric(rows *design, weights []float64, g *gram) *metric {
	if m.lambda == 0 && rows.Cols > rows.Rows {
		return m.qrMetric(rows, weights) // singular for certain, and n × n may not fit
	}
	if g == nil {
		g = m.gram(rows, weights, true)
	}
	if h := m.choleskyMetric(g); h != nil {
		return h
	}
	if qrFlops(rows) <= maxQRFlops {
		return m.qrMetric(rows, weights)
	}
	return m.pivotedMetric(g)
}
