package verdict

import (
	"cmp"
	"math"
	"slices"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
)

// trail is the floor of the valley that leaves the centre along d. Its parameter t
// is scaled so that t = 1 moves some variable by its whole size.
type trail struct {
	*survey
	d     []float64
	known []sample // the settled samples; the centre has t = 0
	// closeEnough is the length of a bracket that meets the tolerance.
	closeEnough float64
	// farEnough is the least length of a level walk that counts.
	farEnough float64
	// levelFor is the length of the longest step that showed nothing.
	levelFor float64
	curved   bool // the floor has been seen to bend
}

// sample is a point of a trail.
type sample struct {
	t     float64
	x     []float64
	f     float64
	rise  float64 // f less its value at the centre; +Inf outside the domain
	noise float64 // the least rise that means anything here
	state state
}

type state int

const (
	onFloor state = iota
	lost          // the floor was not found
	blocked       // the box is in the way
	level         // f stays the same as far as the walk went
	sheer         // f jumps, or its domain ends
)

const (
	// visibleRise is a rise, in resolutions, that is known to one digit. A rise of up
	// to gentleRise is too small to hide a dip before it.
	visibleRise, gentleRise = 10, 1e5
	// walkStride is the growth of a step that shows nothing.
	walkStride, longStride = 16, 1e3
	// A curved floor that is level for curvedReach is a curve of minima. A straight
	// one costs little to follow, and is followed to straightReach.
	curvedReach, straightReach = 0.1, 1e15
	// One that other variables must follow outgrows their rounding after coupledReach.
	coupledReach = 1e5
	// bentShare is the correction, as a share of the step, that marks a floor as curved.
	bentShare = 1e-3
	// maxSamples bounds one walk. It lets halving cross the digits of a float64.
	maxSamples = 90
)

func (p sample) falls() bool { return p.state != blocked && p.rise < -p.noise }
func (p sample) rises() bool { return p.state == onFloor && p.rise > visibleRise*p.noise }

func (s *survey) newTrail(d []float64) *trail {
	tr := &trail{survey: s, d: make([]float64, len(d))}
	simd.ScaleTo(tr.d, 1/s.relative(d), d)
	tr.known = []sample{{x: s.centre, f: s.f}}
	tr.closeEnough = tr.bracket(s.tolerance)
	return tr
}

// bracket returns the length of a bracket that meets the tolerance.
func (tr *trail) bracket(tol tolerance) float64 {
	i := tr.pivot(tr.d)
	x, zero := math.Abs(tr.centre[i]), 4*tol.zero*tr.History.extent[i]
	return choose(x < zero, zero, tol.relative*tr.own(i, x)) / tr.sizes[i]
}

// least is the shortest step worth taking.
func (tr *trail) least() float64 { return tr.shortest(tr.centre, tr.d) }

// at returns the sample at t.
func (tr *trail) at(t float64) sample {
	from, other := tr.neighbours(t)
	tangent := tr.tangent(from, other)
	p := sample{t: t, x: make([]float64, len(tr.d)), noise: vec.Tiny}
	simd.AxpyTo(p.x, t-from.t, tangent, from.x)
	if vec.FirstNonFinite(p.x) >= 0 || tr.budget <= 0 {
		p.state = lost
		return p
	}
	inside := tr.Box.Contains(p.x)
	if tr.Box.Project(p.x); !inside && slices.Equal(p.x, from.x) {
		p.state = blocked
		return p
	}
	guess := slices.Clone(p.x)
	tr.tryPowerLaw(p.x, from, other)
	var settled bool
	p.f, settled = tr.settle(p.x, settleSteps+settleStepsPerWall*len(tr.walls))
	if p.rise = p.f - tr.f; math.IsNaN(p.rise) {
		p.rise = math.Inf(1)
	}
	if p.noise = tr.noiseAt(p.x, choose(vec.Finite(p.f), p.f, 0)); vec.Finite(p.f) && math.Abs(p.rise) > p.noise {
		if p.noise = max(p.noise, tr.roundingAt(p)); math.Abs(p.rise) > p.noise && tr.isRounding(p) {
			p.noise = widen * math.Abs(p.rise)
		}
	}
	switch {
	case !settled && tr.reachesBound(p.x) && !p.falls():
		p.state = blocked
	case !settled && !(math.Abs(p.rise) <= p.noise && tr.curved && tr.homeward(p)):
		p.state = lost
	case p.rise <= gentleRise*p.noise || tr.besideCentre(p.x): // a higher one may be on some other floor
		tr.curved = tr.curved || len(tr.known) > 1 && math.Abs(t) > longestCheck && bent(from.x, guess, p.x, tr.walls)
		tr.known = append(tr.known, p)
	}
	return p
}

