// Package cursor is the point of a run of Minimize, and the ways in which it moves:
// by a line search, by a given step, or to a given point. It keeps to the box.
package cursor

import (
	"math"
	"slices"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/eval"
	"github.com/optlab/optlab/opt/internal/fault"
	"github.com/optlab/optlab/opt/internal/search"
	"github.com/optlab/optlab/opt/internal/vec"
	"github.com/optlab/optlab/opt/internal/verdict"
	"github.com/optlab/optlab/opt/linesearch"
)

// Cursor is a point with its value and gradient.
type Cursor struct {
	Eval eval.Evaluator

	X []float64
	F float64
	// FullGrad is ∇f(X). Grad is the same with zeros for the variables that a bound
	// holds, which Held marks. Without a box it is the same slice, and Held is nil.
	FullGrad, Grad []float64
	GradNorm       float64
	Held           []bool
	// Noise is that of f, if it is known to be more than its last digit.
	Noise float64
	// Restart sends the next search along −∇f, whatever direction it is given.
	Restart bool
	// ValuesOnly says that the method needs no gradients, and NoGradient that none
	// has been taken at X.
	ValuesOnly, NoGradient bool

	// Move is the move in progress, and Last the one before it.
	Move Move
	Last LastMove
	Best Best

	// point is the trial X + t·Dir that was evaluated last. A move swaps it with X,
	// so until the next trial it holds the previous point and gradient.
	point trial
	aside trial // keeps a trial while a longer one is tried
	line  linesearch.Line

	moving []float64 // scratch for Dir, less the variables that a bound has stopped
}

// Move is the record of one move.
type Move struct {
	Dir                  []float64
	Size, Slope, DirNorm float64
	Trials               []linesearch.Trial
	// Restarted says that Dir was replaced by −∇f, Projected that the box bent the
	// step, and Inexact that the search failed and its lowest trial was taken.
	Restarted, Projected, Inexact bool
}

// LastMove is what the previous step says about the length of the next.
type LastMove struct {
	// Length is t‖d‖, and AtOnce says that the first trial was accepted.
	Length  float64
	AtOnce  bool
	promise float64 // −tφ′(0), the decrease along the tangent
}

// Best keeps the lowest point of a run whose steps may lead uphill.
type Best struct {
	// Lowest is the least value seen. If Behind, the cursor is worse than an
	// earlier point, which is X with the value F.
	Lowest float64
	Behind bool
	X      []float64
	F      float64
}

// Place puts the cursor at x0, projected on the box of its evaluator.
func (c *Cursor) Place(x0 []float64) {
	n := len(x0)
	// Either of the first two ends as Trace.X, which should not keep the rest alive.
	c.X, c.point.x = slices.Clone(x0), make([]float64, n)
	vec.Make(n, &c.FullGrad, &c.point.grad)
	if c.Eval.Box.Present() {
		c.Grad, c.Held = make([]float64, n), make([]bool, n)
	}
	c.Eval.Box.Project(c.X)
	trials := make([]linesearch.Trial, 16)
	c.Move.Trials = trials[:0:8]
	c.line = linesearch.Line{Phi: c.Try, Slope: c.trySlope, Trials: trials[8:8]}
}

// Begin evaluates the start.
func (c *Cursor) Begin() error {
	f, hasGrad := c.Eval.ValueAndMore(c.FullGrad, c.X)
	if !vec.Finite(f) {
		return fault.Errorf(fault.ErrStart, "f is %g at the start x0 = %s; start inside the domain of f", f, fault.Abridge(c.X))
	}
	c.F, c.Best.Lowest = f, f
	if c.ValuesOnly {
		c.forgetGradient()
		return nil
	}
	if !hasGrad {
		c.Eval.Gradient(c.FullGrad, c.X, f)
	}
	c.settle()
	if i := vec.FirstNonFinite(c.Grad); i >= 0 {
		return fault.Errorf(fault.ErrStart, "entry %d of the gradient is %g at the start x0 = %s; start where f is differentiable", i, c.Grad[i], fault.Abridge(c.X))
	}
	return nil
}

// Resolution is the least change in f that noise does not explain.
func (c *Cursor) Resolution() float64 { return verdict.Resolution(c.F, c.Noise) }

