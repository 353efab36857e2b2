package boxstep

import (
	"slices"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// Dense is the model with B = H⁻¹. Its slope at p is r = g + Bp, so p = H(r − g), and r
// is zero but for the pinned variables A. Their rows give H_AA·r_A = p_A + (Hg)_A.
type Dense struct {
	// H is the upper triangle of the inverse Hessian, row by row, and HG is Hg.
	H, HG []float64

	pins           []int
	block, r, push []float64
}

// Solve implements [Model].
func (m *Dense) Solve(p, slope, _ []float64, pinned []bool) bool {
	n := len(p)
	m.pins, m.r = m.pins[:0], m.r[:0]
	moved := false
	for i, pin := range pinned {
		if pin {
			m.pins, m.r = append(m.pins, i), append(m.r, p[i]+m.HG[i])
			moved = moved || p[i]+m.HG[i] != 0
		}
	}
	m.push = sized(m.push, n)
	clear(m.push)
	clear(slope)
	if k := len(m.pins); moved {
		m.block = sized(m.block, k*k)
		for a, i := range m.pins {
			for b := a; b < k; b++ {
				m.block[a*k+b] = m.H[i*n+m.pins[b]]
			}
		}
		if !simd.Cholesky(m.block, k) {
			return false
		}
		simd.CholeskySolve(m.block, k, m.r)
		for a, i := range m.pins {
			slope[i] = m.r[a]
		}
		simd.SymMulVec(m.push, m.H, slope)
	}
	for i, pin := range pinned {
		if !pin {
			p[i] = m.push[i] - m.HG[i]
		}
	}
	return true
}

// sized returns v with length n, and whatever contents.
func sized(v []float64, n int) []float64 { return slices.Grow(v[:0], n)[:n] }
