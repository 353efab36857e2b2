package secant

import (
	"github.com/optlab/optlab/internal/numerics/lbfgs"
	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
)

const (
	// recentPairs is the most pairs that are fitted together. Each costs an update,
	// and twice as many save under 1% of the evaluations.
	recentPairs = 8
	// asymmetry is how far sᵢᵀyⱼ may be from sⱼᵀyᵢ, relative to the curvatures along
	// the two steps. On a quadratic they are equal; beyond this, the Hessian has
	// changed too much for the older pair to be trusted.
	asymmetry = 0.2
	// novelty is the least share of its sᵀy that an older pair must keep once the
	// newer ones are taken out. With less, what is left is mostly error.
	novelty = 1e-4
)

// Recent keeps the last few pairs of a run, and finds what they say together.
type Recent struct {
	past  lbfgs.History
	pairs []Pair
}

// NewRecent returns room for the pairs of a run in n variables.
func NewRecent(n int) *Recent {
	r := &Recent{pairs: make([]Pair, min(n, recentPairs))}
	r.past.Limit = len(r.pairs)
	for i := range r.pairs {
		vec.Make(n, &r.pairs[i].S, &r.pairs[i].Y)
	}
	return r
}

// Forget drops every pair.
func (r *Recent) Forget() { r.past.Clear() }

// Conjugate adds a pair. It returns that, and then the earlier pairs that could come
// from the same quadratic, newest first. Each is less its parts along those before it,
// so that sᵢᵀyⱼ = 0, and an update with one does not undo an update with another.
// Only S, Y and SY are set, and are good until the next call.
func (r *Recent) Conjugate(newest *Pair) []Pair {
	s, y := r.past.Next(len(newest.S))
	copy(s, newest.S)
	copy(y, newest.Y)
	r.past.Keep(newest.SY)
	found := 0
	for k := len(r.past.S) - 1; k >= 0; k-- {
		p := &r.pairs[found]
		copy(p.S, r.past.S[k])
		copy(p.Y, r.past.Y[k])
		var skew float64
		for _, q := range r.pairs[:found] {
			a, b := simd.Dot(p.S, q.Y)/q.SY, simd.Dot(q.S, p.Y)/q.SY
			skew += (a - b) * (a - b) * q.SY
			simd.Axpy(-a, q.S, p.S)
			simd.Axpy(-b, q.Y, p.Y)
		}
		p.SY = simd.Dot(p.S, p.Y)
		if found == 0 || p.SY*r.past.Rho[k] > novelty && skew <= asymmetry*asymmetry*p.SY {
			found++
		}
	}
	return r.pairs[:found]
}
