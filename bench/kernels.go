package main

import (
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/optlab/optlab/datasets"
	"github.com/optlab/optlab/internal/numerics/lbfgs"
	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/sparse"
)

// kernel is the time of one call, and the work that it cannot avoid: either
// the bytes of its operands, read or written once, or its arithmetic.
type kernel struct {
	name         string
	elapsed      time.Duration
	bytes, flops float64
}

// kernelShares is the kernels with the machine's limits, all measured on all cores.
type kernelShares struct {
	bandwidth, peak float64 // bytes and floating-point operations a second
	kernels         []kernel
	rounds          int
}

func measureKernels(rounds int) *kernelShares {
	k := &kernelShares{rounds: 3 * rounds}
	k.measureLimits()
	k.measureDense()
	k.measureSparse()
	k.measureQuasiNewton()
	return k
}

// fastest returns the least time of a call. before, if not nil, is not timed.
func (k *kernelShares) fastest(before, call func()) time.Duration {
	runtime.GC()
	best := time.Duration(math.MaxInt64)
	for range k.rounds {
		if before != nil {
			before()
		}
		start := time.Now()
		call()
		best = min(best, time.Since(start))
	}
	return best
}

func (k *kernelShares) streaming(name string, bytes int, call func()) {
	k.kernels = append(k.kernels, kernel{name: name, bytes: float64(bytes), elapsed: k.fastest(nil, call)})
}

func (k *kernelShares) computing(name string, flops float64, before, call func()) {
	k.kernels = append(k.kernels, kernel{name: name, flops: flops, elapsed: k.fastest(before, call)})
}

func (k *kernelShares) measureLimits() {
	const n = 1 << 25 // two vectors of 256 MB are beyond any cache
	x, y := slices.Repeat([]float64{1}, n), slices.Repeat([]float64{1}, n)
	k.bandwidth = 2 * 8 * n / k.fastest(nil, func() { simd.Dot(x, y) }).Seconds()

	var flops float64
	elapsed := k.fastest(nil, func() { flops = simd.Burn() })
	k.peak = flops / elapsed.Seconds()
}

func (k *kernelShares) measureDense() {
	const m, n, order = 200_000, 100, 2000
	a := general(m, n)
	x, w, grad := simd.Dense(a), gaussian(n), make([]float64, n)
	labels, weights, product := slices.Repeat([]float64{1, -1}, m/2), gaussian(m), make([]float64, n*n)
	k.streaming("Logistic value and gradient, 200,000 × 100", 8*m*(n+1), func() { x.Logistic(grad, w, 0, labels, nil, nil) })
	k.streaming("XᵀDXv, 200,000 × 100", 8*m*(n+1), func() { x.NormalMulVec(grad, w, 0, weights) })

	wide := simd.Dense(general(m/10, 10*n))
	v, dst := gaussian(10*n), make([]float64, 10*n)
	k.streaming("XᵀXv, 20,000 × 1,000", 8*m*n, func() { wide.NormalMulVec(dst, v, 0, nil) })

	k.computing("XᵀX, 200,000 × 100", m*n*(n+1), nil, func() { simd.Gram(product, a, nil) })
	k.computing("XᵀDX, 200,000 × 100", m*n*(n+1), nil, func() { simd.Gram(product, a, weights) })
	spd, u := definite(order).RawMatrix().Data, make([]float64, order*order)
	k.computing("Cholesky, n = 2,000", order*order*order/3.0, func() { copy(u, spd) }, func() { simd.Cholesky(u, order) })
}

func viewOf(a *sparse.CSR) simd.Matrix {
	rows, cols := a.Dims()
	indptr, indices, data := a.Raw()
	return simd.Sparse(rows, cols, indptr, indices, data)
}

func (k *kernelShares) measureSparse() {
	const m, n, perRow, side = 200_000, 50_000, 50, 500
	x := viewOf(opt.Must(datasets.Classification(datasets.Design{Rows: m, Features: n, PerRow: perRow})).X.(*sparse.CSR))
	w, grad, labels := gaussian(n), make([]float64, n), slices.Repeat([]float64{1, -1}, m/2)
	k.streaming("Logistic value and gradient, sparse 200,000 × 50,000", m*(12*perRow+16), func() {
		x.Logistic(grad, w, 0, labels, nil, nil)
	})

	grid := viewOf(gridLaplacian(side, 2))
	grid.Prepare()
	p, ap, sum, r := gaussian(side*side), make([]float64, side*side), make([]float64, side*side), make([]float64, side*side)
	k.streaming("Ap and pᵀAp, 500 × 500 grid", 8*side*side*(3+2), func() { grid.MulVecDot(ap, p) }) // three distinct diagonals
	k.streaming("CG's step, n = 250,000", 8*side*side*(4+2), func() { simd.CGStep(sum, r, 0.5, p, ap) })
}

func (k *kernelShares) measureQuasiNewton() {
	const n, memory, order = 1_000_000, 10, 1000
	pairs := slices.Collect(slices.Chunk(gaussian(2*memory*n), n))
	g, d := gaussian(n), make([]float64, n)
	past := &lbfgs.History{S: pairs[:memory], Y: pairs[memory:], Rho: slices.Repeat([]float64{1.0 / n}, memory), Alpha: make([]float64, memory)}
	k.streaming("L-BFGS recursion, n = 1,000,000, memory 10", 8*n*(4*memory+2), func() { // each loop reads every pair
		lbfgs.TwoLoop(d, g, past, 1, nil)
	})
	h := definite(order).RawMatrix().Data
	k.streaming("BFGS update and product, n = 1,000", 8*order*(order+1), func() {
		simd.SymUpdateMulVec(d[:order], h, pairs[0][:order], pairs[1][:order], g[:order])
	})
}
