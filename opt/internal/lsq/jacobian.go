package lsq

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// jacobian is the matrix J of one point.
type jacobian struct {
	simd.Matrix
	dense *mat.Dense
	data  []float64
}

func newJacobian(m, n int) *jacobian {
	dense := mat.NewDense(m, n, nil)
	return &jacobian{Matrix: simd.Dense(dense.RawMatrix()), dense: dense, data: dense.RawMatrix().Data}
}

// row returns the stored entries of row i.
func (a *jacobian) row(i int) []float64 { return a.data[i*a.Cols:][:a.Cols] }

// moves reports whether some variable changes residual i.
func (a *jacobian) moves(i int) bool {
	for _, v := range a.row(i) {
		if v != 0 {
			return true
		}
	}
	return false
}

// entry returns the place of an entry.
func (a *jacobian) entry(i, j int) *float64 { return &a.data[i*a.Cols+j] }

// setColumn overwrites column j.
func (a *jacobian) setColumn(j int, column []float64) {
	for i, v := range column {
		*a.entry(i, j) = v
	}
}

func (a *jacobian) zero() {
	inParts(len(a.data), func(lo, hi int) { clear(a.data[lo:hi]) })
}

// absMulVec sets dst to the entries of |J|·|x| from row lo on.
func (a *jacobian) absMulVec(dst []float64, lo int, x []float64) {
	for i := range dst {
		sum := 0.0
		for j, v := range a.row(lo + i)[:len(x)] {
			sum += math.Abs(v * x[j])
		}
		dst[i] = sum
	}
}

// absMulTransVec returns |J|ᵀw.
func (a *jacobian) absMulTransVec(w []float64) []float64 {
	sums := make([]float64, a.Cols)
	for i, weight := range w {
		for j, v := range a.row(i)[:len(sums)] {
			sums[j] += math.Abs(v) * weight
		}
	}
	return sums
}

// sumWhereSet returns, for each column, the sum of w over the rows where it is not zero.
func (a *jacobian) sumWhereSet(w []float64) []float64 {
	sums := make([]float64, a.Cols)
	for i, weight := range w {
		for j, v := range a.row(i) {
			if v != 0 {
				sums[j] += weight
			}
		}
	}
	return sums
}

// grain is the length of a loop that is worth handing to another core.
const grain = 1 << 14

// inParts shares the range from 0 to n among the cores.
func inParts(n int, fn func(lo, hi int)) {
	if n <= grain {
		fn(0, n)
		return
	}
	simd.Parallel((n+grain-1)/grain, func(k int) { fn(k*grain, min((k+1)*grain, n)) })
}

// sumParts is inParts for a loop that adds up two numbers. Their sums do not depend
// on the number of cores.
func sumParts(n int, fn func(lo, hi int) (a, b float64)) (a, b float64) {
	if n <= grain {
		return fn(0, n)
	}
	sums := make([][2]float64, (n+grain-1)/grain)
	inParts(n, func(lo, hi int) { sums[lo/grain][0], sums[lo/grain][1] = fn(lo, hi) })
	for _, s := range sums {
		a, b = a+s[0], b+s[1]
	}
	return a, b
}
