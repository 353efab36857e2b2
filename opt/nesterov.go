package opt

import (
	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/inertia"
)

// Nesterov is the accelerated gradient method. It coasts first, and takes a gradient
// step from where that leads:
//
//	y = xₖ + βₖ(xₖ − xₖ₋₁),   βₖ = (k − 1)/(k + 2)
//	xₖ₊₁ = y − t∇f(y)
//
// If f is convex, its gradient is L-Lipschitz and t = 1/L, then
// f(xₖ) − p* ≤ 2L‖x₀ − x*‖²/(k + 1)². f need not fall at each step.
//
// The method needs one gradient a step, at y. A second, at xₖ₊₁, is evaluated for the
// trace and the test of convergence, and Evals counts both. y is kept in the box, and
// if it is outside the domain of f the method restarts.
//
// See Beck, First-Order Methods in Optimization, section 10.7; and for restarts
// O'Donoghue and Candès, Foundations of Computational Mathematics 15 (2015).
type Nesterov struct {
	// Step is t. By default it is found at the start, and halved whenever f curves
	// by more than 1/t along a gradient step.
	Step float64
	// Restart sets k back to 0 after a move that ∇f(y) says was uphill. On a strongly
	// convex f that takes about √κ steps a digit in practice, without knowing κ.
	Restart bool
}

// Start implements [Method].
func (m Nesterov) Start(s *State) (func() error, error) {
	body, err := inertia.New(&s.at, "Nesterov", m.Step)
	if err != nil {
		return nil, err
	}
	push, k, uphill := make([]float64, len(s.X)), 0.0, false
	return func() error {
		defer s.follow()
		restart := body.Begin() || m.Restart && uphill
		beta := max(k-1, 0) / (k + 2)
		if restart {
			beta = 0
		}
		y, f, grad, inDomain := body.Coast(push, beta)
		if restart || !inDomain {
			k, beta, s.Details.Event = 0, 0, Restart
		}
		s.Details.Beta = beta
		err := body.Move(push, y, f, grad)
		k, uphill = k+1, simd.Dot(grad, body.Velocity) > 0
		return err
	}, nil
}

// String names the method.
func (m Nesterov) String() string {
	if m.Restart {
		return "Nesterov, restarted"
	}
	return "Nesterov"
}