// bent reports whether a guess at the floor needed a real correction, beside its step.
func bent(from, guess, settled []float64, walls []wall) bool {
	var step, correction float64
	for i, xi := range settled {
		size := max(math.Abs(xi), math.Abs(from[i]), vec.Tiny)
		step = max(step, math.Abs(guess[i]-from[i])/size)
		if slices.ContainsFunc(walls, func(w wall) bool { return w.pivot == i && math.Abs(xi-guess[i]) > 10*math.Abs(w.d[i]) }) {
			correction = max(correction, math.Abs(xi-guess[i])/size)
		}
	}
	return correction > bentShare*step
}

// tryPowerLaw improves a straight guess x at a curved floor. Along a valley such as
// ab = 1, a variable that shrinks as another grows tends to zero, and does not cross it.
func (tr *trail) tryPowerLaw(x []float64, from, other sample) {
	i := tr.pivot(tr.d)
	onward := math.Log(x[i]/from.x[i]) / math.Log(from.x[i]/other.x[i])
	if !tr.curved || !(onward > 0) || !vec.Finite(onward) {
		return
	}
	copy(tr.scratch, x)
	for j, xj := range from.x {
		if ratio := xj / other.x[j]; j != i && ratio > 0 && ratio < 1 && x[j]/xj < 0.8 {
			tr.scratch[j] = tr.Box.Clamp(j, xj*math.Pow(ratio, onward))
		}
	}
	if !slices.Equal(tr.scratch, x) {
		if f := tr.value(tr.scratch); vec.Finite(f) && !(tr.value(x) <= f) {
			copy(x, tr.scratch)
		}
	}
}

// neighbours returns the known sample nearest to t, and another that shows the floor's
// direction there.
func (tr *trail) neighbours(t float64) (from, other sample) {
	distance := func(p sample) float64 { return math.Abs(p.t - t) }
	from = tr.known[0]
	for _, p := range tr.known {
		if distance(p) < distance(from) {
			from = p
		}
	}
	// The chord should be the shortest that is not much shorter than the step.
	other, wanted := from, distance(from)/4
	for _, p := range tr.known {
		has, next := math.Abs(other.t-from.t), math.Abs(p.t-from.t)
		if has < wanted && next > has || next >= wanted && next < has {
			other = p
		}
	}
	return from, other
}

func (tr *trail) tangent(from, other sample) []float64 {
	if len(tr.walls) == 0 || math.Abs(other.t-from.t) < tr.least()/2 {
		return tr.d
	}
	tangent := make([]float64, len(tr.d))
	simd.AxpyTo(tangent, -1, from.x, other.x)
	simd.ScaleTo(tangent, 1/(other.t-from.t), tangent)
	return tangent
}

// reachesBound reports whether x has met a bound that the centre is not on.
func (tr *trail) reachesBound(x []float64) bool {
	for i, xi := range x {
		if xi != tr.centre[i] && tr.Box.Touches(i, xi) {
			return true
		}
	}
	return false
}

// roundingAt returns what the last digits of the variables do to f, at a sample so
// far out that they may do more than at the point where the noise is known.
func (tr *trail) roundingAt(p sample) (most float64) {
	far := false
	for i, xi := range p.x {
		far = far || math.Abs(xi) > 1.5*tr.own(i, tr.X[i]) && math.Abs(p.t)+tr.travelled > curvedReach
	}
	if !far || len(tr.walls) == 0 {
		return 0
	}
	for k := range 2 {
		for i, xi := range p.x {
			tr.scratch[i] = tr.Box.Clamp(i, xi*(1+8*vec.Eps*vec.Irregular(k*len(p.x)+i)))
		}
		most = max(most, 4*math.Abs(tr.Value(tr.scratch)-p.f))
	}
	return most
}

