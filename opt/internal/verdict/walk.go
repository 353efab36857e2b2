package verdict

import (
	"cmp"
	"math"
	"slices"

	"github.com/optlab/optlab/opt/internal/vec"
)

const (
	// firstWalk is the first relative step. A parabola whose height is the size of f
	// is just visible there.
	firstWalk = 2e-7
	// maxRounds bounds the moves of the centre along one direction, and roughRounds
	// those once it is far from the point.
	maxRounds, roughRounds = 30, 2
	// walkStride is the growth of a step that shows nothing.
	walkStride, longStride = 16, 1e3
	// A curved floor that is level for curvedReach is a curve of minima. A straight
	// one costs little to follow, and is followed to straightReach.
	curvedReach, straightReach = 0.1, 1e15
	// One that other variables must follow outgrows their rounding after coupledReach.
	coupledReach = 1e5
	// maxSamples bounds one walk. It lets halving cross the digits of a float64.
	maxSamples = 90
)

// walk finds the shape of f along the floor that leaves the centre along d. It
// first moves the centre to the bottom.
func (s *survey) walk(d []float64) shape {
	tr := s.newTrail(d)
	t := max(firstWalk, tr.closeEnough)
	for round := range maxRounds {
		ahead, back := tr.at(t), tr.at(-t)
		refuted := s.travelled > refutingMove
		if refuted && s.downBoth {
			return other // off the saddle, the method finds a better way than straight on
		}
		if refuted && round >= roughRounds && ahead.rises() && back.rises() {
			tr.keepAsWall(ahead, back) // the method can do the rest
			s.suspect(Unproven)
			return bowl
		}
		if ahead, back = tr.seekFall(ahead, back); !ahead.falls() && !back.falls() {
			if shape := tr.classify(ahead, back); shape != tooWide {
				return shape
			}
			continue
		}
		if s.measureNoise() {
			return retake
		}
		var end Finding
		if t, end = tr.follow(ahead, back, round == 0); end != GoOn {
			s.doubt = end
			return other
		}
	}
	return s.suspect(Unproven)
}

// seekFall looks between and beyond two samples for a lower one. It returns a pair of
// which one falls, or else the ends of the walks to either side.
func (tr *trail) seekFall(ahead, back sample) (sample, sample) {
	if ahead.falls() || back.falls() {
		return ahead, back
	}
	if vertex, ok := tr.vertex(ahead, back); ok {
		return vertex, back
	}
	if ahead, back = tr.reachBoth(ahead, back); ahead.falls() || back.falls() {
		return ahead, back
	}
	if vertex, ok := tr.vertex(ahead, back); ok {
		return vertex, back
	}
	return ahead, back
}

