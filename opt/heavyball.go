package opt

import (
	"cmp"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/inertia"
)

// HeavyBall is Polyak's method. It adds a share β of the last move to a gradient step:
//
//	x₊ = x − t∇f(x) + β(x − x₋)
//
// On a quadratic whose Hessian has eigenvalues from m to L, t = 4/(√L + √m)² and
// β = ((√L − √m)/(√L + √m))² take on the order of √κ steps a digit, κ = L/m. On other
// functions, even strongly convex ones, those values may cycle for ever; [Nesterov]
// has a guarantee. f need not fall at each step.
//
// See Polyak, Introduction to Optimization, section 3.2.1.
type HeavyBall struct {
	// Step is t. By default it is found at the start, and halved whenever f curves
	// by more than 1/t along a move.
	Step float64
	// Momentum is β, which is below 1. It defaults to 0.9; for none, use [GradientDescent].
	Momentum float64
}

// Start implements [Method].
func (m HeavyBall) Start(s *State) (func() error, error) {
	beta := cmp.Or(m.Momentum, 0.9)
	if !(0 < beta && beta < 1) {
		return nil, errorf(ErrArgument, "HeavyBall needs a Momentum between 0 and 1, not %g", beta)
	}
	body, err := inertia.New(&s.at, "HeavyBall", m.Step)
	if err != nil {
		return nil, err
	}
	push := make([]float64, len(s.X))
	return func() error {
		defer s.follow()
		if body.Begin() {
			s.Details.Event |= Restart
		}
		s.Details.Beta = beta
		simd.ScaleTo(push, beta, body.Velocity)
		return body.Move(push, s.X, s.F, s.at.FullGrad)
	}, nil
}

// String names the method.
func (HeavyBall) String() string { return "Heavy ball" }
