package verdict

import (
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
	// bentShare is the correction, as a share of the step, that marks a floor as curved.
	bentShare = 1e-3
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