// follow moves the centre down the greater fall of two, and returns the length at which
// to sample next. If it finds no bottom, it says what it found instead.
func (tr *trail) follow(ahead, back sample, first bool) (t float64, end Finding) {
	lowest := back
	if !back.falls() || ahead.falls() && ahead.rise < back.rise {
		lowest = ahead
	}
	if tr.travelled < tr.closeEnough && tr.fallsBothWays(lowest) {
		tr.downBoth = true
	}
	if first && tr.levelFor >= curvedReach { // a plateau, with lower ground beyond it
		tr.noteNoEffect(curvedReach)
	}
	if t, end = tr.descend(lowest); end != GoOn {
		return 0, end
	}
	if tr.travelled > refutingMove { // the verdict is settled, and the rest is a favour to the method
		tr.budget = min(tr.budget, leastBudget*tr.cost())
	}
	return max(t/2, tr.least()), GoOn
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

// reach walks on from the sample p until it finds a fall, or a rise that is visible
// and yet gentle. A walk that finds neither ends as level, blocked, lost or sheer.
func (tr *trail) reach(p sample) sample {
	sign := math.Copysign(1, p.t)
	unseen, beyond := sample{}, sample{t: math.Inf(1)} // the answer is between these
	for range 3 * maxSamples {
		t := math.Abs(p.t)
		switch {
		case p.falls(), p.state == blocked && (unseen.t > 0 || t <= tr.closeEnough):
			return p
		case p.rises() && (p.rise <= gentleRise*p.noise || unseen.t == 0 && tr.isClose(p)):
			return p
		case p.state == onFloor && !p.rises():
			unseen = p
			unseen.t, tr.levelFor = t, max(tr.levelFor, t)
		default:
			beyond = p
			beyond.t = t
		}
		next, state := tr.between(unseen, beyond, sign)
		if state != onFloor {
			p = beyond
			if state == level {
				p = unseen
			}
			p.t, p.state = sign*p.t, state
			return p
		}
		p = tr.at(sign * next)
	}
	p.state = lost
	return p
}

// isClose reports whether a rise brackets the minimiser within the tolerance.
func (tr *trail) isClose(p sample) bool {
	t := math.Abs(p.t)
	return vec.Finite(p.rise) && (t <= tr.least() || t <= tr.closeEnough && p.rise <= exactly.gain*tr.fallen())
}

// between chooses the next length of a walk, or says why there is none.
func (tr *trail) between(unseen, beyond sample, sign float64) (float64, state) {
	lo, hi := unseen.t, beyond.t
	switch {
	case tr.budget <= 0:
		return 0, lost
	case math.IsInf(hi, 1):
		return tr.further(unseen, sign)
	case beyond.state == lost && lo > 0 && (hi < 1.1*lo || tr.hasShown(unseen) && vec.Finite(beyond.f) && (hi <= 4*lo || lo > 1/curvedReach)):
		return 0, choose(tr.hasShown(unseen), level, lost)
	case lo == 0 && hi <= tr.least() || lo > 0 && hi-lo <= max(tr.least()/8, 4*vec.Eps*hi):
		if beyond.state == onFloor && tr.curved { // the floor may have been missed
			return 0, choose(tr.hasShown(unseen), level, lost)
		}
		return 0, choose(beyond.state == onFloor, sheer, beyond.state)
	case lo == 0: // aim for a gentle rise, on a parabola
		share := math.Sqrt(clearRise * beyond.noise / beyond.rise)
		if hi > tr.closeEnough {
			share = max(share, tr.closeEnough/hi)
		}
		return max(hi*choose(share > 1e-4, min(share, 0.5), 1e-4), tr.least()), onFloor
	case hi > 4*lo:
		return math.Sqrt(lo) * math.Sqrt(hi), onFloor
	}
	return (lo + hi) / 2, onFloor
}

// further lengthens a walk that has shown nothing.
func (tr *trail) further(unseen sample, sign float64) (float64, state) {
	t, stride := unseen.t, float64(walkStride)
	if math.Abs(unseen.rise) < unseen.noise/2 { // which a parabola leaves invisible for longer
		stride = longStride
	}
	switch {
	case t < curvedReach:
		return min(t*stride, curvedReach), onFloor
	case len(tr.walls) > 0 && (tr.curved || tr.mayBeFarOut()) && tr.homeward(unseen):
		// By steps that change no variable by more than half, so as to keep to the floor.
		tangent := tr.tangent(tr.neighbours(sign * t * (1 + curvedReach)))
		var fastest float64
		for i, v := range tangent {
			fastest = max(fastest, math.Abs(v)/max(math.Abs(unseen.x[i]), math.Abs(tr.home(i)), vec.Tiny))
		}
		return t + max(0.5/fastest, choose(tr.mayBeFarOut(), tr.least(), t/8)), onFloor
	case t < tr.farEnough:
		return min(2*t, tr.farEnough), onFloor
	case tr.curved, t*vec.MaxAbs(tr.d) >= straightReach*max(1, vec.MaxAbs(tr.d)):
		return 0, level
	case t >= 1 && unseen.noise > 100*tr.noiseAt(unseen.x, tr.f), t >= coupledReach && tr.movesWalls(unseen, longStride):
		return 0, level
	}
	return t * choose(t < 1, walkStride, max(stride, t)), onFloor
}

// movesWalls reports whether some firm variable has moved by so many sizes to follow the walk to p.
func (tr *trail) movesWalls(p sample, sizes float64) bool {
	return slices.ContainsFunc(tr.walls, func(w wall) bool { return math.Abs(p.x[w.pivot]-tr.centre[w.pivot]) > sizes*tr.sizes[w.pivot] })
}

// homeward reports whether the sample is on the way back to the start, and not yet
// most of the way there. Far out along an endless valley f is level to rounding, so
// a level floor counts only if it stays so on the way back in.
func (tr *trail) homeward(p sample) bool {
	i := tr.pivot(tr.d)
	start := tr.home(i)
	left, whole := p.x[i]-start, tr.centre[i]-start
	return left/whole > 0 && left/whole < 1 && math.Abs(left) > curvedReach*min(math.Abs(whole), cmp.Or(math.Abs(start), 1))
}

// hardlyFell reports whether a fit began where f was already level to its noise, or
// nearly, as after another fit. It may then have begun far out along a valley. Only the
// noise of residuals is known well enough to tell.
func (tr *trail) hardlyFell() bool { return tr.Squares && tr.resolution() > obscuringShare*tr.fallen() }

func (tr *trail) mayBeFarOut() bool { return tr.ranAway(tr.d) || tr.hardlyFell() }

// home is where the way back in leads variable i: to its start, or else to zero.
func (tr *trail) home(i int) float64 { return choose(tr.hardlyFell(), 0, tr.History.start[i]) }

// hasShown reports whether a walk that is level up to p has gone far enough.
func (tr *trail) hasShown(p sample) bool {
	mustGoOn := tr.homeward(p) && (!tr.curved || tr.mayBeFarOut())
	return p.t >= tr.farEnough && !mustGoOn
}

// descend follows a fall, moving the centre, and returns the length of its last
// step. If it finds no bottom, it says what it found instead.
func (tr *trail) descend(p sample) (t float64, end Finding) {
	const stride = 3
	const endless = 1e6 // the growth of x over which a deepening fall counts as having no end
	first, firstDrop, deepest, last := slices.Clone(tr.centre), -p.rise, 0.0, 0.0
	steps := 0
	for ; p.falls() && steps < 2*maxSamples; steps++ {
		if math.IsInf(p.f, -1) || p.f < -1/vec.Tiny {
			return 0, Unbounded
		}
		deepest, last, t = max(deepest, -p.rise), -p.rise, p.t
		if tr.moveTo(p); tr.travelled > choose(tr.downBoth && tr.why != Falling, curvedReach, FarAway) {
			break
		}
		p = tr.at(t * choose[float64](tr.curved, stride-1, stride*stride))
		for retry := 0; p.state == lost && !p.falls() && retry < 3; retry++ {
			p = tr.at(p.t / 4)
		}
	}
	var growth float64
	for i, xi := range tr.centre {
		growth = max(growth, math.Abs(xi)/max(math.Abs(first[i]), tr.sizes[i]))
	}
	open := tr.budget > 0 && !p.rises() && p.state != blocked // nothing has ended the fall
	deepening := last > deepest/2 && deepest > runaway*max(firstDrop, math.Abs(tr.F))
	levelled := p.state == onFloor && !p.falls() && !p.rises() && last < deepest/walkStride
	switch {
	case growth > endless && open && deepening && !tr.Squares:
		return 0, Unbounded
	case tr.why == Falling && growth > walkStride && steps > 4 && levelled:
		return 0, NoMinimum
	}
	return math.Abs(t), GoOn
}
