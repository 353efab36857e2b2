package opt

import (
	"cmp"
	"iter"
	"math/rand/v2"
	"slices"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/search"
	"github.com/optlab/optlab/opt/internal/vec"
)

const defaultBatch = 32

// byPasses returns the step of a stochastic method: one pass over the data, with the
// batches and step lengths of plan. update changes x, given a batch's gradient g, the
// number k of the update from 1, and its step length t.
func (s *State) byPasses(method string, plan SGD, update func(x, g []float64, k, t float64)) (func() error, error) {
	p := &s.trace.Problem
	switch {
	case p.Terms < 0 || (p.Terms > 0) != (p.BatchGrad != nil):
		return nil, errorf(ErrArgument, "%s needs both a positive Terms and a BatchGrad in the problem; Terms is %d", method, p.Terms)
	case !(plan.Step > 0 && vec.Finite(plan.Step)):
		return nil, errorf(ErrArgument, "%s needs a positive, finite Step, not %g", method, plan.Step)
	case !(plan.Decay >= 0 && vec.Finite(plan.Decay)):
		return nil, errorf(ErrArgument, "%s needs a Decay that is finite and not negative, not %g", method, plan.Decay)
	case plan.Batch < 0:
		return nil, errorf(ErrArgument, "%s needs a positive Batch, not %d", method, plan.Batch)
	}
	var x, g, dir []float64
	vec.Make(len(s.X), &x, &g, &dir)
	pass, k := plan.batches(max(p.Terms, 1)), 0.0
	return func() error {
		defer s.follow()
		copy(x, s.X)
		if p.Terms > 0 {
			s.trace.Evals.Grad++
		}
		for batch := range pass {
			if s.at.Eval.Guard.Check(); p.Terms > 0 {
				clear(g)
				p.BatchGrad(g, x, batch)
			} else {
				copy(g, s.Grad)
			}
			update(x, g, k+1, plan.Step/(1+plan.Decay*k))
			if vec.FirstNonFinite(x) >= 0 {
				return search.ErrDiverged
			}
			s.at.Eval.Box.Project(x)
			k++
			s.Details.Inner++
		}
		simd.AxpyTo(dir, -1, s.X, x)
		switch {
		case vec.MaxAbs(dir) == 0 && p.Terms > 1:
			s.at.Aim(dir)
			return nil // other batches may yet move x
		case vec.MaxAbs(dir) == 0:
			return search.ErrNoProgress
		case !s.at.Jump(x):
			return search.ErrDiverged
		}
		return nil
	}, nil
}

// batches returns the batches of one pass. They are new each time it is ranged over.
func (m SGD) batches(terms int) iter.Seq[[]int] {
	size, random := min(cmp.Or(m.Batch, defaultBatch), terms), rand.New(rand.NewPCG(m.Seed, 0))
	if m.Shuffle {
		order := random.Perm(terms)
		return func(yield func([]int) bool) {
			random.Shuffle(terms, func(i, j int) { order[i], order[j] = order[j], order[i] })
			slices.Chunk(order, size)(yield)
		}
	}
	batch := make([]int, size)
	return func(yield func([]int) bool) {
		for drawn := 0; drawn < terms; drawn += size {
			for i := range batch {
				batch[i] = random.IntN(terms)
			}
			if !yield(batch) {
				return
			}
		}
	}
}
