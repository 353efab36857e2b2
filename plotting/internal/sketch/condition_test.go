package sketch

import (
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestAcceptedIntervals(t *testing.T) {
	phi := func(t float64) float64 { return (t - 1) * (t - 1) }
	s := &Slice{Phi: phi, Slope: Differenced(phi, 3), Phi0: 1, Slope0: -2}
	for _, c := range []struct {
		condition Condition
		want      []float64
	}{
		{Armijo(0.1), []float64{0, 1.8}},
		{Goldstein(0.25), []float64{0.5, 1.5}},
		{Wolfe(0.1, 0.4), []float64{0.6, 1.8}},
		{StrongWolfe(0.1, 0.4), []float64{0.6, 1.4}},
		{Wolfe(0.9, 0.1), nil},
	} {
		var got []float64
		for _, in := range c.condition.intervals(s, 3) {
			got = append(got, in[:]...)
		}
		if !floats.EqualApprox(got, c.want, 1e-6) {
			t.Errorf("%s accepts %v, want %v", c.condition.name, got, c.want)
		}
	}
}
