package plotting

import (
	"fmt"
	"math"
	"slices"

	"github.com/optlab/optlab/opt/theory"
	"github.com/optlab/optlab/plotting/internal/chart"
	"github.com/optlab/optlab/plotting/internal/sketch"
)

// Bound draws a check's bound over its measurement, and rings the places where
// the inequality is false. Each name picks one of the report's inequalities for
// a panel; the default is its main one. Random samples with bounds of their own
// are drawn one side against the other. An axis is logarithmic if its values are
// not negative and span more than two decades.
func Bound(r *theory.Report, names ...string) *Figure {
	f := New("")
	switch {
	case r == nil:
		return f.fail("Bound needs a report")
	case r.Err != nil:
		return f.failWith(r.Err)
	case len(r.Inequalities) == 0:
		return f.fail("the report %q compared nothing: %s", r.Name, r.Reason)
	case len(names) == 0:
		names = []string{r.Inequalities[0].Name}
	}
	var known []string
	for _, q := range r.Inequalities {
		known = append(known, q.Name)
	}
	var panels []*Figure
	for _, name := range names {
		if !slices.Contains(known, name) {
			return f.fail("the report %q has no inequality %q; it has %q", r.Name, name, known)
		}
		panels = append(panels, inequality(r.Inequality(name)))
	}
	if f = Row(panels...); r.Name != r.Inequality(names[0]).Statement() {
		f.Title(r.Name)
	}
	return f
}

// unordered lists the variables that merely number a check's random probes.
var unordered = []string{"sample", "line", "pair", "ray", "rival"}

func inequality(q theory.Inequality) *Figure {
	at, left, right := q.Columns()
	f := New(q.Statement()).Labels(q.Over, "")
	logY := spansDecades(slices.Concat(left, right))
	switch varies := slices.ContainsFunc(right, func(v float64) bool { return v != right[0] }); {
	case !slices.Contains(unordered, q.Over):
		f.Line(q.Left, at, left, Dots).Line(q.Right, at, right, Dashed)
		f.edit(func(p *chart.Panel) { p.X.Log = !p.X.Whole && spansDecades(at) })
	case varies:
		at = right
		f.Labels(q.Right, q.Left).Scatter("samples", at, left).Bound("equality", func(v float64) float64 { return v })
		f.edit(func(p *chart.Panel) { p.X.Log, p.X.Whole = logY, false })
	default:
		f.Scatter(q.Left, at, left).Line(q.Right, at, right, Dashed)
	}
	f.ringViolations(q, at)
	return f.edit(func(p *chart.Panel) { p.Y.Log = logY })
}

// ringViolations rings the rows that are false, or a selection if rings would
// merge into a blot.
func (f *Figure) ringViolations(q theory.Inequality, at []float64) {
	const maxRings = 30
	bad := slices.DeleteFunc(sketch.Count(len(q.Rows)), func(i int) bool { return q.Rows[i].OK })
	stride := (len(bad) + maxRings - 1) / maxRings
	var x, y []float64
	for i := 0; i < len(bad); i += stride {
		x, y = append(x, at[bad[i]]), append(y, q.Rows[bad[i]].Left)
	}
	if x != nil {
		f.Scatter("false here", x, y, Ink, Hollow)
	}
	if stride > 1 {
		f.Note(fmt.Sprintf("False at %d of %d points, of which one in %d is ringed.", len(bad), len(q.Rows), stride))
	}
}

// spansDecades reports whether values are better seen on a log axis. Negative
// ones that are mere rounding error beside the largest do not count against it.
func spansDecades(values []float64) bool {
	least, most, lowest := math.Inf(1), 0.0, 0.0
	for _, v := range values {
		switch {
		case !finite(v):
		case v > 0:
			least, most = min(least, v), max(most, v)
		default:
			lowest = min(lowest, v)
		}
	}
	return most > 100*least && -lowest <= 1e-10*most
}
