// Package diff estimates partial derivatives by central differences, with a
// step that adapts to the scale of each variable and of the function.
//
// gonum's diff/fd takes one absolute step for all variables and knows nothing
// of bounds or domains, so it cannot serve a solver that must do both.
package diff

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	eps = 0x1p-52
	// baseStep is ∛ε, which balances truncation against rounding for a
	// variable and a function of size 1.
	baseStep = 6e-6
	// coarseStep does the same for a function known to about ten digits.
	coarseStep = 2e-4
	// A step resolves the function if the first difference is this many times
	// the rounding error, or, at a minimum, the second difference is.
	firstResolved, secondResolved = 1e9, 1e4
	// overshoot is the second difference, in rounding errors, of a step some
	// thirty times longer than was aimed for.
	overshoot = 1e4 * secondResolved
	// maxTries bounds each kind of adjustment of the step.
	maxTries = 8
)

// Differ differentiates functions from Rⁿ to Rᵐ. It remembers how large each
// variable has been, which gives the scale of one that passes through zero, so
// use one Differ for one run. The zero value is ready to use.
type Differ struct {
	// Lower and Upper are a box that no evaluation leaves. Either may be nil.
	Lower, Upper []float64
	// Coarse is for functions that are themselves finite differences.
	Coarse bool
	// Rounding, if positive, is the rounding error of the function. The default is
	// ε‖fn(x)‖, which is too little for a small difference of large terms.
	Rounding float64
	// Scales, if set, are the typical sizes of the variables.
	Scales []float64

	seen       []float64
	tuned      []tuning
	a, b, next []float64
}

// stencil is the outcome of differencing with one step.
type stencil struct {
	h             float64
	first, second float64 // the norms of the two differences
	ok            bool    // all values were finite
}

// Partial writes ∂fn/∂xᵢ at x into dst, given fx = fn(x), and returns an
// estimate of its rounding error. It changes x[i] while it works, and restores
// it. The derivative is 0 for a variable that the box fixes, and NaN where fn
// is finite on neither side of x.
func (d *Differ) Partial(dst []float64, fn func(out, x []float64), x, fx []float64, i int) (noise float64) {
	lo, hi := d.bounds(i)
	if lo == hi {
		clear(dst)
		return 0
	}
	d.reserve(len(x), len(fx))
	p := partial{d: d, dst: dst, fn: fn, x: x, fx: fx, i: i, lo: lo, hi: hi, rounding: d.Rounding}
	if p.rounding == 0 {
		p.rounding = eps * floats.Norm(fx, 2)
	}
	if h := d.Step(i); h > shortestStep*math.Abs(x[i]) && p.accept(p.difference(h)) {
		return max(d.tuned[i].noise, p.rounding) / p.best.h
	}
	if !p.start(d.firstStep(x[i], i)) {
		for k := range dst {
			dst[k] = math.NaN()
		}
		return math.NaN()
	}
	if !p.resolved(p.best) {
		p.lengthen()
	} else if !d.Coarse {
		p.shorten()
	}
	return p.rounding / p.best.h
}

func (d *Differ) bounds(i int) (lo, hi float64) {
	lo, hi = math.Inf(-1), math.Inf(1)
	if d.Lower != nil {
		lo = d.Lower[i]
	}
	if d.Upper != nil {
		hi = d.Upper[i]
	}
	return lo, hi
}

func (d *Differ) reserve(n, m int) {
	if len(d.seen) != n {
		d.seen = make([]float64, n)
	}
	if len(d.a) != m {
		d.a, d.b, d.next = make([]float64, m), make([]float64, m), make([]float64, m)
	}
}

// firstStep is relative to the variable, with a floor from its past sizes.
func (d *Differ) firstStep(xi float64, i int) float64 {
	d.seen[i] = max(d.seen[i], min(math.Abs(xi), 1))
	if d.Scales != nil {
		d.seen[i] = d.Scales[i]
	}
	step, floor := baseStep, 1e-3*d.seen[i]
	if d.Coarse {
		step, floor = coarseStep, d.seen[i]
	}
	if size := max(math.Abs(xi), floor); size > 1e-290 {
		return step * size
	}
	return step
}
