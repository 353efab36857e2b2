package opt

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/secant"
	"github.com/optlab/optlab/opt/linesearch"
)

// Broyden makes the least change to the Hessian estimate B, in the Frobenius
// norm, that meets the secant equation. For H = B⁻¹ that is
//
//	d = −H∇f(x),   H ← H + (s − Hy) sᵀH / sᵀHy
//
// It was made for systems of equations: H is neither symmetric nor definite, so
// d may lead uphill, and the method then restarts along −∇f. To minimise,
// prefer [BFGS].
//
// See Nocedal and Wright, Numerical Optimization, 2nd ed., Algorithm 11.3.
type Broyden struct {
	// InvHess is the first H, such as the Trace.InvHess of an earlier run. It
	// defaults to the identity, scaled to the curvature met in the first step.
	InvHess mat.Matrix
	// Search defaults to StrongWolfe{}.
	Search linesearch.Search
}

// Start implements [Method].
func (m Broyden) Start(state *State) (func() error, error) {
	h, err := state.newInverse("Broyden", m.InvHess, secant.General)
	if err != nil {
		return nil, err
	}
	return func() error {
		s, y, err := h.Search(h.Direction(), m.Search)
		if err != nil {
			return err
		}
		if !h.ScaleFirst(h.Scale()) {
			return state.updated(false)
		}
		hy := h.Times(y)
		shy := simd.Dot(s, hy)
		if !(math.Abs(shy) > smallCosine*simd.Norm2(s)*simd.Norm2(hy)) {
			return state.updated(false)
		}
		for i := range s {
			h.U[i] = (s[i] - hy[i]) / shy
		}
		h.AddLeft(h.U, s) // H += (s − Hy) sᵀH / sᵀHy
		return nil
	}, nil
}

// String names the method.
func (m Broyden) String() string { return withSearch("Broyden", m.Search) }
