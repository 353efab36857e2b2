package models

import (
	"slices"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// memory is twice the usual number of pairs: beside a pass over the data they
// cost little, and each may save one.
const memory = 20

// pairs is the memory of L-BFGS. Unlike opt.LBFGS, it corrects an initial
// matrix that is not a multiple of the identity.
type pairs struct {
	list    []pair // oldest first
	x, grad []float64
}

// pair is a step s and the change y that it made in the gradient.
type pair struct {
	s, y []float64
	sy   float64
}

// observe adds the step that led to x, where the gradient is grad.
func (p *pairs) observe(x, grad []float64) {
	if p.x != nil {
		var next pair
		if len(p.list) == memory {
			next = p.list[0]
			p.list = slices.Delete(p.list, 0, 1)
		} else {
			next = pair{s: make([]float64, len(x)), y: make([]float64, len(x))}
		}
		// f is convex, so only rounding can make sᵀy ≤ 0.
		if next.sy, _, _ = simd.Pair(next.s, next.y, x, p.x, grad, p.grad); next.sy > 0 {
			p.list = append(p.list, next)
		}
	}
	p.x, p.grad = append(p.x[:0], x...), append(p.grad[:0], grad...)
}

// divide replaces v by Hv, by the two-loop recursion. initial multiplies a
// vector by H₀ in place; with rescale, H₀ is first scaled to fit the last pair.
func (p *pairs) divide(v []float64, initial func([]float64), rescale bool) {
	var alpha [memory]float64
	for i, q := range slices.Backward(p.list) {
		alpha[i] = simd.Dot(q.s, v) / q.sy
		simd.Axpy(-alpha[i], q.y, v)
	}
	initial(v)
	if rescale && len(p.list) > 0 {
		last := p.list[len(p.list)-1]
		hy := slices.Clone(last.y)
		initial(hy)
		if yhy := simd.Dot(last.y, hy); yhy > 0 {
			simd.ScaleTo(v, last.sy/yhy, v)
		}
	}
	for i, q := range p.list {
		simd.Axpy(alpha[i]-simd.Dot(q.y, v)/q.sy, q.s, v)
	}
}
