package simd

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas/blas64"
)

// compress returns the sparse form of the entries of a that keep admits, and
// sets the others to zero.
func compress(a blas64.General, keep func(i, j int) bool) Matrix {
	indptr, indices, data := []int{0}, []int32{}, []float64{}
	for i := range a.Rows {
		for j := range a.Cols {
			if entry := &a.Data[i*a.Stride+j]; keep(i, j) {
				indices, data = append(indices, int32(j)), append(data, *entry)
			} else {
				*entry = 0
			}
		}
		indptr = append(indptr, len(data))
	}
	return Sparse(a.Rows, a.Cols, indptr, indices, data)
}

func plainMulVec(a blas64.General, x []float64, b float64) []float64 {
	return tabulate(a.Rows, func(i int) float64 { return plainDot(a.Data[i*a.Stride:][:a.Cols], x) + b })
}

func plainMulTransVec(a blas64.General, u []float64) []float64 {
	return tabulate(a.Cols, func(j int) float64 {
		return sumOf(a.Rows, func(i int) float64 { return a.Data[i*a.Stride+j] * u[i] })
	})
}

// checkProducts compares the passes over view with plain loops over a.
func checkProducts(f *fixture, view Matrix, a blas64.General) {
	m, n, b := a.Rows, a.Cols, f.NormFloat64()
	w, d, perRow, perCol := f.vector(n), f.vector(m), f.vector(m), f.vector(n)
	z := plainMulVec(a, w, b)
	gathered := func(what string, gotSum float64, u []float64) {
		f.allNear(what, m*n, perCol, plainMulTransVec(a, u))
		f.near(what+"'s sum", m*n, gotSum, sumOf(m, func(i int) float64 { return u[i] }))
	}

	view.MulVec(perRow, w)
	f.allNear("MulVec", n, perRow, plainMulVec(a, w, 0))
	view.MulTransVec(perCol, d)
	f.allNear("MulTransVec", m, perCol, plainMulTransVec(a, d))

	abs := a
	abs.Data = tabulate(len(a.Data), func(k int) float64 { return math.Abs(a.Data[k]) })
	view.AbsMulVec(perRow, w)
	f.allNear("AbsMulVec", n, perRow, plainMulVec(abs, w, 0))
	view.AbsMulTransVec(perCol, d)
	f.allNear("AbsMulTransVec", m, perCol, plainMulTransVec(abs, d))

	gathered("NormalMulVec", view.NormalMulVec(perCol, w, b, nil), z)
	gathered("weighted NormalMulVec", view.NormalMulVec(perCol, w, b, d), tabulate(m, func(i int) float64 { return d[i] * z[i] }))

	r := plainAxpy(-1, d, z)
	loss, gradB := view.LeastSquares(perCol, w, b, d)
	gathered("LeastSquares", gradB, r)
	f.near("LeastSquares' loss", m*n, loss, plainDot(r, r)/2)

	y := tabulate(m, func(i int) float64 { return math.Copysign(1, d[i]) })
	losses, slopes, curvs, curv := f.vector(m), f.vector(m), f.vector(m), f.vector(m)
	for i := range m {
		losses[i], slopes[i], curvs[i] = plainLogistic(z[i], y[i])
	}
	loss, gradB = view.Logistic(perCol, w, b, y, perRow, curv)
	gathered("Logistic", gradB, slopes)
	f.allNear("Logistic's z and curv", n+1, slices.Concat(perRow, curv), slices.Concat(z, curvs))
	alone, _ := view.Logistic(nil, w, b, y, nil, nil)
	for _, got := range []float64{loss, alone} {
		f.near("Logistic's loss", m*n, got, sumOf(m, func(i int) float64 { return losses[i] }))
	}
}

func checkMoments(f *fixture, view Matrix, a blas64.General) {
	w, sum, squares := f.vector(a.Rows), f.vector(a.Cols), f.vector(a.Cols)
	view.ColumnMoments(sum, squares, w)
	f.allNear("sum", a.Rows, sum, plainMulTransVec(a, w))
	for j := range a.Cols {
		column := a.Data[min(j, len(a.Data)):]
		f.near("squares", a.Rows, squares[j], sumOf(a.Rows, func(i int) float64 { return w[i] * column[i*a.Stride] * column[i*a.Stride] }))
	}
	view.ColumnMoments(sum, squares, nil)
	f.allNear("unweighted sum", a.Rows, sum, plainMulTransVec(a, slices.Repeat([]float64{1}, a.Rows)))
}

var shapes = func() (s [][2]int) {
	for _, rows := range []int{0, 1, 3, 4, 7, 13, 131} {
		for _, cols := range []int{0, 1, 3, 4, 5, 8, 15, 33} {
			s = append(s, [2]int{rows, cols})
		}
	}
	return append(s, [2]int{5003, 29}, [2]int{37, 4001})
}()

func TestDenseProducts(t *testing.T) {
	eachSet(t, func(_ *testing.T, f *fixture) {
		for _, shape := range shapes {
			a := f.dense(shape[0], shape[1], f.IntN(3))
			checkProducts(f, Dense(a), a)
			checkMoments(f, Dense(a), a)
		}
	})
}

func TestSparseProducts(t *testing.T) {
	eachSet(t, func(_ *testing.T, f *fixture) {
		for _, shape := range shapes {
			a := f.dense(shape[0], shape[1], 0)
			view := compress(a, func(i, _ int) bool { return i%5 != 2 && f.IntN(4) > 0 })
			checkProducts(f, view, a)
			checkMoments(f, view, a)
		}
	})
}

func TestProductsOnSpecialValues(t *testing.T) {
	eachSet(t, func(_ *testing.T, f *fixture) {
		for _, special := range specials {
			for at := range 5 * 11 {
				a := f.dense(5, 11, 0)
				a.Data[at] = special
				checkProducts(f, Dense(a), a)
			}
		}
	})
}

func TestMulVecDotInEveryStorage(t *testing.T) {
	const n = 531
	eachSet(t, func(t *testing.T, f *fixture) {
		for _, c := range []struct {
			offsets              []int
			symmetric, converted bool
		}{
			{[]int{0}, true, true},
			{[]int{-23, -1, 0, 1, 23}, true, true},
			{[]int{-23, -1, 0, 1, 23}, false, true},
			{[]int{-9, -2}, false, true},
			{[]int{-525, -520, -510, 0, 510, 520, 525}, true, false},
		} {
			a := f.dense(n, n, 0)
			for i := 0; i < n && c.symmetric; i++ {
				for j := range i {
					a.Data[i*n+j] = a.Data[j*n+i]
				}
			}
			sparse := compress(a, func(i, j int) bool { return slices.Contains(c.offsets, j-i) && (i+j)%7 != 0 })
			prepared := sparse
			prepared.Prepare()
			if converted := prepared.diagonals != nil; converted != c.converted {
				t.Fatalf("offsets %v: stored by diagonals is %v", c.offsets, converted)
			}
			for _, view := range []Matrix{Dense(a), sparse, prepared} {
				p, got := f.vector(n), f.vector(n)
				want := plainMulVec(a, p, 0)
				f.near("pᵀAp", n, view.MulVecDot(got, p), plainDot(p, want))
				f.allNear("Ap", 5, got, want)
			}
		}
	})
}
