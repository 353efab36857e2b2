package theory

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/opt"
)

// run is a trace together with estimates of the rounding error in its numbers.
// Its methods take the step number k: step k leads from Steps[k] to Steps[k+1].
type run struct {
	*opt.Trace
	n int // the number of steps
	// fNoise[k] and gNoise[k] bound the errors in fₖ and in gₖ.
	fNoise, gNoise []float64
}

// scalars opens a trace for a check that needs no vectors. Like the other
// openers, it returns nil if the check cannot be made.
func (c *check) scalars(t *opt.Trace) *run {
	if !c.hasSteps(t) {
		return nil
	}
	if k := slices.IndexFunc(t.Steps, func(s opt.Step) bool { return math.IsNaN(s.GradNorm) }); k >= 0 {
		c.require(false, "the method took no gradient at k = %d", k)
		return nil
	}
	r := &run{Trace: t, n: t.Iterations()}
	r.estimateNoise()
	return r
}

// vectors opens a trace for a check that needs X, Grad and Dir at every step.
func (c *check) vectors(t *opt.Trace) *run {
	r := c.scalars(t)
	if r == nil {
		return nil
	}
	for k, s := range t.Steps {
		n := len(t.Steps[0].X)
		if n == 0 || len(s.X) != n || len(s.Grad) != n || k > 0 && len(s.Dir) != n {
			c.require(false, "the trace has no vectors at k = %d; run with opt.Record(opt.Vectors)", k)
			return nil
		}
	}
	return r
}

// functions opens a trace for a check that also evaluates its problem.
func (c *check) functions(t *opt.Trace) *run {
	r := c.vectors(t)
	if r == nil || !c.require(hasFunc(t.Problem), "the trace has no function, as after loading; set its Problem") {
		return nil
	}
	return r
}

// slopes opens a trace for a check that needs φ′ at both ends of each step.
func (c *check) slopes(t *opt.Trace) *run {
	r := c.scalars(t)
	for k := 0; r != nil && k < r.n; k++ {
		if !c.require(!math.IsNaN(r.endSlope(k)), "the slope at the end of step %d is unknown; run with opt.Record(opt.Vectors)", k) {
			return nil
		}
	}
	return r
}

func (r *run) f(k int) float64        { return r.Steps[k].F }
func (r *run) gradNorm(k int) float64 { return r.Steps[k].GradNorm }
func (r *run) size(k int) float64     { return r.Steps[k+1].Size }
func (r *run) x(k int) []float64      { return r.Steps[k].X }
func (r *run) grad(k int) []float64   { return r.Steps[k].Grad }
func (r *run) dir(k int) []float64    { return r.Steps[k+1].Dir }
func (r *run) dim() int               { return max(len(r.X), len(r.x(0))) }

// s and y are the changes in x and in ∇f over step k.
func (r *run) s(k int) []float64 { return minus(r.x(k+1), r.x(k)) }
func (r *run) y(k int) []float64 { return minus(r.grad(k+1), r.grad(k)) }

// xNorm returns ‖xₖ‖, or that of the final point if xₖ was not kept.
func (r *run) xNorm(k int) float64 {
	if r.x(k) == nil {
		return norm(r.X)
	}
	return norm(r.x(k))
}

func (r *run) dirNorm(k int) float64 {
	if r.dir(k) == nil {
		return r.Steps[k+1].DirNorm
	}
	return norm(r.dir(k))
}

// length returns ‖xₖ₊₁ − xₖ‖.
func (r *run) length(k int) float64 {
	if sameLength(r.x(k), r.x(k+1)) {
		return floats.Distance(r.x(k), r.x(k+1), 2)
	}
	return r.size(k) * r.dirNorm(k)
}

// gradChange returns ‖gₖ₊₁ − gₖ‖, or a lower bound if vectors were not kept.
func (r *run) gradChange(k int) float64 {
	if sameLength(r.grad(k), r.grad(k+1)) {
		return floats.Distance(r.grad(k), r.grad(k+1), 2)
	}
	change := math.Abs(r.gradNorm(k+1) - r.gradNorm(k))
	if along := math.Abs(r.endSlope(k)-r.slope(k)) / r.dirNorm(k); along > change {
		return along
	}
	return change
}

// slope returns φ′(0).
func (r *run) slope(k int) float64 {
	if sameLength(r.grad(k), r.dir(k)) {
		return floats.Dot(r.grad(k), r.dir(k))
	}
	return r.Steps[k+1].Slope
}

// endSlope returns φ′(tₖ), or NaN if the trace does not tell.
func (r *run) endSlope(k int) float64 {
	if sameLength(r.grad(k+1), r.dir(k)) {
		return floats.Dot(r.grad(k+1), r.dir(k))
	}
	for _, trial := range slices.Backward(r.Steps[k+1].Trials) {
		if trial.T == r.size(k) {
			return trial.Slope
		}
	}
	return math.NaN()
}

// cos returns cos θₖ, where θₖ is the angle between dₖ and −gₖ.
func (r *run) cos(k int) float64 { return -r.slope(k) / r.gradNorm(k) / r.dirNorm(k) }

// decrease returns fₖ − fₖ₊₁.
func (r *run) decrease(k int) float64 { return r.f(k) - r.f(k+1) }
