package linalg

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
)

func (l *lowRank) Factor(shift []float64, fixed []bool) bool {
	if l.root == nil || !l.partition(modification{shift, fixed}) {
		return false
	}
	p, q := l.at.Cols, l.at.Cols+len(l.kept)
	l.reduced = resize(l.reduced, q*q)
	clear(l.reduced)
	reduced := mat.NewDense(q, q, l.reduced)

	gram := make([]float64, p*p)
	simd.Gram(gram, l.at, l.inverse)
	var half mat.Dense
	half.Mul(l.root, mat.DenseCopyOf(mat.NewSymDense(p, gram)))
	for i := range p {
		row := reduced.RawRowView(i)
		simd.MulVec(row[:p], l.root.RawMatrix(), half.RawRowView(i))
		row[i] += l.sign(i)
		for k, j := range l.kept {
			row[p+k] = -simd.Dot(l.root.RawRowView(i), l.column(j))
		}
	}
	for k, j := range l.kept {
		reduced.Set(p+k, p+k, -l.shifted[j])
	}
	return eliminateRows(l.reduced, q, q, l.positive)
}

func (l *lowRank) sign(i int) float64 {
	if i < l.positive {
		return 1
	}
	return -1
}

// partition keeps the at most p variables with the weakest Dᵢ, and reports
// whether the others can be eliminated. A term of rank p cannot make up for more
// than p entries Dᵢ ≤ 0, so if they cannot, H is not positive definite.
func (l *lowRank) partition(mod modification) bool {
	n, p := len(l.d), l.at.Cols
	l.fixed = append(l.fixed[:0], mod.fixed...)
	l.shifted, l.inverse, l.work = resize(l.shifted, n), resize(l.inverse, n), resize(l.work, n)
	l.kept = l.kept[:0]
	share := l.work
	for i, di := range l.d {
		l.shifted[i], l.inverse[i] = mod.entry(i, i, di), 0
		if mod.isFixed(i) {
			continue
		}
		var rest float64 // stands in for (AᵀH₀A)ᵢᵢ, at a cost of p and not p²
		for k, a := range l.column(i) {
			rest += math.Abs(l.h0[k*p+k]) * a * a
		}
		if share[i] = l.shifted[i] / rest; math.IsNaN(0*l.shifted[i] + 0*rest) {
			return false
		}
		if l.inverse[i] = 1 / l.shifted[i]; !(share[i] > weakPivot) {
			l.kept = append(l.kept, i)
		}
	}
	slices.SortStableFunc(l.kept, func(i, j int) int { return cmp.Compare(share[i], share[j]) })
	if len(l.kept) > p && !(l.shifted[l.kept[p]] > 0) {
		return false
	}
	l.kept = l.kept[:min(len(l.kept), p)]
	for _, i := range l.kept {
		l.inverse[i] = 0
	}
	return true
}

// Solve refines its answer, since block elimination is not backward stable where
// D is small. Each pass gains as many digits as the first solve had.
func (l *lowRank) Solve(b []float64) {
	const (
		maxPasses = 5
		settled   = 1e-8 // after a correction this small, the error is about its square
	)
	l.x, l.residual = append(l.x[:0], b...), resize(l.residual, len(b))
	l.eliminate(l.x)
	for range maxPasses {
		l.multiply(l.residual, l.shifted, l.x)
		simd.AxpyTo(l.residual, -1, l.residual, b)
		l.eliminate(l.residual)
		simd.Axpy(1, l.residual, l.x)
		if simd.Norm2(l.residual) <= settled*simd.Norm2(l.x) {
			break
		}
	}
	for i := range b {
		if len(l.fixed) == 0 || !l.fixed[i] {
			b[i] = l.x[i]
		}
	}
}

// eliminate overwrites b with the solution for the free variables, and with zero
// for the fixed ones.
func (l *lowRank) eliminate(b []float64) {
	p, q := l.at.Cols, l.at.Cols+len(l.kept)
	l.w = resize(l.w, q)
	for i, inv := range l.inverse {
		l.work[i] = inv * b[i]
	}
	simd.MulTransVec(l.u, l.at, l.work)
	simd.MulVec(l.w[:p], l.root.RawMatrix(), l.u)
	for k, j := range l.kept {
		l.w[p+k] = -b[j]
	}
	for i := range q { // Uᵀy = w, and then Σy
		row := l.reduced[i*q+i : (i+1)*q]
		y := l.w[i] / row[0]
		simd.Axpy(-y, row[1:], l.w[i+1:])
		l.w[i] = l.sign(i) * y
	}
	for i := q - 1; i >= 0; i-- { // Uw = Σy
		row := l.reduced[i*q+i : (i+1)*q]
		l.w[i] = (l.w[i] - simd.Dot(row[1:], l.w[i+1:])) / row[0]
	}
	simd.MulTransVec(l.u, l.root.RawMatrix(), l.w[:p])
	simd.MulVec(l.work, l.at, l.u)
	for i, inv := range l.inverse {
		b[i] = inv * (b[i] - l.work[i])
	}
	for k, j := range l.kept {
		b[j] = l.w[p+k]
	}
}
