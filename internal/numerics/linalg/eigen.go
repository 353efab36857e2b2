package linalg

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// Eigen returns the eigenvalues of a in rising order, or nil if a is not finite or
// they cannot be found. Unless vectors is nil, its columns get the eigenvectors.
func Eigen(a *mat.SymDense, vectors *mat.Dense) []float64 {
	// gonum's own rescaling panics beyond about 10^±146, so it is done here first.
	const safe = 1e100
	n, largest, exponent := a.SymmetricDim(), 0.0, 0
	for i := range n {
		for j := i; j < n; j++ {
			largest = max(largest, math.Abs(a.At(i, j)))
		}
	}
	if !(largest <= math.MaxFloat64) {
		return nil
	}
	if largest > safe || largest < 1/safe {
		_, exponent = math.Frexp(largest)
		scaled := mat.NewSymDense(n, nil)
		for i := range n {
			for j := i; j < n; j++ {
				scaled.SetSym(i, j, math.Ldexp(a.At(i, j), -exponent))
			}
		}
		a = scaled
	}
	var e mat.EigenSym
	if !e.Factorize(a, vectors != nil) {
		return nil
	}
	if vectors != nil {
		e.VectorsTo(vectors)
	}
	values := e.Values(nil)
	for i, v := range values {
		values[i] = math.Ldexp(v, exponent)
	}
	return values
}
