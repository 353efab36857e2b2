package opt

import (
	"cmp"
	"math"

	"github.com/optlab/optlab/opt/internal/vec"
)

// Adam is [SGD] with momentum, and with a step for each variable that does not depend
// on the size of its gradient. Entry by entry, update number k = 1, 2, … is
//
//	u ← β₁u + (1 − β₁)g,    û = u/(1 − β₁ᵏ)
//	v ← β₂v + (1 − β₂)g²,   v̂ = v/(1 − β₂ᵏ)
//	x ← x − t·û/(√v̂ + ε)
//
// It is the usual choice for neural networks. It has no guarantee of convergence, even on
// a convex f. Passes, their cost and the end of a run are as for SGD. On a problem without
// Terms, g is the whole gradient and each update is an iteration.
//
// See Goodfellow, Bengio and Courville, Deep Learning, section 8.5.3.
type Adam struct {
	// Step is the first t, about the most that one update changes a variable. It defaults to 0.001.
	Step float64
	// Beta1 and Beta2 are below 1, and default to 0.9 and 0.999. Epsilon defaults to 10⁻⁸.
	Beta1, Beta2, Epsilon float64
	// Decay, Batch, Shuffle and Seed are as in [SGD].
	Decay   float64
	Batch   int
	Shuffle bool
	Seed    uint64
}

// Start implements [Method].
func (m Adam) Start(s *State) (func() error, error) {
	b1, b2, eps := cmp.Or(m.Beta1, 0.9), cmp.Or(m.Beta2, 0.999), cmp.Or(m.Epsilon, 1e-8)
	if !(0 < b1 && b1 < 1 && 0 < b2 && b2 < 1 && eps > 0 && vec.Finite(eps)) {
		return nil, errorf(ErrArgument, "Adam needs Beta1 and Beta2 between 0 and 1 and a positive, finite Epsilon, not %g, %g and %g", b1, b2, eps)
	}
	var u, v []float64
	vec.Make(len(s.X), &u, &v)
	plan := SGD{Step: cmp.Or(m.Step, 0.001), Decay: m.Decay, Batch: m.Batch, Shuffle: m.Shuffle, Seed: m.Seed}
	return s.byPasses("Adam", plan, func(x, g []float64, k, t float64) {
		weight1, weight2 := 1-math.Pow(b1, k), 1-math.Pow(b2, k)
		for i, gi := range g {
			u[i] = b1*u[i] + (1-b1)*gi
			v[i] = b2*v[i] + (1-b2)*gi*gi
			x[i] -= t * (u[i] / weight1) / (math.Sqrt(v[i]/weight2) + eps)
		}
	})
}

// String names the method.
func (Adam) String() string { return "Adam" }
