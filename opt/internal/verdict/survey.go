package verdict

import (
	"math"
	"slices"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
)

// survey finds the shape of f from its values, a direction at a time.
type survey struct {
	*inquiry
	// centre starts at the point, and moves to any lower one that is found.
	centre    []float64
	f         float64
	travelled float64 // in sizes of the variables
	walls     []wall
	tolerance tolerance // within which a bracket needs no narrowing

	budget int // the values of f that may still be taken

	rank      int
	levelAxes [][]float64 // the directions along which f is level both ways
	noEffect  []int
	doubt     Finding // the gravest so far that speaks against a minimum
	flat      bool    // f is flatter than a parabola in some direction
	wide      bool    // some bracket is wider than the tolerance
	loose     bool    // some bracket is too wide for a coarse survey
	downBoth  bool    // f fell both ways along some direction
}

const (
	// leastBudget is the least that a survey may spend while the method can still move.
	// Beyond it, it may spend half as many as the run has made steps.
	leastBudget = 200
	// refutingMove is a move of the centre, in sizes, after which the verdict is settled.
	refutingMove = 1e-2
	// maxRetakes bounds how often the noise may be found larger.
	maxRetakes = 4
)

// survey walks along the open directions of a confirmed model, or along every
// direction if m is nil.
func (q *inquiry) survey(m *model) Ruling {
	if m == nil && !q.coarse {
		q.measureNoise()
	}
	if q.vanished() { // or what is left of it would show a slope in every variable
		q.negligible = max(q.negligible, vec.Eps*vec.Eps*q.fallen())
	}
	for retakes := 0; ; retakes++ {
		s := &survey{inquiry: q, centre: q.X, f: q.F, tolerance: choose(m == nil, exactly, flatly)}
		if s.budget = math.MaxInt; q.why == Falling || q.why == Checkpoint || q.why == Spent {
			s.budget = max(leastBudget, q.History.iterations/2) * q.cost()
		}
		s.flat = m != nil && m.flat
		if s.explore(m) || retakes == maxRetakes {
			r := s.conclude(m)
			if r.Better != nil && q.gradientIsWrong() { // which would explain why the method has not gone there
				return q.rule(WrongGradient, nil)
			}
			return r
		}
	}
}

// cost is the number of values of f that a slope in each variable takes.
func (q *inquiry) cost() int { return choose(q.ExactGradient, 1, 2*len(q.X)) }

func (s *survey) value(x []float64) float64 {
	s.budget--
	return s.Value(x)
}

// explore walks along each direction, and reports whether it need not be done again.
func (s *survey) explore(m *model) bool {
	directions := s.directions(m)
	for k, d := range directions {
		if k > 0 && len(s.walls) > 0 && s.walls[len(s.walls)-1].grain == 0 {
			s.recentre()
		}
		switch s.walk(d) {
		case retake:
			return false
		case bowl:
			s.rank++
		case levelBothWays:
			s.levelAxes = append(s.levelAxes, d)
		}
		if s.doubt == Unbounded || s.travelled > choose(m == nil, 1, refutingMove) || s.budget <= 0 {
			s.suspect(Unproven)
			return true // the walls and the noise are those of another place
		}
	}
	if len(s.levelAxes) < 2 {
		return true
	}
	// A product of variables that are all zero is level along each one's axis.
	for _, alternate := range []float64{1, -1} {
		d, sign := make([]float64, len(s.X)), 1.0
		for k, each := range s.levelAxes {
			simd.Axpy(sign*math.Abs(vec.Irregular(k))/s.relative(each), each, d)
			sign *= alternate
		}
		before := s.doubt
		if s.walk(d) == retake {
			return false
		}
		if s.doubt != Unbounded { // only a fall is news
			s.doubt = before
		}
	}
	return true
}

// directions sets up the walls that m vouches for, and returns what is left to walk.
func (s *survey) directions(m *model) (all [][]float64) {
	if m != nil {
		for _, a := range m.firm {
			if !m.fit && !s.movesBound(a.d) {
				s.addWall(a.d, a.curvature)
			}
		}
		s.recentre()
		s.rank = len(s.free) - len(m.open)
		for _, a := range m.open {
			all = append(all, a.d)
		}
		return all
	}
	if len(s.free) > DenseDim { // these can refute, but cannot prove
		s.doubt = Unproven
		all = [][]float64{s.downhill(), s.History.drift(s.X)}
		return slices.DeleteFunc(all, func(d []float64) bool { return !(s.relative(d) > 0) || vec.FirstNonFinite(d) >= 0 })
	}
	variables := slices.Clone(s.free)
	for i, held := range s.held {
		if lo, hi := s.Box.Bounds(i); held && lo < hi && !s.ExactGradient && len(variables) < DenseDim {
			variables, s.rank = append(variables, i), s.rank-1
		}
	}
	for _, i := range variables {
		d := make([]float64, len(s.X))
		d[i] = 1
		all = append(all, d)
	}
	return all
}

// movesBound reports whether d moves a variable that is on a bound.
func (s *survey) movesBound(d []float64) bool {
	for i, di := range d {
		if di != 0 && s.Box.Touches(i, s.centre[i]) {
			return true
		}
	}
	return false
}

// suspect notes a finding against a minimum. The first is kept, since later walks
// lack its direction as a wall.
func (s *survey) suspect(f Finding) shape {
	if s.doubt == GoOn {
		s.doubt = f
	}
	return other
}

// ranAway reports whether the variables of d have grown far beyond their start.
func (s *survey) ranAway(d []float64) bool {
	if s.History.ranAway(s.centre, d) {
		return true
	}
	return slices.ContainsFunc(s.walls, func(w wall) bool { return s.History.ranAway(s.centre, w.d) })
}

// localShare is the share of its change over the variables' own magnitudes to which a
// coarse survey must still resolve f.
const localShare = 1e-10

// surveyCoarsely is for a run that inches along the floor of a very flat minimum, such
// as that of y⁸ in a curved valley, and could go on for ever. It asks what would be
// asked if f had a constant as large as its whole fall, and so the rounding of one.
// After a careless start that says too little, so f is also sampled nearby. The answer
// counts only if the minimum is indeed flat, and is pinned down.
func (q *inquiry) surveyCoarsely() Ruling {
	around := q.irregular(func(i int) float64 { return q.X[i] })
	local := min(math.Abs(q.valueAlong(around, 1)-q.F), math.Abs(q.valueAlong(around, -1)-q.F))
	if q.negligible = min(vec.Eps*q.fallen(), localShare*local); !(q.negligible > q.noise) {
		return q.rule(GoOn, nil)
	}
	q.coarse = true
	return q.survey(nil)
}
