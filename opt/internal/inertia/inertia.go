// Package inertia is what the methods with momentum share: the last move, the box,
// and a step length that is either given or found by backtracking.
package inertia

import (
	"errors"
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/cursor"
	"github.com/optlab/optlab/opt/internal/fault"
	"github.com/optlab/optlab/opt/internal/search"
	"github.com/optlab/optlab/opt/internal/vec"
)

// Body is a cursor that remembers its last move.
type Body struct {
	// Velocity is x − x₋, and zero at the start.
	Velocity []float64

	at    *cursor.Cursor
	t     float64
	given bool // t is the caller's, and never changes
	// size is |f| at the start. Where f is tiny by cancellation, it tells the size of the terms.
	size float64

	dir, y, yGrad, offset []float64
}

// New returns a body at rest. A step of zero is to be found.
func New(at *cursor.Cursor, method string, step float64) (*Body, error) {
	if !(step >= 0 && vec.Finite(step)) {
		return nil, fault.Errorf(fault.ErrArgument, "%s needs a positive, finite Step, or 0 to have one found, not %g", method, step)
	}
	b := &Body{at: at, t: step, given: step > 0, size: math.Abs(at.F)}
	vec.Make(len(at.X), &b.Velocity, &b.dir, &b.y, &b.yGrad, &b.offset)
	return b, nil
}

// Begin opens a step. If the run has asked for a fresh start, it brings the body to
// rest, forgets a step length that it found, and returns true.
func (b *Body) Begin() (restarted bool) {
	if restarted = b.at.Restart; restarted {
		clear(b.Velocity)
		if b.at.Restart = false; !b.given {
			b.t = 0
		}
	}
	return restarted
}

// Coast returns y = x + β·Velocity, kept in the box, with f and ∇f there, and writes
// y − x into push. If that point is outside the domain, y is x.
func (b *Body) Coast(push []float64, beta float64) (y []float64, f float64, grad []float64, inDomain bool) {
	at := b.at
	if beta > 0 {
		simd.AxpyTo(b.y, beta, b.Velocity, at.X)
		at.Eval.Box.Project(b.y)
		f, hasGrad := at.Eval.ValueAndMore(b.yGrad, b.y)
		if vec.Finite(f) && !hasGrad {
			at.Eval.Gradient(b.yGrad, b.y, f)
		}
		if vec.Finite(f) && vec.FirstNonFinite(b.yGrad) < 0 {
			simd.AxpyTo(push, -1, at.X, b.y)
			return b.y, f, b.yGrad, true
		}
	}
	clear(push)
	copy(b.yGrad, at.Grad)
	return at.X, at.F, b.yGrad, beta == 0
}

// Move goes to x + push − t·grad, projected on the box. f and grad belong to the point y.
func (b *Body) Move(push, y []float64, f float64, grad []float64) error {
	at := b.at
	if b.t == 0 {
		b.first(push, y, f, grad)
	}
	for b.aim(push, grad); !b.given && !b.underParabola(y, f, grad); b.aim(push, grad) {
		if b.t /= 2; b.t < math.SmallestNonzeroFloat64/vec.Eps {
			return search.ErrNoProgress
		}
		// A shorter step alone would not shorten a move that momentum makes.
		if &y[0] == &at.X[0] {
			simd.ScaleTo(push, 0.5, push)
		}
	}
	err := at.MoveUnchecked(b.t)
	if errors.Is(err, search.ErrNoProgress) && vec.MaxAbs(b.Velocity) > 0 {
		clear(b.Velocity) // the gradient has just cancelled the momentum, and the next step will move
		return nil
	}
	if err == nil {
		simd.AxpyTo(b.Velocity, -1, at.Previous(), at.X)
	}
	return err
}

// aim points the cursor so that the step t makes the move push − t·grad.
func (b *Body) aim(push, grad []float64) {
	for i, gi := range grad {
		b.dir[i] = push[i]/b.t - gi
	}
	b.at.Aim(b.dir)
}

// mostDoublings lets the first step grow by 10¹⁸, and ends the search on a plane.
const mostDoublings = 60

// first sets t to a guess, doubled for as long as it is too cautious.
func (b *Body) first(push, y []float64, f float64, grad []float64) {
	b.t = min(b.at.FirstLength()/b.at.GradNorm, math.MaxFloat64)
	lowest := math.Inf(1)
	for range mostDoublings {
		b.aim(push, grad)
		if !b.underParabola(y, f, grad) {
			return
		}
		value := b.at.ValueAt(b.t)
		if value >= lowest && !b.at.Stays() || !vec.Finite(2*b.t) { // as in a corner of the box
			return
		}
		b.t, lowest = 2*b.t, value
	}
}

// blurred is the relative change in f below which its values may be mostly rounding.
const blurred = 1e-10

// underParabola reports whether the trial point z obeys the descent lemma with L = 1/t:
//
//	f(z) ≤ f(y) + ∇f(y)ᵀ(z − y) + ‖z − y‖²/2t
func (b *Body) underParabola(y []float64, f float64, grad []float64) bool {
	at := b.at
	value := at.ValueAt(b.t)
	if math.IsInf(value, -1) || at.Stays() {
		return true // for the move to report
	}
	if !at.Usable(b.t) {
		return false
	}
	z, zGrad := at.Trial()
	simd.AxpyTo(b.offset, -1, y, z)
	var slope, zSlope float64
	for i, di := range b.offset {
		if di != 0 { // a slope against a bound may be infinite
			slope, zSlope = slope+grad[i]*di, zSlope+zGrad[i]*di
		}
	}
	length := simd.Norm2(b.offset)
	room := length / b.t * length / 2
	if math.Abs(value-f) <= max(blurred*math.Abs(f), blurred*b.size, at.Resolution()) {
		return (zSlope-slope)/2 <= room // the same test, if f is quadratic over so short a move
	}
	return value-f-slope <= room
}
