package opt

import (
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt/internal/linsys"
)

// cgSettings holds the options that only SolveCG reads.
type cgSettings struct {
	residualTol    float64
	hasResidualTol bool
	start          []float64
	precondition   func(z, r []float64)
}

// ResidualTol stops [SolveCG] at ‖b − Ax‖₂ ≤ rel·‖b‖₂. If b = 0, the residual of
// the start stands in for b. The default is 1e-10. The relative error of x can
// be up to κ(A) times rel.
func ResidualTol(rel float64) Option {
	return func(s *settings) { s.cg.residualTol, s.cg.hasResidualTol = s.tolerance("ResidualTol", rel), true }
}

// StartAt starts [SolveCG] at x0 in place of zero, at the cost of one product.
// It also sets the start of a fit in package models.
func StartAt(x0 []float64) Option {
	return func(s *settings) { s.cg.start = x0 }
}

// Precondition makes [SolveCG] converge at the rate of M⁻¹A in place of A's.
// solve writes M⁻¹r into z, which is zero on entry, and must not modify r. M is
// a symmetric positive definite matrix that resembles A and is cheap to solve
// with; [Jacobi] and [IncompleteCholesky] make two. A nil solve means M = I.
func Precondition(solve func(z, r []float64)) Option {
	return func(s *settings) { s.cg.precondition = solve }
}

// Jacobi returns the preconditioner M = diag(A), for [Precondition]. It undoes a
// bad scaling of the variables, and does nothing about their coupling.
func Jacobi(a mat.Matrix) (func(z, r []float64), error) {
	solve, err := linsys.Jacobi(a)
	return solve, cgError(err)
}

// IncompleteCholesky returns the preconditioner M = LLᵀ, for [Precondition]. L
// is computed as a Cholesky factor is, but keeps entries only where A has them,
// so applying M⁻¹ costs about as much as a product or two. If that breaks down,
// the diagonal is enlarged until it does not. It suits sparse matrices: for a
// full one it is the whole factorisation.
func IncompleteCholesky(a mat.Matrix) (func(z, r []float64), error) {
	solve, err := linsys.IncompleteCholesky(a)
	return solve, cgError(err)
}
