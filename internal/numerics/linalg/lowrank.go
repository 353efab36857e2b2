package linalg

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/sparse"
)

// weakPivot is the share of a diagonal entry below which Dᵢ is not divided by:
// that would lose digits for refinement to get back.
const weakPivot = 1e-6

// lowRank is H = D + AᵀH₀A, with A of size p × n.
//
// Write H₀ = RᵀΣR, with Σ = diag(±1) and its positive entries first, and B = RA.
// With w = ΣBx, the system Hx = b is Dx + Bᵀw = b, Bx = Σw. Eliminating the
// variables E whose Dᵢ is safely positive leaves, for w and the few others K,
//
//	⎡ Σ + B_E D_E⁻¹ B_Eᵀ   −B_K ⎤ ⎡  w  ⎤   ⎡ B_E D_E⁻¹ b_E ⎤
//	⎣       −B_Kᵀ          −D_K ⎦ ⎣ x_K ⎦ = ⎣     −b_K      ⎦.
//
// By Sylvester's law of inertia, H is positive definite exactly when this matrix
// has positive pivots where Σ is positive and negative ones after. Forming it
// takes p²n operations, and it has at most 2p rows.
type lowRank struct {
	d  []float64
	at blas64.General // Aᵀ, so that a variable's column is contiguous
	h0 []float64      // p × p, of which the upper triangle is read

	root     *mat.Dense // R, or nil if H₀ is not finite
	positive int        // the number of +1 in Σ

	fixed   []bool
	shifted []float64 // the diagonal D as last factored
	inverse []float64 // 1/Dᵢ in E, and 0 elsewhere
	kept    []int     // K
	reduced []float64 // the factor of the matrix above

	u, v, w           []float64 // scratch of lengths p, p and p + |K|
	work, x, residual []float64 // scratch of length n
}

func (l *lowRank) set(m *sparse.DiagPlusLowRank) (Symmetric, error) {
	if isNil(m.A) {
		return nil, errors.New("DiagPlusLowRank has no A; use a *mat.DiagDense for a diagonal matrix")
	}
	p, n := m.A.Dims()
	if n != len(m.D) || p == 0 {
		return nil, fmt.Errorf("DiagPlusLowRank has %d entries in D, so A must be p × %[1]d, not %d × %d", len(m.D), p, n)
	}
	if !isNil(m.H0) && m.H0.SymmetricDim() != p {
		return nil, fmt.Errorf("DiagPlusLowRank has %d rows in A, so H0 must have order %[1]d, not %d", p, m.H0.SymmetricDim())
	}
	raw, isDense := m.A.(mat.RawMatrixer)
	if p*p > maxFactor/4 || !isDense && p*n > maxFactor {
		return nil, fmt.Errorf("DiagPlusLowRank is for an A with few rows, not %d × %d; give Hessian-vector products instead", p, n)
	}
	l.d, l.at = m.D, blas64.General{Rows: n, Cols: p, Stride: p, Data: resize(l.at.Data, n*p)}
	if isDense {
		transpose(l.at, raw.RawMatrix())
	} else {
		clear(l.at.Data)
		EachNonZero(m.A, func(i, j int, v float64) { l.at.Data[j*p+i] = v })
	}
	l.h0 = resize(l.h0, p*p)
	clear(l.h0)
	if isNil(m.H0) {
		for i := range p {
			l.h0[i*p+i] = 1
		}
	} else {
		EachNonZero(m.H0, func(i, j int, v float64) { l.h0[i*p+j] = v })
	}
	l.u, l.v = resize(l.u, p), resize(l.v, p)
	return l, nil
}

func transpose(dst, src blas64.General) {
	for j := range dst.Rows {
		row := dst.Data[j*dst.Stride:][:dst.Cols]
		for i := range row {
			row[i] = src.Data[i*src.Stride+j]
		}
	}
}

// prepare finds R and Σ: by Cholesky if it can, and else from the eigenvalues.
func (l *lowRank) prepare() error {
	p := l.at.Cols
	l.root, l.positive = nil, p
	if slices.ContainsFunc(l.h0, func(v float64) bool { return math.IsNaN(0 * v) }) {
		return nil
	}
	if u := slices.Clone(l.h0); simd.Cholesky(u, p) {
		l.root = mat.DenseCopyOf(mat.NewTriDense(p, mat.Upper, u))
		return nil
	}
	var vectors mat.Dense
	values := Eigen(mat.NewSymDense(p, l.h0), &vectors)
	if values == nil {
		return nil
	}
	l.root = mat.NewDense(p, p, nil)
	for k, value := range values { // in increasing order
		row := mat.Col(l.root.RawRowView(p-1-k), k, &vectors)
		simd.ScaleTo(row, math.Sqrt(math.Abs(value)), row)
		if value < 0 {
			l.positive--
		}
	}
	return nil
}

// column returns column i of A.
func (l *lowRank) column(i int) []float64 { return l.at.Data[i*l.at.Stride:][:l.at.Cols] }

func (l *lowRank) MulVec(dst, v []float64) { l.multiply(dst, l.d, v) }

// multiply writes (diag(d) + AᵀH₀A)·v into dst.
func (l *lowRank) multiply(dst, d, v []float64) {
	simd.MulTransVec(l.u, l.at, v)
	simd.SymMulVec(l.v, l.h0, l.u)
	simd.MulVec(dst, l.at, l.v)
	for i, di := range d {
		dst[i] += di * v[i]
	}
}

func (l *lowRank) Diagonal(dst []float64) {
	for i, di := range l.d {
		simd.SymMulVec(l.u, l.h0, l.column(i))
		dst[i] = di + simd.Dot(l.u, l.column(i))
	}
}
