package diff

import (
	"math"
	"testing"
)

func TestPartial(t *testing.T) {
	inf := math.Inf(1)
	cases := []struct {
		name            string
		f               func(x float64) float64
		x, lo, hi, want float64
		tol             float64 // relative
	}{
		{"plain", math.Exp, 1, -inf, inf, math.E, 1e-9},
		{"far out", func(x float64) float64 { return x - 5 }, 1e9, -inf, inf, 1, 1e-10},
		{"tiny variable", func(x float64) float64 { return (x - 5) * (x - 5) }, 1e-10, -inf, inf, -10, 1e-8},
		{"very tiny variable", func(x float64) float64 { return (x - 5) * (x - 5) }, 1e-200, -inf, inf, -10, 1e-8},
		{"tiny scale", func(x float64) float64 { return math.Exp(1e9 * x) }, 1e-9, -inf, inf, 1e9 * math.E, 1e-8},
		{"tiny scale at zero", func(x float64) float64 { return math.Exp(1e9 * x) }, 0, -inf, inf, 1e9, 1e-6},
		{"fine detail far out", math.Sin, 1e5 + 1, -inf, inf, math.Cos(1e5 + 1), 1e-6},
		{"the same, hidden by an inflection", math.Sin, 1e5, -inf, inf, math.Cos(1e5), 1e-5},
		{"large offset", func(x float64) float64 { return 1e6 + math.Sin(x) }, 1, -inf, inf, math.Cos(1), 1e-6},
		{"near a barrier", func(x float64) float64 { return -math.Log(1 - x) }, 1 - 1e-5, -inf, inf, 1e5, 1e-4},
		{"edge of the domain", func(x float64) float64 { return x + math.Pow(x-1, 3.5) }, 1, -inf, inf, 1, 1e-8},
		{"on a bound", math.Exp, 1, 0, 1, math.E, 1e-8},
		{"narrow box", math.Exp, 1, 1, 1 + 1e-7, math.E, 1e-6},
		{"fixed", math.Exp, 1, 1, 1, 0, 0},
	}
	for _, c := range cases {
		d := Differ{Lower: []float64{c.lo}, Upper: []float64{c.hi}}
		x, got := []float64{c.x}, []float64{99}
		d.Partial(got, func(out, x []float64) {
			if x[0] < c.lo || x[0] > c.hi {
				t.Errorf("%s: evaluated at %g", c.name, x[0])
			}
			out[0] = c.f(x[0])
		}, x, []float64{c.f(c.x)}, 0)
		if !(math.Abs(got[0]-c.want) <= c.tol*math.Abs(c.want)) || x[0] != c.x {
			t.Errorf("%s: got %.15g, want %.15g; x is now %g", c.name, got[0], c.want, x[0])
		}
	}
}

func TestNowhereFinite(t *testing.T) {
	var d Differ
	got := []float64{0}
	d.Partial(got, func(out, _ []float64) { out[0] = math.NaN() }, []float64{1}, []float64{2}, 0)
	if !math.IsNaN(got[0]) {
		t.Errorf("got %g, want NaN", got[0])
	}
}

// Near a minimum a short step shows nothing, and a tuned one must not be so long
// that the third derivative swamps the first.
func TestNearLopsidedMinimum(t *testing.T) {
	f := func(x float64) float64 { return math.Exp(2*x) - 2*x }
	for x := 1e-9; x < 1e-4; x *= 1.1 {
		d, got := Differ{seen: []float64{1}}, []float64{0}
		fn := func(out, x []float64) { out[0] = f(x[0]) }
		d.Tune(fn, []float64{x}, []float64{f(x)}, 0, 1e-3, eps)
		d.Partial(got, fn, []float64{x}, []float64{f(x)}, 0)
		if want := 2 * math.Expm1(2*x); math.Abs(got[0]-want) > 2e-8 {
			t.Errorf("at %g: got %g, want %g", x, got[0], want)
		}
	}
}
