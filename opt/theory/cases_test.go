package theory_test

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt/theory"
)

func ExampleCases() {
	slope := func(x float64) float64 { return x + 2 } // of x², and right only at 2
	var c theory.Cases
	for _, x := range []float64{2, 3, -1} {
		c.Near(slope(x), 2*x, 1e-12, "slope(%g)", x)
	}
	c.Exercise("Exercise 1", "Use the power rule.")
	// Output: Exercise 1: not yet. slope(3) is 5, but should be 6. Use the power rule.
}

func ExampleCases_Near() {
	a := mat.NewDense(2, 2, []float64{1, 2, 3, 4})
	for _, pair := range [][2]any{
		{3, 3.0}, {a, a}, {a.T(), a}, {(*mat.SymDense)(nil), a}, {mat.NewDense(1, 4, []float64{1, 2, 3, 4}), a},
		{1 + 1e-9, 1}, {math.NaN(), 1}, {[]float64{1}, []float64{1, 2}}, {"1", 1},
	} {
		var c theory.Cases
		c.Near(pair[0], pair[1], 1e-12, "it")
		c.Exercise("A", "")
	}
	new(theory.Cases).Exercise("With no case", "")
	// Output:
	// A: passed.
	// A: passed.
	// A: not yet. it is (1, 3; 2, 4), but should be (1, 2; 3, 4).
	// A: not yet. it is empty, but should be (1, 2; 3, 4).
	// A: not yet. it is (1, 2, 3, 4), but should be (1, 2; 3, 4).
	// A: not yet. it is 1.000000001, but should be 1.
	// A: not yet. it is NaN, but should be 1.
	// A: not yet. it is 1, but should be (1, 2).
	// A: not yet. it is a string, which cannot be compared, but should be 1.
	// With no case: not yet.
}
