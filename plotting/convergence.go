package plotting

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/plotting/internal/chart"
	"github.com/optlab/optlab/plotting/internal/sketch"
)

// Convergence draws the gradient norm ‖∇f(xₖ)‖ of each run on a log axis. After
// SolveCG that is the norm of the residual.
func Convergence(traces ...*opt.Trace) *Figure {
	return History("‖∇f(xₖ)‖", func(s opt.Step) float64 { return s.GradNorm }, traces...).LogY()
}

// Gap draws f(xₖ) − pStar for each run on a log axis.
func Gap(pStar float64, traces ...*opt.Trace) *Figure {
	return History("f(xₖ) − p*", func(s opt.Step) float64 { return s.F - pStar }, traces...).LogY()
}

// Distance draws ‖xₖ − xStar‖₂ for each run on a log axis.
func Distance(xStar []float64, traces ...*opt.Trace) *Figure {
	f := New("")
	if !f.haveIterates("Distance", traces) {
		return f
	}
	for _, t := range traces {
		if n := len(t.Steps[0].X); n != len(xStar) {
			return f.fail("Distance has a point of %d entries for a run in %d variables", len(xStar), n)
		}
		if t.Last().X == nil {
			return f.unrecorded("Distance", "every iterate", "Vectors")
		}
	}
	return History("‖xₖ − x*‖", func(s opt.Step) float64 { return floats.Distance(s.X, xStar, 2) }, traces...).LogY()
}

// History draws any quantity of a step, such as its Size or Decrement, along
// each run. The axis is linear; see [Figure.LogY].
func History(label string, value func(s opt.Step) float64, traces ...*opt.Trace) *Figure {
	f := New("")
	if !f.haveSteps("a figure of "+label, traces) {
		return f
	}
	if value == nil {
		return f.fail("History(%q) needs a function", label)
	}
	for i, name := range runNames(traces) {
		t := traces[i]
		l := chart.Layer{Kind: chart.Line, Name: name, Width: lineWidth, Marker: chart.Dot, Size: dotSize,
			Y: make([]float64, len(t.Steps)), Steps: sketch.Count(len(t.Steps)), Source: t}
		for k := range t.Steps {
			l.Y[k] = value(t.Steps[k])
		}
		f.add(l)
	}
	return f.Labels("", label).Against(Iterations)
}

// Cost is a measure of the work that a run has done.
type Cost int

// The measures. Evaluations counts calls of f, and Gradients those of ∇f.
const (
	Iterations Cost = iota
	Evaluations
	Gradients
	Time
)

var costLabels = [...]string{"iteration k", "evaluations of f", "evaluations of ∇f", "time (ms)"}

func (c Cost) valid() bool { return c >= Iterations && c <= Time }

// at returns the cost of reaching step k.
func (c Cost) at(t *opt.Trace, k int) float64 {
	switch s := &t.Steps[k]; c {
	case Evaluations:
		return float64(s.Evals.Func)
	case Gradients:
		return float64(s.Evals.Grad)
	case Time:
		return s.Time.Seconds() * 1e3
	default:
		return float64(k)
	}
}

// Against puts another cost than iterations on the horizontal axis of
// [Convergence], [Gap], [Distance] or [History].
func (f *Figure) Against(c Cost) *Figure {
	if !c.valid() {
		return f.fail("Against(%d): use Iterations, Evaluations, Gradients or Time", c)
	}
	return f.edit(func(p *chart.Panel) {
		found := false
		for i, l := range p.Layers {
			if t, ok := l.Source.(*opt.Trace); ok {
				x := make([]float64, len(l.Y))
				for k := range x {
					x[k] = c.at(t, k)
				}
				p.Layers[i].X, found = x, true
			}
		}
		if !found {
			f.fail("Against applies to Convergence, Gap, Distance and History")
		}
		p.X.Label, p.X.Whole = costLabels[c], c != Time
	})
}

// haveSteps reports whether there are traces and each has a start.
func (f *Figure) haveSteps(caller string, traces []*opt.Trace) bool {
	if len(traces) == 0 {
		f.fail("%s needs at least one trace", caller)
	}
	for i, t := range traces {
		if t == nil || len(t.Steps) == 0 {
			f.fail("trace %d given to %s is nil or has no steps; check the error of its run", i+1, caller)
		}
	}
	return f.err == nil
}

// haveIterates reports whether each trace kept at least its start.
func (f *Figure) haveIterates(caller string, traces []*opt.Trace) bool {
	if f.haveSteps(caller, traces) && slices.ContainsFunc(traces, func(t *opt.Trace) bool { return t.Steps[0].X == nil }) {
		f.unrecorded(caller, "the iterates", "Vectors")
	}
	return f.err == nil
}

// runNames returns a distinct legend entry for each run.
func runNames(traces []*opt.Trace) []string {
	names, seen := make([]string, len(traces)), map[string]int{}
	for i, t := range traces {
		if names[i] = t.Method; t.Method == "" {
			names[i] = "run"
		}
		if seen[names[i]]++; seen[names[i]] > 1 {
			names[i] = fmt.Sprintf("%s (%d)", names[i], seen[names[i]])
		}
	}
	return names
}
