package main

// row is one comparison.
type row struct {
	name, title string
	target      float64 // the least speed-up over the fastest peer, at full size
	oneSize     bool
	// build makes the work with its rows or variables divided by divisor.
	build func(divisor int) (*work, error)
}

// The smallest runs come first: a heap left large by other rows would spare them
// garbage collections.
var rows = []row{
	{name: "bfgs-2d", title: "BFGS, Rosenbrock", target: 5, oneSize: true, build: planarBFGS},
	{name: "fit-short", title: "Decay and two peaks, as a formula", target: 3, oneSize: true, build: shortPeaks},
	{name: "bfgs", title: "BFGS, Rosenbrock", target: 3, build: bfgs},
	{name: "obstacle", title: "L-BFGS with bounds, obstacle", target: 2.5, build: obstacle},
	{name: "fit-sparse", title: "Smoother, sparse Jacobian", target: 3, build: smoother},
	{name: "fit-wide", title: "Fit of tanh(Ap), with a Jacobian", target: 3, build: saturating},
	{name: "fit-tall", title: "Decay and two peaks, as a formula", target: 3, build: tallPeaks},
	{name: "newton-3d", title: "Sparse Newton step, grid", target: 1, build: newtonStep},
	{name: "softmax", title: "Softmax", target: 2, build: softmax},
	{name: "lbfgs", title: "L-BFGS, Rosenbrock", target: 3, build: limitedMemory},
	{name: "logistic-dense", title: "Logistic, dense", target: 2, build: denseLogistic},
	{name: "logistic-sparse", title: "Logistic, sparse", target: 2, build: sparseLogistic},
	{name: "ridge", title: "Ridge by CG", target: 1.5, build: ridge},
	{name: "poisson", title: "CG, Poisson grid", target: 3, build: poisson},
	{name: "cholesky", title: "Cholesky", target: 1 / 1.5, build: cholesky},
	{name: "gram", title: "XᵀX", target: 1 / 1.5, build: gram},
}
