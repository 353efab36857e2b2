package opt

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/linsys"
)

// SolveCG solves Ax = b for a symmetric positive definite A by conjugate
// gradients, which is to minimise f(x) = ½xᵀAx − bᵀx. With the residual
// r = b − Ax, z = M⁻¹r (z = r unless [Precondition] is given) and p = z at first,
// each iteration is
//
//	α = rᵀz / pᵀAp
//	x ← x + αp
//	r ← r − αAp
//	β = (rᵀz)_new / (rᵀz)_old
//	p ← z + βp
//
// This is Algorithm 5.2 of Nocedal and Wright, Numerical Optimization, 2nd ed.,
// or with a preconditioner Algorithm 5.3. Their residual is Ax − b.
//
// In exact arithmetic it ends within as many steps as A has distinct
// eigenvalues, and ‖x − x*‖_A falls at least as 2((√κ − 1)/(√κ + 1))ᵏ. A step
// costs one product with A, which may be dense, diagonal, banded, a *sparse.CSR
// or a *sparse.DiagPlusLowRank. For a small dense A, mat.Cholesky is faster.
//
// The run starts at zero or [StartAt], and stops at [ResidualTol] or [GradTol],
// whichever is met first. The updated r drifts from b − Ax by rounding, so
// convergence is confirmed on b − Ax itself, and if that fails the method
// restarts from it. If rounding keeps the tolerance out of reach, the status is
// WorkingPrecision under the default tolerance and ToleranceTooTight under a
// given one. [MaxIter] (by default 10n + 10,000), [MaxEvals], [Context],
// [OnStep] and [Record] also apply.
//
// Each step holds F = f(X), Grad = −r, Dir = p, Size = α, and the Beta that made
// Dir. A product is a Hessian-vector product that also yields the next value and
// gradient, so it counts as one of each in Evals, and MaxEvals limits products.
// The trace's Problem is f; it refers to A and does not copy it.
//
// A may also be singular and semidefinite, as a Laplacian with free edges is.
// If b is in its range, the run finds a solution. If not, there is none: the
// error wraps [ErrNotInRange], and the trace's X is the iterate of least
// residual, which may be far from the last.
//
// Other errors wrap [ErrNotSymmetric], [ErrNotPositiveDefinite], [ErrArgument] or
// [ErrStart]. A is found not to be positive definite by its diagonal, or when
// the run meets pᵀAp ≤ 0. If it meets no such p, X solves Ax = b all the same.
func SolveCG(a mat.Matrix, b []float64, o ...Option) (*Trace, error) {
	system, err := linsys.FromMatrix(a, b)
	if err != nil {
		return nil, cgError(err)
	}
	return solveSystem(system, o)
}

// SolveCGFunc is [SolveCG] for a matrix known only by its products. mul writes
// A·v into dst, which is zero on entry, and must not modify or keep v. Symmetry
// is spot-checked on the products that the run makes.
func SolveCGFunc(mul func(dst, v []float64), b []float64, o ...Option) (*Trace, error) {
	system, err := linsys.FromFunc(mul, b)
	if err != nil {
		return nil, cgError(err)
	}
	return solveSystem(system, o)
}

// run is the loop.
func (c *cgRun) run() (Status, error) {
	verdict, err := c.Tolerance(), c.CheckDiagonal()
	for {
		goOn := c.record()
		if err != nil {
			return Unfinished, err
		}
		if verdict != linsys.Unfinished {
			return cgStatuses[verdict], nil
		}
		if status, err := c.limit(goOn); status != Unfinished || err != nil {
			return status, err
		}
		if err := c.iterate(); err != nil {
			return Unfinished, err
		}
		verdict, err = c.Confirm()
	}
}

// iterate makes one step.
func (c *cgRun) iterate() error {
	z, rz, err := c.Precondition() // z = M⁻¹r
	if err != nil {
		return err
	}
	beta := 0.0
	if !c.Fresh {
		beta = rz / c.RZ
	}
	pp := simd.CGDirection(c.P, z, beta) // p ← z + βp
	pAp := c.Multiply(c.AP, c.P)
	if err := c.CheckDirection(pAp, pp, rz, beta); err != nil {
		return err
	}
	alpha := rz / pAp
	c.RR, c.RZ = simd.CGStep(c.X, c.R, alpha, c.P, c.AP), rz // x ← x + αp, r ← r − αAp
	c.describe(alpha, beta, math.Sqrt(pp))
	c.Moved(alpha)
	return nil
}
