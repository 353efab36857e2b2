package linalg

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestEigenAtEveryScale(t *testing.T) {
	for power := -305; power <= 305; power += 5 {
		s := math.Pow10(power)
		var vectors mat.Dense
		values := Eigen(mat.NewSymDense(2, []float64{2 * s, s, s, 2 * s}), &vectors)
		if len(values) != 2 || math.Abs(values[0]/s-1) > 1e-14 || math.Abs(values[1]/s-3) > 1e-14 {
			t.Fatalf("at 1e%d the eigenvalues are %v", power, values)
		}
		if ratio := vectors.At(0, 1) / vectors.At(1, 1); math.Abs(ratio-1) > 1e-14 {
			t.Errorf("at 1e%d the second vector has the slope %g", power, ratio)
		}
	}
	for _, bad := range []float64{math.NaN(), math.Inf(1)} {
		if values := Eigen(mat.NewSymDense(2, []float64{1, bad, bad, 1}), nil); values != nil {
			t.Errorf("with %g the eigenvalues are %v", bad, values)
		}
	}
}
