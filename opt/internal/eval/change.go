package eval

import (
	"math"

	"github.com/optlab/optlab/opt/internal/box"
	"github.com/optlab/optlab/opt/internal/vec"
)

// GradientChange estimates products with the Hessian at X from the gradient nearby.
type GradientChange struct {
	Gradient func(dst, x []float64)
	Box      box.Box
	X, Grad  []float64
	// Held marks the entries that are left zero. It may be nil.
	Held []bool

	point []float64
}

// ShortStep returns the multiple of v that moves no variable by more than a small
// share of its size: about the square root of the gradient's accuracy. For a
// gradient made of differences it is no less than their tuned steps.
func ShortStep(v []float64, exact bool, size, tuned func(i int) float64) float64 {
	const exactShare, differenceShare = 1e-7, 1e-4
	var most float64
	for i, vi := range v {
		step := exactShare * size(i)
		if !exact {
			step = max(differenceShare*size(i), tuned(i))
		}
		most = max(most, math.Abs(vi)/step)
	}
	return 1 / most
}

// Over sets dst = (∇f(X + hv) − ∇f(X))/h. It lengthens a step that the gradient
// does not notice, and shortens one that leaves the domain.
func (c *GradientChange) Over(dst, v []float64, h float64) {
	const tries, stride = 3, 1e3
	if clear(dst); !vec.Finite(h) {
		return
	}
	for range tries {
		c.difference(dst, v, h)
		vec.ZeroWhere(dst, c.Held)
		switch change := vec.MaxAbs(dst); {
		case change == 0:
			h *= stride
		case !vec.Finite(change):
			h /= stride
		default:
			return
		}
	}
}

// difference takes the entries of v that would leave the box backwards instead.
func (c *GradientChange) difference(dst, v []float64, h float64) {
	x, from := c.X, c.Grad
	if c.point == nil {
		c.point = make([]float64, len(x))
	}
	backward := func(i int) bool { return c.Box.Clamp(i, x[i]+h*v[i]) != x[i]+h*v[i] }
	anyBackward := false
	for i := range x {
		c.point[i] = x[i] + h*v[i]
		if c.Box.Present() && backward(i) {
			c.point[i], anyBackward = x[i], true
		}
	}
	c.Gradient(dst, c.point)
	if anyBackward {
		for i := range x {
			if c.point[i] = x[i]; backward(i) {
				c.point[i] = c.Box.Clamp(i, x[i]-h*v[i])
			}
		}
		from = make([]float64, len(x))
		c.Gradient(from, c.point)
	}
	for i, g := range from {
		dst[i] = (dst[i] - g) * (1 / h)
	}
}
