package opt

import (
	"cmp"
	"fmt"

	"github.com/optlab/optlab/internal/numerics/lbfgs"
	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/secant"
	"github.com/optlab/optlab/opt/linesearch"
)

// LBFGS is [BFGS] with no matrix. It keeps the last few pairs (sᵢ, yᵢ), and
// applies their updates of H = γI to the gradient by the two-loop recursion:
//
//	q = ∇f(x)
//	from newest to oldest:   αᵢ = ρᵢsᵢᵀq,   q −= αᵢyᵢ
//	q ← γq
//	from oldest to newest:   q += (αᵢ − ρᵢyᵢᵀq)sᵢ
//	d = −q
//
// Here ρᵢ = 1/sᵢᵀyᵢ, and γ = sᵀy/yᵀy for the newest pair. A pair with sᵀy ≤ 0 is
// skipped. A step takes 4·Memory·n multiplications, and a run about
// 2·Memory + 6 vectors. It is the method of choice for a large problem with a gradient.
//
// With bounds, d is the step to the least point in the box of the model ∇fᵀd + ½dᵀH⁻¹d,
// much as in L-BFGS-B.
//
// See Nocedal and Wright, Numerical Optimization, 2nd ed., Algorithms 7.4 and 7.5.
type LBFGS struct {
	// Memory is the number of pairs. It defaults to 10.
	Memory int
	// Search defaults to StrongWolfe{}.
	Search linesearch.Search
}

const defaultMemory = 10

// Start implements [Method].
func (m LBFGS) Start(s *State) (func() error, error) {
	if m.Memory < 0 {
		return nil, errorf(ErrArgument, "LBFGS.Memory is %d; it must be positive", m.Memory)
	}
	past, gamma := &lbfgs.History{Limit: cmp.Or(m.Memory, defaultMemory)}, 1.0
	d := make([]float64, len(s.X))
	var longer secant.Stretch
	inBox := secant.NewBounded(&s.at, past)
	return func() error {
		inBox.Direction(d, func() { twoLoop(d, s.Grad, past, gamma, nil) })
		longer.Apply(d)
		guess := 1.0
		if len(past.S) == 0 {
			guess = s.at.Chord(d)
		}
		if err := s.searchFrom(guess, d, m.Search); err != nil {
			return err
		}
		if s.Details.Event.Has(Restart) {
			past.Clear()
			gamma = 1
		}
		var pair secant.Pair
		pair.S, pair.Y = past.Next(len(d))
		if pair.Read(&s.at, inBox != nil); pair.Curved() {
			past.Keep(pair.SY)
			gamma = pair.Scale()
		} else {
			s.Details.Event |= SkippedUpdate
		}
		inBox.Follow(gamma, !s.Details.Event.Has(SkippedUpdate))
		longer.Note(&s.at, &pair)
		return nil
	}, nil
}

// twoLoop sets d = −H·grad, where H is H₀ after the BFGS updates with the past
// pairs. H₀ is γI, or γM⁻¹ if precondition is given to replace q by M⁻¹q.
func twoLoop(d, grad []float64, past *lbfgs.History, gamma float64, precondition func(q []float64)) {
	s, y, rho, alpha := past.S, past.Y, past.Rho, past.Alpha
	q := simd.Fuse(d, grad) // q = ∇f(x)
	for i := len(s) - 1; i >= 0; i-- {
		alpha[i] = q.Dot(rho[i], s[i]) // αᵢ = ρᵢsᵢᵀq
		q.Add(-alpha[i], y[i])         // q −= αᵢyᵢ
	}
	if precondition != nil {
		precondition(q.Store())
	}
	q.Scale(gamma) // q ← H₀q
	for i := range s {
		beta := q.Dot(rho[i], y[i]) // β = ρᵢyᵢᵀq
		q.Add(alpha[i]-beta, s[i])  // q += (αᵢ − β)sᵢ
	}
	q.Scale(-1)
	q.Store() // d = −q
}

// Package models runs the same recursion from its own H₀.
func init() { lbfgs.TwoLoop = twoLoop }

// String names the method.
func (m LBFGS) String() string {
	if m.Memory == 0 {
		return withSearch("L-BFGS", m.Search)
	}
	return withSearch(fmt.Sprintf("L-BFGS, m = %d", m.Memory), m.Search)
}
