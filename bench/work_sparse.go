package main

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/linalg"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/sparse"
)

// smoother recovers a smooth signal x from noisy readings of x + x³/10. Its residuals
// are Ax − y, with x³/10 added to the first n. A is the identity on top of weighted
// second differences.
func smoother(divisor int) (*work, error) {
	const weight = 10
	n := 20_000 / divisor
	var is, js []int
	var vs []float64
	y := append(gaussian(n), make([]float64, n)...)
	for i := range n {
		signal := 2 * math.Sin(float64(i)/100)
		y[i] = 0.2*y[i] + signal + signal*signal*signal/10
		is, js = append(is, i, n+i, n+i, n+i), append(js, i, max(i-1, 0), i, min(i+1, n-1))
		vs = append(vs, 1, weight, -2*weight, weight)
	}
	a, jac := opt.Must(sparse.FromTriplets(2*n, n, is, js, vs)), opt.Must(sparse.FromTriplets(2*n, n, is, js, vs))
	r := opt.Residuals{
		M: 2 * n,
		Func: func(r, x []float64) {
			for i, v := range x {
				r[i], r[n+i] = v+v*v*v/10-y[i], weight*(x[max(i-1, 0)]-2*v+x[min(i+1, n-1)])
			}
		},
		SparseJac: func(x []float64) *sparse.CSR {
			_, _, data := jac.Raw()
			for i, v := range x {
				data[i] = 1 + 0.3*v*v
			}
			return jac
		},
	}
	start := make([]float64, n)
	w := fitWork(r, start, func(x []float64) ([]float64, mat.Matrix) {
		residuals := make([]float64, r.M)
		r.Func(residuals, x)
		return residuals, r.SparseJac(x)
	})
	w.arrays, w.memory = arraysOf(a, y), 200e6
	w.arrays["start"] = start
	w.peers = []peer{
		fitPeer("SciPy least_squares, trf with tight LSMR", "smoother", map[string]any{"tr_options": map[string]any{"atol": 1e-10, "btol": 1e-10}}),
		fitPeer("SciPy least_squares, trf with LSMR", "smoother", map[string]any{}),
	}
	return w, nil
}

// obstacle is a membrane that sags onto a dome: the least ½xᵀAx − bᵀx with x ≥ lower,
// where A is the five-point Laplacian.
func obstacle(divisor int) (*work, error) {
	side := int(120 / math.Sqrt(float64(divisor)))
	n, h := side*side, 1/float64(side+1)
	a, b, lower, start := gridLaplacian(side, 2), slices.Repeat([]float64{-8 * h * h}, n), make([]float64, n), make([]float64, n)
	for i := range lower {
		u, v := float64(i%side+1)*h-0.5, float64(i/side+1)*h-0.5
		lower[i] = 0.1 - 4*(u*u+v*v)
		start[i] = max(lower[i], 0)
	}
	p := opt.Problem{Lower: lower, FuncGrad: func(grad, x []float64) float64 {
		a.MulVec(grad, x)
		f := floats.Dot(grad, x)/2 - floats.Dot(b, x)
		floats.Sub(grad, b)
		return f
	}}
	w := &work{
		size:      fmt.Sprintf("%d × %d", side, side),
		arrays:    arraysOf(a, b),
		ours:      func() (answer, error) { return answerOf(opt.Minimize(p, start, opt.LBFGS{}, opt.GradTol(obstacleTol))) },
		peers:     []peer{{name: "SciPy L-BFGS-B", loosest: obstacleTol / 4, task: "obstacle", options: map[string]any{}}},
		tolerance: obstacleTol,
		errorOf: func(x []float64) float64 {
			step := multiply(a, false, x)
			for i := range step {
				step[i] = min(step[i]-b[i], x[i]-lower[i])
			}
			return floats.Norm(step, 2)
		},
	}
	w.arrays["lower"], w.arrays["start"] = lower, start
	return w, nil
}

// obstacleTol bounds the norm of the projected gradient.
const obstacleTol = 1e-5

// newtonStep is the solve of Newton's method with a sparse Hessian: the ordering, the
// factorisation and the substitutions.
func newtonStep(divisor int) (*work, error) {
	side := int(30 / math.Cbrt(float64(divisor)))
	a := gridLaplacian(side, 3)
	b := gaussian(side * side * side)
	return &work{
		size:   fmt.Sprintf("%d × %d × %d", side, side, side),
		arrays: arraysOf(a, b),
		ours: func() (answer, error) {
			h, err := linalg.Wrap(a, nil)
			if err != nil {
				return answer{}, err
			}
			if !h.Factor(nil, nil) {
				return answer{}, errors.New("a positive definite matrix was refused")
			}
			x := slices.Clone(b)
			h.Solve(x)
			return answer{x: x}, nil
		},
		peers:     []peer{{name: "CHOLMOD", task: "cholmod", library: "cholmod", options: map[string]any{}, openMP: true}},
		errorOf:   func(x []float64) float64 { return relativeError(multiply(a, false, x), b) },
		tolerance: residualTol,
	}, nil
}
