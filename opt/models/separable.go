package models

import (
	"math"
	"slices"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/krylov"
)

// existence is what is known of whether f attains a minimum.
type existence int

const (
	unexamined existence = iota
	present
	absent
	undecided
)

// mayHaveNoMinimum reports whether the model is of a kind whose f can fall for ever.
func (m *Model) mayHaveNoMinimum() bool { return m.kind != ridge && m.lambda == 0 }

// separates reports whether an unpenalised classifier with the loss f must
// classify every row correctly: a row that it gets wrong costs log 2 or more.
func (m *Model) separates(f float64) bool {
	const margin = 0.99 // for rounding
	return m.kind.classifies() && f*float64(m.x.Rows) < margin*math.Ln2*m.x.leastWeight
}

// fadedShare is the share of the largest slope below which a row's own is in
// danger of being lost in the rounding of the gradient.
const fadedShare = 1e-8

// hasFadedRow reports whether some row pulls on x too weakly to be sure of being
// felt. Only then can a gradient vanish with no minimum near.
func (m *Model) hasFadedRow(x []float64) bool {
	least, most := math.Inf(1), 0.0
	for _, slopes := range m.slopes(x) {
		for i, slope := range slopes {
			if most = max(most, math.Abs(slope)); m.kind == poisson && m.y[i] > 0 {
				most = max(most, weightAt(m.x.rowWeights, i)*m.y[i]) // the size of the terms of its slope
			} else {
				least = min(least, math.Abs(slope))
			}
		}
	}
	return least <= fadedShare*most
}

// findMinimum settles, once, whether f has a minimum.
func (s *solver) findMinimum() existence {
	if !s.mayHaveNoMinimum() {
		return present
	}
	if s.existence == unexamined {
		s.existence = s.pattern().probe()
	}
	return s.existence
}

// pattern returns the tamest model that has a minimum if and only if m has.
// Sample weights and offsets make no difference to that, nor does the size of a
// count that is not 0.
func (m *Model) pattern() *Model {
	tame, rows := *m, *m.x
	rows.rowWeights, rows.offsets, rows.leastWeight = nil, nil, 1
	if tame.x = &rows; m.kind == poisson {
		tame.y = make([]float64, len(m.y))
		for i, y := range m.y {
			tame.y[i] = indicator(y > 0)
		}
	}
	return &tame
}

const (
	// tieShare is the share of the largest gain in a margin below which a loss in
	// another counts as zero. Each Newton step shrinks that share by e.
	tieShare = 1e-8
	// maxProbes is twice the steps that it takes to get there. A minimum that
	// is further away than that lies where f is flat to its last digit, and
	// counts as none.
	maxProbes = 40
	// probeResidual resolves curvature that is tieShare times the rest.
	probeResidual = 1e-10
	// probeProducts bounds each step of a probe that cannot factor the Hessian.
	probeProducts = 2000
	// maxHalvings takes a step down to rounding level.
	maxHalvings = 50
)

// probe looks for a direction that raises the margin of some rows and lowers
// that of none, so that f falls for ever along it. One category whose rows all
// share a class, or all have the count 0, is enough.
//
// It follows Newton's method until a step settles the question. Either the step
// is such a direction, or it moves no margin by as much as 1. Then the
// probabilities or counts that it predicts to first order are positive and make
// the gradient vanish, which rules such a direction out.
func (m *Model) probe() existence {
	if m.kind == poisson && !slices.Contains(m.y, 0) {
		return present
	}
	x, grad, dir, trial := m.Start(), m.vector(), m.vector(), m.vector()
	for range maxProbes {
		f := m.funcGrad(grad, x)
		if m.separates(f) {
			return absent
		}
		solved := m.probeStep(dir, grad, m.curvature(m.x, x))
		least, most := m.marginChanges(dir)
		switch {
		case most-least >= trustedChange && least >= -tieShare*most:
			return absent
		case !solved:
			return undecided
		case most-least < trustedChange:
			return present
		}
		for halvings := range maxHalvings {
			m.checkpoint()
			simd.AxpyTo(trial, math.Ldexp(1, -halvings), dir, x)
			if m.funcGrad(nil, trial) <= f {
				break
			}
		}
		x, trial = trial, x
	}
	return absent
}

// probeStep writes Newton's step into dir, and reports whether it was found.
func (m *Model) probeStep(dir, grad []float64, c *curvature) bool {
	if !m.canFactor() {
		out := m.solveNewton(dir, grad, c, m.jacobiMetrics(c), probeResidual, probeProducts)
		return out.Stop == krylov.Converged || out.Residual <= newtonResidual
	}
	products := 0 // with one output the metrics are the Hessian
	if m.outputs > 1 {
		products = m.allProducts()
	}
	m.solveNewton(dir, grad, c, m.exactMetrics(c), probeResidual, products)
	return true
}

// marginChanges returns the range, widened to hold 0, of the changes that dir
// makes to the margins. A classifier's margins are the leads of each row's own
// class over each other class. A count of 0 gains as its score falls, and any
// other loses in the end whichever way its score moves.
func (m *Model) marginChanges(dir []float64) (least, most float64) {
	z := vectors(m.outputs, m.x.Rows)
	m.scores(z, &m.x.Matrix, dir)
	for i, y := range m.y {
		for k := range z {
			var change float64
			switch {
			case m.kind == logistic:
				change = y * z[k][i]
			case m.kind == softmax:
				change = z[int(y)][i] - z[k][i]
			case y == 0:
				change = -z[k][i]
			default:
				change = -math.Abs(z[k][i])
			}
			least, most = min(least, change), max(most, change)
		}
	}
	return least, most
}
