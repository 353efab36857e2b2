package linesearch_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/optlab/optlab/opt/linesearch"
)

func line(phi, slope func(float64) float64) *linesearch.Line {
	return &linesearch.Line{Phi: phi, Slope: slope, Phi0: phi(0), Slope0: slope(0)}
}

// parabola is 2x² from x = 1 along −4.
func parabola() *linesearch.Line {
	return line(func(t float64) float64 { return 2 * (1 - 4*t) * (1 - 4*t) }, func(t float64) float64 { return -16 * (1 - 4*t) })
}

var adaptive = []linesearch.Search{
	linesearch.Exact{}, linesearch.Backtracking{}, linesearch.Goldstein{}, linesearch.Wolfe{}, linesearch.StrongWolfe{},
}

func TestStepsMeetTheirConditions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		// A bowl with ripples, at any scale of t and φ, with a guess far off.
		width, height := math.Pow(10, 12*random.Float64()-6), math.Pow(10, 30*random.Float64()-15)
		ripple, c1, c2 := 0.3*random.Float64(), 0.001+0.09*random.Float64(), 0.1+0.8*random.Float64()
		phi := func(t float64) float64 { u := t / width; return height * ((u-3)*(u-3) + ripple*math.Sin(9*u)) }
		slope := func(t float64) float64 { u := t / width; return height / width * (2*(u-3) + 9*ripple*math.Cos(9*u)) }
		below := func(t, c float64) bool { return phi(t) <= phi(0)+c*t*slope(0) }
		for search, ok := range map[linesearch.Search]func(t float64) bool{
			linesearch.Backtracking{C1: c1}:        func(t float64) bool { return below(t, c1) && (t == 1 || !below(2*t, c1)) },
			linesearch.Goldstein{C: c2 / 2}:        func(t float64) bool { return below(t, c2/2) && !below(t, 1-c2/2) },
			linesearch.Wolfe{C1: c1, C2: c2}:       func(t float64) bool { return below(t, c1) && slope(t) >= c2*slope(0) },
			linesearch.StrongWolfe{C1: c1, C2: c2}: func(t float64) bool { return below(t, c1) && math.Abs(slope(t)) <= -c2*slope(0) },
			linesearch.Exact{}:                     func(t float64) bool { return below(t, 0) && math.Abs(slope(t)) <= -1e-10*slope(0) },
		} {
			// Trials are compared with what the search was told. An inlined copy of phi
			// may round differently, where the compiler fuses a product with a sum.
			phis, slopes := map[float64]float64{}, map[float64]float64{}
			l := line(func(t float64) float64 { phis[t] = phi(t); return phis[t] }, func(t float64) float64 { slopes[t] = slope(t); return slopes[t] })
			l.Noise = 1e-15 * l.Phi0
			step, err := search.Find(l)
			if err != nil || !ok(step) {
				t.Fatalf("%v with width %g and ripple %g: t = %g, %v", search, width, ripple, step, err)
			}
			for _, trial := range l.Trials {
				if trial.Phi != phis[trial.T] || !math.IsNaN(trial.Slope) && trial.Slope != slopes[trial.T] {
					t.Fatalf("%v recorded %+v", search, trial)
				}
			}
		}
	}
}

func TestCap(t *testing.T) {
	for _, search := range []linesearch.Search{linesearch.Wolfe{}, linesearch.StrongWolfe{}} {
		for _, limit := range []float64{0.5, 0.2, 0.01} {
			l := parabola()
			l.Max = limit
			step, err := search.Find(l)
			if limit == 0.01 {
				if !errors.Is(err, linesearch.ErrCapped) {
					t.Errorf("%v under %g: %v", search, limit, err)
				}
			} else if err != nil || step < 0.025 || step > min(limit, 0.475) {
				t.Errorf("%v under %g: t = %g, %v", search, limit, step, err)
			}
			for _, trial := range l.Trials {
				if trial.T > limit {
					t.Errorf("%v tried %g, over the cap %g", search, trial.T, limit)
				}
			}
		}
	}
}

