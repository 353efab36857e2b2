package plotting

import (
	"errors"
	"math"
	"slices"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/linesearch"
	"github.com/optlab/optlab/plotting/internal/chart"
	"github.com/optlab/optlab/plotting/internal/sketch"
)

// LineSearch is [Slice] for step k ≥ 1 of a run, the move from xₖ₋₁ to xₖ, with
// the trials numbered in order and the step taken ringed. Trials far beyond
// that step are listed under the figure; [Figure.XRange] brings them in.
func LineSearch(t *opt.Trace, k int, conditions ...Condition) *Figure {
	f := New("")
	switch {
	case !f.haveSteps("LineSearch", []*opt.Trace{t}):
		return f
	case k < 1 || k > t.Iterations():
		return f.fail("LineSearch: the run has steps 1 to %d, not %d", t.Iterations(), k)
	case !callable(t.Problem):
		return f.fail("LineSearch needs the function, which a loaded trace lacks; assign the problem to the trace's Problem")
	case t.Steps[k-1].X == nil || t.Steps[k].Dir == nil:
		return f.unrecorded("LineSearch", "the iterates and directions", "Vectors")
	}
	step := t.Steps[k]
	end := sketch.Reach(step)
	f = Ray(t.Problem, t.Steps[k-1].X, step.Dir, end, conditions...)
	return f.edit(func(p *chart.Panel) { sketch.MarkTrials(p, step.Trials, step.Size, step.F) }).Note(sketch.Beyond(step.Trials, end))
}

// Search runs a line search on the φ of a [Slice] or [Ray], numbers its trials
// and rings the step that it takes. If it finds none, a note says why.
func (f *Figure) Search(search linesearch.Search) *Figure {
	for i, frame := range f.frames() {
		p := &frame.Panels[0]
		at := slices.IndexFunc(p.Layers, func(l chart.Layer) bool { _, ok := l.Source.(*sketch.Slice); return ok })
		if at < 0 || search == nil {
			return f.fail("Search needs a line search, and a figure made by Slice or Ray")
		}
		s, _ := p.Layers[at].Source.(*sketch.Slice)
		trials, t, err := watch(s, search)
		switch {
		case errors.Is(err, linesearch.ErrParameter):
			return f.failWith(err)
		case err != nil:
			f.chart.Frames[i].Note = "The search failed: " + err.Error() + "."
			sketch.MarkTrials(p, trials, math.NaN(), math.NaN())
		default:
			f.chart.Frames[i].Note = sketch.Beyond(trials, p.X.Max)
			sketch.MarkTrials(p, trials, t, s.Phi(t))
		}
	}
	return f
}

// watch runs a search and notes the calls that it makes, so that it need not list them.
func watch(s *sketch.Slice, search linesearch.Search) (trials []linesearch.Trial, t float64, err error) {
	t, err = search.Find(&linesearch.Line{Phi0: s.Phi0, Slope0: s.Slope0, Slope: s.Slope, Phi: func(t float64) float64 {
		trials = append(trials, linesearch.Trial{T: t, Phi: s.Phi(t)})
		return trials[len(trials)-1].Phi
	}})
	return trials, t, err
}
