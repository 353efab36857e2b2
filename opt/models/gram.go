package models

import (
	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// gram holds the moments of the rows xᵢ about a point, under weights dᵢ and
// divided by the number of rows m. With cᵢ = xᵢ − about:
type gram struct {
	about  []float64
	mass   float64   // Σ dᵢ / m
	first  []float64 // Σ dᵢcᵢ / m
	second []float64 // Σ dᵢcᵢcᵢᵀ / m, the upper triangle of n × n
}

// gram returns the moments of the rows d under weights that are not negative; nil means
// ones. They are about the origin, unless centered is set and X is dense.
func (m *Model) gram(d *design, weights []float64, centered bool) *gram {
	n, rows := d.Cols, float64(d.Rows)
	g := &gram{about: make([]float64, n), mass: meanWeight(weights), first: make([]float64, n), second: make([]float64, n*n)}
	if d.csr != nil {
		d.sparseGram(g, weights, m.checkpoint)
	} else {
		if centered {
			g.about = d.center
		}
		simd.CenteredGram(g.second, g.first, d.dense, weights, g.about, m.cancelled)
	}
	m.checkpoint()
	floats.Scale(1/rows, g.first)
	floats.Scale(1/rows, g.second)
	return g
}

func (d *design) sparseGram(g *gram, weights []float64, checkpoint func()) {
	indptr, indices, data := d.csr.Raw()
	for i := range d.Rows {
		checkpoint()
		columns, values := indices[indptr[i]:indptr[i+1]], data[indptr[i]:indptr[i+1]]
		for a, j := range columns {
			u := weightAt(weights, i) * values[a]
			g.first[j] += u
			row := g.second[int(j)*d.Cols:][:d.Cols]
			for b := a; b < len(columns); b++ {
				row[columns[b]] += u * values[b]
			}
		}
	}
}

func weightAt(weights []float64, i int) float64 {
	if weights == nil {
		return 1
	}
	return weights[i]
}

func meanWeight(weights []float64) float64 {
	if weights == nil {
		return 1
	}
	return floats.Sum(weights) / float64(len(weights))
}
