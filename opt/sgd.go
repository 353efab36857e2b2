package opt

import (
	"cmp"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// SGD is stochastic gradient descent, for a problem with Terms and BatchGrad. Update
// number k draws a batch of terms at random, and steps against the mean g of their gradients:
//
//	x ← x − tₖg,   tₖ = Step/(1 + Decay·k)
//
// One iteration is one pass over the data: ⌈Terms/Batch⌉ updates, which Evals counts as
// one gradient. After it f and ∇f are evaluated in full, for the trace and the test of
// convergence, and are counted too.
//
// It gains a digit or two in very few passes. But a constant step leaves x wandering near
// the minimiser, and a decaying one closes in slowly, so expect [IterationLimit]: set
// [MaxIter] to the passes that you can afford. For many digits, prefer [LBFGS].
//
// See Bottou, Curtis and Nocedal, "Optimization methods for large-scale machine
// learning", SIAM Review 60 (2018), Algorithm 4.1.
type SGD struct {
	// Step is the first step length. It defaults to 0.01, which suits standardised data.
	Step float64
	// Decay shortens the steps. By default they are constant.
	Decay float64
	// Batch is the number of terms in a batch. It defaults to 32, and is cut to Terms.
	Batch int
	// Shuffle visits each term once a pass, in a fresh order, so the last batch may be
	// short. That is usually faster. By default each draw is independent, as theory assumes.
	Shuffle bool
	// Seed selects the sequence of batches.
	Seed uint64
}

// Start implements [Method].
func (m SGD) Start(s *State) (func() error, error) {
	if p := &s.trace.Problem; p.Terms == 0 && p.BatchGrad == nil {
		return nil, errorf(ErrArgument, "SGD needs a problem with Terms and BatchGrad; for any other, use GradientDescent")
	}
	m.Step = cmp.Or(m.Step, 0.01)
	return s.byPasses("SGD", m, func(x, g []float64, _, t float64) {
		simd.Axpy(-t, g, x)
	})
}

// String names the method.
func (SGD) String() string { return "SGD" }
