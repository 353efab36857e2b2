package verdict

import (
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
)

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
	// Over a step widen times longer, a parabola rises 16 times as far and a kink 4.
	// Below kinkGrowth it is a kink, and above flatGrowth flatter than a parabola.
	widen, kinkGrowth, flatGrowth = 4, 7, 40
	// The widest brackets that a coarse survey accepts, as shares of a variable's extent.
	coarseParabola, coarseFlat = 1e-4, 1.0
	// An error in f of obscuringShare of the run's whole fall could hide a valley's slope.
	obscuringShare = 1e-6
)

// classify names the shape between the ends of two walks, neither of which fell.
func (tr *trail) classify(ahead, back sample) shape {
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
	is := func(s state) bool { return ahead.state == s || back.state == s }
	rising := choose(ahead.rises(), ahead, back)
	switch {
	case is(lost) && ahead.state != back.state && tr.curved && tr.vanished() && !tr.ranAway(tr.d):
		return other // a curve of zeros turns back
	case is(lost), is(level) && tr.tooGrainy(choose(ahead.state == level, ahead, back)):
		return tr.suspect(Unproven)
	case is(level) && rising.rises():
		return tr.classifyFoot(rising)
	case is(sheer):
		return tr.suspect(Kink)
	case is(level):
		tr.noteNoEffect(math.Inf(1))
		return levelBothWays
	case is(blocked):
		return bowl
	}
	return tr.classifyBowl(ahead, back)
}

// classifyFoot is for a floor that rises on one side and is level on the other. That is
// the edge of a set of minimisers, or the tail of a slope that has no end.
func (tr *trail) classifyFoot(rising sample) shape {
	cameIn := tr.vanished() && tr.atZero() // to zero, and not out along a tail
	if !cameIn && (tr.ranAway(tr.d) || !tr.attained(rising)) {
		return tr.suspect(NoMinimum)
	}
	return other
}

// classifyBowl is for a floor that rises on both sides. How the rise grows with the
// step tells a kink, a parabola and a flat minimum apart.
func (tr *trail) classifyBowl(ahead, back sample) shape {
	wideAhead, wideBack, growth := tr.widened(ahead, back)
	narrower := min(ahead.t, -back.t)
	switch {
	case math.IsNaN(growth) && narrower > 1 && tr.movesWalls(ahead, 1): // that rise was the floor's rounding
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
	width := narrower * math.Abs(tr.d[i]) / max(tr.History.extent[i], tr.sizes[i])
	tr.wide = tr.wide || narrower > tr.closeEnough
	tr.loose = tr.loose || width > choose(growth > flatGrowth, coarseFlat, coarseParabola)
	tr.keepAsWall(ahead, back)
	return bowl
}

// tooGrainy reports whether the rounding of x does so much to f, beside what the run
// has gained, that a walk could look level whatever the floor did.
func (tr *trail) tooGrainy(p sample) bool {
	return tr.obscures(tr.noiseAt(p.x, tr.f) - tr.resolution())
}

// obscures reports whether an error in f is a sizeable part of the run's whole fall. A run
// that has fallen by less than the error began at its answer, and tells nothing.
func (q *inquiry) obscures(err float64) bool {
	return err > obscuringShare*q.fallen() && q.fallen() > err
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

// attained tells a level stretch that f reaches at a finite point, as max(0, x)²
// does, from one where an exponential has merely rounded away. It finds where f
// passes three heights in equal ratios. A power of the distance from an edge takes
// longer for each; an exponential does not.
func (tr *trail) attained(edge sample) bool {
	// From one crossing to the next, x⁴ slows by 3.2 and an exponential by 1.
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
