package opt

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/linalg"
	"github.com/optlab/optlab/internal/numerics/simd"
)

// cgView checks that a is square and symmetric, and returns it with its diagonal.
func cgView(a mat.Matrix) (linalg.Operator, []float64, error) {
	const remedy = "solve a general system with mat.LU, or in the least-squares sense with mat.QR"
	op, err := linalg.View(a, nil)
	if _, ok := errors.AsType[*linalg.AsymmetryError](err); ok {
		return nil, nil, errorf(ErrNotSymmetric, "%v; %s", err, remedy)
	} else if err != nil {
		return nil, nil, errorf(ErrArgument, "%v", err)
	}
	n, _ := a.Dims()
	diag := make([]float64, n)
	op.Diagonal(diag)
	return op, diag, cgCheckFinite(ErrArgument, "the diagonal of A", diag)
}

func cgPositiveDiagonal(a mat.Matrix) ([]float64, error) {
	_, diag, err := cgView(a)
	if err != nil {
		return nil, err
	}
	return diag, cgCheckDiagonal(diag)
}

// cgRemedy ends the errors about a matrix that is not positive definite.
const cgRemedy = "solve an indefinite system with mat.LU, or add λI to a singular A"

func cgCheckDiagonal(diag []float64) error {
	if i := slices.IndexFunc(diag, func(d float64) bool { return d <= 0 }); i >= 0 {
		return errorf(ErrNotPositiveDefinite, "diagonal entry %d is %g; %s", i, diag[i], cgRemedy)
	}
	return nil
}

func cgCheckFinite(kind error, name string, v []float64) error {
	if i := firstNonFinite(v); i >= 0 {
		return errorf(kind, "entry %d of %s is %g; every entry must be finite", i, name, v[i])
	}
	return nil
}

func cgCheckPreconditioner(rz float64) error {
	switch {
	case !finite(rz):
		return errorf(ErrArgument, "the preconditioner returned NaN or Inf; check that it was made for this matrix, and does not divide by zero")
	case rz <= 0:
		return errorf(ErrNotPositiveDefinite, "the preconditioner gave rᵀM⁻¹r ≤ 0; it must write M⁻¹r into z, for a positive definite M")
	}
	return nil
}

// checkProduct looks for what the product Ap shows to be wrong with A.
func (c *cgRun) checkProduct(pAp, pp float64) error {
	k := len(c.trace.Steps)
	switch {
	case !finite(pAp) && (k == 1 || finite(pp)):
		return errorf(ErrArgument, "the product with A in step %d is not finite; look for NaN, Inf or huge entries in A", k)
	case !finite(pAp):
		return errorf(ErrNotPositiveDefinite, "the directions grew without bound by step %d; %s", k, cgRemedy)
	case c.a == nil && k&(k-1) == 0 && !c.looksSymmetric(): // at steps 1, 2, 4, …, which costs next to nothing
		return errorf(ErrNotSymmetric, "uᵀAv and vᵀAu differ for the directions of steps 1 and %d; check the function that multiplies by A", k)
	case pAp <= 0:
		return errorf(ErrNotPositiveDefinite, "the direction of step %d has curvature pᵀAp/pᵀp = %.3g; %s", k, pAp/pp, cgRemedy)
	}
	return nil
}

// looksSymmetric compares p₁ᵀAp with pᵀAp₁, where p₁ is the first direction.
func (c *cgRun) looksSymmetric() bool {
	const tol = 1e-4 // lets pass products that come from finite differences
	if c.firstP == nil {
		c.firstP, c.firstAp = slices.Clone(c.p), slices.Clone(c.ap)
	}
	size := simd.Norm2(c.firstP)*simd.Norm2(c.ap) + simd.Norm2(c.p)*simd.Norm2(c.firstAp)
	return math.Abs(simd.Dot(c.firstP, c.ap)-simd.Dot(c.p, c.firstAp)) <= tol*size
}
