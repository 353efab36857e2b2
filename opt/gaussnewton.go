package opt

import (
	"slices"

	"github.com/optlab/optlab/opt/linesearch"
)

// GaussNewton searches along the step that minimises the linear model,
//
//	p = argmin ‖r + Jp‖,   that is   JᵀJ p = −Jᵀr,
//
// by QR unless J is well conditioned. This is Newton's method with the term Σ rᵢ∇²rᵢ dropped
// from the Hessian, so it solves a linear fit in one step and converges fast
// where the residuals are small. Far from the answer, or where J is nearly
// singular, prefer [LevenbergMarquardt]. For a loss other than the sum of
// squares, see [Composite].
//
// See Nocedal and Wright, Numerical Optimization, 2nd ed., section 10.3.
type GaussNewton struct {
	// Search defaults to linesearch.Backtracking{}. With linesearch.Constant{}
	// the method is the pure one, which may diverge.
	Search linesearch.Search
}

// String returns the name of the method.
func (GaussNewton) String() string { return "Gauss–Newton" }

func (m GaussNewton) start(run *fitting) func() error {
	search := searchOr(m.Search, linesearch.Backtracking{})
	return func() error {
		p := slices.Clone(run.Model.Newton) // p = argmin ‖r + Jp‖
		run.propose(p, run.Confine(p, run.Model.Solve))
		t, inexact, err := run.Search(p, search, &run.last.Trials)
		if err != nil {
			return err
		}
		if inexact {
			run.last.Event |= InexactSearch
		}
		run.accept(t)
		return nil
	}
}
