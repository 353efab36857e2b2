package verdict

import (
	"math"
	"slices"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/eval"
	"github.com/optlab/optlab/opt/internal/vec"
)

// model is the quadratic that f is like near the point, in the free variables.
type model struct {
	// firm holds conjugate directions of positive curvature. It is empty for a
	// large problem. open holds those of negative or unknown curvature.
	firm, open []axis
	// step is Newton's, in the firm directions, and gain the decrease it promises.
	step []float64
	gain float64
	// diagonal estimates that of the Hessian. It may be nil.
	diagonal []float64
	// sample returns a direction that has a like share of each firm one.
	sample func() []float64
	// energy returns vᵀHv.
	energy func(v []float64) float64

	unfinished bool // the step may be far longer than it seems
	borrowed   bool // some curvature was measured by the run, a little way off
	fit        bool // it comes from Point.Fit
	flat       bool // f has been seen to rise faster than it says
	surveyed   bool // it comes from values of f
}

// axis is a direction d with hd = Hd and curvature = dᵀHd.
type axis struct {
	d, hd     []float64
	curvature float64
	// share is the curvature over what it would be if no terms cancelled.
	share float64
	// doubt is the relative error of hd, if it was borrowed.
	doubt float64
}

// DenseDim is the most free variables for which every direction is measured. That
// takes n products, and n³ operations that then last some milliseconds.
const DenseDim = 200

// The least share of a direction's curvature that must be left, after its terms
// have cancelled, for it to stand clear of the error of a product.
const (
	givenShare      = 1e-13
	gradientShare   = 1e-10
	differenceShare = 1e-6
)

// models returns the ways to make a model, cheapest first. Each may give nil.
func (q *inquiry) models() (ways []func() *model) {
	if q.Fit != nil {
		return append(ways, q.fromFit)
	}
	if q.Hessian != nil {
		ways = append(ways, q.fromHessian)
	}
	share := gradientShare
	if !q.ExactGradient {
		share = differenceShare
	}
	if len(q.free) > DenseDim {
		return append(ways, func() *model { return q.iterate(&Curvature{Multiply: q.gradientChange}) })
	}
	if q.Hessian == nil && q.ExactGradient && (q.why == Near || q.why >= Idle) {
		ways = append(ways, func() *model { return q.fromSteps(share) })
	}
	return append(ways, func() *model { return q.conjugate(new(model), q.free, q.gradientChange, share) })
}

func (q *inquiry) fromHessian() *model {
	h := q.Hessian(q.held)
	switch {
	case h == nil:
		return nil
	case len(q.free) <= DenseDim:
		return q.conjugate(new(model), q.free, h.Multiply, givenShare)
	}
	if m := q.factor(h); m != nil {
		return m
	}
	return q.iterate(h)
}

// maxRefinements bounds the measurements of one direction. Each removes all but a
// small share of the steep directions that it still held.
const maxRefinements = 3

// conjugate completes m by Gram–Schmidt: it takes the axis of each of the given
// variables, removes what the firm directions so far explain, and measures the
// curvature of what is left. This is the factorisation H = LDLᵀ, which is the same
// in any units. But each product is taken along the new direction itself, so that
// its error is small beside that direction's own curvature, however narrow the valley.
func (q *inquiry) conjugate(m *model, variables []int, multiply func(dst, v []float64), least float64) *model {
	n := len(q.X)
	for _, k := range variables {
		a := axis{}
		vec.Make(n, &a.d, &a.hd)
		a.d[k] = q.sizes[k]
		for _, b := range m.firm {
			simd.Axpy(-b.hd[k]*q.sizes[k]/b.curvature, b.d, a.d)
		}
		for range maxRefinements {
			multiply(a.hd, a.d)
			vec.ZeroWhere(a.hd, q.held)
			if removed := m.reduce(&a); !(removed > math.Abs(a.curvature)) {
				break
			}
		}
		if a.share = a.curvature / m.gross(a); a.share > least && vec.Finite(a.curvature) && vec.Finite(1/a.curvature) {
			m.firm = append(m.firm, a)
		} else {
			m.open = append(m.open, a)
		}
	}
	// An open direction was not conjugate to the firm ones that came after it.
	for k := range m.open {
		if a := &m.open[k]; vec.FirstNonFinite(a.hd) < 0 {
			m.reduce(a)
		}
	}
	m.pairOpen()
	q.solve(m)
	q.History.measured, q.History.measuredAt = slices.Clone(m.firm), slices.Clone(q.X)
	return m
}

// pairOpen looks for two open directions that curve down together, as the axes of xy
// do, and puts that combination first.
func (m *model) pairOpen() {
	const clearShare = 1e-3 // of what the firm directions could explain
	for i := range m.open {
		for _, b := range m.open[:i] {
			a := m.open[i]
			cross := (simd.Dot(a.d, b.hd) + simd.Dot(b.d, a.hd)) / 2
			if sum := a.curvature + b.curvature - 2*math.Abs(cross); sum < -clearShare*(m.gross(a)+m.gross(b)) && sum < 2*min(a.curvature, b.curvature) {
				simd.Axpy(-math.Copysign(1, cross), b.d, a.d)
				a.curvature = sum
				m.open[i] = m.open[0]
				m.open[0] = a
				return
			}
		}
	}
}

