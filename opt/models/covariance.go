package models

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// estimateErrors sets the covariance, the dispersion and the degrees of freedom
// of the fit x.
func (m *Model) estimateErrors(e *StdErrors, x []float64) error {
	c := m.curvature(m.x, x)
	weights := c.second[0]
	if m.kind == softmax {
		weights = m.x.rowWeights
	}
	h := m.accurateMetric(weights)
	invert := func(v []float64) {
		w := m.weights(v, 0)
		simd.Axpy(-m.bias(v, 0), h.mean, w)
		h.factor.solveIndependent(w)
		m.setBias(v, 0, m.bias(v, 0)/h.mass-simd.Dot(h.mean, w))
	}
	if m.kind == softmax {
		if invert = m.softmaxInverse(c, h.factor.columns[:h.factor.rank]); invert == nil {
			return invalid("the Hessian is too near singular to give standard errors; centre the columns of X, and drop any that are nearly collinear")
		}
	}

	observations := m.x.totalWeight
	if m.kind == ridge {
		observations = float64(m.x.Rows)
	}
	e.dof = observations - float64(h.factor.rank) - indicator(m.intercept)
	e.Dispersion = m.dispersion(x, c, e.dof)
	scale := 1 / m.x.totalWeight // f is a mean, and the likelihood a sum
	if m.kind == ridge {
		if e.dof <= 0 {
			return invalid("%d rows leave no residual from which to estimate the noise; standard errors need more rows than coefficients", m.x.Rows)
		}
		scale *= e.Dispersion
	}

	e.Covariance = mat.NewSymDense(m.dim(), nil)
	determined, column := m.determined(h), m.vector()
	for j := range column {
		m.checkpoint()
		clear(column)
		column[j] = 1
		invert(column)
		for i, v := range column[:j+1] {
			if !determined[i] || !determined[j] {
				v = math.NaN()
			}
			e.Covariance.SetSym(i, j, scale*v)
		}
		if !determined[j] {
			e.Covariance.SetSym(j, j, math.Inf(1))
		}
	}
	return nil
}

// cheapQRFlops is a few hundredths of a second.
const cheapQRFlops = 2e8

// accurateMetric prefers QR where it is cheap, since no later step will refine
// an inverse that Cholesky has left with half the digits.
func (m *Model) accurateMetric(weights []float64) *metric {
	if qrFlops(m.x) <= cheapQRFlops {
		return m.qrMetric(m.x, weights)
	}
	return m.exactMetric(m.x, weights, nil)
}

// dispersion returns Σ vᵢ(yᵢ − ŷᵢ)²/varianceᵢ over the degrees of freedom, where
// the variance of a row is its curvature. It is 1 for a classifier.
func (m *Model) dispersion(x []float64, c *curvature, dof float64) float64 {
	switch {
	case m.kind.classifies():
		return 1
	case dof <= 0:
		return math.NaN()
	}
	var sum float64
	for i, slope := range m.slopes(x)[0] { // both carry the row's weight
		if variance := weightAt(c.second[0], i); variance > 0 {
			sum += slope * (slope / variance)
		}
	}
	return sum / float64(m.x.Rows) * m.x.totalWeight / dof
}

// softmaxInverse returns the function that multiplies by the pseudo-inverse of
// the Hessian on the given columns of X, or nil if that is near singular. It
// factors the Hessian with the last class held fixed, and centres the classes on
// the way in and out, as a fit does.
func (m *Model) softmaxInverse(c *curvature, columns []int) func(v []float64) {
	hess := mat.NewSymDense(m.dim(), nil)
	about := m.lossHessian(hess, c, true)
	f := new(factor)
	for k := range m.outputs - 1 {
		for _, j := range columns {
			f.columns = append(f.columns, k*m.x.Cols+j)
		}
		if m.intercept {
			f.columns = append(f.columns, m.numWeights()+k)
		}
	}
	n := len(f.columns)
	f.rank, f.scale, f.r = n, make([]float64, n), make([]float64, n*n)
	for b, j := range f.columns {
		f.scale[b] = 1 / math.Sqrt(hess.At(j, j))
		for a, i := range f.columns[:b+1] {
			f.r[a*n+b] = hess.At(i, j) * f.scale[a] * f.scale[b]
		}
	}
	if !m.cholesky(f) {
		return nil
	}
	return func(v []float64) {
		m.centerClasses(v)
		for k := range m.outputs {
			simd.Axpy(-m.bias(v, k), about, m.weights(v, k))
		}
		f.solveIndependent(v)
		for k := range m.outputs {
			m.setBias(v, k, m.bias(v, k)-simd.Dot(about, m.weights(v, k)))
		}
		m.centerClasses(v)
	}
}

// determined reports, for each variable, whether every minimiser gives it the
// same value. h is the metric of the data. A constant column is left out of the
// fit, and so does not count against the intercept.
func (m *Model) determined(h *metric) []bool {
	const tolerance = 1e-8 // well above the rounding of the relations
	f, weights, intercept := h.factor, make([]bool, m.x.Cols), true
	for _, j := range f.columns[:f.rank] {
		weights[j] = true
	}
	for b, relation := range f.relations {
		// A relation holds between centred columns. If it does not hold between
		// their means too, it involves the intercept's column of ones.
		dependent := f.columns[f.rank+b]
		gap, size := h.mean[dependent], m.x.magnitude[dependent]
		for a, share := range relation {
			if j := f.columns[a]; share != 0 {
				weights[j], gap, size = false, gap-share*h.mean[j], size+math.Abs(share)*m.x.magnitude[j]
			}
		}
		intercept = intercept && math.Abs(gap) <= tolerance*size
	}
	return append(slices.Repeat(weights, m.outputs), slices.Repeat([]bool{intercept}, m.dim()-m.numWeights())...)
}
