package opt

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/linesearch"
)

// DFP is the first quasi-Newton method, that of Davidon, Fletcher and Powell:
//
//	d = −H∇f(x),   H ← H + ssᵀ/sᵀy − Hy(Hy)ᵀ/yᵀHy
//
// With exact searches it visits the same points as [BFGS]. With rough ones it is
// slow to mend an H that is too small, so prefer BFGS. An update with sᵀy ≤ 0
// is skipped.
type DFP struct {
	// InvHess is the first H, such as the Trace.InvHess of an earlier run. It
	// defaults to the identity, scaled to the curvature met in the first step.
	InvHess mat.Matrix
	// Search defaults to StrongWolfe{C2: 0.1}.
	Search linesearch.Search
}

// Start implements [Method].
func (m DFP) Start(s *State) (func() error, error) {
	return denseMethod{
		name: "DFP", start: m.InvHess, search: searchOr(m.Search, linesearch.StrongWolfe{C2: 0.1}), symmetric: true,
		scale:  func(p *secantPair) float64 { return p.ss / p.sy }, // the larger of the two natural scales
		update: dfpUpdate,
	}.Start(s)
}

// dfpUpdate adds aaᵀ − bbᵀ, with a = s/√(sᵀy) and b = Hy/√(yᵀHy), in the form
// uvᵀ + vuᵀ with u = a + b and v = (a − b)/2.
func dfpUpdate(q *denseInverse) bool {
	yhy := simd.Dot(q.y, q.hy)
	if !q.curved() || !(yhy > 0) {
		return false
	}
	rootSY, rootYHY := math.Sqrt(q.sy), math.Sqrt(yhy)
	for i := range q.s {
		a, b := q.s[i]/rootSY, q.hy[i]/rootYHY
		q.u[i], q.v[i] = a+b, (a-b)/2
	}
	return q.addSymmetric(q.u, q.v)
}

// String names the method.
func (m DFP) String() string { return withSearch("DFP", m.Search) }
