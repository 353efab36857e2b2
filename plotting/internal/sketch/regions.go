package sketch

import (
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/plotting/internal/chart"
)

// TrustRegion returns the disc in which a step is made.
func TrustRegion(center []float64, radius float64) chart.Layer {
	l := Ring("trust region", func(cos, sin float64) (x, y float64) { return center[0] + radius*cos, center[1] + radius*sin })
	l.Color = chart.MethodColor(opt.TrustRegion{}.String())
	return l
}

// Simplex returns the polygon whose vertices are the rows of a matrix with two columns.
func Simplex(vertices *mat.Dense) chart.Layer {
	x, y := mat.Col(nil, 0, vertices), mat.Col(nil, 1, vertices)
	return chart.Layer{Kind: chart.Area, Name: "simplex", X: append(x, x[0]), Y: append(y, y[0]),
		Width: 1.5, Fill: 0.15, Color: chart.MethodColor(opt.NelderMead{}.String())}
}
