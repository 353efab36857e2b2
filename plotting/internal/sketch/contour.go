package sketch

import (
	"math"
	"slices"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/plotting/internal/chart"
)

const (
	// GridSize resolves Rosenbrock's valley, at 25,600 evaluations a figure.
	GridSize = 160
	// contourCount is enough to show a shape and few enough to see a path over.
	contourCount = 12
)

// Indicator is 0 on a set and +Inf off it.
func Indicator(inside bool) float64 {
	if inside {
		return 0
	}
	return math.Inf(1)
}

// Bounds returns the box of variable i.
func Bounds(p opt.Problem, i int) (lo, hi float64) {
	lo, hi = math.Inf(-1), math.Inf(1)
	if i < len(p.Lower) {
		lo = p.Lower[i]
	}
	if i < len(p.Upper) {
		hi = p.Upper[i]
	}
	return lo, hi
}

// IntoBox moves x to the nearest point of p's box, and reports whether it was there.
func IntoBox(p opt.Problem, x []float64) (inside bool) {
	inside = true
	for i, v := range x {
		lo, hi := Bounds(p, i)
		x[i] = max(lo, min(v, hi))
		inside = inside && x[i] == v
	}
	return inside
}

// ValueIn returns f(x), or NaN outside the box, where f must not be called.
func ValueIn(p opt.Problem, x ...float64) float64 {
	if !IntoBox(p, x) {
		return math.NaN()
	}
	return p.Value(x)
}

// Contours returns the level sets of p, with the edges of its box and its domain.
func Contours(p opt.Problem) chart.Layer { return ContoursOnGrid(p, GridSize) }

// ContoursOnGrid is [Contours] from n × n values of f.
func ContoursOnGrid(p opt.Problem, n int) chart.Layer {
	return chart.Layer{Field: func(w chart.Window) []chart.Layer {
		g := chart.NewGrid(w, n, func(x, y float64) float64 { return ValueIn(p, x, y) })
		var layers []chart.Layer
		for _, level := range levels(g.Values) {
			l := chart.Layer{Kind: chart.Area, Color: chart.Slate, Fill: 0.04, Width: 0.8, Fade: 0.45, Back: true, Smooth: true}
			l.X, l.Y = g.Below(level)
			layers = append(layers, l)
		}
		if slices.Contains(g.Values, math.Inf(1)) {
			layers = append(layers, domainEdge(p, w)...)
		}
		return append(layers, BoxEdges(p, w)...)
	}}
}

// levels picks values whose sublevel sets grow in area as squares do, which
// spaces a bowl's rings evenly however steep it is.
func levels(values []float64) []float64 {
	sorted := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !finite(v) })
	slices.Sort(sorted)
	var out []float64
	for i := 1; i <= contourCount && len(sorted) > 0; i++ {
		r := (float64(i) + 0.4) / (contourCount + 0.8)
		if level := sorted[int(r*r*float64(len(sorted)))]; level < sorted[len(sorted)-1] {
			out = append(out, level)
		}
	}
	return slices.Compact(out)
}

// outside is how ground that a run may not enter is drawn.
func outside(name string) chart.Layer {
	return chart.Layer{Kind: chart.Area, Name: name, Color: chart.Gray, Fill: 0.3, Width: 1.2, Back: true, Smooth: true}
}

func domainEdge(p opt.Problem, w chart.Window) []chart.Layer {
	l := outside("outside the domain")
	l.Dash = chart.Dashed
	l.X, l.Y = chart.NewGrid(w, GridSize, func(x, y float64) float64 {
		at := []float64{x, y}
		return Indicator(IntoBox(p, at) && !finite(p.Value(at)))
	}).Below(0)
	if len(l.X) == 0 {
		return nil
	}
	return []chart.Layer{l}
}

// BoxEdges shades the window outside p's box, if any of it is.
func BoxEdges(p opt.Problem, w chart.Window) []chart.Layer {
	x0, x1 := Bounds(p, 0)
	y0, y1 := Bounds(p, 1)
	if x0 <= w.X.At(0) && x1 >= w.X.At(1) && y0 <= w.Y.At(0) && y1 >= w.Y.At(1) {
		return nil
	}
	near := func(s chart.Scale, v float64) float64 { return max(s.At(-0.1), min(v, s.At(1.1))) }
	l := outside("outside the box")
	AddRectangle(&l, w.X.At(-0.2), w.X.At(1.2), w.Y.At(-0.2), w.Y.At(1.2))
	AddRectangle(&l, near(w.X, x1), near(w.X, x0), near(w.Y, y0), near(w.Y, y1)) // clockwise: a hole
	return []chart.Layer{l}
}
