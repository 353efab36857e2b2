package main

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/formula"
)

// cosineTol bounds the cosine between r and each column of the Jacobian.
const cosineTol = 1e-7

// fitWork is a fit by optlab's defaults, which go further than the check asks, and
// confirm the answer. plain gives the residuals and the Jacobian, for the check.
func fitWork(r opt.Residuals, start []float64, plain func(x []float64) ([]float64, mat.Matrix)) *work {
	return &work{
		size: count(r.M) + " × " + count(len(start)),
		ours: func() (answer, error) {
			t, err := opt.LeastSquares(r, start, nil)
			if err == nil && !t.Converged() {
				err = fmt.Errorf("the fit did not converge: %v", t.Status)
			}
			return answerOf(t, err)
		},
		tolerance: cosineTol,
		errorOf: func(x []float64) (cosine float64) {
			residuals, jac := plain(x)
			squares := make([]float64, len(x))
			eachEntry(jac, func(_, j int, v float64) { squares[j] += v * v })
			for j, g := range multiply(jac, true, residuals) {
				cosine = max(cosine, math.Abs(g)/math.Sqrt(squares[j]))
			}
			return cosine / floats.Norm(residuals, 2)
		},
	}
}

// fitPeer is one of the tasks least_squares and minpack, on a model that both know.
func fitPeer(name, model string, options map[string]any) peer {
	options["model"] = model
	return peer{name: name, loosest: 1e-3, task: "least_squares", options: options}
}

func denseFitPeers(model string) []peer {
	minpack := fitPeer("cminpack lmder", model, map[string]any{})
	minpack.task, minpack.library, minpack.loosest = "minpack", "minpack", cosineTol // its test is the check
	return []peer{
		fitPeer("SciPy least_squares, trf", model, map[string]any{"method": "trf"}),
		fitPeer("SciPy least_squares, lm", model, map[string]any{"method": "lm"}),
		minpack,
	}
}

const peaksFormula = "b1*exp(-b2*t) + b3*exp(-((t-b4)/b5)^2) + b6*exp(-((t-b7)/b8)^2)"

// peaksAt is that formula, and writes its gradient.
func peaksAt(grad, b []float64, t float64) float64 {
	grad[0] = math.Exp(-b[1] * t)
	grad[1] = -t * b[0] * grad[0]
	for k := 2; k < 8; k += 3 {
		u := (t - b[k+1]) / b[k+2]
		grad[k] = math.Exp(-u * u)
		grad[k+1] = 2 * b[k] * grad[k] * u / b[k+2]
		grad[k+2] = grad[k+1] * u
	}
	return b[0]*grad[0] + b[2]*grad[2] + b[5]*grad[5]
}

func shortPeaks(int) (*work, error) {
	w, err := peaks(250)
	if err == nil {
		w.batch = 200
	}
	return w, err
}

func tallPeaks(divisor int) (*work, error) { return peaks(400_000 / divisor) }

// peaks is a decay and two Gaussians. optlab has only the formula, and the peers
// have a hand-written Jacobian.
func peaks(m int) (*work, error) {
	truth := []float64{100, 0.0105, 100, 67, 23, 72, 179, 18}
	start := []float64{96, 0.009, 103, 72, 19, 68, 174, 21}
	t, y := floats.Span(make([]float64, m), 1, 250), gaussian(m)
	for i := range y {
		y[i] = 2.5*y[i] + peaksAt(make([]float64, len(truth)), truth, t[i])
	}
	f, err := formula.Parse(peaksFormula)
	if err != nil {
		return nil, err
	}
	r, err := f.Residuals(map[string][]float64{"t": t}, y)
	if err != nil {
		return nil, err
	}
	w := fitWork(r, start, func(x []float64) ([]float64, mat.Matrix) {
		residuals, jac := make([]float64, m), mat.NewDense(m, len(x), nil)
		for i := range residuals {
			residuals[i] = peaksAt(jac.RawRowView(i), x, t[i]) - y[i]
		}
		return residuals, jac
	})
	w.arrays, w.peers = arraysOf(mat.NewDense(m, 1, t), y), denseFitPeers("peaks")
	w.arrays["start"] = start
	return w, nil
}

// saturating is r = tanh(Ap) − y.
func saturating(divisor int) (*work, error) {
	root := math.Sqrt(float64(divisor))
	m, n := int(5000/root), int(350/root)
	a, y := mat.NewDense(m, n, gaussian(m*n)), gaussian(m)
	a.Scale(1/math.Sqrt(float64(n)), a)
	for i, z := range multiply(a, false, gaussian(n)) {
		y[i] = 0.05*y[i] + math.Tanh(z)
	}
	r := opt.Residuals{
		M: m,
		Func: func(r, p []float64) {
			for i := range r {
				r[i] = math.Tanh(floats.Dot(a.RawRowView(i), p)) - y[i]
			}
		},
		Jac: func(jac *mat.Dense, p []float64) {
			for i := range m {
				t := math.Tanh(floats.Dot(a.RawRowView(i), p))
				floats.ScaleTo(jac.RawRowView(i), 1-t*t, a.RawRowView(i))
			}
		},
	}
	start := make([]float64, n)
	w := fitWork(r, start, func(x []float64) ([]float64, mat.Matrix) {
		residuals, jac := make([]float64, m), mat.NewDense(m, n, nil)
		r.Func(residuals, x)
		r.Jac(jac, x)
		return residuals, jac
	})
	w.arrays = arraysOf(a, y)
	w.arrays["start"] = start
	w.peers = slices.Insert(denseFitPeers("saturating"), 0,
		fitPeer("SciPy least_squares, trf with LSMR", "saturating", map[string]any{"method": "trf", "tr_solver": "lsmr"}))
	return w, nil
}
