package main

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/optlab/optlab/datasets"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/models"
)

const (
	lambda      = 1e-4
	gradTol     = 1e-6 // on ‖∇f‖₂
	correlation = 0.9  // of neighbouring columns of dense data
)

func denseLogistic(divisor int) (*work, error) {
	design := datasets.Design{Rows: 200_000 / divisor, Features: 100, Correlation: correlation, Seed: 1}
	w, err := logistic(design, "newton-cholesky", "newton-cg", "lbfgs")
	if err == nil {
		w.memory = uint64(8*design.Rows*design.Features) / 2 // too little for a copy of X
	}
	return w, err
}

// sparseLogistic leaves out newton-cholesky, whose Hessian would take 20 GB.
func sparseLogistic(divisor int) (*work, error) {
	design := datasets.Design{Rows: 200_000 / divisor, Features: 50_000 / divisor, PerRow: 50, Seed: 1}
	return logistic(design, "lbfgs", "newton-cg")
}

func logistic(design datasets.Design, solvers ...string) (*work, error) {
	d, err := datasets.Classification(design)
	if err != nil {
		return nil, err
	}
	w := modelWork(d, models.Logistic, fitByDefault, func(z, y float64) float64 { return 1/(1+math.Exp(-z)) - y })
	add := func(name string, loosest float64, solver string, more map[string]any) {
		options := map[string]any{"penalty": lambda, "solver": solver}
		maps.Copy(options, more)
		w.peers = append(w.peers, peer{
			name: "scikit-learn " + name, loosest: loosest,
			task: "logistic", options: options,
		})
	}
	for _, solver := range solvers {
		w.peers = append(w.peers, logisticPeer(solver))
	}
	// liblinear penalises the intercept. The scaling weakens that enough to pass the check.
	add("liblinear", 1.6e-2, "liblinear", map[string]any{"intercept_scaling": 10})
	add("liblinear, dual", 1e-1, "liblinear", map[string]any{"intercept_scaling": 10, "dual": true})
	add("sag", 1e-2, "sag", nil)
	add("saga", 1e-2, "saga", nil)
	return w, nil
}

func ridge(divisor int) (*work, error) {
	d, err := datasets.Regression(datasets.Design{Rows: 20_000 / divisor, Features: 1000, Correlation: correlation, Seed: 1}, 1)
	if err != nil {
		return nil, err
	}
	w := modelWork(d, models.Ridge, solveByCG, func(z, y float64) float64 { return z - y })
	// sparse_cg's tolerance is relative to the gradient at w = 0, b = ȳ.
	_, n := d.X.Dims()
	firstGradient := w.errorOf(append(make([]float64, n), stat.Mean(d.Y, nil)))
	w.peers = []peer{{
		name: "scikit-learn sparse_cg", loosest: gradTol / firstGradient, task: "ridge",
		options: map[string]any{"penalty": lambda, "solver": "sparse_cg"},
	}}
	return w, nil
}

func fitByDefault(model *models.Model) (answer, error) {
	fit, err := model.Fit(nil, opt.GradTol(gradTol))
	if err != nil {
		return answer{}, err
	}
	return answer{x: append(fit.Weights, fit.Intercept), iterations: fit.Trace.Iterations()}, nil
}

// solveByCG solves the normal equations of a ridge model without forming them.
// Fit is faster on these data, but only because it factors the Hessian.
func solveByCG(model *models.Model) (answer, error) {
	p, zero, b := model.Problem(), model.Start(), model.Start()
	p.Grad(b, zero)
	floats.Scale(-1, b)
	trace, err := opt.SolveCGFunc(func(dst, v []float64) { p.HessVec(dst, zero, v) }, b, opt.GradTol(gradTol))
	if err != nil {
		return answer{}, err
	}
	return answer{x: trace.X, iterations: trace.Iterations()}, nil
}

type modelMaker = func(mat.Matrix, []float64, float64, ...models.Option) (*models.Model, error)

// modelWork is the fit of a linear model whose loss has the derivative slope in
// the prediction z. An answer is the weights and then the intercept.
func modelWork(d *datasets.Dataset, build modelMaker, solve func(*models.Model) (answer, error), slope func(z, y float64) float64) *work {
	m, n := d.X.Dims()
	return &work{
		size:   count(m) + " × " + count(n),
		arrays: arraysOf(d.X, d.Y),
		ours: func() (answer, error) {
			model, err := build(d.X, d.Y, lambda)
			if err != nil {
				return answer{}, err
			}
			return solve(model)
		},
		tolerance: gradTol,
		errorOf: func(x []float64) float64 {
			u := multiply(d.X, false, x[:n])
			for i, z := range u {
				u[i] = slope(z+x[n], d.Y[i]) / float64(m)
			}
			grad := multiply(d.X, true, u)
			floats.AddScaled(grad, lambda, x[:n])
			return math.Hypot(floats.Norm(grad, 2), floats.Sum(u))
		},
	}
}

// softmax has labels that are drawn from the model itself. An answer is each class's
// weights, and then the intercepts.
func softmax(divisor int) (*work, error) {
	const n, classes = 50, 10
	m := 50_000 / divisor
	x, y := mat.NewDense(m, n, gaussian(m*n)), make([]float64, m)
	// chances returns the probability of each class for row i.
	chances := func(w []float64, i int) []float64 {
		p := slices.Clone(w[n*classes:])
		for k := range p {
			p[k] += floats.Dot(x.RawRowView(i), w[k*n:][:n])
		}
		total := floats.LogSumExp(p)
		for k, z := range p {
			p[k] = math.Exp(z - total)
		}
		return p
	}
	truth, rng := gaussian((n+1)*classes), rand.New(rand.NewPCG(1, 1))
	floats.Scale(0.3, truth)
	for i := range y {
		p := chances(truth, i)
		k, _ := slices.BinarySearch(floats.CumSum(p, p)[:classes-1], rng.Float64())
		y[i] = float64(k)
	}
	w := &work{
		size:   fmt.Sprintf("%s × %d, %d classes", count(m), n, classes),
		arrays: arraysOf(x, y),
		ours: func() (answer, error) {
			model, err := models.Softmax(x, y, lambda)
			if err != nil {
				return answer{}, err
			}
			fit, err := model.Fit(nil, opt.GradTol(gradTol))
			if err != nil {
				return answer{}, err
			}
			return answerOf(fit.Trace, nil)
		},
		tolerance: gradTol,
		errorOf: func(w []float64) float64 {
			grad := make([]float64, len(w))
			floats.ScaleTo(grad[:n*classes], lambda, w[:n*classes])
			for i, label := range y {
				p := chances(w, i)
				p[int(label)]--
				for k, slope := range p {
					floats.AddScaled(grad[k*n:][:n], slope/float64(m), x.RawRowView(i))
					grad[n*classes+k] += slope / float64(m)
				}
			}
			return floats.Norm(grad, 2)
		},
	}
	for _, solver := range []string{"lbfgs", "newton-cg", "newton-cholesky"} {
		w.peers = append(w.peers, logisticPeer(solver))
	}
	return w, nil
}

// logisticPeer is one of the solvers that scikit-learn has for any number of classes.
func logisticPeer(solver string) peer {
	loosest := gradTol // a test on ‖∇f‖∞, so nothing looser can pass sooner
	if solver == "newton-cholesky" {
		loosest = 100 * gradTol // it also tests the last step's decrement, which can cost a step
	}
	return peer{
		name: "scikit-learn " + solver, loosest: loosest,
		task: "logistic", options: map[string]any{"penalty": lambda, "solver": solver}, openMP: true,
	}
}
