package linalg

import (
	"math"

	"github.com/optlab/optlab/opt/sparse"
)

// Incomplete is the factor L of an incomplete Cholesky factorisation A ≈ LLᵀ,
// which has entries only where the lower triangle of A has them.
type Incomplete struct {
	indptr  []int // rows of L, without the diagonal
	indices []int32
	data    []float64
	inverse []float64 // 1/Lᵢᵢ
}

// NewIncomplete factors a symmetric matrix with the given positive diagonal.
// Dropping the fill can make a pivot negative even if a is positive definite.
// It then factors A + σ·diag(A), doubling σ until that works (Manteuffel's
// shift). It returns nil if σ = n fails: a is then not positive definite, since
// that shift would make it diagonally dominant.
func NewIncomplete(a *sparse.CSR, diag []float64) *Incomplete {
	const firstShift = 1e-3 // small enough to leave the factor close to A
	n := len(diag)
	l := &Incomplete{indptr: make([]int, n+1), inverse: make([]float64, n)}
	var lower []float64
	for i := range n {
		a.DoRowNonZero(i, func(_, j int, v float64) {
			if j < i {
				l.indices, lower = append(l.indices, int32(j)), append(lower, v)
			}
		})
		l.indptr[i+1] = len(lower)
	}
	for shift := 0.0; shift <= 2*float64(n); shift = max(2*shift, firstShift) {
		if l.data = append(l.data[:0], lower...); l.factor(diag, shift) {
			return l
		}
	}
	return nil
}

func (l *Incomplete) factor(diag []float64, shift float64) bool {
	current := make([]float64, len(diag)) // row i of L so far, as a full vector
	for i, d := range diag {
		pivot := d * (1 + shift)
		for k := l.indptr[i]; k < l.indptr[i+1]; k++ {
			j := int(l.indices[k])
			l.data[k] = (l.data[k] - l.rowDot(j, current)) * l.inverse[j]
			current[j] = l.data[k]
			pivot -= l.data[k] * l.data[k]
		}
		if !isPivot(pivot) {
			return false
		}
		l.inverse[i] = 1 / math.Sqrt(pivot)
		for _, j := range l.indices[l.indptr[i]:l.indptr[i+1]] {
			current[j] = 0
		}
	}
	return true
}

func (l *Incomplete) rowDot(i int, x []float64) (sum float64) {
	for k := l.indptr[i]; k < l.indptr[i+1]; k++ {
		sum += l.data[k] * x[l.indices[k]]
	}
	return sum
}

// Solve writes (LLᵀ)⁻¹r into z. It is safe for concurrent use.
func (l *Incomplete) Solve(z, r []float64) {
	for i, inv := range l.inverse {
		z[i] = (r[i] - l.rowDot(i, z)) * inv
	}
	for i := len(z) - 1; i >= 0; i-- {
		zi := z[i] * l.inverse[i]
		z[i] = zi
		for k := l.indptr[i]; k < l.indptr[i+1]; k++ {
			z[l.indices[k]] -= l.data[k] * zi
		}
	}
}
