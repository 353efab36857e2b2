package secant

import (
	"slices"

	"github.com/optlab/optlab/internal/numerics/lbfgs"
	"github.com/optlab/optlab/opt/internal/boxstep"
	"github.com/optlab/optlab/opt/internal/cursor"
)

// limitedFaces is the most faces of the box that a step of L-BFGS may try. Each costs
// about as much as the two loops, and more of them save no evaluations.
const limitedFaces = 4

// Bounded gives L-BFGS its steps in a box. It is nil if there is none.
type Bounded struct {
	at     *cursor.Cursor
	past   *lbfgs.History
	model  *boxstep.Limited
	solver *boxstep.Solver
}

// NewBounded returns the steps for the pairs in past.
func NewBounded(at *cursor.Cursor, past *lbfgs.History) *Bounded {
	if !at.Bounded() {
		return nil
	}
	n := len(at.X)
	return &Bounded{at, past, boxstep.NewLimited(past, n), boxstep.New(at.Eval.Box, n, limitedFaces)}
}

// Direction sets d to the step to the least point of the model in the box. plain
// sets d = −H∇f, which is that step if no bound is in the way.
func (b *Bounded) Direction(d []float64, plain func()) {
	if b == nil || len(b.past.S) == 0 {
		plain()
		return
	}
	at := b.at
	if !slices.Contains(at.Held, true) {
		if plain(); at.Eval.Box.Wall(at.X, d) >= 1 {
			return
		}
	}
	if b.solver.Step(d, b.model, at.X, at.Grad, at.Held) {
		at.Move.Projected = b.solver.Bent
	} else {
		plain()
	}
}

// Follow learns the scale γ after a step, and whether the step added a pair.
func (b *Bounded) Follow(gamma float64, added bool) {
	if b != nil {
		b.model.Follow(gamma, added)
	}
}
