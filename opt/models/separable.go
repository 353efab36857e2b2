package models

import (
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// separates reports whether an unpenalised classifier with the loss f must
// classify every row correctly: a row that it gets wrong costs log 2 or more.
func (m *Model) separates(f float64) bool {
	const margin = 0.99 // for rounding
	return f*float64(m.x.Rows) < margin*math.Ln2
}

const (
	// tie is the share of the largest gain in a margin below which a loss in
	// another counts as zero. Each Newton step shrinks that share by e.
	tie = 1e-8
	// maxProbes is twice the steps that it takes to get there. A minimum that
	// is further away than that lies where f is flat to its last digit, and
	// counts as none.
	maxProbes = 40
	// probeResidual resolves curvature that is tie times the rest.
	probeResidual = 1e-10
	// maxHalvings takes a step down to rounding level.
	maxHalvings = 50
)

// hasNoMinimum reports whether an unpenalised classifier has a direction that
// raises the margin of some rows and lowers that of none, so that f falls for
// ever along it. One category whose rows all share a class is enough.
//
// It follows Newton's method until a step settles the question. Either the step
// is such a direction, or it moves no margin by as much as 1. Then the
// probabilities that it predicts to first order are positive and make the
// gradient vanish, which rules such a direction out.
func (m *Model) hasNoMinimum() bool {
	x, grad, dir, trial := m.Start(), m.Start(), m.Start(), m.Start()
	for range maxProbes {
		f := m.funcGrad(grad, x)
		if m.separates(f) {
			return true
		}
		c := m.curvature(m.x, x)
		m.newtonStep(dir, grad, c, m.exactMetrics(c), probeResidual)
		least, most := m.marginChanges(dir)
		if most-least < 0.5 {
			return false
		}
		if least >= -tie*most {
			return true
		}
		for halvings := range maxHalvings {
			simd.AxpyTo(trial, math.Ldexp(1, -halvings), dir, x)
			if m.funcGrad(nil, trial) <= f {
				break
			}
		}
		x, trial = trial, x
	}
	return true
}

// marginChanges returns the range, widened to hold 0, of the changes that dir
// makes to the lead of each row's own class over each other class.
func (m *Model) marginChanges(dir []float64) (least, most float64) {
	z := table(m.outputs, m.x.Rows)
	m.scores(z, &m.x.Matrix, dir)
	for i, y := range m.y {
		for k := range z {
			change := y * z[k][i]
			if m.kind == softmax {
				change = z[int(y)][i] - z[k][i]
			}
			least, most = min(least, change), max(most, change)
		}
	}
	return least, most
}
