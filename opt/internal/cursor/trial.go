package cursor

import (
	"math"
	"slices"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/search"
	"github.com/optlab/optlab/opt/internal/vec"
	"github.com/optlab/optlab/opt/linesearch"
)

// trial is a point X + t·Dir.
type trial struct {
	x, grad []float64
	t, f    float64
	hasGrad bool
	stays   bool // t is too small to change X
	calls   int  // of Try, along this direction
}

// Aim makes dir the direction of the next move, less the entries that point
// out of the box.
func (c *Cursor) Aim(dir []float64) {
	vec.ZeroWhere(dir, c.Held)
	c.Eval.Box.Stop(dir, c.X, 0)
	c.Move.Dir, c.Move.Trials = dir, c.Move.Trials[:0]
	c.Move.Slope, c.Move.DirNorm = simd.Dot(c.Grad, dir), simd.Norm2(dir)
	c.point.t, c.point.calls = math.NaN(), 0
}

// ValueAt returns φ(t).
func (c *Cursor) ValueAt(t float64) float64 {
	p := &c.point
	if t == p.t {
		return p.f
	}
	if c.Held == nil {
		simd.AxpyTo(p.x, t, c.Move.Dir, c.X)
	} else {
		c.Eval.Box.Along(p.x, c.X, c.Move.Dir, t)
	}
	return c.evaluate(t)
}

// evaluate returns f at the trial point, and notes that its step is t.
func (c *Cursor) evaluate(t float64) float64 {
	p := &c.point
	p.t, p.stays = t, slices.Equal(p.x, c.X)
	switch {
	case p.stays:
		p.f, p.hasGrad = c.F, true
		copy(p.grad, c.FullGrad)
	case !vec.Finite(t * c.Move.DirNorm):
		p.f, p.hasGrad = math.NaN(), false
	default:
		p.f, p.hasGrad = c.Eval.ValueAndMore(p.grad, p.x)
	}
	return p.f
}

// differentiateAt gives the trial at step t its gradient, unless it is outside
// the domain, and reports whether it has one.
func (c *Cursor) differentiateAt(t float64) bool {
	p := &c.point
	if !vec.Finite(c.ValueAt(t)) {
		return false
	}
	if !p.hasGrad {
		c.Eval.Gradient(p.grad, p.x, p.f)
		p.hasGrad = true
	}
	return true
}

// SlopeAt returns φ′(t), which is NaN outside the domain. Where the box bends
// the path, it is the slope on the way in.
func (c *Cursor) SlopeAt(t float64) (slope float64) {
	p := &c.point
	if !c.differentiateAt(t) {
		return math.NaN()
	}
	if c.Held == nil {
		return simd.Dot(p.grad, c.Move.Dir)
	}
	c.moving = append(c.moving[:0], c.Move.Dir...)
	c.Eval.Box.Stop(c.moving, c.X, t)
	for i, di := range c.moving {
		if di != 0 {
			slope += p.grad[i] * di
		}
	}
	return slope
}

// Try is ValueAt for a line search: it records the trial.
func (c *Cursor) Try(t float64) float64 {
	search.CountTrial(&c.point.calls, c.Eval.Guard)
	fresh := t != c.point.t
	f := c.ValueAt(t)
	if fresh || len(c.Move.Trials) == 0 {
		c.Move.Trials = append(c.Move.Trials, linesearch.Trial{T: t, Phi: f, Slope: math.NaN()})
	}
	return f
}

// trySlope is SlopeAt for a line search: it records the trial.
func (c *Cursor) trySlope(t float64) float64 {
	c.Try(t)
	slope := c.SlopeAt(t)
	c.Move.Trials[len(c.Move.Trials)-1].Slope = slope
	return slope
}

// Usable reports whether f and its gradient are finite at step t. An infinite
// slope against a bound does no harm.
func (c *Cursor) Usable(t float64) bool {
	p := &c.point
	if !c.differentiateAt(t) {
		return false
	}
	if vec.Finite(simd.Dot(p.grad, p.grad)) {
		return true
	}
	for i, gi := range p.grad {
		if !vec.Finite(gi) && !c.Eval.Box.Holds(i, p.x[i], gi) {
			return false
		}
	}
	return true
}

// Trial returns the last trial point and, if it is usable, its gradient.
func (c *Cursor) Trial() (x, grad []float64) { return c.point.x, c.point.grad }

// Stays reports whether the last trial was too short to change X.
func (c *Cursor) Stays() bool { return c.point.stays }
