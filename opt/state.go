package opt

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/linalg"
	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/linesearch"
)

// State is a run in progress, as a [Method] sees it. Only Details may be
// written. X and Grad are reused: copy them to keep them past a move.
type State struct {
	// X is the current point and F is f(X).
	X []float64
	F float64
	// Grad is ∇f(X), with zeros for the variables that a bound holds, so that a
	// rule written for the unconstrained problem works in a box.
	Grad []float64
	// Iter is the number of steps taken so far.
	Iter int
	// Details is cleared before each step and recorded after it.
	Details Details

	eval     evaluator
	trace    *Trace
	set      *settings
	fullGrad []float64 // ∇f(X); the same slice as Grad where there is no box
	gradNorm float64
	held     []bool // the variables that a bound holds; nil where there is no box

	trial trial
	line  linesearch.Line
	step  Step // the record of the move in progress
	last  lastMove
	best  bestPoint

	sizes         []float64 // how large each variable has been, up to 1
	measuredNoise float64
	restart       bool // the next search goes along −∇f, whatever it is given

	operator linalg.Symmetric // the storage of the last Hessian, for reuse
	view     linalg.Operator
	method   methodHooks
}

// methodHooks is what this package's methods tell the run.
type methodHooks struct {
	// saddle reports whether the Hessian at X has a clearly negative eigenvalue.
	saddle func() bool
	// escapes says that the method can go on from a saddle.
	escapes bool
	// testsDecrement says that the method applies DecrementTol.
	testsDecrement bool
	// completeInvHess readies Trace.InvHess for reading.
	completeInvHess func()
}

// halt is the error with which a step ends the run.
type halt Status

func (h halt) Error() string { return Status(h).String() }

// errNoProgress is the error of a step that found no better point.
var errNoProgress = errors.New("opt: the step made no progress")

// Func returns f(x), counted against the budget. It is +Inf outside the box.
func (s *State) Func(x []float64) float64 {
	if !s.eval.box.contains(x) {
		return math.Inf(1)
	}
	return s.eval.value(x)
}

// Hess returns ∇²f(X) as a dense matrix, which is good until the next call.
func (s *State) Hess() *mat.SymDense { return s.eval.denseHessian(s.X, s.fullGrad) }

// Move sets X ← X + t·dir, projected on the box, whatever that does to f.
func (s *State) Move(dir []float64, t float64) error {
	if err := s.checkDirection(dir); err != nil {
		return err
	}
	if !finite(t) || firstNonFinite(dir) >= 0 {
		return halt(Diverged)
	}
	s.aim(dir)
	if t < 0 && s.held != nil {
		return errorf(ErrArgument, "Move needs t ≥ 0 in a box, not %g; negate the direction instead", t)
	}
	return s.advanceBlindly(t)
}

func (s *State) checkDirection(dir []float64) error {
	if len(dir) != len(s.X) {
		return errorf(ErrArgument, "the method gave a direction of length %d for %d variables", len(dir), len(s.X))
	}
	return nil
}

// noise is the size of a change in f that may be rounding error alone.
func (s *State) noise() float64 { return s.noiseAt(s.F) }

func (s *State) noiseAt(f float64) float64 { return max(8*eps*math.Abs(f), s.measuredNoise) }

// size returns the scale of variable i: its magnitude, but at least a share of
// the largest it has had, so that one whose optimum is zero has a scale too.
func (s *State) size(i int, share float64) float64 {
	floor := s.sizes[i]
	if floor < 1e-150 {
		floor = 1
	}
	return max(math.Abs(s.X[i]), share*floor)
}

// leastSize returns the scale of the smallest variable.
func (s *State) leastSize() float64 {
	least := math.Inf(1)
	for i := range s.X {
		least = min(least, s.size(i, 1))
	}
	return least
}

func (s *State) noteSizes() {
	for i, xi := range s.X {
		if size := math.Abs(xi); size > s.sizes[i] && s.sizes[i] < 1 {
			s.sizes[i] = min(size, 1)
		}
	}
}

// settle derives Grad, held and gradNorm from the gradient at X.
func (s *State) settle() {
	if s.held == nil {
		s.Grad = s.fullGrad
	} else {
		for i, gi := range s.fullGrad {
			s.held[i] = s.eval.box.holds(i, s.X[i], gi)
		}
		copy(s.Grad, s.fullGrad)
		zeroWhere(s.Grad, s.held)
	}
	s.gradNorm = simd.Norm2(s.Grad)
}

func zeroWhere(v []float64, where []bool) {
	for i, zero := range where {
		if zero {
			v[i] = 0
		}
	}
}

// secant writes the last move, x − x₋, into step and the change of the gradient
// into change, and returns their products. Call it straight after the move.
// Variables that stayed on a bound are left out, so that a quasi-Newton method
// learns the curvature of the face of the box that it is on.
func (s *State) secant(step, change []float64) (sy, yy, ss float64) {
	sy, yy, ss = simd.Pair(step, change, s.X, s.trial.x, s.fullGrad, s.trial.grad)
	if s.held == nil {
		return sy, yy, ss
	}
	for i, xi := range s.X {
		if step[i] == 0 && s.eval.box.touches(i, xi) {
			change[i] = 0
		}
	}
	return simd.Dot(step, change), simd.Dot(change, change), ss
}

// bestPoint keeps the lowest point of a run whose steps may lead uphill.
type bestPoint struct {
	lowest float64   // the least value seen
	behind bool      // X is worse than an earlier point,
	x      []float64 // which is this one,
	f      float64   // with this value
}

// before notes that the run is about to move from X to a point with value f.
func (b *bestPoint) before(s *State, f float64) {
	worse := f > b.lowest+s.noiseAt(b.lowest)
	if worse && !b.behind {
		b.x, b.f = slices.Clone(s.X), s.F
	}
	b.behind, b.lowest = worse, min(b.lowest, f)
}
