package opt

import (
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/secant"
	"github.com/optlab/optlab/opt/linesearch"
)

// BFGS searches along d = −H∇f(x), and learns the inverse Hessian H from each
// step s and change of gradient y:
//
//	H ← (I − ρsyᵀ) H (I − ρysᵀ) + ρssᵀ,   ρ = 1/sᵀy
//
// H stays positive definite as long as sᵀy > 0, which Wolfe steps ensure; under
// other searches an update that would spoil it is skipped. Convergence is
// superlinear, for n² operations and numbers a step. It is the method of choice
// for up to a few hundred variables and no Hessian; for more, use [LBFGS].
//
// With bounds, d is the step to the least point in the box of the model ∇fᵀd + ½dᵀH⁻¹d.
//
// See Nocedal and Wright, Numerical Optimization, 2nd ed., Algorithm 6.1.
type BFGS struct {
	// InvHess is the first H, such as the Trace.InvHess of an earlier run. It
	// defaults to the identity, scaled to the curvature met in the first step.
	InvHess mat.Matrix
	// Search defaults to StrongWolfe{}.
	Search linesearch.Search
}

// bfgsBoldness multiplies the first scale of H. The first step mostly sees the
// steepest curvature, and BFGS mends an H that is too large far sooner than one
// that is too small. Between bounds it pays less: steps that are too long throw
// variables against them.
const bfgsBoldness, bfgsBoldnessInBox = 10.0, 2.0

// Start implements [Method].
func (m BFGS) Start(state *State) (func() error, error) {
	h, err := state.newInverse("BFGS", m.InvHess, secant.Definite)
	if err != nil {
		return nil, err
	}
	boldness := bfgsBoldness
	if state.at.Bounded() {
		boldness = bfgsBoldnessInBox
	}
	return func() error {
		d := h.Direction()                 // d = −H∇f(x)
		s, y, err := h.Search(d, m.Search) // s = x − x₋, y = ∇f(x) − ∇f(x₋)
		if err != nil {
			return err
		}
		if !h.ScaleFirst(boldness*h.Scale()) || !h.Curved() {
			return state.updated(false)
		}
		return state.updated(updateBFGS(h, s, y, 1/h.SY))
	}, nil
}

// updateBFGS makes the update, and reports whether it could. Multiplied out, it is
// H += svᵀ + vsᵀ with v = ρ(½(1 + ρ·yᵀHy)s − Hy).
func updateBFGS(h *secant.Inverse, s, y []float64, rho float64) bool {
	hy, v := h.Times(y), h.V
	simd.ScaleTo(v, rho*(1+rho*simd.Dot(y, hy))/2, s)
	simd.Axpy(-rho, hy, v)
	return h.AddSymmetric(s, v)
}

// String names the method.
func (m BFGS) String() string { return withSearch("BFGS", m.Search) }
