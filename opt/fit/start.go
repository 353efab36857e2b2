package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/opt"
)

// completeStart returns the user's start if it is whole. If it is not, it searches
// for the other parameters while those with a start are held, and then lets go. It
// returns nil if the starts give that search nothing to go by.
func (p *problem) completeStart() ([]float64, error) {
	lacks := func(j int) bool { return math.IsNaN(p.start[j]) }
	if free := p.free(); !slices.ContainsFunc(free, lacks) {
		return p.start, nil
	} else if p.effort > 0 && len(slices.DeleteFunc(free, lacks)) == 0 {
		return nil, nil
	}
	s := p.smallSearch()
	held := slices.DeleteFunc(slices.Clone(s.curved), lacks)
	if p.effort == 0 && len(held) < len(s.curved) {
		lacking := slices.DeleteFunc(slices.Clone(s.curved), func(j int) bool { return !lacks(j) })
		return nil, errorf("with an effort of 0 there is no search, so give a start for %s", list(pick(p.parameters, lacking)))
	}
	if len(held) == 0 && p.effort > 0 {
		return nil, nil // linear parameters are solved for, wherever they start
	}
	minima, err := p.holding(held, p.start).explore(nil)
	switch {
	case err != nil:
		return nil, err
	case len(minima) == 0:
		return nil, p.nowhereFinite()
	case p.likelihood() || p.loss != nil || s.rows != p.data:
		return minima[0].x, nil // which the sample's sum of squares cannot improve on
	}
	return s.letGo(held, minima[0].x)
}

// smallSearch returns a search on a sample, with no spectrum to guide it.
func (p *problem) smallSearch() *search {
	rng := p.random()
	return p.newSearch(p.data.sample(searchRows, rng, nil), rng, nil)
}

// letGo descends from x with nothing held. That may slide to another curve
// altogether, as a broad peak does to the tallest in the data. It then looks for a
// poorer completion of the start that stays near, since that is what was meant.
func (s *search) letGo(held []int, x []float64) ([]float64, error) {
	release := func(x []float64) (end []float64, stayed bool) {
		end = s.descend(slices.Clone(x)).x
		curve := &rows{n: s.rows.n, x: s.rows.x, y: s.fitted(s.rows, end), w: s.rows.w}
		change := s.residuals(curve, x)
		return end, floats.Dot(change, change) < curve.variation()/2
	}
	end, stayed := release(x)
	if !stayed {
		others := s.holding(held, s.start).smallSearch()
		if err := others.run(); err != nil {
			return nil, err
		}
		for _, m := range others.shortlist(math.Inf(1)) {
			if y, stayed := release(m.x); stayed {
				end = y
				break
			}
		}
	}
	rest := s.holding(held, end).smallSearch()
	rest.findPhases(end)
	return rest.tidy(rest.unwound(end)), nil
}

// replaces reports whether the search's best should take the place of the run from
// the user's start: that run found no proper minimum, and the user did not end it.
func (p *problem) replaces(best minimum, t *opt.Trace) bool {
	if len(p.solver) > 0 && slices.Contains([]opt.Status{opt.IterationLimit, opt.EvaluationLimit, opt.Stopped, opt.SmallStep, opt.SmallChange}, t.Status) {
		return false
	}
	gain, margin := 2*t.F-p.cost(p.data, best.x), p.margin(p.data, 2*t.F)
	if !t.Converged() {
		return gain > -margin || p.likelihood() && best.proper
	}
	return gain > margin && !p.isolated(t)
}
