package cursor

import (
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/fault"
	"github.com/optlab/optlab/opt/internal/search"
	"github.com/optlab/optlab/opt/internal/vec"
	"github.com/optlab/optlab/opt/linesearch"
)

// NoGuess is the first trial of a direction that has no natural length.
const NoGuess = 0

// Search moves along dir by the step that the search finds from the first trial
// guess. A nil search is StrongWolfe{}.
func (c *Cursor) Search(guess float64, dir []float64, rule linesearch.Search) error {
	switch rule.(type) {
	case nil:
		rule = linesearch.StrongWolfe{}
	case linesearch.Constant, *linesearch.Constant:
		return c.constantStep(dir, rule)
	}
	if !c.aimDownhill(dir) {
		guess = NoGuess
	}
	if slope := -c.Move.Slope; slope > 1e290 || slope < 1e-290 { // as when ‖∇f‖² overflows
		guess *= c.Move.DirNorm
		simd.ScaleTo(dir, 1/c.Move.DirNorm, dir)
		c.Aim(dir)
	}
	if guess == NoGuess {
		guess = c.guess()
	}
	wall := c.Eval.Box.Wall(c.X, dir)
	t, err := c.find(rule, guess, wall)
	if err != nil {
		return err
	}
	if t >= wall {
		t = c.pastWall(t, guess)
	}
	// A search that reads only values may stop where the gradient is infinite.
	for range 40 {
		if c.Usable(t) {
			return c.Advance(t)
		}
		t /= 2
		c.Try(t)
	}
	return search.ErrNoProgress
}

// Bounded reports whether any variable has a finite bound.
func (c *Cursor) Bounded() bool { return c.Eval.Box.Present() }

// Chord returns the first trial for dir, a multiple of −∇f that has no natural length.
// If the usual trial lies outside the box, dir becomes the step to its projection, so
// that the nearest bound does not cut the search short.
func (c *Cursor) Chord(dir []float64) (guess float64) {
	if c.Held == nil {
		return NoGuess
	}
	c.Aim(dir)
	t := c.guess()
	if !(t > c.Eval.Box.Wall(c.X, dir)) || !vec.Finite(t*c.Move.DirNorm) {
		return NoGuess
	}
	for i, xi := range c.X {
		lo, hi := c.Eval.Box.Bounds(i)
		dir[i] = min(max(t*dir[i], lo-xi), hi-xi)
	}
	c.Move.Projected = true
	return 1
}

// constantStep takes a step that is not meant to be checked or adapted.
func (c *Cursor) constantStep(dir []float64, rule linesearch.Search) error {
	c.aimDownhill(dir)
	t, err := c.find(rule, 1, math.Inf(1))
	if err != nil {
		return err
	}
	return c.MoveUnchecked(t)
}

// aimDownhill aims along dir if it can, and else restarts along −∇f.
func (c *Cursor) aimDownhill(dir []float64) (kept bool) {
	c.Aim(dir)
	if c.Move.Slope < 0 && vec.Finite(c.Move.DirNorm) && !c.Restart {
		return true
	}
	c.Move.Restarted = true
	simd.ScaleTo(dir, -1, c.Grad)
	c.Aim(dir)
	return false
}

// firstGuess returns the first trial of a run. Most objectives are a few
// powers of the distance to a minimum of about zero, and a quartic one reaches
// it at t = 4f/|φ′(0)|; the search soon mends a guess for another power. As f
// may have any offset, the length is kept between 10⁻⁴ and 1 times the size of x.
func (c *Cursor) firstGuess() float64 {
	longest := max(1, simd.Norm2(c.X)) / c.Move.DirNorm
	if c.F == 0 {
		return longest
	}
	return min(max(4*math.Abs(c.F/c.Move.Slope), 1e-4*longest), longest)
}

// FirstLength is a cautious length for a step where nothing is known of the curvature.
func (c *Cursor) FirstLength() float64 { return max(1, simd.Norm2(c.X)/10) }

// guess returns a first trial that promises the decrease that the last step
// did, or twice that if the last step was accepted at once.
func (c *Cursor) guess() float64 {
	if c.Last.Length == 0 {
		return c.firstGuess()
	}
	t := c.Last.promise / -c.Move.Slope
	if c.Last.AtOnce {
		t *= 2
	}
	// The slope collapses near a minimum; the step should not leap for that.
	if longest := 4 * c.Last.Length / c.Move.DirNorm; !(t > 0 && t < longest) {
		return longest
	}
	return t
}

// find runs the search on the straight part of the path.
func (c *Cursor) find(rule linesearch.Search, guess, wall float64) (t float64, err error) {
	l := &c.line
	l.Phi0, l.Slope0, l.Guess, l.Max, l.Noise = c.F, c.Move.Slope, guess, 0, c.Resolution()
	l.Trials = l.Trials[:0]
	if vec.Finite(wall) {
		l.Max = wall
	}
	t, c.Move.Inexact, err = search.Run(rule, l, &c.Move.Trials)
	return t, err
}

// pastWall follows the path as the box bends it, beyond the step t at which it
// met a bound, while f falls. One step can so bring many variables to their bounds.
func (c *Cursor) pastWall(t, guess float64) float64 {
	const tries, stride = 4, 4
	c.ValueAt(t)
	for k, next := 0, guess; k < tries && next > 2*t; k, next = k+1, next/stride {
		if c.improves(next) {
			return next
		}
	}
	for k := 0; k < tries && guess <= 2*t && c.fallsOn(t) && c.improves(stride*t); k++ {
		t *= stride
	}
	return t
}

// improves tries the step t, and reports whether f is lower there than at the last
// trial. If not, that trial is put back, so that taking it costs nothing more.
func (c *Cursor) improves(t float64) bool {
	if c.aside.x == nil {
		c.aside.x, c.aside.grad = make([]float64, len(c.X)), make([]float64, len(c.X))
	}
	c.point, c.aside = c.aside, c.point
	c.point.t, c.point.calls = math.NaN(), c.aside.calls
	if c.Try(t) < c.aside.f {
		return true
	}
	c.point, c.aside = c.aside, c.point
	return false
}

// steep is the share of its first slope that f must keep for a longer step to be worth
// a trial: the same at which the Wolfe conditions call a step too short.
const steep = 0.9

// fallsOn reports whether f still falls steeply at step t, along the variables that
// no bound has stopped. The gradient there is not wasted if the step ends at t.
func (c *Cursor) fallsOn(t float64) bool {
	if !c.differentiateAt(t) {
		return false
	}
	var before, now float64
	c.moving = append(c.moving[:0], c.Move.Dir...)
	c.Eval.Box.Stop(c.moving, c.X, math.Nextafter(t, math.Inf(1)))
	for i, di := range c.moving {
		if di != 0 {
			before += c.Grad[i] * di
			now += c.point.grad[i] * di
		}
	}
	return now < steep*min(before, 0)
}

// FirstRadius returns a method's Radius, or FirstLength if it is zero.
func (c *Cursor) FirstRadius(method string, radius float64) (float64, error) {
	switch {
	case radius == 0:
		return c.FirstLength(), nil
	case !(radius > 0) || !vec.Finite(radius):
		return 0, fault.Errorf(fault.ErrArgument, "%s.Radius is %g; it must be positive and finite", method, radius)
	}
	return radius, nil
}
