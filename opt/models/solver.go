package models

import (
	"fmt"
	"math"
	"slices"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/internal/krylov"
	"github.com/optlab/optlab/opt/linesearch"
)

// solver is the state of one fit. Its default method is L-BFGS from an initial
// matrix that is as much of the Hessian as pays. It takes more of the Hessian
// when progress is slow, and at the latest once the steps have cost as much as
// that would, so a wrong guess about the conditioning loses a bounded factor.
type solver struct {
	*Model
	// plain and uniform are the moments and the metric with every row's
	// curvature 1. Both are made on first use; plain serves a whole path.
	plain   *gram
	uniform *metric

	level   level
	choice  string
	metrics []*metric
	pairs   pairs
	norms   []float64 // ‖∇f‖ before each step
	steps   int       // taken in all
	age     int       // steps since the metrics were made
	madeAt  float64   // f where they were made
}

// method returns the default method.
func (s *solver) method() opt.Method {
	s.level, s.choice = s.plan()
	name := "L-BFGS (preconditioned)"
	if s.level == exact {
		if s.kind == ridge && (s.lambda == 0 || s.exactCost() <= negligibleCost) {
			return refinedNewton{s}
		}
		name = "Newton"
	}
	return opt.Descent{Name: name, Direction: s.direction, Search: linesearch.StrongWolfe{Initial: 1}}
}

// exactCost is the cost of making the exact metrics once more.
func (s *solver) exactCost() float64 {
	if s.kind == ridge && s.plain != nil {
		return s.factorCost(0)
	}
	return s.factorCost(1)
}

func (s *solver) uniformMetric() *metric {
	if s.uniform == nil {
		if s.plain == nil && (s.lambda > 0 || s.x.Cols <= s.x.Rows) {
			s.plain = s.x.gram(nil, true)
		}
		s.uniform = s.exactMetric(s.x, nil, s.plain)
	}
	return s.uniform
}

func (s *solver) direction(dir []float64, state *opt.State) {
	x, grad := state.X, state.Grad
	s.pairs.observe(x, grad)
	s.norms = append(s.norms, simd.Norm2(grad))
	if s.level != exact && s.canFactor() && s.slow() {
		s.escalate("progress was slow")
	}
	if s.metrics == nil || s.stale(state.F) {
		s.remake(x)
		s.age, s.madeAt = 0, state.F
	}
	s.steps++
	s.age++

	if s.kind == softmax && s.level == exact && s.exactCost() <= negligibleCost {
		s.newtonStep(dir, grad, s.curvature(s.x, x), s.metrics, forcing)
		return
	}
	s.pairs.direction(dir, grad, func(v []float64) { s.divide(v, s.metrics) }, s.level == diagonal || s.kind == softmax)
}

const (
	// trialSteps are enough to judge the rate of convergence.
	trialSteps = 6
	// typicalReduction of ‖∇f‖ stands in for the caller's tolerance.
	typicalReduction = 1e-7
	// newtonSteps is about how many Hessians a log-loss needs from a fair start.
	newtonSteps = 3
)

// slow reports whether the exact Hessian costs less than the steps so far, or
// than those still to come at the recent rate.
func (s *solver) slow() bool {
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

// escalate moves on to the exact Hessian.
func (s *solver) escalate(reason string) {
	s.level, s.metrics = exact, nil
	s.choice += fmt.Sprintf(" From step %d on it used the whole Hessian, because %s.", s.steps+1, reason)
}

// drift is the relative fall in f beyond which the curvature of the rows has
// changed by more than L-BFGS corrects in passing.
const drift = 0.01

// stale reports whether new metrics are likely to repay their cost.
func (s *solver) stale(f float64) bool {
	if s.kind == ridge || s.level == diagonal {
		return false
	}
	moved := f < (1-drift)*s.madeAt
	if s.level == sampled {
		return moved
	}
	cost := s.exactCost()
	paid := float64(s.age)*s.passCost() >= cost
	return cost <= negligibleCost || s.lambda == 0 && s.kind == logistic || paid && (moved || s.age >= fewPasses)
}

// remake makes the metrics at x.
func (s *solver) remake(x []float64) {
	if s.level == sampled {
		if s.metrics = s.sampledMetrics(x); s.metrics == nil {
			s.escalate("the sample did not represent the data")
		}
	}
	switch {
	case s.level == diagonal:
		// At the start every class has probability 1/K. Later changes in the
		// mean curvature are left to the scaling of L-BFGS.
		mass := 1.0
		if k := float64(len(s.classes)); k > 0 {
			mass = (k - 1) / (k * k)
		}
		s.metrics = slices.Repeat([]*metric{s.diagonalMetric(mass)}, s.outputs)
	case s.level == exact && s.kind == ridge:
		s.metrics = []*metric{s.uniformMetric()}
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
	for k, d := range s.curvature(sample, x).own {
		g := sample.gram(d, true)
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
	for k, d := range c.own {
		metrics[k] = m.exactMetric(m.x, d, nil)
	}
	return metrics
}

// forcing is the relative residual of a Newton system in a fit: a step near the
// minimum then gains four digits.
const forcing = 1e-4

// newtonStep solves ∇²f·dir = −grad, given the metrics at the same point. With
// one output they are the Hessian. Softmax couples its outputs, so there they
// precondition conjugate gradients, which stop at the relative residual tol.
func (m *Model) newtonStep(dir, grad []float64, c *curvature, metrics []*metric, tol float64) {
	if m.outputs > 1 {
		cg := krylov.New(len(dir))
		cg.Multiply = func(dst, v []float64) { m.hessVec(dst, c, v) }
		cg.Precondition = func(dst, r []float64) {
			copy(dst, r)
			m.divide(dst, metrics)
		}
		if cg.Tolerance = tol; cg.Solve(dir, grad).Iterations > 0 {
			return
		}
	}
	simd.ScaleTo(dir, -1, grad)
	m.divide(dir, metrics)
}
