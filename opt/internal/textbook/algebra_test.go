package textbook_test

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// These functions return new values, so that a formula can be written as it is printed.

type vector = []float64

var dot = floats.Dot

func norm(v vector) float64 { return math.Sqrt(dot(v, v)) }

func times(c float64, v vector) vector { return floats.ScaleTo(make(vector, len(v)), c, v) }

func plus(a, b vector) vector { return floats.AddTo(make(vector, len(a)), a, b) }

func minus(a, b vector) vector { return plus(a, times(-1, b)) }

func column(v vector) *mat.VecDense { return mat.NewVecDense(len(v), v) }

func apply(a mat.Matrix, v vector) vector { return mat.Col(nil, 0, product(a, column(v))) }

func inverse(a mat.Matrix) *mat.Dense {
	var out mat.Dense
	if err := out.Inverse(a); err != nil {
		panic(err)
	}
	return &out
}

func solve(a mat.Matrix, b vector) vector { return apply(inverse(a), b) }

func product(factors ...mat.Matrix) *mat.Dense {
	var out mat.Dense
	out.Product(factors...)
	return &out
}

func sum(first mat.Matrix, rest ...mat.Matrix) *mat.Dense {
	out := mat.DenseCopyOf(first)
	for _, term := range rest {
		out.Add(out, term)
	}
	return out
}

// outer returns c·abᵀ.
func outer(c float64, a, b vector) *mat.Dense { return product(column(times(c, a)), column(b).T()) }

func diagonal(v vector) mat.Matrix { return mat.NewDiagDense(len(v), v) }

// identity returns c·I.
func identity(n int, c float64) mat.Matrix {
	v := make(vector, n)
	floats.AddConst(c, v)
	return diagonal(v)
}

// absDiagonal returns the sizes of the entries on a's diagonal.
func absDiagonal(a mat.Matrix) vector {
	n, _ := a.Dims()
	v := make(vector, n)
	for i := range v {
		v[i] = math.Abs(a.At(i, i))
	}
	return v
}

func leastEigenvalue(a mat.Symmetric) float64 {
	var eigen mat.EigenSym
	if !eigen.Factorize(a, false) {
		panic("no eigenvalues")
	}
	return eigen.Values(nil)[0]
}
