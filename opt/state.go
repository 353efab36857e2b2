package opt

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt/internal/cursor"
	"github.com/optlab/optlab/opt/internal/search"
	"github.com/optlab/optlab/opt/internal/secant"
	"github.com/optlab/optlab/opt/internal/vec"
	"github.com/optlab/optlab/opt/internal/verdict"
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

	at      cursor.Cursor
	trace   *Trace
	set     *settings
	history *verdict.History
	method  methodTraits
}

// methodTraits is what this package's methods tell the run about themselves.
type methodTraits struct {
	// usesHessian says that the method evaluates the Hessian anyway.
	usesHessian bool
	// leaveSaddle, if set, has the next step follow the given way down from a saddle.
	leaveSaddle func(down []float64)
	// decrement, if set, records the Newton decrement at X, and returns it.
	decrement func() float64
	// inverse is the matrix of a dense quasi-Newton method.
	inverse *secant.Inverse
}

// Func returns f(x), counted against the budget. It is +Inf outside the box.
func (s *State) Func(x []float64) float64 {
	if !s.at.Eval.Box.Contains(x) {
		return math.Inf(1)
	}
	return s.at.Eval.Value(x)
}

// Hess returns ∇²f(X) as a dense matrix, which is good until the next call.
func (s *State) Hess() *mat.SymDense { return s.at.Eval.Dense(s.at.X, s.at.FullGrad) }

// Search moves X along dir by the step that search finds; nil means
// StrongWolfe{}. If dir does not lead downhill it is replaced by −∇f, and
// Details.Event gains [Restart]. Entries of dir that point out of the box are
// set to zero.
func (s *State) Search(dir []float64, search linesearch.Search) error {
	if err := s.checkDirection(dir); err != nil {
		return err
	}
	return s.searchFrom(cursor.NoGuess, dir, search)
}

// searchFrom is Search with a first trial.
func (s *State) searchFrom(guess float64, dir []float64, search linesearch.Search) error {
	defer s.follow()
	return s.at.Search(guess, dir, search)
}

// Move sets X ← X + t·dir, projected on the box, whatever that does to f.
func (s *State) Move(dir []float64, t float64) error {
	if err := s.checkDirection(dir); err != nil {
		return err
	}
	if !vec.Finite(t) || vec.FirstNonFinite(dir) >= 0 {
		return search.ErrDiverged
	}
	if t < 0 && s.at.Held != nil {
		return errorf(ErrArgument, "Move needs t ≥ 0 in a box, not %g; negate the direction instead", t)
	}
	defer s.follow()
	s.at.Aim(dir)
	return s.at.MoveUnchecked(t)
}

// Refuse records dir as a step that was proposed and not taken, as when a trust
// region is too large. X stays, and the step is marked [Rejected].
func (s *State) Refuse(dir []float64) error {
	err := s.checkDirection(dir)
	if err == nil {
		s.at.Aim(dir)
	}
	return err
}

func (s *State) checkDirection(dir []float64) error {
	if len(dir) != len(s.X) {
		return errorf(ErrArgument, "the method gave a direction of length %d for %d variables", len(dir), len(s.X))
	}
	return nil
}

// follow brings the exported fields up to date with the cursor.
func (s *State) follow() {
	s.X, s.F, s.Grad = s.at.X, s.at.F, s.at.Grad
	m := &s.at.Move
	if m.Restarted {
		s.Details.Event, s.Details.Beta = s.Details.Event|Restart, 0
	}
	if m.Projected {
		s.Details.Event |= Projected
	}
	if m.Inexact {
		s.Details.Event |= InexactSearch
	}
}

// size returns the scale of variable i, for a step that differences the gradient.
func (s *State) size(i int) float64 { return s.history.Size(i, s.at.X[i]) }

// newInverse makes the matrix of a dense quasi-Newton method, for the trace to see.
func (s *State) newInverse(method string, start mat.Matrix, form secant.Form) (h *secant.Inverse, err error) {
	if h, err = secant.NewInverse(&s.at, method, start, form); err == nil {
		s.method.inverse, s.trace.InvHess = h, h.Matrix()
	}
	return h, err
}

// updated ends a quasi-Newton step, and notes an update that was left out.
func (s *State) updated(made bool) error {
	if !made {
		s.Details.Event |= SkippedUpdate
	}
	return nil
}
