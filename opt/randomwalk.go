package opt

import (
	"math/rand/v2"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// RandomWalk tries a step of length r in a random direction, and keeps it if f
// falls. r grows after a success and shrinks after a failure, so that about one
// try in five succeeds. Each try is an iteration.
//
// The walk does not use the gradient, which is evaluated only for the trace and
// the test of convergence. It is the baseline that shows what a gradient is worth.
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
	r, err := s.firstRadius("RandomWalk", m.Radius)
	if err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(m.Seed, 0))
	d := make([]float64, len(s.X))
	return func() error {
		for i := range d {
			d[i] = random.NormFloat64()
		}
		zeroWhere(d, s.held)
		simd.ScaleTo(d, 1/simd.Norm2(d), d)
		s.aim(d)
		s.Details.Radius = r
		if t := r; s.phi(t) < s.F && s.usable(t) {
			r *= walkGrowth
			return s.advance(t)
		}
		if r *= walkShrink; r < eps*sizeShare*s.leastSize() {
			return errNoProgress
		}
		return nil
	}, nil
}

// String names the method.
func (RandomWalk) String() string { return "Random walk" }
