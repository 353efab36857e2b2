package opt

import (
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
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
type BFGS struct {
	// InvHess is the first H, such as the Trace.InvHess of an earlier run. It
	// defaults to the identity, scaled to the curvature met in the first step.
	InvHess mat.Matrix
	// Search defaults to StrongWolfe{}.
	Search linesearch.Search
}

// Start implements [Method].
func (m BFGS) Start(s *State) (func() error, error) {
	return denseMethod{
		name: "BFGS", start: m.InvHess, search: m.Search, symmetric: true,
		// The first step mostly sees the steepest curvature, and BFGS mends an H
		// that is too large far sooner than one that is too small.
		scale:  func(p *secantPair) float64 { return 10 * p.scale() },
		update: bfgsUpdate,
	}.Start(s)
}

// bfgsUpdate is the formula multiplied out:
// H += svᵀ + vsᵀ, with v = ρ(½(1 + ρ·yᵀHy)s − Hy).
func bfgsUpdate(q *denseInverse) bool {
	if !q.curved() {
		return false
	}
	rho := 1 / q.sy
	simd.ScaleTo(q.v, rho*(1+rho*simd.Dot(q.y, q.hy))/2, q.s)
	simd.Axpy(-rho, q.hy, q.v)
	return q.addSymmetric(q.s, q.v)
}

// String names the method.
func (m BFGS) String() string { return withSearch("BFGS", m.Search) }
