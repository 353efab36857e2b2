package opt

import (
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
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
// The error wraps [ErrNotSymmetric], [ErrNotPositiveDefinite], [ErrArgument] or
// [ErrStart]. A is found not to be positive definite by its diagonal, or when
// the run meets pᵀAp ≤ 0. If it meets no such p, X solves Ax = b all the same.
func SolveCG(a mat.Matrix, b []float64, o ...Option) (*Trace, error) {
	system, err := cgMatrixSystem(a, b)
	if err != nil {
		return nil, err
	}
	return system.solve(o)
}

// SolveCGFunc is [SolveCG] for a matrix known only by its products. mul writes
// A·v into dst, which is zero on entry, and must not modify or keep v. Symmetry
// is spot-checked on the products that the run makes.
func SolveCGFunc(mul func(dst, v []float64), b []float64, o ...Option) (*Trace, error) {
	system, err := cgFuncSystem(mul, b)
	if err != nil {
		return nil, err
	}
	return system.solve(o)
}

// iterate makes one step, and describes it in c.step.
func (c *cgRun) iterate() error {
	z, rz, err := c.precondition()
	if err != nil {
		return err
	}
	beta := 0.0
	if !c.fresh {
		beta = rz / c.rz
	}
	pp := simd.CGDirection(c.p, z, beta) // p ← z + βp
	pAp := c.multiply(c.ap, c.p)
	if err := c.checkProduct(pAp, pp); err != nil {
		return err
	}
	alpha := rz / pAp
	c.rr = simd.CGStep(c.x, c.r, alpha, c.p, c.ap) // x ← x + αp, r ← r − αAp
	c.rz = rz
	c.describe(alpha, beta, pp)
	return nil
}

// precondition returns z = M⁻¹r and rᵀz.
func (c *cgRun) precondition() (z []float64, rz float64, err error) {
	if c.set.cg.precondition == nil {
		return c.r, c.rr, nil
	}
	clear(c.z)
	c.set.cg.precondition(c.z, c.r)
	rz = simd.Dot(c.r, c.z)
	return c.z, rz, cgCheckPreconditioner(rz)
}
