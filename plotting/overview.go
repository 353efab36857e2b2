package plotting

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/plotting/internal/chart"
)

// overview is what Show makes of one run.
func overview(t *opt.Trace) []any {
	title := runNames([]*opt.Trace{t})[0]
	if t.Problem.Name != "" {
		title += " on " + t.Problem.Name
	}
	summary := NewTable(title, "iterations", "f", "‖∇f‖", "x", "calls of f, ∇f, ∇²f").
		Row(t.Iterations(), t.F, chart.Number(t.Last().GradNorm, 3), t.X, calls(t.Evals)).Note(t.Status.String())
	for line := range strings.Lines(t.Evidence.String()) {
		summary.Note(strings.TrimSpace(line))
	}
	if t.Choice != "" {
		summary.Note(t.Choice)
	}
	items := []any{summary}
	if t.Fit != nil {
		items = append(items, t.Fit)
	}
	if len(t.Steps) == 0 {
		return items
	}
	steps := Steps(t).output()
	steps.html = `<details><summary style="cursor:pointer">` + html.EscapeString("Iterations of "+title) + "</summary>" + steps.html + "</details>"
	return append(items, charts(t), steps)
}

// comparison is what Show makes of several runs.
func comparison(traces []*opt.Trace) []any {
	if f := New(""); !f.haveSteps("Show", traces) {
		return []any{f}
	}
	return []any{Summary(traces...), charts(traces...)}
}

// charts pairs the gradient norm with the paths where they can be drawn, and
// otherwise with the values. Runs that start from a simplex show its radius instead.
func charts(traces ...*opt.Trace) *Figure {
	first, progress := traces[0], Convergence(traces...)
	if !slices.ContainsFunc(traces, func(t *opt.Trace) bool { return !(t.Steps[0].Radius > 0) }) {
		progress = History("radius of the simplex", func(s opt.Step) float64 { return s.Radius }, traces...).LogY()
	}
	if n := len(first.X); n <= 2 && !slices.ContainsFunc(traces, func(t *opt.Trace) bool {
		return len(t.Steps[0].X) != n || n == 0 || t.Problem.Name != first.Problem.Name
	}) {
		path := Path(traces...)
		if len(traces) == 1 && n == 2 && first.Steps[0].Simplex != nil {
			path.Simplices(first)
		}
		return Row(path, progress)
	}
	values := History("f(xₖ)", func(s opt.Step) float64 { return s.F }, traces...)
	if !slices.ContainsFunc(traces, func(t *opt.Trace) bool { return !(t.F >= 0 && t.Steps[0].F > 100*t.F) }) {
		values.LogY()
	}
	return Row(values, progress)
}

func calls(e opt.Evals) string { return fmt.Sprintf("%d, %d, %d", e.Func, e.Grad, e.Hess) }

// Summary returns a table with a row for each run. It leaves out times, so that
// the same runs give the same table.
func Summary(traces ...*opt.Trace) *Table {
	traces = slices.DeleteFunc(slices.Clone(traces), func(t *opt.Trace) bool { return t == nil })
	table := NewTable("", "method", "converged", "iterations", "calls of f, ∇f, ∇²f", "f", "‖∇f‖")
	for i, name := range runNames(traces) {
		t, converged := traces[i], "yes"
		if !t.Converged() {
			converged = "no"
			table.Note(name + ": " + t.Status.String())
		}
		table.Row(name, converged, t.Iterations(), calls(t.Evals), t.F, chart.Number(t.Last().GradNorm, 3))
	}
	return table
}

// stepColumns lists the columns of the iteration table. One whose cells are all
// empty is left out.
var stepColumns = []struct {
	heading string
	cell    func(s *opt.Step) string
}{
	{"f", func(s *opt.Step) string { return chart.Number(s.F, 8) }},
	{"‖∇f‖", func(s *opt.Step) string {
		if math.IsNaN(s.GradNorm) { // none was taken
			return ""
		}
		return chart.Number(s.GradNorm, 3)
	}},
	{"step", func(s *opt.Step) string { return unlessZero(s.Size) }},
	{"trials", func(s *opt.Step) string { return unlessZero(float64(len(s.Trials))) }},
	{"x", func(s *opt.Step) string {
		if len(s.X) == 0 || len(s.X) > 3 {
			return ""
		}
		return cell(s.X)
	}},
	{"β", func(s *opt.Step) string { return unlessZero(s.Beta) }},
	{"decrement", func(s *opt.Step) string { return unlessZero(s.Decrement) }},
	{"damping", func(s *opt.Step) string { return unlessZero(s.Damping) }},
	{"radius", func(s *opt.Step) string { return unlessZero(s.Radius) }},
	{"gain ratio", func(s *opt.Step) string { return unlessZero(s.GainRatio) }},
	{"inner", func(s *opt.Step) string { return unlessZero(float64(s.Inner)) }},
	{"event", func(s *opt.Step) string { return s.Event.String() }},
}

func unlessZero(v float64) string {
	if v == 0 {
		return ""
	}
	return number(v)
}

// Steps returns the iteration table of a run, with the columns that its method
// fills. Of a long run it holds the first 14 and the last 6 steps.
func Steps(t *opt.Trace) *Table {
	table := NewTable("", "k")
	if t == nil {
		return table.Note("The trace is nil; check the error of its run.")
	}
	ks := shown(len(t.Steps), maxRows, firstRows, lastRows)
	cells := func(text func(k int) string) (column []string, filled bool) {
		for _, k := range ks {
			s := "⋮"
			if k != elided {
				s = text(k)
				filled = filled || s != ""
			}
			column = append(column, s)
		}
		return column, filled
	}
	first, _ := cells(strconv.Itoa)
	for _, k := range first {
		table.Row(k)
	}
	for _, c := range stepColumns {
		if column, filled := cells(func(k int) string { return c.cell(&t.Steps[k]) }); filled {
			table.header = append(table.header, c.heading)
			for i := range column {
				table.rows[i] = append(table.rows[i], column[i])
			}
		}
	}
	return table
}
