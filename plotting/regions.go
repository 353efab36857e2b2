package plotting

import (
	"slices"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/plotting/internal/sketch"
)

// TrustRegions draws the region in which each of the given steps k ≥ 1 of a run in
// two variables was made; by default, the first forty. A refused step is dashed.
func (f *Figure) TrustRegions(t *opt.Trace, steps ...int) *Figure {
	for _, k := range f.planarSteps("TrustRegions", t, 1, steps) {
		s, from := t.Steps[k], t.Steps[k-1].X
		if !(s.Radius > 0) || s.Simplex != nil {
			return f.fail("TrustRegions: step %d was not made in a trust region", k)
		}
		l := sketch.TrustRegion(from, s.Radius)
		if l.Name, l.Steps, l.Fill, l.Width = "region", []int{k}, 0.02, thinWidth; len(steps) != 1 {
			l.Width, l.Fade = 1, 0.55 // so that the path stands out from the crowd
		}
		if s.Event.Has(opt.Rejected) {
			l.Name, l.Fill = "step refused", 0
			l = styled(l, []Style{Orange, Dashed})
		}
		f.add(l)
	}
	return f
}

// Simplices draws the triangle of a Nelder–Mead run in two variables after each of
// the given steps; by default, the first forty.
func (f *Figure) Simplices(t *opt.Trace, steps ...int) *Figure {
	for _, k := range f.planarSteps("Simplices", t, 0, steps) {
		if t.Steps[k].Simplex == nil {
			return f.fail("Simplices: step %d has no simplex; run NelderMead with opt.Record(opt.Matrices)", k)
		}
		l := sketch.Simplex(t.Steps[k].Simplex)
		l.Steps, l.Fill, l.Width = []int{k}, 0.07, thinWidth
		f.add(l)
	}
	return f
}

// planarSteps returns the steps to draw, from first on, or nil after a mistake.
func (f *Figure) planarSteps(caller string, t *opt.Trace, first int, steps []int) []int {
	const byDefault = 40
	if !f.haveIterates(caller, []*opt.Trace{t}) {
		return nil
	}
	if len(steps) == 0 {
		steps = sketch.Count(min(first+byDefault, len(t.Steps)))[first:]
	}
	switch {
	case len(t.Steps[0].X) != 2:
		f.fail("%s needs a run in 2 variables, not %d", caller, len(t.Steps[0].X))
	case slices.ContainsFunc(steps, func(k int) bool { return k < first || k >= len(t.Steps) }):
		f.fail("%s: the run has steps %d to %d, not all of %v", caller, first, t.Iterations(), steps)
	case slices.ContainsFunc(steps, func(k int) bool { return t.Steps[k].X == nil }):
		f.unrecorded(caller, "the iterates", "Vectors")
	default:
		return steps
	}
	return nil
}
