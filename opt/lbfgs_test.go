package opt_test

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/lbfgs"
)

// The recursion must give −Hg, where H is γM⁻¹ after the update
// H ← (I − ρsyᵀ)H(I − ρysᵀ) + ρssᵀ for each pair that is remembered.
func TestTwoLoopIsDenseBFGS(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 4))
	for trial := range 100 {
		n, pairs, gamma := 1+rng.IntN(20), rng.IntN(9), 0.1+rng.Float64()
		past := lbfgs.History{Limit: 1 + rng.IntN(5)}
		g, inverse, ones := make([]float64, n), make([]float64, n), make([]float64, n)
		for i := range g {
			g[i], inverse[i], ones[i] = rng.NormFloat64(), 0.1+rng.Float64(), 1
		}
		precondition := func(q []float64) { floats.Mul(q, inverse) }
		if trial%2 == 0 {
			precondition, inverse = nil, ones
		}
		var h mat.Dense
		h.Scale(gamma, mat.NewDiagDense(n, inverse))
		past.Next(n)
		past.Keep(1)
		past.Clear()
		for k := range pairs {
			s, y := past.Next(n)
			for i := range s {
				s[i] = rng.NormFloat64()
				y[i] = s[i] * (0.5 + rng.Float64())
			}
			sy := floats.Dot(s, y)
			if past.Keep(sy); k < pairs-past.Limit {
				continue
			}
			var v, left mat.Dense
			v.RankOne(mat.NewDiagDense(n, ones), -1/sy, mat.NewVecDense(n, y), mat.NewVecDense(n, s))
			left.Mul(v.T(), &h)
			h.Mul(&left, &v)
			h.RankOne(&h, 1/sy, mat.NewVecDense(n, s), mat.NewVecDense(n, s))
		}
		var want mat.VecDense
		want.MulVec(&h, mat.NewVecDense(n, g))
		want.ScaleVec(-1, &want)
		d := make([]float64, n)
		if lbfgs.TwoLoop(d, g, &past, gamma, precondition); !floats.EqualApprox(d, want.RawVector().Data, 1e-12) {
			t.Errorf("trial %d: d = %v; want %v", trial, d, want.RawVector().Data)
		}
	}
}
