package plotting

import (
	"fmt"
	"math"
	"slices"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/plotting/internal/chart"
	"github.com/optlab/optlab/plotting/internal/sketch"
)

// Path draws the iterates of each run over the contours of the first one's
// problem, with equal axes and a step slider. The window fits the paths; see
// [Figure.Window]. A problem in one variable is drawn as the graph of f. Of one
// in more than two, the first two variables are drawn, without contours.
func Path(traces ...*opt.Trace) *Figure {
	f := New("")
	if !f.haveIterates("Path", traces) {
		return f
	}
	switch p, n := traces[0].Problem, len(traces[0].Steps[0].X); {
	case n == 1:
		f.Labels("x", "f(x)").graph(p, traces)
	case n == 2 && callable(p):
		f = plane().add(sketch.Contours(p))
	case n == 2:
		f = plane().add(chart.Layer{Field: func(w chart.Window) []chart.Layer { return sketch.BoxEdges(p, w) }})
	default:
		f = plane().Note(fmt.Sprintf("The first two of %d variables.", n))
	}
	return f.Path(traces...)
}

// plane returns equal axes for x₁ and x₂.
func plane() *Figure { return New("").Labels("x₁", "x₂").EqualAxes() }

// Path adds the iterates of each run to a figure, such as [Contours] or [Basins].
func (f *Figure) Path(traces ...*opt.Trace) *Figure {
	if !f.haveIterates("Path", traces) {
		return f
	}
	for i, name := range runNames(traces) {
		t := traces[i]
		if n, first := len(t.Steps[0].X), len(traces[0].Steps[0].X); n != first {
			return f.fail("Path has runs in %d and in %d variables", first, n)
		}
		if kept := slices.IndexFunc(t.Steps, func(s opt.Step) bool { return s.X == nil }); kept >= 0 {
			f.Note(fmt.Sprintf("Only the first %d iterates were kept; opt.Record(opt.Vectors) keeps all.", kept))
		}
		f.add(sketch.Path(name, t)...)
	}
	return f
}

// graph draws a function of one variable around the iterates.
func (f *Figure) graph(p opt.Problem, traces []*opt.Trace) {
	if !callable(p) {
		return
	}
	var seen []float64
	for _, t := range traces {
		l := sketch.Iterates(t)
		if sketch.RanAway(t) {
			l = sketch.FirstSteps(l)
		}
		seen = append(seen, slices.DeleteFunc(l.X, func(x float64) bool { return !finite(x) })...)
	}
	if len(seen) > 0 {
		lo, hi := slices.Min(seen), slices.Max(seen)
		pad := 0.15 * (hi - lo)
		if pad == 0 {
			pad = max(1, math.Abs(lo)/2)
		}
		f.add(chart.Layer{X: []float64{lo - pad, hi + pad}, Y: []float64{math.NaN(), math.NaN()}})
	}
	f.add(chart.Layer{Kind: chart.Line, Color: chart.Gray, Width: lineWidth, Back: true,
		Func: func(x float64) float64 { return sketch.ValueIn(p, x) }})
	f.add(chart.Layer{Field: func(w chart.Window) []chart.Layer { return sketch.BoxEdges(p, w) }})
}
