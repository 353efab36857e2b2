package models

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
)

// worthRefining reports whether the fit is least squares that is small or unpenalised.
// One Newton step solves that, and it is computed more accurately than f or its
// gradient could confirm.
func (s *solver) worthRefining() bool {
	return s.kind == ridge && s.level == exact && (s.lambda == 0 || s.exactCost() <= negligibleCost)
}

// refinement is the minimiser of a ridge model, and the evidence for it.
type refinement struct {
	x []float64
	// settled says that the last correction was negligible. leavesGradient is as in a [newtonStep].
	settled, leavesGradient bool
}

// refinedStep returns the step from the current iterate to the minimiser.
func (s *solver) refinedStep() newtonStep {
	if s.refined == nil {
		s.precise = true
		if s.refined = s.refine(s.dataMetric()); !s.refined.settled && s.lambda > 0 {
			// The penalty is too weak even for doubled precision. Let the columns
			// that only it tells apart count as collinear.
			s.precise, s.dataFactors = false, nil
			s.refined = s.refine(s.dataMetric())
		}
	}
	r := s.refined
	step := newtonStep{dir: floats.SubTo(s.vector(), r.x, s.state.X), solved: r.settled, trusted: true, leavesGradient: r.leavesGradient}
	step.onlyRounding = s.isNegligible(step.dir, r.x)

	z, w := vectors(1, s.x.Rows), s.weights(step.dir, 0)
	s.scores(z, &s.x.Matrix, step.dir)
	for i, change := range z[0] {
		step.gain += weightAt(s.x.rowWeights, i) * change * change / float64(s.x.Rows)
	}
	step.gain += s.lambda * floats.Dot(w, w)
	return step
}

// maxRefinements is more than is ever useful: each pair gains digits.
const maxRefinements = 30

// refine returns the minimiser of a ridge model, to about the last digit that
// the data determine. It repeats Newton's step with gradients in doubled
// precision, so that the errors of the factorisation h slow the convergence but
// do not limit the accuracy.
func (m *Model) refine(h *metric) *refinement {
	// x is carried in doubled precision too. Its own rounding would leave a
	// gradient, which the errors of h turn into steps as large as ε√κ.
	x, low, grad, step := m.vector(), m.vector(), m.vector(), m.vector()
	older, last := math.Inf(1), math.Inf(1)
	for range maxRefinements {
		m.preciseGradient(grad, x, low, h.mean)
		copy(step, grad)
		m.applyInverseCentred(step, 0, h)
		size := m.largestEffect(step)
		// A step can be out by its own length in directions that only the penalty
		// holds. The next mends that, so progress shows over two steps.
		if !(size < older) {
			break
		}
		for j, s := range step {
			sum := doubled{x[j], low[j]}.add(-s)
			sum = doubled{hi: sum.hi}.add(sum.lo)
			x[j], low[j] = sum.hi, sum.lo
		}
		if size <= vec.Eps*m.largestEffect(x) {
			break
		}
		older, last = last, size
	}
	r := &refinement{x: x, settled: m.isNegligible(step, x)}
	if metrics := []*metric{h}; h.factor.rank < len(h.factor.columns) {
		simd.Axpy(m.bias(grad, 0), h.mean, m.weights(grad, 0)) // back to w and b
		r.leavesGradient = m.leavesGradient(grad, 0, m.gradientNoise(x, metrics), metrics)
	}
	return r
}

// preciseGradient sets grad = ∇f(x + low) for a ridge model, with the residuals and
// their sums in doubled precision. It is in the variables w and b + meanᵀw, since
// to centre it after rounding would cancel the digits of columns far from zero.
func (m *Model) preciseGradient(grad, x, low, mean []float64) {
	sums := make([]doubled, m.x.Cols)
	var r, total doubled
	predict := func(_, j int, v float64) {
		r = r.addProduct(v, x[j])
		r.lo += v * low[j]
	}
	accumulate := func(_, j int, v float64) {
		sums[j] = sums[j].addProduct(v, r.hi)
		sums[j].lo += v * r.lo
	}
	for i, y := range m.y {
		m.checkpoint()
		r = doubled{m.bias(x, 0), m.bias(low, 0)}.add(-y)
		m.x.row(i, predict)
		r = doubled{hi: r.hi}.add(r.lo)
		if m.x.rowWeights != nil {
			v := m.x.rowWeights[i]
			r = doubled{lo: v * r.lo}.addProduct(v, r.hi)
		}
		m.x.row(i, accumulate)
		total = total.add(r.hi)
		total.lo += r.lo
	}
	for j, s := range sums {
		s = s.addProduct(-mean[j], total.hi)
		grad[j] = s.hi + (s.lo - mean[j]*total.lo)
	}
	m.setBias(grad, 0, total.hi+total.lo)
	m.averageAndPenalise(grad, x)
}

// doubled is a running sum hi with the total lo of its rounding errors.
type doubled struct{ hi, lo float64 }

// add returns s + v, by Knuth's error-free sum.
func (s doubled) add(v float64) doubled {
	hi := s.hi + v
	part := hi - s.hi
	return doubled{hi, s.lo + ((s.hi - (hi - part)) + (v - part))}
}

// addProduct returns s + ab.
func (s doubled) addProduct(a, b float64) doubled {
	p := float64(a * b) // the conversion stops the compiler from fusing it into the sum
	s.lo += math.FMA(a, b, -p)
	return s.add(p)
}
