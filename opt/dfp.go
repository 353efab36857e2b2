package opt

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/secant"
	"github.com/optlab/optlab/opt/linesearch"
)

// DFP is the first quasi-Newton method, that of Davidon, Fletcher and Powell:
//
//	d = −H∇f(x),   H ← H + ssᵀ/sᵀy − Hy(Hy)ᵀ/yᵀHy
//
// With exact searches it visits the same points as [BFGS]. With rough ones it is
// slow to mend an H that is too small, so prefer BFGS. An update with sᵀy ≤ 0
// is skipped.
//
// See Nocedal and Wright, Numerical Optimization, 2nd ed., section 6.1.
type DFP struct {
	// InvHess is the first H, such as the Trace.InvHess of an earlier run. It
	// defaults to the identity, scaled to the curvature met in the first step.
	InvHess mat.Matrix
	// Search defaults to StrongWolfe{C2: 0.1}.
	Search linesearch.Search
}

// Start implements [Method].
func (m DFP) Start(state *State) (func() error, error) {
	h, err := state.newInverse("DFP", m.InvHess, secant.Definite)
	if err != nil {
		return nil, err
	}
	search := searchOr(m.Search, linesearch.StrongWolfe{C2: 0.1})
	return func() error {
		s, y, err := h.Search(h.Direction(), search)
		if err != nil {
			return err
		}
		if !h.ScaleFirst(h.SS/h.SY) || !h.Curved() { // the larger of the two natural scales
			return state.updated(false)
		}
		hy := h.Times(y)
		yhy := simd.Dot(y, hy)
		if !(yhy > 0) {
			return state.updated(false)
		}
		// With a = s/√(sᵀy) and b = Hy/√(yᵀHy), the update aaᵀ − bbᵀ is uvᵀ + vuᵀ
		// for u = a + b and v = (a − b)/2.
		rootSY, rootYHY := math.Sqrt(h.SY), math.Sqrt(yhy)
		for i := range s {
			a, b := s[i]/rootSY, hy[i]/rootYHY
			h.U[i], h.V[i] = a+b, (a-b)/2
		}
		return state.updated(h.AddSymmetric(h.U, h.V))
	}, nil
}

// String names the method.
func (m DFP) String() string { return withSearch("DFP", m.Search) }
