package opt

import (
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt/sparse"
)

// Problem is a function to minimise, with whatever derivatives are at hand.
// Func or FuncGrad is required; missing derivatives come from finite
// differences. The functions must not modify or keep x, and are called on the
// goroutine that called [Minimize].
type Problem struct {
	// Name labels the problem in tables and figures.
	Name string
	// Dim is the number of variables, against which a start is checked. Zero
	// means any number.
	Dim int
	// Convex promises that f is convex, which saves the test for a saddle at
	// the end of a run and guides the choice of a method.
	Convex bool

	// Func returns f(x). +Inf or NaN means that x is outside the domain.
	Func func(x []float64) float64
	// Grad writes ∇f(x) into grad, which is zero on entry.
	Grad func(grad, x []float64)
	// FuncGrad does the work of Func and Grad in one pass, and is enough on
	// its own.
	FuncGrad func(grad, x []float64) float64

	// Hess writes ∇²f(x) into hess, which is n × n and zero on entry.
	Hess func(hess *mat.SymDense, x []float64)
	// HessVec writes ∇²f(x)·v into dst, which is zero on entry.
	HessVec func(dst, x, v []float64)
	// HessDiag writes the diagonal of ∇²f(x) into diag, which is zero on
	// entry. DiagonalNewton steps with it and NewtonCG preconditions with it.
	HessDiag func(diag, x []float64)
	// StructuredHess returns ∇²f(x) in a form that is cheaper than n × n
	// numbers: a *mat.DiagDense, a *mat.SymBandDense, a *sparse.CSR or a
	// *sparse.DiagPlusLowRank. Newton systems are then solved at the cost of
	// that form. It takes precedence over Hess. The matrix is only read, and
	// only until the next call.
	StructuredHess func(x []float64) mat.Matrix

	// Terms and BatchGrad say that f is the mean of Terms functions fᵢ, as a loss
	// is over rows of data, for [SGD] and [Adam]. BatchGrad writes the mean of ∇fᵢ(x)
	// over the i in batch into grad, which is zero on entry. The i count from 0,
	// and may repeat. It must not modify or keep batch.
	Terms     int
	BatchGrad func(grad, x []float64, batch []int)

	// Lower and Upper bound x entry by entry. Either may be nil, and an entry
	// may be infinite. f is never evaluated outside the box: a start outside
	// it is moved to the nearest point inside. Equal bounds fix a variable.
	Lower, Upper []float64
}

// Residuals is the least-squares problem of minimising ½‖r(x)‖².
type Residuals struct {
	// Name labels the problem in tables and figures.
	Name string
	// Dim is the number of variables, as in [Problem].
	Dim int
	// M is the number of residuals.
	M int
	// Func writes the M residuals at x into r.
	Func func(r, x []float64)
	// Jac writes the M × n Jacobian of r into jac, which is zero on entry.
	// If it is nil, finite differences stand in.
	Jac func(jac *mat.Dense, x []float64)
	// Lower and Upper bound x, as in [Problem].
	Lower, Upper []float64

	// SparseJac returns a Jacobian that is mostly zero, and takes precedence over
	// Jac. The matrix is only read, and only until the next call, so one matrix can
	// be refilled through its Raw method. Steps cost least if the places of the
	// stored entries stay the same.
	SparseJac func(x []float64) *sparse.CSR
	// Sparsity is for a sparse Jacobian that is left to finite differences. It is
	// M × n, and stores an entry, of any value, wherever a residual can depend on a
	// variable. Variables that share no residual are then moved together, so a banded
	// Jacobian costs a few calls of Func. Each step is in proportion to the larger
	// of |x| and 1; [Scales] replaces the 1.
	Sparsity *sparse.CSR
}

// Must returns v, and panics if err is not nil. It keeps notebook cells short.
func Must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
