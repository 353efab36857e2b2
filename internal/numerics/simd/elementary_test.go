package simd

import (
	"math"
	"slices"
	"testing"
)

// ulps returns the distance from got to want in units of want's last place.
func ulps(got, want float64) float64 {
	if got == want || math.IsNaN(got) && math.IsNaN(want) {
		return 0
	}
	size := math.Abs(want)
	return math.Abs(got-want) / (size - math.Nextafter(size, -1))
}

func checkMapping(f *fixture, vector func(dst, x []float64), scalar func(float64) float64, x []float64) {
	f.Helper()
	got := f.vector(len(x))
	vector(got, x)
	for i, v := range x {
		// The reference is itself good to one unit.
		if want := scalar(v); !(ulps(got[i], want) <= 3) {
			f.Fatalf("at %v: got %v, want %v", v, got[i], want)
		}
	}
}

func TestExp(t *testing.T) {
	eachSet(t, func(_ *testing.T, f *fixture) {
		for _, n := range awkward {
			checkMapping(f, Exp, math.Exp, f.vector(n))
		}
		checkMapping(f, Exp, math.Exp, tabulate(20000, func(int) float64 { return 709 - 1460*f.Float64() }))
		checkMapping(f, Exp, math.Exp, append([]float64{709.79, 711, -745.1, -745.2, math.MaxFloat64}, specials...))
	})
}

func TestLog(t *testing.T) {
	// Subnormals go through Frexp, since math.Log mishandles them on amd64.
	reference := func(x float64) float64 {
		if fraction, exponent := math.Frexp(x); exponent < -1000 {
			return math.Log(fraction) + float64(exponent)*math.Ln2
		}
		return math.Log(x)
	}
	eachSet(t, func(_ *testing.T, f *fixture) {
		for _, n := range awkward {
			checkMapping(f, Log, reference, f.vector(n))
		}
		checkMapping(f, Log, reference, tabulate(20000, func(int) float64 { return math.Float64frombits(f.Uint64() >> 1) }))
		checkMapping(f, Log, reference, tabulate(2000, func(int) float64 { return 1 + 1e-9*f.NormFloat64() }))
		checkMapping(f, Log, reference, append([]float64{1, math.Sqrt2, math.Sqrt2 / 2, math.MaxFloat64}, specials...))
	})
}

func plainLogistic(z, y float64) (loss, slope, curv float64) {
	wrong, right := 1/(1+math.Exp(y*z)), 1/(1+math.Exp(-y*z))
	if y*z < -700 {
		return -y * z, -y * wrong, wrong * right
	}
	return math.Log1p(math.Exp(-y * z)), -y * wrong, wrong * right
}

// A tiny loss or slope must keep its relative accuracy: on separable classes
// they are all that there is.
func TestLogisticLossIsAccurateAtEveryMargin(t *testing.T) {
	eachSet(t, func(t *testing.T, f *fixture) {
		margins := tabulate(3000, func(i int) float64 { return (2*f.Float64() - 1) * []float64{1e-3, 3, 700}[i%3] })
		for _, z := range slices.Concat(margins, specials, []float64{800, -800, math.MaxFloat64}) {
			for _, y := range []float64{-1, 1} {
				var got, want [3]float64
				got[0] = active.logistic(got[1:2], got[2:3], []float64{z}, []float64{y})
				want[0], want[1], want[2] = plainLogistic(z, y)
				for i := range got {
					if !(ulps(got[i], want[i]) <= 8) {
						t.Fatalf("z = %v, y = %v: loss, slope and curvature are %v, want %v", z, y, got, want)
					}
				}
			}
		}
	})
}
