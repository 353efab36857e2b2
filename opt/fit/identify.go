package fit

import (
	"math"
	"slices"

	"github.com/optlab/optlab/opt"
)

// undetermined returns the parameters that the data do not pin down: those that can
// move with others, and those on a plateau, where a move that should cost several
// units costs next to nothing.
func (p *problem) undetermined(u *uncertainty, t *opt.Trace) (places []int) {
	const reach = 3 // standard errors
	r, exact := p.data, !p.likelihood() && u.unit*float64(p.data.n) <= negligible*negligible*p.data.size()
	for _, j := range p.free() {
		flat := func(side float64) bool {
			x := slices.Clone(t.X)
			x[j] += side * reach * u.alone[j]
			return p.contains(x) && x[j] != t.X[j] && math.Abs(p.cost(r, x)-2*t.F) < u.unit/2
		}
		if math.IsInf(u.stdErr[j], 1) || !exact && (flat(1) || flat(-1)) {
			places = append(places, j)
		}
	}
	return places
}

// isolated reports whether the data pin down every free parameter at the end of a run.
func (p *problem) isolated(t *opt.Trace) bool { return len(p.undetermined(p.uncertainty(t), t)) == 0 }

// runaway tells two kinds of undetermined parameter apart. In a*b*x they are so at
// every point, and the fit is one of a line of true minima. If the data do determine
// them at other points, the fit has instead run towards a limit of the model that no
// values attain. So far out the cost is level to rounding, and a solver that starts
// there cannot see that it is still falling.
//
// A perfect fit is attained, and so is a limit that a bound has stopped.
func (p *problem) runaway(undetermined []int, t *opt.Trace) bool {
	free := p.free()
	if len(undetermined) == 0 || !p.likelihood() && 2*t.F <= negligible*negligible*p.data.size() ||
		slices.ContainsFunc(free, func(j int) bool { return p.onBound(j, t.X[j]) }) {
		return false
	}
	const points, draws = 20, 4
	s := p.smallSearch()
	for range points {
		x, _ := s.bestDraw(p.blank(), draws)
		if x == nil {
			continue
		}
		// The margin keeps rounding from passing for independence.
		_, dependent := invert(p.slopesFactor(s.rows, x).r, 100*p.model.accuracy())
		if len(dependent) < len(undetermined) {
			return true
		}
	}
	return false
}
