package main

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/sparse"
)

const (
	residualTol = 1e-8  // on ‖b − Ax‖₂/‖b‖₂
	productTol  = 1e-12 // on the relative error of a product with a random vector
)

// gaussian returns n seeded standard normal numbers.
func gaussian(n int) []float64 {
	rng, x := rand.New(rand.NewPCG(1, uint64(n))), make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

// gridLaplacian returns the Laplacian of a grid with side points in each dimension.
func gridLaplacian(side, dimensions int) *sparse.CSR {
	var is, js []int
	var vs []float64
	n := int(math.Pow(float64(side), float64(dimensions)))
	for i := range n {
		is, js, vs = append(is, i), append(js, i), append(vs, float64(2*dimensions))
		for stride := 1; stride < n; stride *= side {
			if j := i - stride; i/stride%side > 0 {
				is, js, vs = append(is, i, j), append(js, j, i), append(vs, -1, -1)
			}
		}
	}
	return opt.Must(sparse.FromTriplets(n, n, is, js, vs))
}

func poisson(divisor int) (*work, error) {
	side := int(500 / math.Sqrt(float64(divisor)))
	a, b := gridLaplacian(side, 2), gaussian(side*side)
	w := &work{
		size:      fmt.Sprintf("%d × %d", side, side),
		arrays:    arraysOf(a, b),
		ours:      func() (answer, error) { return answerOf(opt.SolveCG(a, b, opt.ResidualTol(residualTol))) },
		errorOf:   func(x []float64) float64 { return relativeError(multiply(a, false, x), b) },
		tolerance: residualTol,
	}
	for _, storage := range []string{"csr", "dia"} {
		w.peers = append(w.peers, peer{
			name: "SciPy cg, " + storage, loosest: residualTol,
			task: "conjugate_gradient", options: map[string]any{"storage": storage},
		})
	}
	return w, nil
}

func answerOf(t *opt.Trace, err error) (answer, error) {
	if err != nil {
		return answer{}, err
	}
	return answer{x: t.X, iterations: len(t.Steps) - 1}, nil
}

// definite returns a dense symmetric positive definite matrix.
func definite(n int) *mat.Dense {
	a := gaussian(n * n)
	for i := range n {
		a[i*n+i] = 3 * math.Sqrt(float64(n)) // the rest has a spectral radius near 2√n
		for j := range i {
			a[i*n+j] = a[j*n+i]
		}
	}
	return mat.NewDense(n, n, a)
}

func cholesky(divisor int) (*work, error) {
	n := 2000 / divisor
	a, u, probe := definite(n), make([]float64, n*n), gaussian(n)
	return &work{
		size:   "n = " + count(n),
		arrays: arraysOf(a, nil),
		before: func() { copy(u, a.RawMatrix().Data) },
		ours: func() (answer, error) {
			if !simd.Cholesky(u, n) {
				return answer{}, errors.New("a positive definite matrix was refused")
			}
			return answer{x: u}, nil
		},
		peers: []peer{
			{name: "OpenBLAS dpotrf, lower", task: "cholesky", options: map[string]any{"lower": true}},
			{name: "OpenBLAS dpotrf, upper", task: "cholesky", options: map[string]any{"lower": false}},
		},
		errorOf: func(x []float64) float64 {
			factor := mat.NewTriDense(n, mat.Upper, x)
			return relativeError(multiply(factor, true, multiply(factor, false, probe)), multiply(a, false, probe))
		},
		tolerance: productTol,
	}, nil
}

func general(rows, cols int) blas64.General {
	return blas64.General{Rows: rows, Cols: cols, Stride: cols, Data: gaussian(rows * cols)}
}

func gram(divisor int) (*work, error) {
	m, n := 200_000/divisor, 100
	x, probe := mat.NewDense(m, n, gaussian(m*n)), gaussian(n)
	want := multiply(x, true, multiply(x, false, probe))
	return &work{
		size:   count(m) + " × " + count(n),
		arrays: arraysOf(x, nil),
		ours: func() (answer, error) {
			product := make([]float64, n*n)
			simd.Gram(product, x.RawMatrix(), nil)
			return answer{x: product}, nil
		},
		peers: []peer{
			{name: "OpenBLAS by NumPy's X.T @ X", task: "gram", options: map[string]any{"routine": "matmul"}},
			{name: "OpenBLAS dsyrk, lower", task: "gram", options: map[string]any{"routine": "dsyrk", "lower": true}},
			{name: "OpenBLAS dsyrk, upper", task: "gram", options: map[string]any{"routine": "dsyrk"}},
			{name: "OpenBLAS dgemm", task: "gram", options: map[string]any{"routine": "dgemm"}},
		},
		errorOf:   func(g []float64) float64 { return relativeError(multiply(mat.NewSymDense(n, g), false, probe), want) },
		tolerance: productTol,
	}, nil
}
