package boxstep

import (
	"github.com/optlab/optlab/internal/numerics/lbfgs"
	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
)

// Limited is the model of L-BFGS, in the compact form of Byrd, Lu, Nocedal and Zhu
// (1995). With the pairs as the columns of S and Y, Bp = (p − Yu − Sv)/γ for two short
// vectors u and v. On the face with the free variables F and the pinned ones A, the
// minimiser is p_F = (Yu + Sv − γg)_F, where
//
//	(D + Y_FᵀY_F)u − Cᵀv = γY_Fᵀg_F − Y_Aᵀp_A
//	Cu + S_AᵀS_A·v = S_Aᵀp_A − γS_Fᵀg_F
//
// D is the diagonal of sᵢᵀyᵢ/γ, and Cᵢⱼ is sᵢᵀyⱼ over A if i > j, and −sᵢᵀyⱼ over F if not.
// These products are kept from face to face, so that m pairs cost a few times mn a
// face, and m² for each variable that is pinned or freed.
type Limited struct {
	past  *lbfgs.History
	gamma float64

	pinned    []bool      // the face that the products are for
	yy, ss, c [][]float64 // Y_FᵀY_F and S_AᵀS_A, as lower triangles, and C
	peak      []float64   // the most that each yᵢᵀyᵢ over F has been
	yg, sg    []float64   // Y_Fᵀg_F and S_Fᵀg_F, if hasG
	hasG      bool

	work                []float64
	moved               []int
	si, yi, u, v        []float64
	first, second, rows []float64
}

// NewLimited returns the model of the pairs in past, of n entries each.
func NewLimited(past *lbfgs.History, n int) *Limited {
	return &Limited{past: past, pinned: make([]bool, n), work: make([]float64, n)}
}

// Follow readies the model for a new gradient, and for the scale γ. Call it after
// every step, saying whether that added a pair to the history.
func (m *Limited) Follow(gamma float64, added bool) {
	m.gamma, m.hasG = gamma, false
	k := len(m.past.S)
	kept := k
	if added {
		kept--
	}
	gone := len(m.peak) - kept
	m.peak = append(m.peak[:0], m.peak[gone:]...)
	for _, v := range []*[]float64{&m.yg, &m.sg, &m.si, &m.yi, &m.u, &m.v} {
		*v = sized(*v, k)
	}
	for _, a := range []*[][]float64{&m.yy, &m.ss, &m.c} {
		for i := range kept {
			copy((*a)[i], (*a)[i+gone][gone:])
		}
		if len(*a) < k {
			*a = append(*a, make([]float64, kept))
			for i := range *a {
				(*a)[i] = append((*a)[i], 0)
			}
		}
	}
	if added {
		m.peak = append(m.peak, 0)
		m.measure(kept)
	}
}

// free returns v with zeros for the pinned variables, until the next call.
func (m *Limited) free(v []float64) []float64 {
	copy(m.work, v)
	vec.ZeroWhere(m.work, m.pinned)
	return m.work
}

// measure works out the products of pair k with itself and the older ones.
func (m *Limited) measure(k int) {
	s, y := m.past.S, m.past.Y
	yk := m.free(y[k])
	m.listMoved(s[k])
	for j := range k + 1 {
		var ss, sy float64
		for _, i := range m.moved {
			ss += s[k][i] * s[j][i]
			sy += s[k][i] * y[j][i]
		}
		m.ss[k][j], m.c[k][j] = ss, sy
		m.yy[k][j], m.c[j][k] = simd.Dot(yk, y[j]), -simd.Dot(yk, s[j])
	}
	m.peak[k] = m.yy[k][k]
}

// listMoved lists the pinned variables that a step moves, which are mostly few.
func (m *Limited) listMoved(step []float64) {
	m.moved = m.moved[:0]
	for i, pin := range m.pinned {
		if pin && step[i] != 0 {
			m.moved = append(m.moved, i)
		}
	}
}

