package problems

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt"
)

// Banded is the smoothing of a signal of n samples,
//
//	f(x) = ½‖x‖² − cᵀx + Σ √(1 + (xᵢ − xⱼ)²),
//
// summed over the pairs with 0 < j − i ≤ k, from 0. c puts the minimiser at a
// known random point. The Hessian is a *mat.SymBandDense with k diagonals above
// the main one, so the cost of a Newton step grows as nk².
func Banded(n, k int, seed uint64) (Objective, error) {
	name := fmt.Sprintf("Banded, n = %d, k = %d", n, k)
	if err := checkSize(name, n, k); err != nil {
		return Objective{}, err
	}
	if k >= n {
		return Objective{}, errorf("%s: the bandwidth k must be below n", name)
	}
	var pairs coupling
	for i := range n {
		for j := i + 1; j <= min(i+k, n-1); j++ {
			pairs = append(pairs, [2]int32{int32(i), int32(j)})
		}
	}
	return pairs.objective(name, n, 2*k, seed, func(x []float64) mat.Matrix {
		band := make([]float64, n*(k+1))
		pairs.hessian(x, func(i, j int, v float64) { band[i*(k+1)+j-i] += v })
		return mat.NewSymBandDense(n, k, band)
	}), nil
}

// Grid is [Banded] for an image of k × k pixels: the pairs are neighbours in a
// row or a column. The Hessian is a *sparse.CSR with the pattern of [Poisson].
func Grid(k int, seed uint64) (Objective, error) {
	name := fmt.Sprintf("Grid, %d × %[1]d", k)
	pairs, hessian, err := gridCoupling(name, k)
	if err != nil {
		return Objective{}, err
	}
	return pairs.objective(name, k*k, gridNeighbours, seed, hessian), nil
}

const gridNeighbours = 4

// gridCoupling returns the pairs of neighbours among k × k pixels, and their Hessian.
func gridCoupling(name string, k int) (coupling, func(x []float64) mat.Matrix, error) {
	if err := checkSize(name, k, k, gridNeighbours+1); err != nil {
		return nil, nil, err
	}
	var pairs coupling
	opt.Must(Poisson(k)).DoNonZero(func(i, j int, _ float64) {
		if i < j {
			pairs = append(pairs, [2]int32{int32(i), int32(j)})
		}
	})
	return pairs, func(x []float64) mat.Matrix {
		h := opt.Must(Poisson(k))
		indptr, indices, data := h.Raw()
		clear(data)
		entry := func(i, j int) *float64 {
			at := indptr[i]
			for int(indices[at]) != j {
				at++
			}
			return &data[at]
		}
		pairs.hessian(x, func(i, j int, v float64) {
			*entry(i, j) += v
			*entry(j, i) = *entry(i, j)
		})
		return h
	}, nil
}

// coupling is ½‖x‖² + Σ √(1 + (xᵢ − xⱼ)²) over its pairs i < j.
type coupling [][2]int32

func (c coupling) objective(name string, n, neighbours int, seed uint64, hessian func([]float64) mat.Matrix) Objective {
	return c.withCurvature(tilted(name, normals(newRand(seed), n, 1), c.eval), neighbours, hessian)
}

// withCurvature completes an objective that is the coupling plus an affine function.
func (c coupling) withCurvature(o Objective, neighbours int, hessian func([]float64) mat.Matrix) Objective {
	o.setStructure(hessian, c.times)
	o.HessDiag = func(diag, x []float64) {
		clear(diag)
		c.hessian(x, func(i, j int, v float64) {
			if i == j {
				diag[i] += v
			}
		})
	}
	o.StrongConvexity, o.Lipschitz = 1, float64(1+2*neighbours) // by Gershgorin's discs
	return o
}

func (c coupling) eval(grad, x []float64) float64 {
	copy(grad, x)
	terms := make([]float64, len(x))
	for _, p := range c {
		d := x[p[0]] - x[p[1]]
		root := math.Sqrt(1 + d*d)
		if terms[p[0]] += root; grad != nil {
			grad[p[0]] += d / root
			grad[p[1]] -= d / root
		}
	}
	return simd.Dot(x, x)/2 + pairwiseSum(terms)
}

// hessian calls add with each contribution to the upper triangle.
func (c coupling) hessian(x []float64, add func(i, j int, v float64)) {
	for i := range x {
		add(i, i, 1)
	}
	for _, p := range c {
		i, j := int(p[0]), int(p[1])
		w := rootCurvature(x[i] - x[j])
		add(i, i, w)
		add(j, j, w)
		add(i, j, -w)
	}
}

func (c coupling) times(dst, x, v []float64) {
	copy(dst, v)
	for _, p := range c {
		pull := rootCurvature(x[p[0]]-x[p[1]]) * (v[p[0]] - v[p[1]])
		dst[p[0]] += pull
		dst[p[1]] -= pull
	}
}

// rootCurvature is the second derivative of √(1 + x²).
func rootCurvature(x float64) float64 { return 1 / ((1 + x*x) * math.Sqrt(1+x*x)) }

// tilted returns g(x) − cᵀx for a convex g, from 0. With c = ∇g(minimizer), the
// gradient vanishes there.
func tilted(name string, minimizer []float64, g func(grad, x []float64) float64) Objective {
	c := make([]float64, len(minimizer))
	g(c, minimizer)
	o := newObjective(name, make([]float64, len(c)), func(grad, x []float64) float64 {
		f := g(grad, x) - simd.Dot(c, x)
		if grad != nil {
			simd.Axpy(-1, c, grad)
		}
		return f
	})
	o.Convex = true
	o.leastAt(minimizer)
	return o
}
