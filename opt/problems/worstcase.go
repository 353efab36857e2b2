package problems

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
)

// WorstCase is Nesterov's hardest function for methods that only combine gradients,
//
//	f(x) = ½(x₁² + Σ (xᵢ − xᵢ₊₁)² + xₙ²) − x₁,
//
// from 0. Each gradient reaches one more variable, yet the minimiser xᵢ = 1 − i/(n+1)
// needs them all. Lipschitz is 4, the bound that serves for every n.
//
// See Nesterov, Introductory Lectures on Convex Optimization, section 2.1.2.
func WorstCase(n int) (Objective, error) {
	if n < 1 {
		return Objective{}, errorf("WorstCase needs at least one variable, not %d", n)
	}
	if err := checkSize("WorstCase", n, n); err != nil {
		return Objective{}, err
	}
	a, b, least := mat.NewSymDense(n, nil), make([]float64, n), make([]float64, n)
	for i := range n {
		if a.SetSym(i, i, 2); i > 0 {
			a.SetSym(i-1, i, -1)
		}
		least[i] = float64(n-i) / float64(n+1)
	}
	b[0] = 1
	o := quadratic(a, b, 2-2*math.Cos(math.Pi/float64(n+1)), 4)
	o.Name = fmt.Sprintf("Worst case, n = %d", n)
	o.leastAt(least)
	return o, nil
}
