package opt

import (
	"github.com/optlab/optlab/opt/internal/eval"
	"github.com/optlab/optlab/opt/internal/vec"
	"github.com/optlab/optlab/opt/linesearch"
)

// DiagonalNewton scales each entry of the gradient by its own curvature:
//
//	dᵢ = −∇f(x)ᵢ / |∇²f(x)ᵢᵢ|
//
// That cures a bad choice of units, at the cost of a gradient, but does nothing
// for variables that are correlated. Give the problem a HessDiag: without any
// Hessian, the diagonal takes 2n gradients a step.
//
// See Bertsekas, Nonlinear Programming, 2nd ed., section 1.2.1, "diagonally scaled
// steepest descent".
type DiagonalNewton struct {
	// Search defaults to StrongWolfe{}.
	Search linesearch.Search
}

// Start implements [Method].
func (m DiagonalNewton) Start(s *State) (func() error, error) {
	s.method.usesHessian = s.at.Eval.HasHessian()
	var d, diag []float64
	vec.Make(len(s.X), &d, &diag)
	return func() error {
		if err := s.at.Eval.Diagonal(diag, s.X, s.at.FullGrad); err != nil {
			return err
		}
		eval.PositiveDiagonal(diag)
		for i, gi := range s.Grad {
			d[i] = -gi / diag[i]
		}
		return s.searchFrom(1, d, m.Search)
	}, nil
}

// String names the method.
func (m DiagonalNewton) String() string { return withSearch("Diagonal Newton", m.Search) }
