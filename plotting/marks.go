package plotting

import (
	"math"
	"slices"

	"github.com/optlab/optlab/plotting/internal/chart"
	"github.com/optlab/optlab/plotting/internal/sketch"
)

// Line joins the points (x[i], y[i]). A nil x means 0, 1, 2, …. The name goes
// in the legend, unless it is "".
func (f *Figure) Line(name string, x, y []float64, styles ...Style) *Figure {
	return f.data("Line", chart.Layer{Kind: chart.Line, Name: name, Width: lineWidth}, x, y, styles)
}

// Scatter marks the points (x[i], y[i]). A nil x means 0, 1, 2, ….
func (f *Figure) Scatter(name string, x, y []float64, styles ...Style) *Figure {
	l := chart.Layer{Kind: chart.Points, Name: name, Marker: chart.Dot, Size: 7}
	if len(y) > 60 { // a cloud shows its density better in small, faint dots
		l.Size, l.Fade = 4, 0.3
	}
	return f.data("Scatter", l, x, y, styles)
}

func (f *Figure) data(caller string, l chart.Layer, x, y []float64, styles []Style) *Figure {
	l.X, l.Y = slices.Clone(x), slices.Clone(y)
	if x == nil {
		l.X = make([]float64, len(y))
		for i := range l.X {
			l.X[i] = float64(i)
		}
	}
	if len(l.X) != len(y) {
		return f.fail("%s(%q) has %d x values and %d y values", caller, l.Name, len(x), len(y))
	}
	whole := !slices.ContainsFunc(l.X, func(v float64) bool { return finite(v) && v != math.Round(v) })
	f.edit(func(p *chart.Panel) { p.X.Whole = whole && (p.X.Whole || len(p.Layers) == 0) })
	return f.add(styled(l, styles))
}

// Curve draws y = fn(x) for x from lo to hi.
func (f *Figure) Curve(name string, fn func(x float64) float64, lo, hi float64, styles ...Style) *Figure {
	if fn == nil || !(lo < hi) || !finite(hi-lo) {
		return f.fail("Curve(%q) needs a function and a finite, increasing range, not %g to %g", name, lo, hi)
	}
	return f.add(styled(chart.Layer{Kind: chart.Line, Name: name, Width: lineWidth, Func: fn, X: []float64{lo, hi}}, styles))
}

// Bound draws y = fn(x), dashed, across whatever the horizontal axis shows: a
// theorem's bound over the measurement that the figure holds. It does not
// stretch the vertical axis downwards.
func (f *Figure) Bound(name string, fn func(x float64) float64, styles ...Style) *Figure {
	if fn == nil {
		return f.fail("Bound(%q) needs a function", name)
	}
	return f.add(styled(chart.Layer{Kind: chart.Line, Name: name, Width: 1.6, Dash: chart.Dashed, Func: fn, Guide: true}, styles))
}

// Point marks (x, y) and writes the label, which may be "", beside it.
func (f *Figure) Point(label string, x, y float64, styles ...Style) *Figure {
	l := styled(chart.Layer{Kind: chart.Points, X: []float64{x}, Y: []float64{y}, Marker: chart.Dot, Size: pointSize, Color: chart.Ink}, styles)
	return f.add(l).add(sketch.Label(label, x, y, l.Color)...)
}

// Text writes text beside (x, y), on the side with most room.
func (f *Figure) Text(text string, x, y float64, styles ...Style) *Figure {
	return f.add(sketch.Label(text, x, y, styled(chart.Layer{Color: chart.Ink}, styles).Color)...)
}

// Arrow draws the vector v from the point at, with the label at its tip.
func (f *Figure) Arrow(label string, at, v []float64, styles ...Style) *Figure {
	if len(at) != 2 || len(v) != 2 {
		return f.fail("Arrow(%q) needs a point and a vector of 2 entries, not %d and %d", label, len(at), len(v))
	}
	x, y := at[0]+v[0], at[1]+v[1]
	l := styled(chart.Layer{Kind: chart.Arrow, X: []float64{at[0], x}, Y: []float64{at[1], y}, Width: lineWidth, Color: chart.Ink}, styles)
	return f.add(l).add(sketch.Label(label, x, y, l.Color)...)
}

// HLine draws a labelled reference line across the figure at height y.
func (f *Figure) HLine(label string, y float64, styles ...Style) *Figure {
	return f.add(chart.Layer{X: []float64{math.NaN()}, Y: []float64{y}, Field: func(w chart.Window) []chart.Layer {
		l := reference([]float64{w.X.At(0), w.X.At(1)}, []float64{y, y}, styles)
		return append(sketch.Label(label, w.X.At(1), y, l.Color), l)
	}})
}

// VLine draws a labelled reference line up the figure at x.
func (f *Figure) VLine(label string, x float64, styles ...Style) *Figure {
	return f.add(chart.Layer{X: []float64{x}, Y: []float64{math.NaN()}, Field: func(w chart.Window) []chart.Layer {
		l := reference([]float64{x, x}, []float64{w.Y.At(0), w.Y.At(1)}, styles)
		return append(sketch.Label(label, x, w.Y.At(1), l.Color), l)
	}})
}

func reference(x, y []float64, styles []Style) chart.Layer {
	return styled(chart.Layer{Kind: chart.Line, X: x, Y: y, Width: thinWidth, Dash: chart.Dashed, Color: chart.Gray, Back: true}, styles)
}

// Band shades the strip from x = lo to x = hi. Either may be infinite.
func (f *Figure) Band(name string, lo, hi float64, styles ...Style) *Figure {
	if !(lo <= hi) {
		return f.fail("Band(%q) runs from %g to %g, which is not increasing", name, lo, hi)
	}
	return f.add(chart.Layer{Name: name, X: []float64{lo, hi}, Y: []float64{math.NaN(), math.NaN()}, Field: func(w chart.Window) []chart.Layer {
		l := chart.Layer{Kind: chart.Area, Fill: 0.14, Back: true, Smooth: true}
		within := func(x float64) float64 { return max(w.X.At(0), min(x, w.X.At(1))) }
		sketch.AddRectangle(&l, within(lo), within(hi), w.Y.At(0), w.Y.At(1))
		return []chart.Layer{styled(l, styles)}
	}})
}
