package region

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/linalg"
	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
)

// eigenModel minimises gᵀp + ½pᵀHp in a ball exactly. The minimiser is
// p = −(H + μI)⁻¹g for the least μ ≥ 0 that makes H + μI positive semidefinite
// and keeps p in the ball; in H's eigenvectors that is a search in one number.
type eigenModel struct {
	h          linalg.Symmetric
	held       []bool
	g          []float64
	newton     []float64 // −H⁻¹g, if H is positive definite
	indefinite bool

	values, along []float64 // the eigenvalues, rising, and g in their basis; nil until needed
	vectors       mat.Dense
}

func (e *eigenModel) reset(h linalg.Symmetric, held []bool, g []float64) {
	*e = eigenModel{h: h, held: held, g: g, indefinite: !h.Factor(nil, held)}
	if !e.indefinite {
		e.newton = make([]float64, len(g))
		simd.ScaleTo(e.newton, -1, g)
		h.Solve(e.newton)
	}
}

// minimize writes the step and returns μ. The step is zero if H is not finite.
func (e *eigenModel) minimize(p []float64, radius float64) (mu float64) {
	if e.newton != nil && simd.Norm2(e.newton) <= radius {
		copy(p, e.newton)
		return 0
	}
	clear(p)
	if e.values == nil && !e.decompose() {
		return 0
	}
	least := max(0, -e.values[0])
	z := make([]float64, len(p))
	length := func(extra float64) float64 { // of the step for μ = least + extra
		for i, gi := range e.along {
			if z[i] = 0; gi != 0 {
				z[i] = -gi / (e.values[i] + least + extra)
			}
		}
		return simd.Norm2(z)
	}
	// At hi the step is surely in the ball. Bisect on the logarithm.
	hi := simd.Norm2(e.g) / radius
	lo := 1e-30 * hi
	for range 40 {
		if mid := math.Sqrt(lo) * math.Sqrt(hi); length(mid) > radius {
			lo = mid
		} else {
			hi = mid
		}
	}
	// The "hard case": g has no part along the direction that curves down most,
	// as at a saddle, so the step reaches the edge by going that way.
	if short := length(hi) / radius; short < 0.99 && least > 1e-10*vec.MaxAbs(e.values) {
		z[0] += math.Copysign(radius*math.Sqrt(1-short*short), z[0])
	}
	mat.NewVecDense(len(p), p).MulVec(&e.vectors, mat.NewVecDense(len(z), z))
	vec.ZeroWhere(p, e.held)
	return least + hi
}

func (e *eigenModel) decompose() bool {
	n := len(e.g)
	data, unit := make([]float64, n*n), make([]float64, n)
	for i := range n {
		if e.held == nil || !e.held[i] {
			row := data[i*n : (i+1)*n]
			unit[i] = 1
			e.h.MulVec(row, unit)
			vec.ZeroWhere(row, e.held)
			unit[i] = 0
		}
	}
	size := vec.MaxAbs(data)
	for i, held := range e.held {
		if held { // an eigenvalue that keeps out of the way
			data[i*n+i] = size
		}
	}
	values := linalg.Eigen(mat.NewSymDense(n, data), &e.vectors)
	if values == nil {
		return false
	}
	e.values, e.along = values, unit
	mat.NewVecDense(n, e.along).MulVec(e.vectors.T(), mat.NewVecDense(n, e.g))
	return true
}
