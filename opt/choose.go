package opt

import (
	"errors"
	"fmt"

	"github.com/optlab/optlab/internal/numerics/linalg"
	"github.com/optlab/optlab/opt/internal/cursor"
	"github.com/optlab/optlab/opt/internal/region"
)

const (
	// denseNewtonDim is the size up to which factoring a dense Hessian, at n³/3
	// operations a step, takes milliseconds.
	denseNewtonDim = 1000
	// denseBFGSDim is the size up to which BFGS's n² operations a step cost less
	// than the evaluations that they save over L-BFGS.
	denseBFGSDim = 100
)

// choose picks a method for a run that is at its start, and says why.
func choose(at *cursor.Cursor, convex bool) (Method, string) {
	p, n := &at.Eval, len(at.X)
	var m Method
	var why string
	switch {
	case p.StructuredHess != nil && n > denseNewtonDim && factorTooLarge(at):
		m, why = NewtonCG{}, "the Hessian is sparse, but its Cholesky factor would not be"
	case p.StructuredHess != nil:
		m, why = Newton{}, "the Hessian has a structure that makes its systems cheap"
	case p.Hess != nil && !convex && n <= region.ExactDim:
		m, why = TrustRegion{}, "the Hessian is given and small, and f may have saddles to escape"
	case p.Hess != nil && n <= denseNewtonDim:
		m, why = Newton{}, "the Hessian is given and small enough to factor"
	case p.HessVec != nil:
		m, why = NewtonCG{}, "Hessian-vector products are given, and need no matrix"
	case n <= denseBFGSDim:
		m, why = BFGS{}, "there is no Hessian, and a dense estimate of one is cheap at this size"
		if p.ExactGradient() { // differences are too rough to compare one step with another
			m, why = defaultBFGS{}, why+"; "+defaultBFGSDiffers
		}
	case p.Hess != nil:
		m, why = LBFGS{}, "the Hessian is too large to factor at each step"
	default:
		m, why = LBFGS{}, "there is no Hessian, and a dense estimate of one would cost too much"
	}
	if p.Grad == nil && p.FuncGrad == nil {
		why += "; the gradient comes from finite differences"
	}
	return m, fmt.Sprintf("%s, because %s (n = %d).", nameOf(m), why, n)
}

func factorTooLarge(at *cursor.Cursor) bool {
	_, err := at.Eval.Factorable(at.X, at.FullGrad)
	return errors.Is(err, linalg.ErrTooLarge)
}