// settle derives Grad, Held and GradNorm from the gradient at X.
func (c *Cursor) settle() {
	if c.Held == nil {
		c.Grad = c.FullGrad
	} else {
		c.Eval.Box.MarkHeld(c.Held, c.X, c.FullGrad)
		copy(c.Grad, c.FullGrad)
		vec.ZeroWhere(c.Grad, c.Held)
	}
	c.GradNorm, c.NoGradient = simd.Norm2(c.Grad), false
}

// Retune chooses the steps of a gradient made of differences for the noise, and
// takes it again.
func (c *Cursor) Retune(sizes []float64) {
	c.Eval.Tune(c.X, c.F, sizes, max(c.Noise, vec.Eps*math.Abs(c.F)))
	grad := make([]float64, len(c.X))
	if c.Eval.Gradient(grad, c.X, c.F); vec.FirstNonFinite(grad) < 0 {
		copy(c.FullGrad, grad)
		c.settle()
	}
}

// Previous returns the point before the last move. Call it straight after that.
func (c *Cursor) Previous() []float64 { return c.point.x }

// Secant writes the last move, x − x₋, into s and the change of the gradient into
// y, and returns their products. Call it straight after the move. The products leave
// out the variables that stayed on a bound, and so tell the curvature of the face of
// the box that the run is on. So does y, unless it is wanted whole.
func (c *Cursor) Secant(s, y []float64, whole bool) (sy, yy, ss float64) {
	sy, yy, ss = simd.Pair(s, y, c.X, c.point.x, c.FullGrad, c.point.grad)
	if c.Held == nil {
		return sy, yy, ss
	}
	all := yy
	for i, xi := range c.X {
		if s[i] == 0 && c.Eval.Box.Touches(i, xi) {
			y[i] = 0
		}
	}
	sy, yy = simd.Dot(s, y), simd.Dot(y, y)
	if whole && all != yy && all < lopsided*yy {
		simd.AxpyTo(y, -1, c.point.grad, c.FullGrad)
	}
	return sy, yy, ss
}

// lopsided is the most that yᵀy may exceed its part on the face for y to be kept
// whole. A step on the face subtracts the rest again, and so loses six digits at most.
const lopsided = 1e6

// MoveUnchecked moves by the step t along the aim, whatever that does to f.
func (c *Cursor) MoveUnchecked(t float64) error {
	switch {
	case math.IsInf(c.ValueAt(t), -1):
		return search.ErrUnbounded
	case !c.Usable(t):
		return search.ErrDiverged
	}
	return c.Advance(t)
}

// Jump moves to x, which is in the box, and reports whether f has a gradient there.
func (c *Cursor) Jump(x []float64) bool {
	dir := make([]float64, len(x))
	simd.AxpyTo(dir, -1, c.X, x)
	c.Move = Move{Dir: dir, Slope: simd.Dot(c.Grad, dir), DirNorm: simd.Norm2(dir), Trials: c.Move.Trials[:0]}
	copy(c.point.x, x)
	c.evaluate(1)
	return c.Usable(1) && c.Advance(1) == nil
}

// forgetNoise is the change in f, in noise levels, after which a measurement of the
// noise belongs to another place.
const forgetNoise = 1e7

// Advance moves to the trial point, which is at step t and usable.
func (c *Cursor) Advance(t float64) error {
	p, m, b := &c.point, &c.Move, &c.Best
	if p.stays {
		return search.ErrNoProgress
	}
	m.Size, m.Projected = t, m.Projected || t >= c.Eval.Box.Wall(c.X, m.Dir)
	if math.Abs(c.F-p.f) > forgetNoise*c.Noise {
		c.Noise = 0
	}
	worse := p.f > b.Lowest+verdict.Resolution(b.Lowest, c.Noise)
	if worse && !b.Behind {
		b.X, b.F = slices.Clone(c.X), c.F
	}
	b.Behind, b.Lowest = worse, min(b.Lowest, p.f)
	c.Last = LastMove{Length: t * m.DirNorm, promise: -t * m.Slope, AtOnce: len(m.Trials) == 1}
	c.X, p.x = p.x, c.X
	c.FullGrad, p.grad = p.grad, c.FullGrad
	c.F, p.t, c.Restart = p.f, math.NaN(), false
	c.Eval.Moved()
	c.settle()
	return nil
}
