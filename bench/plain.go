package main

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt/sparse"
)

// multiply returns Ax, or Aᵀx if transposed, for the checks. It uses none of
// optlab's kernels.
func multiply(a mat.Matrix, transposed bool, x []float64) []float64 {
	op := a
	if transposed {
		op = a.T()
	}
	n, _ := op.Dims()
	product := make([]float64, n)
	csr, ok := a.(*sparse.CSR)
	if !ok {
		mat.NewVecDense(n, product).MulVec(op, mat.NewVecDense(len(x), x))
		return product
	}
	csr.DoNonZero(func(i, j int, v float64) {
		if transposed {
			i, j = j, i
		}
		product[i] += v * x[j]
	})
	return product
}

// eachEntry visits the entries of a dense or sparse matrix.
func eachEntry(a mat.Matrix, fn func(i, j int, v float64)) {
	if csr, ok := a.(*sparse.CSR); ok {
		csr.DoNonZero(fn)
		return
	}
	m, n := a.Dims()
	for k := range m * n {
		fn(k/n, k%n, a.At(k/n, k%n))
	}
}

// relativeError returns ‖got − want‖₂/‖want‖₂.
func relativeError(got, want []float64) float64 {
	return floats.Distance(got, want, 2) / floats.Norm(want, 2)
}

// arraysOf returns a dense or sparse matrix and a vector as peers.py loads them.
func arraysOf(a mat.Matrix, y []float64) map[string]any {
	m, n := a.Dims()
	arrays := map[string]any{"shape": []int64{int64(m), int64(n)}, "y": y}
	switch a := a.(type) {
	case *mat.Dense:
		arrays["data"] = a.RawMatrix().Data
	case *sparse.CSR:
		indptr, indices, data := a.Raw()
		narrow := make([]int32, len(indptr)) // else SciPy widens the indices too
		for i, v := range indptr {
			narrow[i] = int32(v)
		}
		arrays["indptr"], arrays["indices"], arrays["data"] = narrow, indices, data
	}
	return arrays
}