// reduce makes a conjugate to the firm directions, and returns the curvature that
// this took from it.
func (m *model) reduce(a *axis) (removed float64) {
	for _, b := range m.firm {
		if c := simd.Dot(b.d, a.hd) / b.curvature; vec.Finite(c) {
			simd.Axpy(-c, b.d, a.d)
			simd.Axpy(-c, b.hd, a.hd)
			removed += c * c * b.curvature
		}
	}
	a.curvature = simd.Dot(a.d, a.hd)
	return removed
}

// gross returns Σᵢ Hᵢᵢdᵢ², as far as the firm directions and a itself show H.
func (m *model) gross(a axis) (sum float64) {
	for _, b := range m.firm {
		root := math.Sqrt(b.curvature)
		for i, di := range a.d {
			term := di * b.hd[i] / root
			sum += term * term
		}
	}
	return sum + math.Abs(a.curvature)
}

// solve derives the rest of a model from its firm directions.
func (q *inquiry) solve(m *model) {
	n := len(q.X)
	vec.Make(n, &m.step, &m.diagonal)
	m.gain = 0
	for _, a := range m.firm {
		slope := q.slope(a.d)
		simd.Axpy(-slope/a.curvature, a.d, m.step)
		m.gain += slope * (slope / a.curvature) / 2
		for i, v := range a.hd {
			m.diagonal[i] += v * (v / a.curvature)
		}
	}
	m.sample = func() []float64 { return mix(m.firm, n) }
	m.energy = func(v []float64) (sum float64) {
		for _, a := range m.firm {
			along := simd.Dot(a.hd, v)
			sum += along * (along / a.curvature)
		}
		return sum
	}
}

// mix returns an irregular sum of the axes, each with a like rise in f.
func mix(axes []axis, n int) []float64 {
	v := make([]float64, n)
	for k, a := range axes {
		simd.Axpy(vec.Irregular(k)/math.Sqrt(a.curvature), a.d, v)
	}
	return v
}

// slope returns ∇fᵀd. An infinite derivative against a bound does no harm.
func (q *inquiry) slope(d []float64) float64 { return slopeOf(q.Grad, d) }

func slopeOf(grad, d []float64) (sum float64) {
	for i, di := range d {
		if di != 0 {
			sum += grad[i] * di
		}
	}
	return sum
}

// gradientChange estimates dst = Hv from the gradient a short way along v.
func (q *inquiry) gradientChange(dst, v []float64) {
	size := func(i int) float64 { return q.sizes[i] }
	q.change.Over(dst, v, eval.ShortStep(v, q.ExactGradient, size, q.DifferenceStep))
}

// mostDoubt is the largest relative error at which a borrowed product is used.
const mostDoubt = 0.03

// fromSteps starts a model from the changes in the gradient over the run's last
// steps, which cost nothing, and measures only the directions that those did not
// explore. It returns nil if no step is of use.
func (q *inquiry) fromSteps(least float64) *model {
	m := &model{borrowed: true}
	var echelon [][]float64 // the directions so far, reduced to find the variables that they span
	var pivots []int
	for a := range q.History.steps(q) {
		own, doubt := simd.Dot(a.d, a.hd), 0.0
		for _, b := range m.firm { // the Hessian is symmetric, so these two differ by error alone
			one, other := simd.Dot(b.d, a.hd), simd.Dot(b.hd, a.d)
			doubt = math.Hypot(doubt, (math.Abs(one-other)+b.doubt*math.Abs(one))/math.Sqrt(b.curvature))
		}
		m.reduce(&a)
		a.doubt = (doubt + a.doubt*math.Sqrt(own)) / math.Sqrt(a.curvature)
		if a.share = a.curvature / m.gross(a); !(a.doubt < mostDoubt && a.share > math.Sqrt(least)) {
			continue
		}
		row, pivot := slices.Clone(a.d), q.free[0]
		for k, earlier := range echelon {
			simd.Axpy(-row[pivots[k]]/earlier[pivots[k]], earlier, row)
			row[pivots[k]] = 0
		}
		for _, i := range q.free {
			if math.Abs(row[i])/q.sizes[i] > math.Abs(row[pivot])/q.sizes[pivot] {
				pivot = i
			}
		}
		echelon, pivots = append(echelon, row), append(pivots, pivot)
		if m.firm = append(m.firm, a); len(m.firm) == len(q.free) {
			break
		}
	}
	if len(m.firm) == 0 {
		return nil
	}
	// More directions only add to the gain, so a long step needs no more of them.
	if q.solve(m); !q.cornered() && !q.slight(m.gain, m.diagonal, exactly) {
		m.unfinished = true
		return m
	}
	rest := slices.DeleteFunc(slices.Clone(q.free), func(i int) bool { return slices.Contains(pivots, i) })
	return q.conjugate(m, rest, q.gradientChange, least)
}
