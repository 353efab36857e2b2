package cursor

import (
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
)

// A cursor that is ValuesOnly moves without gradients. They are NaN until asked for.

// Visit moves to x, where f has the given value and is no higher than at X.
func (c *Cursor) Visit(x []float64, f float64) {
	m, p := &c.Move, &c.point
	m.Dir, c.Restart = p.grad, false // no trial needs a gradient
	simd.AxpyTo(m.Dir, -1, c.X, x)
	if m.DirNorm = simd.Norm2(m.Dir); m.DirNorm == 0 {
		return
	}
	if math.Abs(c.F-f) > forgetNoise*c.Noise {
		c.Noise = 0
	}
	m.Size, m.Slope, c.Last = 1, math.NaN(), LastMove{Length: m.DirNorm}
	copy(p.x, x)
	c.X, p.x, c.F, c.Best.Lowest = p.x, c.X, f, f
	c.Eval.Moved()
	c.forgetGradient()
}

func (c *Cursor) forgetGradient() {
	for i := range c.FullGrad {
		c.FullGrad[i] = math.NaN()
	}
	c.settle()
	c.GradNorm, c.NoGradient = math.NaN(), true
}

// Differentiate takes the gradient at X, if that has not been done, and reports
// whether it is finite.
func (c *Cursor) Differentiate() bool {
	if c.NoGradient {
		c.Eval.Gradient(c.FullGrad, c.X, c.F)
		c.settle()
	}
	return vec.FirstNonFinite(c.Grad) < 0
}
