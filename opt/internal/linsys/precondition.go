package linsys

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/linalg"
	"github.com/optlab/optlab/opt/sparse"
)

// Jacobi returns the function that solves with M = diag(A).
func Jacobi(a mat.Matrix) (func(z, r []float64), error) {
	diag, err := positiveDiagonal(a)
	if err != nil {
		return nil, err
	}
	return ofOrder(len(diag), func(z, r []float64) {
		for i, d := range diag {
			z[i] = r[i] / d
		}
	}), nil
}

// IncompleteCholesky returns the function that solves with M = LLᵀ, where L has
// entries only where A has them.
func IncompleteCholesky(a mat.Matrix) (func(z, r []float64), error) {
	diag, err := positiveDiagonal(a)
	if err != nil {
		return nil, err
	}
	if _, ok := a.(*sparse.DiagPlusLowRank); ok {
		return nil, errorf(BadArgument, "a DiagPlusLowRank has no zeros for IncompleteCholesky to keep; use Jacobi")
	}
	csr, err := linalg.ToCSR(a)
	if err != nil {
		return nil, errorf(BadArgument, "%v", err)
	}
	factor := linalg.NewIncomplete(csr, diag)
	if factor == nil {
		return nil, errorf(NotPositiveDefinite, "entries off the diagonal are too large or not finite; check how A is built")
	}
	return ofOrder(len(diag), factor.Solve), nil
}

// ofOrder makes solve answer NaN to a vector whose length is not n, which the
// solver then reports as an error.
func ofOrder(n int, solve func(z, r []float64)) func(z, r []float64) {
	return func(z, r []float64) {
		if len(z) == n && len(r) == n {
			solve(z, r)
			return
		}
		for i := range z {
			z[i] = math.NaN()
		}
	}
}
