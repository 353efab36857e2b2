package linesearch

import (
	"cmp"
	"fmt"
	"math"
)

// Backtracking shrinks a trial step until it meets Armijo's condition,
//
//	φ(t) ≤ φ(0) + c₁·t·φ′(0).
//
// It never lengthens a step, so it suits directions that come with a natural
// length, such as Newton's. Otherwise prefer [StrongWolfe].
type Backtracking struct {
	// C1 lies in (0, 1) and defaults to 1e-4.
	C1 float64
	// Shrink lies in (0, 1) and defaults to 0.5.
	Shrink float64
	// Initial is the first trial. It defaults to 1; but if f is scaled so that
	// a unit step goes nowhere, and the line's Guess is over 1,000, the search
	// starts again from twice the Guess.
	Initial float64
}

const (
	hopelessUnitStep = 1000
	// straight is the share of its first slope that φ keeps over a step so short
	// that it has hardly begun to bend.
	straight = 0.999
	// maxBacktracks lets halving cross the whole range of float64, and ends a
	// search whose Shrink is all but 1.
	maxBacktracks = 10000
)

// Find implements [Search].
func (b Backtracking) Find(l *Line) (float64, error) {
	c1, shrink := cmp.Or(b.C1, defaultC1), cmp.Or(b.Shrink, 0.5)
	if !(0 < c1 && c1 < 1 && 0 < shrink && shrink < 1) {
		return 0, fmt.Errorf("%w: Backtracking needs C1 and Shrink in (0, 1), not %g and %g", ErrParameter, c1, shrink)
	}
	t, err := l.begin(b.Initial, 1)
	if err != nil {
		return 0, err
	}
	if t, err = l.backtrack(t, c1, shrink); t == 1 && b.Initial == 0 && l.capped(l.guess()) > hopelessUnitStep && l.slope() < straight*l.Slope0 {
		return l.backtrack(l.capped(2*l.Guess), c1, shrink) // twice, so that steps can grow
	}
	return t, err
}

func (l *Line) backtrack(t, c1, shrink float64) (float64, error) {
	for k := 0; k < maxBacktracks && t > 0; k, t = k+1, t*shrink {
		l.try(t)
		switch {
		case math.IsInf(l.latest().Phi, -1):
			return t, ErrUnbounded
		case !l.sufficient(c1):
			continue
		case k > 0 && l.tooShort() && l.slope() < straight*l.Slope0:
			// The slope has not flattened, yet longer steps failed: it is wrong.
			return 0, ErrNoStep
		}
		return t, nil
	}
	return 0, ErrNoStep
}