// cancelled is the share of a sum below which half its digits have been subtracted
// away, so that it must be added up afresh.
const cancelled = 1e-8

// turnTo brings the products to another face.
func (m *Limited) turnTo(pinned []bool, g []float64) {
	for i, pin := range pinned {
		if pin != m.pinned[i] {
			m.flip(i, g[i])
		}
	}
	for k, peak := range m.peak {
		if m.yy[k][k] < cancelled*peak {
			for j := range m.peak {
				m.measure(j)
			}
			m.hasG = false
			break
		}
	}
	if !m.hasG {
		gf := m.free(g)
		for j := range m.peak {
			m.yg[j], m.sg[j] = simd.Dot(gf, m.past.Y[j]), simd.Dot(gf, m.past.S[j])
		}
		m.hasG = true
	}
}

// flip pins variable i, or frees it.
func (m *Limited) flip(i int, gi float64) {
	sign := -1.0
	if m.pinned[i] = !m.pinned[i]; m.pinned[i] {
		sign = 1
	}
	for j := range m.si {
		m.si[j], m.yi[j] = m.past.S[j][i], m.past.Y[j][i]
	}
	for k := range m.si {
		sk, yk := sign*m.si[k], sign*m.yi[k]
		for j := range k + 1 {
			m.ss[k][j] += sk * m.si[j]
			m.yy[k][j] -= yk * m.yi[j]
		}
		for j, yj := range m.yi {
			m.c[k][j] += sk * yj
		}
		m.yg[k] -= yk * gi
		m.sg[k] -= sk * gi
		m.peak[k] = max(m.peak[k], m.yy[k][k])
	}
}

// Solve implements [Model].
func (m *Limited) Solve(p, slope, g []float64, pinned []bool) bool {
	s, y := m.past.S, m.past.Y
	m.turnTo(pinned, g)
	m.listMoved(p)
	for j := range s {
		m.u[j], m.v[j] = m.gamma*m.yg[j], -m.gamma*m.sg[j]
		for _, i := range m.moved {
			m.u[j] -= y[j][i] * p[i]
			m.v[j] += s[j][i] * p[i]
		}
	}
	if !m.eliminate() {
		return false
	}
	sum := simd.Fuse(m.work, g)
	sum.Scale(-m.gamma)
	for j := range s {
		sum.Add(m.u[j], y[j])
		sum.Add(m.v[j], s[j])
	}
	for i, wi := range sum.Store() {
		if pinned[i] {
			slope[i] = (p[i] - wi) / m.gamma
		} else {
			p[i] = wi
		}
	}
	return true
}

// eliminate replaces the right-hand sides in u and v by the solution. With
// E = D + Y_FᵀY_F, both E and S_AᵀS_A + CE⁻¹Cᵀ are positive definite.
func (m *Limited) eliminate() bool {
	k := len(m.u)
	m.first, m.second, m.rows = sized(m.first, k*k), sized(m.second, k*k), sized(m.rows, k*k)
	for i := range k {
		for j := range i + 1 {
			m.first[j*k+i] = m.yy[i][j]
		}
		m.first[i*k+i] += 1 / (m.gamma * m.past.Rho[i])
	}
	if !simd.Cholesky(m.first, k) {
		return false
	}
	for i := range k {
		row := m.rows[i*k : (i+1)*k] // of CE⁻¹
		copy(row, m.c[i])
		simd.CholeskySolve(m.first, k, row)
		for j := range i + 1 {
			m.second[j*k+i] = m.ss[i][j] + simd.Dot(row, m.c[j][:k])
		}
		m.v[i] -= simd.Dot(row, m.u)
	}
	if !simd.Cholesky(m.second, k) {
		return false
	}
	simd.CholeskySolve(m.second, k, m.v)
	simd.CholeskySolve(m.first, k, m.u)
	for i, vi := range m.v {
		simd.Axpy(vi, m.rows[i*k:(i+1)*k], m.u)
	}
	return true
}
