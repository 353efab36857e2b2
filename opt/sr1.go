package opt

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/linesearch"
)

// SR1 makes the one symmetric update of rank one that meets the secant equation:
//
//	d = −H∇f(x),   H ← H + wwᵀ/wᵀy,   w = s − Hy
//
// H often comes closer to the true inverse Hessian than that of [BFGS], but it
// can be indefinite. If d then leads uphill the method restarts along −∇f, and
// an update whose denominator is next to zero is skipped.
type SR1 struct {
	// InvHess is the first H, such as the Trace.InvHess of an earlier run. It
	// defaults to the identity, scaled to the curvature met in the first step.
	InvHess mat.Matrix
	// Search defaults to StrongWolfe{}.
	Search linesearch.Search
}

// Start implements [Method].
func (m SR1) Start(s *State) (func() error, error) {
	return denseMethod{
		name: "SR1", start: m.InvHess, search: m.Search, symmetric: true, indefinite: true,
		// The full scale would make wᵀy zero. Half leaves it positive.
		scale:  func(p *secantPair) float64 { return p.scale() / 2 },
		update: sr1Update,
	}.Start(s)
}

// smallCosine is the cosine below which a denominator of a rank-one update is
// too small to trust: about √ε.
const smallCosine = 1e-8

func sr1Update(q *denseInverse) bool {
	w := q.u
	simd.AxpyTo(w, -1, q.hy, q.s)
	wy := simd.Dot(w, q.y)
	if !(math.Abs(wy) > smallCosine*simd.Norm2(w)*simd.Norm2(q.y)) {
		return false
	}
	simd.ScaleTo(q.v, 1/(2*wy), w)
	return q.addSymmetric(w, q.v)
}

// String names the method.
func (m SR1) String() string { return withSearch("SR1", m.Search) }
