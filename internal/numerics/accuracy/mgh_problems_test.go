package accuracy

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize/functions"
)

type differentiable interface {
	Func(x []float64) float64
	Grad(grad, x []float64)
}

type mghCase struct {
	name  string
	f     differentiable
	start []float64
}

// inPaper reports whether the function is in the paper, which has one of Biggs's.
func (c mghCase) inPaper() bool {
	return !strings.HasPrefix(c.name, "Biggs") || strings.HasPrefix(c.name, "BiggsEXP6")
}

// mghCases returns every function of Moré, Garbow and Hillstrom that gonum has,
// some at several sizes, and the four smaller Biggs functions.
// Each runs from the standard start in gonum's documentation, times 1, 10 and 100.
func mghCases() (cases []mghCase) {
	add := func(name string, f differentiable, standard ...float64) {
		for _, factor := range []float64{1, 10, 100} {
			start := floats.ScaleTo(make([]float64, len(standard)), factor, standard)
			if factor > 1 && floats.Norm(start, 2) == 0 { // scaling would not move it
				floats.AddConst(factor, start)
			}
			cases = append(cases, mghCase{fmt.Sprintf("%s n=%d ×%g", name, len(start), factor), f, start})
		}
	}
	repeat := func(count int, pattern ...float64) []float64 { return slices.Repeat(pattern, count) }
	span := func(n int, first, last float64) []float64 { return floats.Span(make([]float64, n), first, last) }

	add("Beale", functions.Beale{}, 1, 1)
	add("BiggsEXP2", functions.BiggsEXP2{}, 1, 2)
	add("BiggsEXP3", functions.BiggsEXP3{}, 1, 2, 1)
	add("BiggsEXP4", functions.BiggsEXP4{}, 1, 2, 1, 1)
	add("BiggsEXP5", functions.BiggsEXP5{}, 1, 2, 1, 1, 1)
	add("BiggsEXP6", functions.BiggsEXP6{}, 1, 2, 1, 1, 1, 1)
	add("Box3D", functions.Box3D{}, 0, 10, 20)
	add("BrownBadlyScaled", functions.BrownBadlyScaled{}, 1, 1)
	add("BrownAndDennis", functions.BrownAndDennis{}, 25, 5, -5, -1)
	add("Gaussian", functions.Gaussian{}, 0.4, 1, 0)
	add("Gulf", functions.GulfResearchAndDevelopment{}, 5, 2.5, 0.15)
	add("HelicalValley", helicalValley{}, -1, 0, 0)
	add("PowellBadlyScaled", functions.PowellBadlyScaled{}, 0, 1)
	add("Trigonometric", functions.Trigonometric{}, repeat(10, 0.1)...)
	add("VariablyDimensioned", functions.VariablyDimensioned{}, span(10, 0.9, 0)...)
	add("Wood", functions.Wood{}, -3, -1, -3, -1)
	for _, blocks := range []int{1, 3} {
		add("PowellSingular", functions.ExtendedPowellSingular{}, repeat(blocks, 3, -1, 0, 3)...)
	}
	for _, blocks := range []int{1, 5} {
		add("Rosenbrock", functions.ExtendedRosenbrock{}, repeat(blocks, -1.2, 1)...)
	}
	for _, n := range []int{4, 10} {
		add("PenaltyI", functions.PenaltyI{}, span(n, 1, float64(n))...)
		add("PenaltyII", functions.PenaltyII{}, repeat(n, 0.5)...)
	}
	for _, n := range []int{6, 9, 12} {
		add("Watson", functions.Watson{}, repeat(n, 0)...)
	}
	return cases
}

// helicalValley is NaN where gonum's function panics.
type helicalValley struct{ functions.HelicalValley }

func (h helicalValley) Func(x []float64) float64 {
	if x[0] == 0 {
		return math.NaN()
	}
	return h.HelicalValley.Func(x)
}

func (h helicalValley) Grad(grad, x []float64) {
	if x[0] == 0 {
		floats.AddConst(math.NaN(), grad)
		return
	}
	h.HelicalValley.Grad(grad, x)
}
