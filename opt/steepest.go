package opt

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/fault"
	"github.com/optlab/optlab/opt/linesearch"
)

// Norm is a norm in which to measure a step.
type Norm int

// The norms of [SteepestDescent].
const (
	L2 Norm = iota
	L1
	LInf
)

// SteepestDescent searches along the direction in which f falls fastest for a
// step of given norm. With g = ∇f(x):
//
//	ℓ₂               d = −g
//	ℓ₁               d = −gᵢeᵢ, for the i with the largest |gᵢ|
//	ℓ∞               d = −‖g‖₁ sign(g)
//	‖z‖ = √(zᵀPz)    d = −P⁻¹g
//
// Each has gᵀd = −‖g‖²∗ in the dual norm. A P near the Hessian makes the
// method fast; [Newton] takes the Hessian itself, afresh at each point.
//
// See Boyd and Vandenberghe, Convex Optimization, Algorithm 9.4.
type SteepestDescent struct {
	// Norm defaults to L2.
	Norm Norm
	// P, if set, selects the quadratic norm. It must be positive definite.
	P mat.Matrix
	// Normalized scales d to norm 1.
	Normalized bool
	// Search defaults to StrongWolfe{}.
	Search linesearch.Search
}

// Start implements [Method].
func (m SteepestDescent) Start(s *State) (func() error, error) {
	direction, err := m.rule(len(s.X))
	if err != nil {
		return nil, err
	}
	d := make([]float64, len(s.X))
	return func() error {
		if dualNorm := direction(d, s.Grad); m.Normalized {
			simd.ScaleTo(d, 1/dualNorm, d)
		}
		return s.Search(d, m.Search)
	}, nil
}

// rule returns the function that writes the direction d and returns ‖g‖∗.
func (m SteepestDescent) rule(n int) (func(d, g []float64) float64, error) {
	switch {
	case m.P != nil && m.Norm != L2:
		return nil, errorf(ErrArgument, "SteepestDescent has both Norm and P; set one")
	case m.P != nil:
		p, err := fault.PositiveDefinite("SteepestDescent.P", m.P, n)
		return func(d, g []float64) float64 {
			simd.ScaleTo(d, -1, g)
			p.Solve(d)
			return math.Sqrt(-simd.Dot(g, d))
		}, err
	case m.Norm == L2:
		return steepestL2, nil
	case m.Norm == L1:
		return steepestL1, nil
	case m.Norm == LInf:
		return steepestLInf, nil
	}
	return nil, errorf(ErrArgument, "SteepestDescent.Norm is %d; use L1, L2 or LInf", m.Norm)
}

func steepestL2(d, g []float64) float64 {
	simd.ScaleTo(d, -1, g)
	return simd.Norm2(g)
}

func steepestL1(d, g []float64) float64 {
	largest := 0
	for i, gi := range g {
		if math.Abs(gi) > math.Abs(g[largest]) {
			largest = i
		}
	}
	clear(d)
	d[largest] = -g[largest]
	return math.Abs(g[largest])
}

func steepestLInf(d, g []float64) float64 {
	sum := floats.Norm(g, 1)
	for i, gi := range g {
		if d[i] = 0; gi != 0 {
			d[i] = -math.Copysign(sum, gi)
		}
	}
	return sum
}

// String names the method.
func (m SteepestDescent) String() string {
	norm := map[Norm]string{L2: "ℓ₂", L1: "ℓ₁", LInf: "ℓ∞"}[m.Norm]
	if m.P != nil {
		norm = "P-norm"
	}
	return withSearch("Steepest descent, "+norm, m.Search)
}
