// Package linesearch chooses how far to go along a direction d, from
//
//	φ(t) = f(x + td)   and   φ′(t) = ∇f(x + td)ᵀd
//
// alone. [StrongWolfe] suits most methods, [Backtracking] suits Newton's, and
// [Exact] reproduces textbook runs. Any type with a Find method is a [Search].
//
// Close to a minimum, rounding hides the change in φ long before it hides the
// change in φ′. There the searches test φ(t) − φ(0) ≈ t(φ′(0) + φ′(t))/2, which
// is exact for a parabola, and so reach full precision.
package linesearch

import (
	"errors"
	"fmt"
	"math"
)

// Search picks a step length.
type Search interface {
	// Find returns a step t > 0, or an error that wraps one of this package's.
	Find(l *Line) (t float64, err error)
}

// The ways in which a search fails. Test for them with [errors.Is].
var (
	// ErrParameter: a constant of the search, or a field of the line, is out of range.
	ErrParameter = errors.New("linesearch: invalid parameter")
	// ErrNotDescent: φ′(0) is not negative.
	ErrNotDescent = errors.New("linesearch: not a descent direction")
	// ErrCapped: the longest step allowed is still too short. It is returned too.
	ErrCapped = errors.New("linesearch: every step up to the cap is too short")
	// ErrUnbounded: φ keeps falling, however long the step.
	ErrUnbounded = errors.New("linesearch: the function is unbounded below along the line")
	// ErrNoStep: no trial met the conditions.
	ErrNoStep = errors.New("linesearch: no acceptable step found")
)

// Line is the function of one variable that a search works on.
type Line struct {
	// Phi returns φ(t); +Inf or NaN means outside the domain. Slope returns
	// φ′(t), and is cheapest for the t last given to Phi.
	Phi, Slope func(t float64) float64
	// Phi0 is φ(0) and Slope0 is φ′(0).
	Phi0, Slope0 float64
	// Guess is the caller's estimate of a good step. Zero means 1.
	Guess float64
	// Max caps the step. Zero means no cap.
	Max float64
	// Noise is the rounding error of φ: smaller changes mean nothing.
	Noise float64
	// Trials is where this package's searches list what they tried. A search
	// of your own need not: opt.Minimize records every call of Phi and Slope.
	Trials []Trial
}

// Trial is one step length that a search tried.
type Trial struct {
	// T is the step length, Phi is φ(T) and Slope is φ′(T), or NaN if the
	// search did not need it.
	T, Phi, Slope float64
}

// begin checks the line and returns the first trial step: initial, if it is
// set, and else guess.
func (l *Line) begin(initial, guess float64) (float64, error) {
	switch {
	case l.Phi == nil || l.Slope == nil:
		return 0, fmt.Errorf("%w: the line needs both Phi and Slope", ErrParameter)
	case !(initial >= 0) || math.IsInf(initial, 1):
		return 0, fmt.Errorf("%w: Initial = %g must be positive and finite", ErrParameter, initial)
	case !(l.Max >= 0):
		return 0, fmt.Errorf("%w: Max = %g must not be negative", ErrParameter, l.Max)
	case !(l.Slope0 < 0):
		return 0, fmt.Errorf("%w: φ′(0) = %g", ErrNotDescent, l.Slope0)
	case initial > 0:
		return l.capped(initial), nil
	}
	return l.capped(guess), nil
}

func (l *Line) guess() float64 {
	if l.Guess > 0 && !math.IsInf(l.Guess, 1) {
		return l.Guess
	}
	return 1
}

func (l *Line) capped(t float64) float64 {
	if l.Max > 0 && t > l.Max {
		return l.Max
	}
	return t
}

// try evaluates φ(t), which becomes the latest trial.
func (l *Line) try(t float64) {
	l.Trials = append(l.Trials, Trial{T: t, Phi: l.Phi(t), Slope: math.NaN()})
}

func (l *Line) latest() *Trial { return &l.Trials[len(l.Trials)-1] }

// slope returns φ′ at the latest trial.
func (l *Line) slope() float64 {
	trial := l.latest()
	if math.IsNaN(trial.Slope) {
		trial.Slope = l.Slope(trial.T)
	}
	return trial.Slope
}

// hidden reports whether rounding hides the difference of two values of φ.
func (l *Line) hidden(a, b float64) bool { return math.Abs(a-b) <= l.Noise }

// change returns φ(t) − φ(0) at the latest trial, from the slopes where
// rounding hides it. It is NaN or +Inf outside the domain.
func (l *Line) change() float64 {
	trial := l.latest()
	if l.tooShort() {
		return trial.T * (l.Slope0 + l.slope()) / 2
	}
	return trial.Phi - l.Phi0
}

// tooShort reports whether the latest trial is too short for φ to show a change.
func (l *Line) tooShort() bool {
	trial := l.latest()
	return l.hidden(trial.Phi, l.Phi0) && (l.Phi0 == 0 || -trial.T*l.Slope0 <= hiddenReach*l.Noise)
}

// hiddenReach tells a step too short for φ to show from a long one that merely
// lands level with the start: the tangent falls by at most this many Noises.
// A value of exactly zero says nothing of its rounding error, and is exempt.
const hiddenReach = 100

// sufficient reports whether the latest trial meets Armijo's condition,
// φ(t) ≤ φ(0) + c·t·φ′(0).
func (l *Line) sufficient(c float64) bool {
	return l.change() <= c*l.latest().T*l.Slope0
}
