package models

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Poisson returns the model of counts whose expected values are
// μᵢ = exp(xᵢᵀw + b), times any [Exposure]:
//
//	f(w, b) = (1/m) Σᵢ [μᵢ − yᵢ + yᵢ log(yᵢ/μᵢ)] + (λ/2)‖w‖².
//
// That is half the mean deviance, which is the mean negative log-likelihood
// less a constant. A unit more of column j multiplies the expected count by
// exp(wⱼ). y must not be negative, but need not be whole. scikit-learn's alpha is λ.
func Poisson(x mat.Matrix, y []float64, lambda float64, o ...Option) (*Model, error) {
	m, err := newModel(poisson, x, y, lambda, o)
	if err != nil {
		return nil, err
	}
	if m.intercept && slices.Max(m.y) == 0 {
		return nil, invalid("every count in y is 0, so the best rate is 0 and has no logarithm; a Poisson model needs a positive count")
	}
	return m, nil
}

func checkCounts(y []float64) error {
	if i := slices.IndexFunc(y, func(v float64) bool { return v < 0 }); i >= 0 {
		return invalid("y[%d] is %g, but a count cannot be negative; use Ridge for such a quantity", i, y[i])
	}
	return nil
}

// halfDeviance returns the loss of the count y where log μ = z, and its
// derivative μ − y in z. Neither cancels when μ is near y.
func halfDeviance(z, y float64) (loss, slope float64) {
	if y == 0 {
		mu := math.Exp(z)
		return mu, mu
	}
	d := z - math.Log(y)
	if slope = y * math.Expm1(d); d > 1 { // e^d may overflow where μ does not
		slope = math.Exp(z) - y
	}
	return slope - y*d, slope
}

// commonLogRate returns the b that fits the counts best when w = 0: the
// logarithm of the total count over the total exposure. weights and offsets may be nil.
func commonLogRate(y, weights, offsets []float64) float64 {
	var shift, count, exposure float64
	if offsets != nil {
		shift = floats.Max(offsets)
	}
	for i, yi := range y {
		count += weightAt(weights, i) * yi
		exposure += weightAt(weights, i) * math.Exp(offsetAt(offsets, i)-shift)
	}
	return math.Log(count) - math.Log(exposure) - shift
}

func offsetAt(offsets []float64, i int) float64 {
	if offsets == nil {
		return 0
	}
	return offsets[i]
}
