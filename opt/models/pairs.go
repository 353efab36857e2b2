package models

import (
	"slices"

	"github.com/optlab/optlab/internal/numerics/lbfgs"
	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
)

// memory is twice the usual number of pairs: beside a pass over the data they
// cost little, and each may save one.
const memory = 20

// pairs is the memory of L-BFGS, and the last point with its gradient.
type pairs struct {
	lbfgs.History
	x, grad []float64
}

// observe adds the step that led to x, where the gradient is grad.
func (p *pairs) observe(x, grad []float64) {
	if p.Limit = memory; p.x != nil {
		s, y := p.Next(len(x))
		// f is convex, so only rounding can make sᵀy ≤ 0.
		if sy, _, _ := simd.Pair(s, y, x, p.x, grad, p.grad); sy > 0 && vec.Finite(1/sy) {
			p.Keep(sy)
		}
	}
	p.x, p.grad = append(p.x[:0], x...), append(p.grad[:0], grad...)
}

// direction sets dir = −H·grad, where H is the initial matrix H₀ corrected by
// the pairs. initial multiplies a vector by H₀ in place; with rescale, H₀ is
// first scaled to fit the last pair.
func (p *pairs) direction(dir, grad []float64, initial func([]float64), rescale bool) {
	gamma := 1.0
	if last := len(p.Y) - 1; rescale && last >= 0 {
		hy := slices.Clone(p.Y[last])
		initial(hy)
		if yhy := simd.Dot(p.Y[last], hy); yhy > 0 {
			gamma = 1 / (p.Rho[last] * yhy)
		}
	}
	lbfgs.TwoLoop(dir, grad, &p.History, gamma, initial)
}
