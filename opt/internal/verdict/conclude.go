package verdict

import (
	"math"
	"slices"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// conclude turns what the walks found into a ruling.
func (s *survey) conclude(confirmed *model) Ruling {
	m := &model{step: make([]float64, len(s.X)), gain: s.F - s.f, surveyed: true}
	simd.AxpyTo(m.step, -1, s.X, s.centre)
	for _, w := range s.walls {
		m.firm = append(m.firm, axis{d: w.d, curvature: w.curvature})
	}
	var grain float64
	if confirmed != nil {
		m.diagonal = confirmed.diagonal
	}
	for _, w := range s.walls {
		if s.centre[w.pivot] != s.X[w.pivot] {
			grain += w.misplaced(s.centre)
		}
	}
	exact := s.within(m, exactly) || s.flat && s.within(m, flatly)
	stays := exact || !s.ExactGradient && s.cornered() && s.within(m, byDifferences) || m.gain <= s.resolution()+grain

	slices.Sort(s.noEffect)
	s.noEffect = slices.Compact(s.noEffect)
	r := s.rule(s.finding(stays, exact, confirmed), m)
	r.Rank, r.NoEffect = max(s.rank, 0), s.noEffect
	if !stays {
		r.Better, r.Drop = s.centre, m.gain
	}
	if confirmed != nil && stays && confirmed.step != nil {
		r.Distance, r.Gain = math.Hypot(r.Distance, s.distance(confirmed)), max(r.Gain, confirmed.gain)
	}
	if !r.IsMinimum() {
		r.Distance, r.Gain = math.NaN(), math.NaN()
	}
	return r
}

// finding is the verdict, given whether the centre stayed at the point.
func (s *survey) finding(stays, exact bool, confirmed *model) Finding {
	switch {
	case s.doubt == Unbounded, s.History.plunged(s.X, s.F+s.Offset):
		return Unbounded
	case s.coarse && (!stays || s.doubt != GoOn || s.loose || !s.flat || len(s.levelAxes) > 0 && !s.vanished()):
		return choose(stays, GoOn, Lower)
	case s.coarse:
		return Minimum
	case !stays && s.downBoth && !s.Convex && (confirmed != nil || s.why == Stuck):
		return Saddle
	case s.doubt == NoMinimum, s.doubt == Kink:
		return s.doubt
	case !stays:
		return choose(len(s.noEffect) > 0, Plateau, Lower)
	case s.doubt != GoOn:
		return s.doubt
	case s.History.growth(s.X, nil) > runaway*runaway && s.obscures(s.noise): // the run has outgrown its digits
		return Unproven
	case len(s.noEffect) > 0 && !s.Convex && !s.vanished():
		return Plateau
	case exact && !s.wide && s.ExactGradient && confirmed != nil && s.within(confirmed, exactly):
		return Minimum
	}
	return MinimumToNoise
}
