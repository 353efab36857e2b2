package sketch

import (
	"math"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/plotting/internal/chart"
)

// Path returns the layers of a run's path: its iterates, and a ring at its start.
func Path(name string, t *opt.Trace) []chart.Layer {
	l := Iterates(t)
	l.Name = name
	start := chart.Layer{Kind: chart.Points, Name: name, X: l.X[:1], Y: l.Y[:1], Marker: chart.Ring, Size: 11}
	if l.Loose = RanAway(t); l.Loose {
		return []chart.Layer{FirstSteps(l), l, start}
	}
	return []chart.Layer{l, start}
}

// RanAway reports whether a run left for infinity, so that no window holds its path.
func RanAway(t *opt.Trace) bool { return t.Status == opt.Diverged || t.Status == opt.Unbounded }

// Iterates joins the iterates that a run kept. In one variable they lie on the graph of f.
func Iterates(t *opt.Trace) chart.Layer {
	l := chart.Layer{Kind: chart.Line, Width: 1.7, Marker: chart.Dot, Size: 5, Walk: true,
		X: make([]float64, 0, len(t.Steps)), Y: make([]float64, 0, len(t.Steps))}
	for k := 0; k < len(t.Steps) && t.Steps[k].X != nil; k++ {
		s := &t.Steps[k]
		y := s.F
		if len(s.X) > 1 {
			y = s.X[1]
		}
		l.X, l.Y = append(l.X, s.X[0]), append(l.Y, y)
	}
	l.Steps = Count(len(l.X))
	return l
}

// FirstSteps makes room for a runaway path until it is twenty times as far out
// as its first step took it. Later points would shrink the start to a dot.
func FirstSteps(l chart.Layer) chart.Layer {
	away := func(k int) float64 { return math.Hypot(l.X[k]-l.X[0], l.Y[k]-l.Y[0]) }
	n := min(2, len(l.X))
	for n < len(l.X) && away(n) <= 20*away(1) {
		n++
	}
	return chart.Layer{X: l.X[:n], Y: l.Y[:n]}
}
