package plotting

import (
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/plotting/internal/chart"
	"github.com/optlab/optlab/plotting/internal/sketch"
)

// Contours draws the level sets of a problem in two variables, tinted more
// where f is lower, and greys what lies outside its box or its domain. The levels are
// spaced to cover the window evenly, not at equal steps of f.
func Contours(p opt.Problem, xlo, xhi, ylo, yhi float64) *Figure {
	f := plane().Window(xlo, xhi, ylo, yhi)
	if !f.planar("Contours", p) {
		return f
	}
	return f.add(sketch.Contours(p))
}

// Sublevel shades the set {x : f(x) ≤ level} of a problem in two variables.
func (f *Figure) Sublevel(name string, p opt.Problem, level float64, styles ...Style) *Figure {
	if !f.planar("Sublevel", p) {
		return f
	}
	return f.shade(name, func(x, y float64) float64 { return sketch.ValueIn(p, x, y) }, level, styles)
}

// Region shades the points of the window at which inside is true.
func (f *Figure) Region(name string, inside func(x, y float64) bool, styles ...Style) *Figure {
	if inside == nil {
		return f.fail("Region(%q) needs a function", name)
	}
	return f.shade(name, func(x, y float64) float64 { return sketch.Indicator(inside(x, y)) }, 0, styles)
}

func (f *Figure) shade(name string, fn func(x, y float64) float64, level float64, styles []Style) *Figure {
	return f.add(chart.Layer{Name: name, Field: func(w chart.Window) []chart.Layer {
		l := chart.Layer{Kind: chart.Area, Fill: 0.16, Width: 1.5, Smooth: true}
		l.X, l.Y = chart.NewGrid(w, sketch.GridSize, fn).Below(level)
		return []chart.Layer{styled(l, styles)}
	}})
}

func callable(p opt.Problem) bool { return p.Func != nil || p.FuncGrad != nil }

// planar reports whether p can be evaluated at a point of the plane.
func (f *Figure) planar(caller string, p opt.Problem) bool {
	if n := max(p.Dim, len(p.Lower), len(p.Upper)); n != 0 && n != 2 {
		f.fail("%s needs a problem in 2 variables, not %d", caller, n)
	}
	if !callable(p) {
		f.fail("%s needs a problem with Func or FuncGrad", caller)
	}
	return f.err == nil
}