func TestExactTakesTheFirstValley(t *testing.T) {
	l := line(func(t float64) float64 { return -math.Sin(5*t) - t }, func(t float64) float64 { return -5*math.Cos(5*t) - 1 })
	if step, err := (linesearch.Exact{}).Find(l); err != nil || math.Abs(step-math.Acos(-0.2)/5) > 1e-12 {
		t.Errorf("t = %g, %v", step, err)
	}
}

func TestBacktrackingLeavesTheUnitStepOnlyIfItGoesNowhere(t *testing.T) {
	for best, want := range map[float64]float64{1: 1, 100: 1, 1e6: 1e6} {
		l := line(func(t float64) float64 { return (t - best) * (t - best) }, func(t float64) float64 { return 2 * (t - best) })
		l.Guess = 1e6
		if step, err := (linesearch.Backtracking{}).Find(l); err != nil || step != want {
			t.Errorf("with the minimum at %g: t = %g, %v", best, step, err)
		}
	}
}

func TestNarrowDomain(t *testing.T) {
	for _, search := range adaptive {
		l := line(func(t float64) float64 { return -3e20*t - math.Log(1-1e20*t) }, func(t float64) float64 { return -3e20 + 1e20/(1-1e20*t) })
		if step, err := search.Find(l); err != nil || !(l.Phi(step) < 0) {
			t.Errorf("%v: t = %g, %v", search, step, err)
		}
	}
}

func TestFailuresAreNamed(t *testing.T) {
	for _, search := range adaptive {
		falling, rising := func(t float64) float64 { return 1 - t }, func(t float64) float64 { return 1 + t }
		down, up := func(float64) float64 { return -1 }, func(float64) float64 { return 1 }
		if _, err := search.Find(line(rising, up)); !errors.Is(err, linesearch.ErrNotDescent) {
			t.Errorf("%v uphill: %v", search, err)
		}
		wrong := line(rising, down)
		wrong.Noise = 1e-15
		if step, err := search.Find(wrong); !errors.Is(err, linesearch.ErrNoStep) {
			t.Errorf("%v with a wrong slope: t = %g, %v", search, step, err)
		}
		if _, err := search.Find(line(falling, down)); !errors.Is(err, linesearch.ErrUnbounded) && search != (linesearch.Backtracking{}) {
			t.Errorf("%v unbounded: %v", search, err)
		}
	}
	for _, search := range []linesearch.Search{
		linesearch.Wolfe{C1: 0.9, C2: 0.1}, linesearch.StrongWolfe{C2: 1}, linesearch.Wolfe{Initial: -1},
		linesearch.Goldstein{C: 0.5}, linesearch.Backtracking{Shrink: 1}, linesearch.Backtracking{C1: math.NaN()},
		linesearch.Constant{Step: -1},
	} {
		if _, err := search.Find(parabola()); !errors.Is(err, linesearch.ErrParameter) {
			t.Errorf("%#v: %v", search, err)
		}
	}
}

func Example() {
	phi := func(t float64) float64 { return (t - 0.3) * (t - 0.3) }
	slope := func(t float64) float64 { return 2 * (t - 0.3) }
	for _, search := range []linesearch.Search{
		linesearch.Constant{Step: 0.1}, linesearch.Exact{}, linesearch.Backtracking{},
		linesearch.Goldstein{}, linesearch.Wolfe{}, linesearch.StrongWolfe{},
	} {
		t, err := search.Find(&linesearch.Line{Phi: phi, Slope: slope, Phi0: phi(0), Slope0: slope(0)})
		fmt.Printf("%v: %.3f %v\n", search, t, err)
	}
	// Output:
	// step 0.1: 0.100 <nil>
	// exact: 0.300 <nil>
	// backtracking: 0.500 <nil>
	// Goldstein: 0.300 <nil>
	// Wolfe: 0.300 <nil>
	// strong Wolfe: 0.300 <nil>
}