// isRounding reports whether the rise of a far sample on a straight floor is only the
// rounding of large terms that cancel. It is if they could cause it, and it does not
// grow smoothly on the way out.
func (tr *trail) isRounding(p sample) bool {
	var most, second float64
	for i, xi := range p.x {
		growth := math.Abs(xi) / tr.own(i, tr.centre[i])
		most, second = max(most, growth), max(second, min(most, growth))
	}
	if tr.curved || second < walkStride || math.Abs(p.rise) > second*Resolution(tr.f, tr.noise) {
		return false
	}
	for _, share := range [...]float64{0.43, 0.19} {
		for i, xi := range tr.centre {
			tr.scratch[i] = tr.Box.Clamp(i, xi+share*(p.x[i]-xi))
		}
		if part := (tr.value(tr.scratch) - tr.f) / p.rise; !(part > share*share*share*share && part < 1.5*share) {
			return true
		}
	}
	return false
}

// moveTo makes the sample the centre.
func (tr *trail) moveTo(p sample) {
	tr.centre, tr.f = p.x, p.f
	tr.travelled += math.Abs(p.t)
	if p.state != onFloor {
		tr.known = append(tr.known, p)
	}
	for k := range tr.known {
		tr.known[k].t -= p.t
	}
}

// reach walks on from the sample p until it finds a fall, or a rise that is visible
// and yet gentle. A walk that finds neither ends as level, blocked, lost or sheer.
func (tr *trail) reach(p sample) sample {
	sign := math.Copysign(1, p.t)
	unseen, beyond := sample{}, sample{t: math.Inf(1)} // the answer is between these
	for range 3 * maxSamples {
		t := math.Abs(p.t)
		switch {
		case p.falls(), p.state == blocked && unseen.t > 0 || p.state == blocked && t <= tr.closeEnough:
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
	case len(tr.walls) > 0 && (tr.curved || tr.ranAway(tr.d)) && tr.homeward(unseen):
		// By steps that change no variable by more than half, so as to keep to the floor.
		tangent := tr.tangent(tr.neighbours(sign * t * (1 + curvedReach)))
		var fastest float64
		for i, v := range tangent {
			fastest = max(fastest, math.Abs(v)/max(math.Abs(unseen.x[i]), math.Abs(tr.History.start[i]), vec.Tiny))
		}
		return t + max(0.5/fastest, choose(tr.ranAway(tr.d), tr.least(), t/8)), onFloor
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
	start := tr.History.start[i]
	left, whole := p.x[i]-start, tr.centre[i]-start
	return left/whole > 0 && left/whole < 1 && math.Abs(left) > curvedReach*min(math.Abs(whole), cmp.Or(math.Abs(start), 1))
}

// hasShown reports whether a walk that is level up to p has gone far enough.
func (tr *trail) hasShown(p sample) bool {
	return p.t >= tr.farEnough && !(tr.homeward(p) && (!tr.curved || tr.ranAway(tr.d)))
}

// descend follows a fall, moving the centre, and returns the length of its last
// step. If it finds no bottom, it says what it found instead.
func (tr *trail) descend(p sample) (t float64, end Finding) {
	const stride, endless = 3, 1e6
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
	if tr.budget > 0 && growth > endless && !p.rises() && p.state != blocked && last > deepest/2 && deepest > runaway*max(firstDrop, math.Abs(tr.F)) && !tr.Squares {
		return 0, Unbounded
	}
	if tr.why == Falling && growth > walkStride && steps > 4 && p.state == onFloor && !p.falls() && !p.rises() && last < deepest/walkStride {
		return 0, NoMinimum
	}
	return math.Abs(t), GoOn
}

// attained tells a level stretch that f reaches at a finite point, as max(0, x)²
// does, from one where an exponential has merely rounded away. It finds where f
// passes three heights in equal ratios. A power of the distance from an edge takes
// longer for each; an exponential does not.
func (tr *trail) attained(edge sample) bool {
	const ratio, slowing = 100, 1.8
	height := 2 * visibleRise * edge.noise
	if height*ratio*ratio > tr.fallen()/ratio { // noise hides the foot of the slope
		return false
	}
	var crossings [3]float64
	low, high := sample{}, edge
	for k := range crossings {
		for tries := 0; high.rise < height; tries++ {
			if low, high = high, tr.at(high.t+2*(high.t-low.t)); tries > maxSamples {
				return false
			}
		}
		top := high
		for tries := 0; tries < maxSamples && high.rise > 1.1*low.rise && low.t != high.t; tries++ {
			middle := tr.at((low.t + high.t) / 2)
			if middle.state != onFloor {
				return false
			}
			low, high = choose(middle.rise < height, middle, low), choose(middle.rise < height, high, middle)
		}
		crossings[k], height, high = high.t, height*ratio, top
	}
	return math.Abs(crossings[2]-crossings[1]) > slowing*math.Abs(crossings[1]-crossings[0])
}
