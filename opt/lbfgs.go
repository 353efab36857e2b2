package opt

import (
	"cmp"
	"fmt"

	"github.com/optlab/optlab/internal/numerics/simd"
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
	past := history{limit: cmp.Or(m.Memory, defaultMemory), gamma: 1}
	d := make([]float64, len(s.X))
	var longer stretch
	return func() error {
		k := past.count
		simd.TwoLoop(d, s.Grad, past.s[:k], past.y[:k], past.rho[:k], past.alpha[:k], past.gamma)
		longer.apply(d)
		guess := 1.0
		if k == 0 {
			guess = noGuess
		}
		if err := s.searchFrom(guess, d, m.Search); err != nil {
			return err
		}
		if s.Details.Event.Has(Restart) {
			past.count, past.gamma = 0, 1
		}
		pair := past.next(len(d))
		if pair.read(s); pair.curved() {
			past.keep(&pair)
		} else {
			s.Details.Event |= SkippedUpdate
		}
		longer.note(s, &pair)
		return nil
	}, nil
}

// String names the method.
func (m LBFGS) String() string {
	if m.Memory == 0 {
		return withSearch("L-BFGS", m.Search)
	}
	return withSearch(fmt.Sprintf("L-BFGS, m = %d", m.Memory), m.Search)
}

// history is the pairs that L-BFGS remembers, oldest first.
type history struct {
	limit, count int
	s, y         [][]float64
	rho, alpha   []float64
	gamma        float64
}

// next returns storage for a new pair. When the history is full that is the
// storage of the oldest, which is forgotten.
func (h *history) next(n int) secantPair {
	if h.count == h.limit {
		s, y := h.s[0], h.y[0]
		h.s, h.y = append(h.s[:0], h.s[1:]...), append(h.y[:0], h.y[1:]...)
		h.s, h.y = append(h.s, s), append(h.y, y)
		copy(h.rho, h.rho[1:])
		h.count--
	}
	if h.count == len(h.s) {
		var s, y []float64
		vectors(n, &s, &y)
		h.s, h.y = append(h.s, s), append(h.y, y)
		h.rho, h.alpha = append(h.rho, 0), append(h.alpha, 0)
	}
	return secantPair{s: h.s[h.count], y: h.y[h.count]}
}

// keep adds the pair that next gave storage for.
func (h *history) keep(pair *secantPair) {
	h.rho[h.count], h.gamma = 1/pair.sy, pair.scale()
	h.count++
}
