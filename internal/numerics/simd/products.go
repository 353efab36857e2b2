package simd

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
)

// MulVec sets dst = Ax.
func MulVec(dst []float64, a blas64.General, x []float64) {
	m := Dense(a)
	m.MulVec(dst, x)
}

// MulTransVec sets dst = Aᵀx.
func MulTransVec(dst []float64, a blas64.General, x []float64) {
	m := Dense(a)
	m.MulTransVec(dst, x)
}

// MulVec sets dst = Ax.
func (a *Matrix) MulVec(dst, x []float64) {
	need(len(dst) == a.Rows && len(x) == a.Cols)
	if a.entries() < blockEntries {
		a.mulRows(dst, 0, 0, x)
		return
	}
	visitRows(operands{a: *a, x: x, z: dst, visit: func(o *operands, b block) sums {
		o.a.mulRows(o.z[b.lo:b.hi], b.lo, b.ahead, o.x)
		return sums{}
	}}, nil, nil)
}

// MulVecDot sets dst = Ap and returns pᵀAp, for a square matrix.
func (a *Matrix) MulVecDot(dst, p []float64) float64 {
	need(a.Rows == a.Cols && len(dst) == a.Rows && len(p) == a.Rows)
	return visitRows(operands{a: *a, x: p, z: dst, visit: func(o *operands, b block) sums {
		dst := o.z[b.lo:b.hi]
		if d := o.a.diagonals; d != nil && d.covers(b.lo, b.hi) {
			return sums{active.mulDiagonals(dst, d.values, o.x, b.lo, d.starts)}
		}
		o.a.mulRows(dst, b.lo, b.ahead, o.x)
		return sums{active.dot(dst, o.x[b.lo:b.hi])}
	}}, nil, nil)[0]
}

// MulTransVec sets dst = Aᵀx.
func (a *Matrix) MulTransVec(dst, x []float64) {
	need(len(dst) == a.Cols && len(x) == a.Rows)
	visitRows(operands{a: *a, y: x, visit: func(o *operands, b block) sums {
		o.a.addRows(b.out, b.lo, b.ahead, o.y[b.lo:b.hi])
		return sums{}
	}}, dst, nil)
}

// AbsMulVec sets dst = |A|x, where |A| has the absolute values of A.
func (a *Matrix) AbsMulVec(dst, x []float64) {
	need(len(dst) == a.Rows && len(x) == a.Cols)
	visitRows(operands{a: *a, x: x, z: dst, visit: func(o *operands, b block) sums {
		if a := &o.a; a.indptr == nil {
			active.mulAbsRows(o.z[b.lo:b.hi], a.data[b.lo*a.stride:], a.stride, b.ahead, o.x)
			return sums{}
		}
		for i := b.lo; i < b.hi; i++ {
			indices, data := o.a.sparseRow(i)
			sum := 0.0
			for k, j := range indices {
				sum += math.Abs(data[k]) * o.x[j]
			}
			o.z[i] = sum
		}
		return sums{}
	}}, nil, nil)
}

// AbsMulTransVec sets dst = |A|ᵀx.
func (a *Matrix) AbsMulTransVec(dst, x []float64) {
	need(len(dst) == a.Cols && len(x) == a.Rows)
	visitRows(operands{a: *a, y: x, visit: func(o *operands, b block) sums {
		if a := &o.a; a.indptr == nil {
			active.addAbsRows(b.out, a.data[b.lo*a.stride:], a.stride, b.ahead, o.y[b.lo:b.hi])
			return sums{}
		}
		for i := b.lo; i < b.hi; i++ {
			indices, data := o.a.sparseRow(i)
			for k, j := range indices {
				b.out[j] += math.Abs(data[k]) * o.y[i]
			}
		}
		return sums{}
	}}, dst, nil)
}

// NormalMulVec sets dst = Aᵀu, where u = Diag(d)(Av + b), and returns Σuᵢ. A nil
// d means ones.
func (a *Matrix) NormalMulVec(dst, v []float64, b float64, d []float64) float64 {
	need(len(dst) == a.Cols && len(v) == a.Cols && optional(d, a.Rows))
	return visitRows(operands{a: *a, x: v, b: b, y: d, visit: func(o *operands, b block) sums {
		o.predict(b.u, &b)
		for i, weight := range b.of(o.y, nil) {
			b.u[i] *= weight
		}
		return sums{o.gather(&b)}
	}}, dst, nil)[0]
}

// LeastSquares returns ½‖r‖², where r = Aw + b − y, and its derivative in b. It
// sets grad, unless that is nil, to the gradient in w.
func (a *Matrix) LeastSquares(grad, w []float64, b float64, y []float64) (loss, gradB float64) {
	need(optional(grad, a.Cols) && len(w) == a.Cols && len(y) == a.Rows)
	total := visitRows(operands{a: *a, x: w, b: b, y: y, visit: func(o *operands, b block) sums {
		o.predict(b.u, &b)
		squares := active.combineDot(b.u, -1, o.y[b.lo:b.hi], 1, b.u, b.u)
		return sums{squares, o.gather(&b)}
	}}, grad, nil)
	return total[0] / 2, total[1]
}

// Logistic returns Σ log(1 + exp(−yᵢzᵢ)), where z = Aw + b and yᵢ = ±1, and its
// derivative in b. It sets z, the gradient in w, and the second derivatives
// curv in each zᵢ. Each of those three may be nil.
func (a *Matrix) Logistic(grad, w []float64, b float64, y, z, curv []float64) (loss, gradB float64) {
	need(optional(grad, a.Cols) && len(w) == a.Cols && len(y) == a.Rows && optional(z, a.Rows) && optional(curv, a.Rows))
	total := visitRows(operands{a: *a, x: w, b: b, y: y, z: z, curv: curv, visit: func(o *operands, b block) sums {
		z := b.of(o.z, b.u)
		o.predict(z, &b)
		loss := active.logistic(b.u, b.of(o.curv, b.spare), z, o.y[b.lo:b.hi])
		return sums{loss, o.gather(&b)}
	}}, grad, nil)
	return total[0], total[1]
}

// ColumnMoments sets sum[j] = Σᵢ wᵢaᵢⱼ and squares[j] = Σᵢ wᵢaᵢⱼ². A nil w means
// ones.
func (a *Matrix) ColumnMoments(sum, squares, w []float64) {
	need(len(sum) == a.Cols && len(squares) == a.Cols && optional(w, a.Rows))
	visitRows(operands{a: *a, y: w, visit: func(o *operands, b block) sums {
		n := o.a.Cols
		o.a.addMoments(b.out[:n], b.out[n:], b.lo, b.ahead, b.of(o.y, ones[:len(b.u)]))
		return sums{}
	}}, sum, squares)
}
