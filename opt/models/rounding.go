package models

import (
	"math"
	"slices"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
)

// The bounds here come from the sizes of the terms that a model adds up, and not
// from how a run has behaved.

// scoreRounding returns the typical rounding error of a row's score at x.
func (m *Model) scoreRounding(x []float64) float64 {
	var largest float64
	for k := range m.outputs {
		terms := math.Abs(m.bias(x, k))
		for j, w := range m.weights(x, k) {
			terms += math.Abs(w) * m.x.magnitude[j]
		}
		largest = max(largest, terms)
	}
	return vec.Eps * (largest + m.targetSize)
}

// noiseMargin is how many times its rounding error a change in f must be for a
// line search to rely on it.
const noiseMargin = 100

// isBelowNoise reports whether a step that promises to lower f by gain/2 could
// be lost in the rounding of f.
func (s *solver) isBelowNoise(gain float64) bool {
	// An error δ in the scores changes f by their slope times δ, and at least by
	// their curvature times δ². The slope is at most about √(2·curvature·f).
	f, delta := s.state.F, s.scoreRounding(s.state.X)
	curvature := s.typicalCurvature()
	if s.kind.classifies() {
		curvature = min(curvature, f)
	}
	return gain <= noiseMargin*(vec.Eps*f+math.Sqrt(2*curvature*f)*delta+curvature*delta*delta)
}

// gradientNoise is the rounding error of a gradient, as eᵀM⁻¹e in some metrics M.
type gradientNoise struct {
	// ofSums comes from adding up the rows, and ofScores from the rows' scores.
	ofSums, ofScores float64
	// terms is the root mean square of the terms of each entry of the gradient.
	terms []float64
	rows  int
}

// roundingMargin, on squares, allows for errors four times their typical size.
const roundingMargin = 16

// ofSortedSums is ofSums at its worst. Partial sums, and their errors, grow with
// the number of rows if those are sorted by their targets.
func (n gradientNoise) ofSortedSums() float64 {
	return n.ofSums * (roundingMargin + float64(n.rows)/roundingMargin)
}

// bound is the most that rounding can account for.
func (n gradientNoise) bound() float64 { return roundingMargin * (n.ofSortedSums() + n.ofScores) }

// gradientNoise estimates the rounding error of the gradient at x.
func (m *Model) gradientNoise(x []float64, metrics []*metric) gradientNoise {
	noise := gradientNoise{terms: m.vector(), rows: m.x.Rows}
	unused, delta := make([]float64, m.x.Cols), m.scoreRounding(x)
	for k, slopes := range m.slopes(x) {
		m.checkpoint()
		// Squares of slopes times squares of X could leave the range of float64.
		scale := max(vec.MaxAbs(slopes), vec.Tiny)
		for i, slope := range slopes {
			slopes[i] = (slope / scale) * (slope / scale)
		}
		terms := m.weights(noise.terms, k)
		m.x.ColumnMoments(unused, terms, slopes)
		for j, squares := range terms {
			terms[j] = scale * math.Sqrt(squares/float64(m.x.Rows))
		}
		m.setBias(noise.terms, k, scale*math.Sqrt(meanWeight(slopes)))
		noise.ofScores += metrics[k].mass * delta * delta
	}
	// Two fixed patterns of signs stand in for the unknown errors.
	for pattern := range 2 {
		e := m.vector()
		for j, size := range noise.terms {
			e[j] = vec.Eps * size * vec.Irregular(j)
			if pattern == 1 && j%2 == 1 {
				e[j] = -e[j]
			}
		}
		step := slices.Clone(e)
		m.applyInverse(step, metrics)
		noise.ofSums += math.Abs(simd.Dot(e, step))
	}
	return noise
}

// slopes returns the derivative of each row's weighted loss in each of its scores.
func (m *Model) slopes(x []float64) [][]float64 {
	z := vectors(m.outputs, m.x.Rows)
	m.scores(z, &m.x.Matrix, x)
	m.blockLoss(0, z)
	return z
}

// leavesGradient reports whether the gradient has more in it than a Newton step
// of this gain accounts for, in a column that the metrics left out as dependent
// on the others.
func (m *Model) leavesGradient(grad []float64, gain float64, noise gradientNoise, metrics []*metric) bool {
	for k, h := range metrics {
		f := h.factor
		if f == nil {
			continue
		}
		for a := f.rank; a < len(f.columns); a++ {
			j := f.columns[a]
			centred := m.weights(grad, k)[j] - h.mean[j]*m.bias(grad, k)
			// No entry of Hp is more than √(pᵀHp) times the root of its diagonal entry.
			explained := 2 * math.Sqrt(gain+noise.bound()) / f.scale[a]
			terms := m.weights(noise.terms, k)[j] + math.Abs(h.mean[j])*m.bias(noise.terms, k)
			if math.Abs(centred) > explained+rankTolerance(m.x)*terms {
				return true
			}
		}
	}
	return false
}
