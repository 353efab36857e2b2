package opt

import (
	"math/rand/v2"
	"slices"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/search"
	"github.com/optlab/optlab/opt/internal/vec"
)

// RandomWalk tries a step of length r in a random direction, and keeps it if f
// falls. r grows after a success and shrinks after a failure, so that about one
// try in five succeeds. Each try is an iteration.
//
// The walk does not use the gradient, which is evaluated only for the trace and
// the test of convergence. It is the baseline that shows what a gradient is worth.
//
// See Beyer and Schwefel, "Evolution strategies", Natural Computing 1 (2002): this
// is the (1 + 1) strategy with the one-fifth rule.
type RandomWalk struct {
	// Seed selects the sequence of directions.
	Seed uint64
	// Radius is the first r. It defaults to 1, or to ‖x0‖/10 if that is more.
	Radius float64
}

// One success undoes four failures: 1.5 · 0.9⁴ ≈ 1.
const walkGrowth, walkShrink = 1.5, 0.9

// Start implements [Method].
func (m RandomWalk) Start(s *State) (func() error, error) {
	r, err := s.at.FirstRadius("RandomWalk", m.Radius)
	if err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(m.Seed, 0))
	d := make([]float64, len(s.X))
	return func() error {
		for i := range d {
			d[i] = random.NormFloat64()
		}
		vec.ZeroWhere(d, s.at.Held)
		simd.ScaleTo(d, 1/simd.Norm2(d), d)
		s.at.Aim(d)
		s.Details.Radius = r
		if t := r; s.at.Try(t) < s.F && s.at.Usable(t) {
			r *= walkGrowth
			return s.at.Advance(t)
		}
		if r *= walkShrink; r < vec.Eps*slices.Min(s.history.Sizes(s.X)) {
			return search.ErrNoProgress
		}
		return nil
	}, nil
}

// String names the method.
func (RandomWalk) String() string { return "Random walk" }
