package opt

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/linalg"
	"github.com/optlab/optlab/opt/sparse"
)

// Jacobi returns the preconditioner M = diag(A), for [Precondition]. It undoes a
// bad scaling of the variables, and does nothing about their coupling.
func Jacobi(a mat.Matrix) (func(z, r []float64), error) {
	diag, err := cgPositiveDiagonal(a)
	if err != nil {
		return nil, err
	}
	return cgOfOrder(len(diag), func(z, r []float64) {
		for i, d := range diag {
			z[i] = r[i] / d
		}
	}), nil
}

// IncompleteCholesky returns the preconditioner M = LLᵀ, for [Precondition]. L
// is computed as a Cholesky factor is, but keeps entries only where A has them,
// so applying M⁻¹ costs about as much as a product or two. If that breaks down,
// the diagonal is enlarged until it does not. It suits sparse matrices: for a
// full one it is the whole factorisation.
func IncompleteCholesky(a mat.Matrix) (func(z, r []float64), error) {
	diag, err := cgPositiveDiagonal(a)
	if err != nil {
		return nil, err
	}
	if _, ok := a.(*sparse.DiagPlusLowRank); ok {
		return nil, errorf(ErrArgument, "a DiagPlusLowRank has no zeros for IncompleteCholesky to keep; use Jacobi")
	}
	csr, err := linalg.ToCSR(a)
	if err != nil {
		return nil, errorf(ErrArgument, "%v", err)
	}
	factor := linalg.NewIncomplete(csr, diag)
	if factor == nil {
		return nil, errorf(ErrNotPositiveDefinite, "entries off the diagonal are too large or not finite; check how A is built")
	}
	return cgOfOrder(len(diag), factor.Solve), nil
}

// cgOfOrder makes solve answer NaN to a vector whose length is not n, which the
// solver then reports as an error.
func cgOfOrder(n int, solve func(z, r []float64)) func(z, r []float64) {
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
