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

// shape is what a walk finds along one direction.
type shape int

const (
	bowl shape = iota
	levelBothWays
	tooWide // for a parabola, so the walk goes on with the default tolerance
	retake  // the noise has been found larger, so earlier samples mean nothing
	other   // anything else, which is noted in the survey's doubt
)

const (
	// firstWalk is the first relative step. A parabola whose height is the size of f
	// is just visible there.
	firstWalk = 2e-7
	// maxRounds bounds the moves of the centre along one direction, and roughRounds
	// those once it is far from the point.
	maxRounds, roughRounds = 30, 2
	// Over a step widen times longer, a parabola rises 16 times as far and a kink 4.
	// Below kinkGrowth it is a kink, and above flatGrowth flatter than a parabola.
	widen, kinkGrowth, flatGrowth = 4, 7, 40
	// leastBudget is the least that a survey may spend while the method can still move.
	// Beyond it, it may spend half as many as the run has made steps.
	leastBudget = 200
	// The widest brackets that a coarse survey accepts, as shares of a variable's extent.
	coarseParabola, coarseFlat = 1e-4, 1.0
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
		q.floor = max(q.floor, vec.Eps*vec.Eps*q.fallen())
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
			s.level()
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
		s.level()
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

// walk finds the shape of f along the floor that leaves the centre along d. It
// first moves the centre to the bottom.
func (s *survey) walk(d []float64) shape {
	tr := s.newTrail(d)
	t := max(firstWalk, tr.closeEnough)
	for round := range maxRounds {
		ahead, back := tr.at(t), tr.at(-t)
		if s.downBoth && s.travelled > refutingMove {
			return other // off the saddle, the method finds a better way than straight on
		}
		if round >= roughRounds && s.travelled > refutingMove && ahead.rises() && back.rises() {
			tr.keepAsWall(ahead, back) // the point is refuted, and the method can do the rest
			s.suspect(Unproven)
			return bowl
		}
		if !ahead.falls() && !back.falls() {
			if vertex, ok := tr.vertex(ahead, back); ok {
				ahead = vertex
			} else if ahead, back = tr.reachBoth(ahead, back); !ahead.falls() && !back.falls() {
				if vertex, ok = tr.vertex(ahead, back); !ok {
					if shape := tr.classify(ahead, back); shape != tooWide {
						return shape
					}
					continue
				}
				ahead = vertex
			}
		}
		if s.measureNoise() {
			return retake
		}
		lowest := choose(back.falls() && !(ahead.falls() && ahead.rise < back.rise), back, ahead)
		if s.travelled < tr.closeEnough && tr.fallsBothWays(lowest) {
			s.downBoth = true
		}
		if round == 0 && tr.levelFor >= curvedReach { // a plateau, with lower ground beyond it
			tr.noteNoEffect(curvedReach)
		}
		var end Finding
		if t, end = tr.descend(lowest); end != GoOn {
			s.doubt = end
			return other
		}
		if t = max(t/2, tr.least()); s.travelled > refutingMove { // what is left is a favour to the method
			s.budget = min(s.budget, leastBudget*s.cost())
		}
	}
	s.suspect(Unproven)
	return other
}

// reachBoth walks on from a sample on each side, until one of them falls. A side that
// is level must be so for well beyond the distance at which the other rises.
func (tr *trail) reachBoth(ahead, back sample) (sample, sample) {
	tr.farEnough = curvedReach
	if ahead = tr.reach(ahead); ahead.falls() {
		return ahead, back
	}
	back = tr.reach(back)
	for _, pair := range [][2]*sample{{&ahead, &back}, {&back, &ahead}} {
		if flat, other := pair[0], pair[1]; flat.state == level && other.rises() && math.Abs(flat.t) < widen*math.Abs(other.t) {
			tr.farEnough, flat.state = widen*math.Abs(other.t), onFloor
			*flat = tr.reach(*flat)
		}
	}
	return ahead, back
}

// fallsBothWays reports whether f falls opposite to the sample too.
func (tr *trail) fallsBothWays(p sample) bool {
	return tr.at(-2 * p.t).falls()
}

// vertex samples the bottom of the parabola through the centre and two samples
// that rise, if that promises a visible fall, and reports whether it is one.
func (tr *trail) vertex(ahead, back sample) (sample, bool) {
	if ahead.state != onFloor || back.state != onFloor || tr.isClose(ahead) && tr.isClose(back) {
		return sample{}, false
	}
	for range 3 { // a sample that rises too narrows the bracket, for a better parabola
		slope, curvature := parabola(ahead.t, ahead.rise, back.t, back.rise)
		if !(curvature > 0 && slope*(slope/curvature)/2 > min(ahead.noise, back.noise)) {
			break
		}
		p := tr.at(-slope / curvature)
		if !p.rises() {
			return p, p.falls()
		}
		ahead, back = choose(p.t > 0, p, ahead), choose(p.t < 0, p, back)
	}
	return sample{}, false
}

// parabola returns the slope at 0 and the curvature of the parabola through (0, 0),
// (a, fa) and (b, fb).
func parabola(a, fa, b, fb float64) (slope, curvature float64) {
	curvature = 2 * (fa/a - fb/b) / (a - b)
	return fa/a - curvature*a/2, curvature
}

// classify names the shape between the ends of two walks, neither of which fell.
func (tr *trail) classify(ahead, back sample) shape {
	is := func(s state) bool { return ahead.state == s || back.state == s }
	for _, p := range []*sample{&ahead, &back} {
		switch {
		case p.state != sheer:
		case vec.Finite(p.rise) && math.Abs(p.t) > tr.least(): // f moves in steps of this size
			tr.noise = max(tr.noise, p.rise/2)
			return retake
		case math.Abs(p.t) > curvedReach: // level up to the end of the domain
			p.state = level
		case math.Abs(p.t) > tr.closeEnough:
			p.state = blocked
		}
	}
	rising := choose(ahead.rises(), ahead, back)
	switch {
	case is(lost) && ahead.state != back.state && tr.curved && tr.vanished() && !tr.ranAway(tr.d):
		return other // a curve of zeros turns back
	case is(lost):
		return tr.suspect(Unproven)
	case is(level) && tr.tooGrainy(choose(ahead.state == level, ahead, back)):
		return tr.suspect(Unproven)
	case is(level) && rising.rises() && tr.vanished() && tr.atZero():
		return other // the run has come in to zero, and not out along a tail
	case is(sheer):
		return tr.suspect(Kink)
	case is(level) && rising.rises() && (tr.ranAway(tr.d) || !tr.attained(rising)):
		return tr.suspect(NoMinimum)
	case is(level) && rising.rises():
		return other
	case is(level):
		tr.noteNoEffect(math.Inf(1))
		return levelBothWays
	case is(blocked):
		return bowl
	}
	wideAhead, wideBack, growth := tr.widened(ahead, back)
	switch {
	case math.IsNaN(growth) && min(ahead.t, -back.t) > 1 && tr.movesWalls(ahead, 1): // that rise was the floor's rounding
		return levelBothWays
	case growth <= kinkGrowth && tr.measureNoise():
		return retake
	case growth <= kinkGrowth && max(ahead.t, -back.t) < curvedReach: // noise can do that once, but a kink does it at every scale
		if _, _, again := tr.widened(wideAhead, wideBack); again <= kinkGrowth {
			tr.suspect(Kink)
		}
	}
	if exact := tr.bracket(exactly); growth <= flatGrowth && tr.closeEnough > exact && tr.isClose(ahead) && tr.isClose(back) {
		tr.closeEnough = exact
		return tooWide
	}
	tr.flat = tr.flat || growth > flatGrowth
	// A coarse survey must still pin down a parabola, and place a flat minimum.
	i := tr.pivot(tr.d)
	width := min(ahead.t, -back.t) * math.Abs(tr.d[i]) / max(tr.History.extent[i], tr.sizes[i])
	tr.wide = tr.wide || min(ahead.t, -back.t) > tr.closeEnough
	tr.loose = tr.loose || width > choose(growth > flatGrowth, coarseFlat, coarseParabola)
	tr.keepAsWall(ahead, back)
	return bowl
}

// tooGrainy reports whether the rounding of x does so much to f, beside what the run
// has gained, that a walk could look level whatever the floor did.
func (tr *trail) tooGrainy(p sample) bool {
	const share = 1e-6
	grain := tr.noiseAt(p.x, tr.f) - tr.resolution()
	return grain > share*tr.fallen() && tr.fallen() > grain
}

// atZero reports whether the variable that leads the walk has all but vanished.
func (tr *trail) atZero() bool {
	i := tr.pivot(tr.d)
	return math.Abs(tr.centre[i]) < sizeShare*tr.History.extent[i]
}

// widened returns samples further out than two that rise, and how many times higher
// they are. That is NaN if they miss the floor.
func (tr *trail) widened(ahead, back sample) (a, b sample, growth float64) {
	a, b = tr.at(widen*ahead.t), tr.at(widen*back.t)
	if a.state != onFloor || b.state != onFloor {
		return a, b, math.NaN()
	}
	return a, b, (a.rise + b.rise) / (ahead.rise + back.rise)
}

// keepAsWall makes a wall of the chord between two samples that rise.
func (tr *trail) keepAsWall(ahead, back sample) {
	chord, span := make([]float64, len(tr.d)), ahead.t-back.t
	simd.AxpyTo(chord, -1, back.x, ahead.x)
	simd.ScaleTo(chord, 1/span, chord)
	if !tr.movesBound(chord) {
		_, curvature := parabola(ahead.t, ahead.rise, back.t, back.rise)
		tr.addWall(chord, curvature)
	}
}

// suspect notes a finding against a minimum. The first is kept, since later walks
// lack its direction as a wall.
func (s *survey) suspect(f Finding) shape {
	if s.doubt == GoOn {
		s.doubt = f
	}
	return other
}

// noteNoEffect records the variables of a level trail, if no other variable had to
// make up for their moves.
func (tr *trail) noteNoEffect(within float64) {
	far := tr.known[0]
	for _, p := range tr.known {
		if t := math.Abs(p.t); t > math.Abs(far.t) && t <= within {
			far = p
		}
	}
	var moved []int
	for i, xi := range far.x {
		if math.Abs(xi-tr.centre[i]) > flatly.relative*tr.sizes[i] {
			moved = append(moved, i)
		}
	}
	if len(moved) == 0 {
		return
	}
	// Moving them unequally tells.
	copy(tr.scratch, tr.centre)
	for _, i := range moved {
		tr.scratch[i] = tr.Box.Clamp(i, tr.centre[i]+curvedReach*tr.sizes[i]*vec.Irregular(i))
	}
	if len(moved) == 1 || math.Abs(tr.Value(tr.scratch)-tr.f) <= Resolution(tr.f, tr.noise) {
		tr.noEffect = append(tr.noEffect, moved...)
	}
}

// ranAway reports whether the variables of d have grown far beyond their start.
func (s *survey) ranAway(d []float64) bool {
	if s.History.ranAway(s.centre, d) {
		return true
	}
	return slices.ContainsFunc(s.walls, func(w wall) bool { return s.History.ranAway(s.centre, w.d) })
}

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
	if r.Finding != Minimum && r.Finding != MinimumToNoise {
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
	case len(s.noEffect) > 0 && !s.Convex && !s.vanished():
		return Plateau
	case exact && !s.wide && s.ExactGradient && confirmed != nil && s.within(confirmed, exactly):
		return Minimum
	}
	return MinimumToNoise
}

// reachesZero reports whether f is zero, to the rounding of x, or the model takes it
// most of the way there.
func (q *inquiry) reachesZero(m *model) bool {
	f := math.Abs(q.F + q.Offset)
	return f <= 2*m.gain || f <= clearRise*placing*placing*stiffness(m.diagonal, q.X)
}

// vanished reports whether f has fallen to zero. It then cannot be expected to
// fall further, whatever the variables that have no effect are set to.
func (q *inquiry) vanished() bool {
	return q.zero && math.Abs(q.F+q.Offset) < vec.Eps*math.Abs(q.History.startF)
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
	if q.floor = min(vec.Eps*q.fallen(), localShare*local); !(q.floor > q.noise) {
		return q.rule(GoOn, nil)
	}
	q.coarse = true
	return q.survey(nil)
}
