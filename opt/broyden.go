package opt

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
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
type Broyden struct {
	// InvHess is the first H, such as the Trace.InvHess of an earlier run. It
	// defaults to the identity, scaled to the curvature met in the first step.
	InvHess mat.Matrix
	// Search defaults to StrongWolfe{}.
	Search linesearch.Search
}

// Start implements [Method].
func (m Broyden) Start(s *State) (func() error, error) {
	return denseMethod{
		name: "Broyden", start: m.InvHess, search: m.Search,
		scale: (*secantPair).scale, update: broydenUpdate,
	}.Start(s)
}

func broydenUpdate(q *denseInverse) bool {
	shy := simd.Dot(q.s, q.hy)
	if !(math.Abs(shy) > smallCosine*simd.Norm2(q.s)*simd.Norm2(q.hy)) {
		return false
	}
	simd.MulTransVec(q.v, q.general(), q.s)
	for i := range q.n {
		simd.Axpy((q.s[i]-q.hy[i])/shy, q.v, q.h[i*q.n:(i+1)*q.n])
	}
	q.multiply(q.hg, q.grad)
	return true
}

// String names the method.
func (m Broyden) String() string { return withSearch("Broyden", m.Search) }
