package dense_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt/models/internal/dense"
)

func goOn() {}

func columnsOf(a mat.Matrix) (columns [][]float64) {
	_, n := a.Dims()
	for j := range n {
		columns = append(columns, mat.Col(nil, j, a))
	}
	return columns
}

// checkFactor wants RᵀR = AᵀA, for the first rank rows of the triangle in r.
func checkFactor(t *testing.T, name string, r [][]float64, order []int, rank int, gram *mat.SymDense) {
	t.Helper()
	for k := range r {
		for l := k; l < len(r); l++ {
			rows := min(k+1, rank)
			if got, want := floats.Dot(r[k][:rows], r[l][:rows]), gram.At(order[k], order[l]); math.Abs(got-want) > 1e-12*gram.Trace() {
				t.Fatalf("%s: entry (%d, %d) of RᵀR is %g; want %g", name, k, l, got, want)
			}
		}
	}
}

func TestFactorisations(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	random := func(m, n int) *mat.Dense {
		a := mat.NewDense(m, n, nil)
		a.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, a)
		return a
	}
	for _, shape := range [][3]int{{1, 1, 1}, {1, 4, 1}, {5, 1, 1}, {9, 6, 6}, {9, 6, 3}, {7, 20, 7}, {7, 20, 4}, {400, 300, 270}} {
		m, n, rank := shape[0], shape[1], shape[2]
		var a mat.Dense
		var gram mat.SymDense
		a.Mul(random(m, rank), random(rank, n))
		gram.SymOuterK(1, a.T())

		r := columnsOf(&a)
		order, got := dense.PivotedQR(r, 1e-8, goOn)
		checkFactor(t, "PivotedQR", r, order, got, &gram)
		r, order, byCholesky := dense.PivotedCholesky(mat.DenseCopyOf(&gram).RawMatrix().Data, n, 1e-6, goOn)
		checkFactor(t, "PivotedCholesky", r, order, byCholesky, &gram)
		if got != rank || byCholesky != rank {
			t.Errorf("%v: ranks %d and %d", shape, got, byCholesky)
		}
		for j := range order {
			order[j] = j
		}
		r = columnsOf(&a)
		checkFactor(t, "QR", r, order, len(dense.QR(r, goOn)), &gram)

		basis := columnsOf(&a)[:rank]
		dense.Orthonormalize(basis, goOn)
		for _, column := range columnsOf(&a) {
			length := floats.Norm(column, 2)
			for _, q := range basis {
				floats.AddScaled(column, -floats.Dot(q, column), q)
			}
			if left := floats.Norm(column, 2); left > 1e-9*length {
				t.Fatalf("%v: the basis leaves %g of a column", shape, left/length)
			}
		}
	}
}
