package opt

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/secant"
	"github.com/optlab/optlab/opt/linesearch"
)

// SR1 makes the one symmetric update of rank one that meets the secant equation:
//
//	d = −H∇f(x),   H ← H + wwᵀ/wᵀy,   w = s − Hy
//
// H often comes closer to the true inverse Hessian than that of [BFGS], but it
// can be indefinite. If d then leads uphill the method restarts along −∇f, and
// an update whose denominator is next to zero is skipped.
//
// See Nocedal and Wright, Numerical Optimization, 2nd ed., section 6.2.
type SR1 struct {
	// InvHess is the first H, such as the Trace.InvHess of an earlier run. It
	// defaults to the identity, scaled to the curvature met in the first step.
	InvHess mat.Matrix
	// Search defaults to StrongWolfe{}.
	Search linesearch.Search
}

// smallCosine is the cosine below which a denominator of a rank-one update is
// too small to trust: about √ε.
const smallCosine = 1e-8

// Start implements [Method].
func (m SR1) Start(state *State) (func() error, error) {
	h, err := state.newInverse("SR1", m.InvHess, secant.Symmetric)
	if err != nil {
		return nil, err
	}
	return func() error {
		s, y, err := h.Search(h.Direction(), m.Search)
		if err != nil {
			return err
		}
		if !h.ScaleFirst(h.Scale() / 2) { // the full scale would make wᵀy zero
			return state.updated(false)
		}
		w := h.U
		simd.AxpyTo(w, -1, h.Times(y), s) // w = s − Hy
		wy := simd.Dot(w, y)
		if !(math.Abs(wy) > smallCosine*simd.Norm2(w)*simd.Norm2(y)) {
			return state.updated(false)
		}
		simd.ScaleTo(h.V, 1/(2*wy), w)
		return state.updated(h.AddSymmetric(w, h.V)) // H += wwᵀ/wᵀy
	}, nil
}

// String names the method.
func (m SR1) String() string { return withSearch("SR1", m.Search) }
