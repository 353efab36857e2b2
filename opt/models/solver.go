package models

import (
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/internal/request"
	"github.com/optlab/optlab/opt/linesearch"
)

// solver is the state of one fit, and its default method. That has two phases.
//
// It approaches the minimum by L-BFGS, from an initial matrix that is as much of
// the Hessian as pays. It takes more of the Hessian when progress is slow, and at
// the latest once the steps have cost as much as that would, so a wrong guess
// about the conditioning loses a bounded factor.
//
// When f is too coarse to guide it any further, it finishes by Newton's method.
// Only Newton's step is taken as evidence of convergence; see [solver.judge].
type solver struct {
	*Model
	asked request.Request
	state *opt.State

	// The moments and the metric of the data, as if every row's loss had the
	// curvature 1. Both are made on first use; the moments serve a whole path.
	dataMoments *gram
	dataFactors *metric

	level   level
	choice  string
	metrics []*metric
	pairs   pairs
	norms   []float64 // ‖∇f‖ before each step of the approach
	steps   int       // taken in the approach
	age     int       // steps since the metrics were made
	madeAt  float64   // f where they were made

	refines    bool // see worthRefining
	finishing  bool
	finish     finish
	refined    *refinement
	existence  existence
	decrements []float64 // at each iterate
	verdict    opt.Status
}

// String names the default method.
func (s *solver) String() string {
	switch {
	case s.level == exact:
		return "Newton"
	case s.asked.DecrementTol >= 0:
		return "Newton-CG"
	}
	return "L-BFGS (preconditioned)"
}

// Start implements [opt.Method].
func (s *solver) Start(state *opt.State) (func() error, error) {
	s.refines = s.worthRefining()
	s.state, s.finishing = state, s.asked.DecrementTol >= 0 || s.refines
	dir := s.vector()
	return func() error {
		var whole bool
		if err := s.interruptibly(func() { whole = s.direction(dir) }); err != nil {
			return err
		}
		switch {
		case s.verdict != opt.Unfinished:
			return errFinished
		case whole:
			return state.Move(dir, 1)
		}
		return state.Search(dir, linesearch.StrongWolfe{Initial: 1})
	}, nil
}

// direction writes the next direction into dir, or else sets the verdict. It
// reports whether the whole step is sure to be good, and so needs no search.
func (s *solver) direction(dir []float64) (whole bool) {
	if !s.finishing {
		s.approach(dir)
		gain := -simd.Dot(s.state.Grad, dir)
		if s.level == exact {
			s.recordDecrement(gain)
		}
		if s.finishing = s.isBelowNoise(gain) || !s.hasOwnTolerance() && s.isNegligible(dir, s.state.X); !s.finishing {
			s.age++
			return false
		}
	}
	step := s.examine()
	s.state.Details.Inner = step.products
	s.verdict = s.judge(step, false)
	s.age++
	copy(dir, step.dir)
	return step.trusted && (s.refines || s.isBelowNoise(step.gain))
}

// approach writes the direction of L-BFGS into dir.
func (s *solver) approach(dir []float64) {
	x, grad := s.state.X, s.state.Grad
	s.pairs.observe(x, grad)
	s.norms = append(s.norms, simd.Norm2(grad))
	if s.level != exact && s.canFactor() && s.worthWholeHessian() {
		s.useWholeHessian("progress was slow")
	}
	s.updateMetrics()
	s.steps++
	if s.kind == softmax && s.level == exact && s.exactCost() <= negligibleCost {
		s.solveNewton(dir, grad, s.curvature(s.x, x), s.metrics, newtonResidual, s.allProducts())
		return
	}
	s.pairs.direction(dir, grad, func(v []float64) { s.applyInverse(v, s.metrics) }, s.level == diagonal || s.kind == softmax)
}

// recordDecrement notes λ² = gain for the current iterate.
func (s *solver) recordDecrement(gain float64) {
	k := s.state.Iter
	s.decrements = append(s.decrements, make([]float64, k+1-len(s.decrements))...)
	s.decrements[k] = math.Sqrt(max(gain, 0))
}

// dataMetric returns the metric of the data.
func (s *solver) dataMetric() *metric {
	if s.dataFactors == nil {
		if s.dataMoments == nil && (s.lambda > 0 || s.x.Cols <= s.x.Rows) {
			s.dataMoments = s.gram(s.x, s.x.rowWeights, true)
		}
		s.dataFactors = s.exactMetric(s.x, s.x.rowWeights, s.dataMoments)
	}
	return s.dataFactors
}
