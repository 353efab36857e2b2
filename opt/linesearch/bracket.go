package linesearch

import "math"

// verdict is what a search's conditions say of a trial.
type verdict int

const (
	acceptable verdict = iota
	tooShort
	tooLong
)

const (
	// maxZooms bounds the trials inside a bracket, which at least halves every
	// third trial: enough to close it to rounding level.
	maxZooms = 100
	// horizon is how many times the first trial a step may grow before φ
	// counts as unbounded.
	horizon = 1e60
	// margin keeps an interpolated trial this share of the bracket from its
	// ends, so that a poor fit still makes progress.
	margin = 0.2
)

// bracket is an interval of steps with an acceptable one inside: lo is too
// short and hi is too long. Four searches differ only in how they judge a trial.
type bracket struct {
	line   *Line
	lo, hi Trial
	// careful makes steps at most double, so as not to jump over a valley, and
	// trusts interpolation right up to the ends.
	careful bool
}

// find lengthens t until it is no longer too short, then narrows the bracket.
func (b *bracket) find(t float64, judge func() verdict) (float64, error) {
	l := b.line
	b.lo = Trial{Phi: l.Phi0, Slope: l.Slope0}
	first := t
	for k := 0; ; k++ {
		before := b.lo
		v, err := b.test(t, judge)
		switch {
		case err != nil || v == acceptable:
			return t, err
		case v == tooLong:
			return b.zoom(judge)
		case t == l.Max:
			return t, ErrCapped
		case l.tooShort() && t < 1e300:
			first = t // the way to the horizon starts where φ begins to fall
		case t > horizon*first || t > 1e300:
			return t, ErrUnbounded
		}
		t = l.capped(b.extrapolate(before, k))
	}
}

// test tries t and moves an end of the bracket there.
func (b *bracket) test(t float64, judge func() verdict) (verdict, error) {
	b.line.try(t)
	if math.IsInf(b.line.latest().Phi, -1) {
		return tooLong, ErrUnbounded
	}
	v := judge()
	switch v {
	case tooShort:
		b.lo = *b.line.latest()
	case tooLong:
		b.hi = *b.line.latest()
	}
	return v, nil
}

// extrapolate returns the trial after k+1 that were too short. The growth
// itself grows, so that a guess that is off by any factor costs few trials.
func (b *bracket) extrapolate(before Trial, k int) float64 {
	t := b.lo.T
	most := t * math.Ldexp(16, k)
	if b.careful {
		const patience = 24 // doublings, which cover a factor of 10⁷
		return t * math.Ldexp(2, max(0, k-patience))
	}
	if math.IsNaN(b.lo.Slope) {
		return most / 8
	}
	if next := b.line.fit(before, b.lo); next > t {
		return min(max(next, (1+margin)*t), most)
	}
	return most
}

func (b *bracket) zoom(judge func() verdict) (float64, error) {
	older, old := math.Inf(1), math.Inf(1) // the last two widths
	repeats := 0
	for k := 0; k < maxZooms && repeats < 3; k++ {
		lo, hi := b.lo, b.hi
		width := hi.T - lo.T
		t := b.interpolate(k, width > older/2)
		if !(lo.T < t && t < hi.T) {
			break
		}
		if v, err := b.test(t, judge); err != nil || v == acceptable {
			return t, err
		}
		// Trials that repeat an end show that x + td has run out of digits.
		if now := *b.line.latest(); width < 4*lo.T && (sameValues(now, lo) || sameValues(now, hi)) {
			repeats++
		}
		older, old = old, width
	}
	return 0, ErrNoStep
}

func sameValues(a, b Trial) bool {
	return a.Phi == b.Phi && !math.IsInf(a.Phi, 0) && (a.Slope == b.Slope || math.IsNaN(a.Slope))
}

// interpolate returns the k-th trial inside the bracket.
func (b *bracket) interpolate(k int, slow bool) float64 {
	lo, width := b.lo.T, b.hi.T-b.lo.T
	if lo > 0 && width > 1000*lo { // even the order of magnitude is unknown
		return math.Sqrt(lo) * math.Sqrt(b.hi.T)
	}
	least := margin
	if lo == 0 && k > 2 { // far too long: shorten faster and faster
		least = math.Ldexp(margin, -2*(k-2))
	}
	share := (b.line.fit(b.lo, b.hi) - lo) / width
	switch {
	case math.IsNaN(share) && least < margin:
		share = least
	case slow || !(share >= 0 && share <= 1):
		share = 0.5
	case !b.careful || math.IsNaN(b.hi.Slope) || share == 0 || share == 1:
		share = min(max(share, least), 1-margin)
	}
	return lo + share*width
}

// fit returns the minimiser of the polynomial through what is known at a and
// b, where a.T < b.T, or NaN if there is none.
func (l *Line) fit(a, b Trial) float64 {
	h := b.T - a.T
	chord := (b.Phi - a.Phi) / h
	switch {
	case math.IsInf(chord, 0):
		return math.NaN()
	case math.IsNaN(b.Slope): // a parabola from two values and a slope
		return a.T + h*a.Slope/(2*(a.Slope-chord))
	case math.Abs(b.Phi-a.Phi) <= 1e4*l.Noise: // the values have few digits left: a secant on φ′
		return a.T + h*a.Slope/(a.Slope-b.Slope)
	}
	// A cubic from two values and two slopes, scaled against overflow.
	theta := a.Slope + b.Slope - 3*chord
	s := max(math.Abs(theta), math.Abs(a.Slope), math.Abs(b.Slope))
	gamma := s * math.Sqrt((theta/s)*(theta/s)-(a.Slope/s)*(b.Slope/s))
	return a.T + h*(gamma-a.Slope+theta)/(2*gamma-a.Slope+b.Slope)
}
