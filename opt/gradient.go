package opt

import (
	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/linesearch"
)

// GradientDescent searches along
//
//	d = −∇f(x).
//
// It converges linearly, taking on the order of κ steps a digit, where κ is
// the condition number of the Hessian. It is the method to learn from; to get
// an answer, prefer [LBFGS], which needs nothing more.
//
// See Boyd and Vandenberghe, Convex Optimization, Algorithm 9.3.
type GradientDescent struct {
	// Search defaults to StrongWolfe{}.
	Search linesearch.Search
}

// Start implements [Method].
func (m GradientDescent) Start(s *State) (func() error, error) {
	d := make([]float64, len(s.X))
	return func() error {
		simd.ScaleTo(d, -1, s.Grad)
		return s.Search(d, m.Search)
	}, nil
}

// String names the method.
func (m GradientDescent) String() string { return withSearch("Gradient descent", m.Search) }
