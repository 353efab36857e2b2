package sketch

import (
	"math"

	"github.com/optlab/optlab/plotting/internal/chart"
)

// Label returns the layer that writes text beside (x, y), or none if text is "".
func Label(text string, x, y float64, c chart.Color) []chart.Layer {
	if text == "" {
		return nil
	}
	return []chart.Layer{{Kind: chart.Text, Text: text, X: []float64{x}, Y: []float64{y}, Color: c}}
}

// AddRectangle appends an anticlockwise ring to an area.
func AddRectangle(l *chart.Layer, x0, x1, y0, y1 float64) {
	l.X = append(l.X, x0, x1, x1, x0, x0, math.NaN())
	l.Y = append(l.Y, y0, y0, y1, y1, y0, math.NaN())
}

// Ring returns the area inside a closed curve, given as a function of direction.
func Ring(name string, at func(cos, sin float64) (x, y float64)) chart.Layer {
	const n = 360 // a multiple of 8, to hit the corners of the ℓ₁ and ℓ∞ balls
	l := chart.Layer{Kind: chart.Area, Name: name, Fill: 0.12, Width: 1.6, Smooth: true}
	for i := range n + 1 {
		sin, cos := math.Sincos(2 * math.Pi * float64(i%n) / n)
		x, y := at(cos, sin)
		l.X, l.Y = append(l.X, x), append(l.Y, y)
	}
	return l
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// Count returns 0, 1, …, n−1.
func Count(n int) []int {
	steps := make([]int, n)
	for k := range steps {
		steps[k] = k
	}
	return steps
}
