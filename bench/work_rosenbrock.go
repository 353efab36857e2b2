package main

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/optlab/optlab/opt"
)

// rosenbrock is the extended Rosenbrock function of Moré, Garbow and Hillstrom.
func rosenbrock(x []float64) (f float64) {
	for i := 0; i+1 < len(x); i += 2 {
		valley, along := x[i+1]-x[i]*x[i], 1-x[i]
		f += 100*valley*valley + along*along
	}
	return f
}

func rosenbrockGrad(grad, x []float64) {
	for i := 0; i+1 < len(x); i += 2 {
		valley := x[i+1] - x[i]*x[i]
		grad[i], grad[i+1] = -400*x[i]*valley-2*(1-x[i]), 200*valley
	}
}

func limitedMemory(divisor int) (*work, error) {
	const memory = 10
	n := 1_000_000 / divisor
	w := rosenbrockWork(n, opt.LBFGS{Memory: memory}, func(search optimize.Linesearcher) optimize.Method {
		return &optimize.LBFGS{Store: memory, Linesearcher: search}
	})
	w.arrays = arraysOf(mat.NewDense(1, n, slices.Repeat([]float64{-1.2, 1}, n/2)), nil)
	w.peers = append(w.peers, peer{name: "liblbfgs", loosest: gradTol, task: "liblbfgs", library: "lbfgs", options: map[string]any{"memory": memory}})
	w.memory = uint64((2*memory + 10) * 8 * n)
	return w, nil
}

func gonumBFGS(search optimize.Linesearcher) optimize.Method {
	return &optimize.BFGS{Linesearcher: search}
}

func bfgs(divisor int) (*work, error) {
	w := rosenbrockWork(1000/divisor, opt.BFGS{}, gonumBFGS)
	w.batch = divisor
	return w, nil
}

func planarBFGS(int) (*work, error) {
	w := rosenbrockWork(2, opt.BFGS{}, gonumBFGS)
	w.batch = 2000 // long enough to take in the garbage collector's share
	return w, nil
}

// rosenbrockWork gives both libraries the same two functions and the standard start.
func rosenbrockWork(n int, ours opt.Method, theirs func(optimize.Linesearcher) optimize.Method) *work {
	start := slices.Repeat([]float64{-1.2, 1}, n/2)
	gonum := func(name string, search func() optimize.Linesearcher) peer {
		// gonum stops on ‖∇f‖∞. All n/2 pairs move alike, so nothing looser can pass sooner.
		loosest := gradTol / math.Sqrt(float64(n/2))
		return peer{name: name, loosest: loosest, solve: func(tol float64, limit time.Duration) (answer, error) {
			settings := &optimize.Settings{GradientThreshold: tol, Converger: optimize.NeverTerminate{}, Runtime: limit}
			r, err := optimize.Minimize(optimize.Problem{Func: rosenbrock, Grad: rosenbrockGrad}, start, settings, theirs(search()))
			if r == nil {
				return answer{}, err
			}
			if r.Status == optimize.RuntimeLimit {
				return answer{}, errTooSlow
			}
			return answer{x: r.X, iterations: r.MajorIterations - 1}, nil // the check judges a run that failed
		}}
	}
	return &work{
		size: "n = " + count(n),
		ours: func() (answer, error) {
			return answerOf(opt.Minimize(opt.Problem{Func: rosenbrock, Grad: rosenbrockGrad}, start, ours, opt.GradTol(gradTol)))
		},
		peers: []peer{
			gonum("gonum, Moré–Thuente search", func() optimize.Linesearcher { return &optimize.MoreThuente{} }),
			gonum("gonum, bisection search", func() optimize.Linesearcher { return &optimize.Bisection{} }),
		},
		errorOf: func(x []float64) float64 {
			grad := make([]float64, n)
			rosenbrockGrad(grad, x)
			return floats.Norm(grad, 2)
		},
		tolerance: gradTol,
	}
}
