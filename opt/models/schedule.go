package models

import (
	"fmt"
	"math"
	"slices"
)

// exactCost is the cost of making the exact metrics once more.
func (s *solver) exactCost() float64 {
	if s.kind == ridge && s.dataMoments != nil {
		return s.factorCost(0)
	}
	return s.factorCost(1)
}

const (
	// trialSteps are enough to judge the rate of convergence.
	trialSteps = 6
	// typicalReduction of ‖∇f‖ stands in for the caller's tolerance.
	typicalReduction = 1e-7
	// newtonSteps is about how many Hessians a log-loss needs from a fair start.
	newtonSteps = 3
)

// worthWholeHessian reports whether the exact Hessian costs less than the steps so far, or
// than those still to come at the recent rate.
func (s *solver) worthWholeHessian() bool {
	if s.steps < trialSteps {
		return false
	}
	passes := max(s.exactCost()/s.passCost(), fewPasses)
	if float64(s.steps) >= passes {
		return true
	}
	if s.kind != ridge {
		passes *= newtonSteps
	}
	half := s.steps / 2
	now, before := slices.Min(s.norms), slices.Min(s.norms[:len(s.norms)-half])
	return now*math.Pow(now/before, passes/float64(half)) > typicalReduction*s.norms[0]
}

// useWholeHessian moves on to the exact Hessian.
func (s *solver) useWholeHessian(reason string) {
	s.level, s.metrics = exact, nil
	s.choice += fmt.Sprintf(" From step %d on it used the whole Hessian, because %s.", s.steps+1, reason)
}

// refreshDrop is the relative fall in f beyond which the curvature of the rows has
// changed by more than L-BFGS corrects in passing.
const refreshDrop = 0.01

// worthRefreshing reports whether new metrics are likely to repay their cost.
func (s *solver) worthRefreshing(f float64) bool {
	if s.kind == ridge || s.level == diagonal {
		return false
	}
	moved := f < (1-refreshDrop)*s.madeAt
	if s.level == sampled {
		return moved
	}
	cost := s.exactCost()
	paid := float64(s.age)*s.passCost() >= cost
	return cost <= negligibleCost || s.lambda == 0 && s.outputs == 1 || paid && (moved || s.age >= fewPasses)
}

// updateMetrics makes the metrics at the current iterate, unless those that
// there are will do.
func (s *solver) updateMetrics() {
	if s.metrics == nil || s.age > 0 && s.worthRefreshing(s.state.F) {
		s.makeMetrics(s.state.X)
		s.age, s.madeAt = 0, s.state.F
	}
}

// makeMetrics makes the metrics at x.
func (s *solver) makeMetrics(x []float64) {
	if s.level == sampled {
		if s.metrics = s.sampledMetrics(x); s.metrics == nil {
			s.useWholeHessian("the sample did not represent the data")
		}
	}
	switch {
	case s.level == diagonal:
		// Later changes in the mean curvature are left to the scaling of L-BFGS.
		s.metrics = slices.Repeat([]*metric{s.diagonalMetric(s.typicalCurvature())}, s.outputs)
	case s.level == exact && s.kind == ridge:
		s.metrics = []*metric{s.dataMetric()}
	case s.level == exact:
		s.metrics = s.exactMetrics(s.curvature(s.x, x))
	}
	// The pairs describe older curvature. Softmax keeps them all the same, since
	// they are all that it knows of the coupling between classes.
	if s.kind != softmax {
		s.pairs.Clear()
	}
}

// sampledMetrics returns the metrics at x of a sample of the rows, or nil if
// one is near singular or the first sample is seen to miss something.
func (s *solver) sampledMetrics(x []float64) []*metric {
	sample := s.x.every(s.stride())
	metrics := make([]*metric, s.outputs)
	for k, d := range s.curvature(sample, x).second {
		g := s.gram(sample, d, true)
		if metrics[k] = s.choleskyMetric(g); metrics[k] == nil || s.steps == 0 && s.missesColumn(g) {
			return nil
		}
	}
	return metrics
}

// missesColumn reports whether a sample with the moments g sees under a tenth
// of some column's curvature, as when that marks a rare category. L-BFGS would
// spend several steps on each such column.
func (m *Model) missesColumn(g *gram) bool {
	for j, spread := range m.x.spread {
		if g.second[j*m.x.Cols+j]+m.lambda < (g.mass*spread+m.lambda)/10 {
			return true
		}
	}
	return false
}

func (m *Model) exactMetrics(c *curvature) []*metric {
	metrics := make([]*metric, m.outputs)
	for k, d := range c.second {
		metrics[k] = m.exactMetric(m.x, d, nil)
	}
	return metrics
}
