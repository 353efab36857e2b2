// Package secant holds what quasi-Newton methods learn from: the pair (s, y) of a
// step, and the storage of an estimate of the inverse Hessian.
package secant

import (
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/cursor"
	"github.com/optlab/optlab/opt/internal/vec"
)

// Pair is a step S and the change Y of the gradient over it, with their products.
type Pair struct {
	S, Y       []float64
	SY, YY, SS float64
}

// Read takes the pair of the move that the cursor has just made. A method that
// minimises its model in the box wants y whole; see [cursor.Cursor.Secant].
func (p *Pair) Read(c *cursor.Cursor, whole bool) { p.SY, p.YY, p.SS = c.Secant(p.S, p.Y, whole) }

// Curved reports whether sᵀy > 0 beyond rounding, which an update needs to keep
// its matrix positive definite. Wolfe steps ensure it; others may not. The rounding
// is that of Σ|sᵢyᵢ|, which is the same in any units.
func (p *Pair) Curved() bool {
	if !(p.SY > 0 && vec.Finite(p.SY) && vec.Finite(1/p.SY)) {
		return false
	}
	if bound := math.Sqrt(p.SS) * math.Sqrt(p.YY); bound > 0 && p.SY > vec.Eps*bound { // which saves a pass
		return true
	}
	var terms float64
	for i, si := range p.S {
		terms += math.Abs(si * p.Y[i])
	}
	return p.SY > vec.Eps*terms
}

// Scale returns γ = sᵀy/yᵀy, for which γI best fits the secant equation Hy = s.
func (p *Pair) Scale() float64 {
	if p.YY > 1e-290 && vec.Finite(p.YY) {
		return p.SY / p.YY
	}
	length := simd.Norm2(p.Y)
	return p.SY / length / length
}

// Stretch lengthens the directions that follow steps with sᵀy ≤ 0. There f
// curves downwards, so the step was too short; with the update skipped, a
// search that only backtracks would repeat it for hundreds of steps.
type Stretch float64

// Apply lengthens d, if need be.
func (f *Stretch) Apply(d []float64) {
	if *f > 1 {
		simd.ScaleTo(d, float64(*f), d)
	}
}

// Note learns from the move that gave the pair.
func (f *Stretch) Note(c *cursor.Cursor, p *Pair) {
	if p.SY <= 0 && c.Last.AtOnce {
		*f = 2 * max(*f, 1)
	} else {
		*f = 1
	}
}
