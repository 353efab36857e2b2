package linsys

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/linalg"
	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
)

// view checks that a is square and symmetric, and returns it with its diagonal.
func view(a mat.Matrix) (linalg.Operator, []float64, error) {
	const remedy = "solve a general system with mat.LU, or in the least-squares sense with mat.QR"
	op, err := linalg.View(a, nil)
	if _, ok := errors.AsType[*linalg.AsymmetryError](err); ok {
		return nil, nil, errorf(NotSymmetric, "%v; %s", err, remedy)
	} else if err != nil {
		return nil, nil, errorf(BadArgument, "%v", err)
	}
	n, _ := a.Dims()
	diag := make([]float64, n)
	op.Diagonal(diag)
	return op, diag, checkFinite(BadArgument, "the diagonal of A", diag)
}

func positiveDiagonal(a mat.Matrix) ([]float64, error) {
	_, diag, err := view(a)
	if err != nil {
		return nil, err
	}
	return diag, checkDiagonal(diag)
}

// definiteRemedy ends the errors about a matrix that is not positive definite.
const definiteRemedy = "solve an indefinite system with mat.LU, or add λI to a singular A"

func checkDiagonal(diag []float64) error {
	if i := slices.IndexFunc(diag, func(d float64) bool { return d <= 0 }); i >= 0 {
		return errorf(NotPositiveDefinite, "diagonal entry %d is %g; %s", i, diag[i], definiteRemedy)
	}
	return nil
}

// CheckDiagonal returns an error if the diagonal shows that A is not even
// semidefinite. That allows a zero only in an empty row, as of a node with no edges.
func (s *System) CheckDiagonal() error {
	if !slices.Contains(s.Diag, 0) {
		return checkDiagonal(s.Diag)
	}
	others, empty, image := slices.Clone(s.Diag), make([]float64, len(s.Diag)), make([]float64, len(s.Diag))
	for i, d := range s.Diag {
		if d == 0 {
			others[i], empty[i] = 1, vec.Irregular(i)
		}
	}
	if s.Mul(image, empty); simd.Norm2(image) != 0 {
		return checkDiagonal(s.Diag)
	}
	return checkDiagonal(others)
}

func checkFinite(fault Fault, name string, v []float64) error {
	if i := vec.FirstNonFinite(v); i >= 0 {
		return errorf(fault, "entry %d of %s is %g; every entry must be finite", i, name, v[i])
	}
	return nil
}

func checkPreconditioner(rz float64) error {
	switch {
	case !vec.Finite(rz):
		return errorf(BadArgument, "the preconditioner returned NaN or Inf; check that it was made for this matrix, and does not divide by zero")
	case rz <= 0:
		return errorf(NotPositiveDefinite, "the preconditioner gave rᵀM⁻¹r ≤ 0; it must write M⁻¹r into z, for a positive definite M")
	}
	return nil
}

// CheckDirection looks for what the product AP shows to be wrong with A. The
// direction is p = z + βp, and the rest are the dot products that they name.
func (c *Run) CheckDirection(pAp, pp, rz, beta float64) error {
	k := c.steps + 1
	switch {
	case !vec.Finite(pAp) && (k == 1 || vec.Finite(pp) && !c.spectrum.metFlatDirection()):
		return errorf(BadArgument, "the product with A in step %d is not finite; look for NaN, Inf or huge entries in A", k)
	case !vec.Finite(pAp) && c.spectrum.metFlatDirection():
		return errSingular
	case !vec.Finite(pAp):
		return errorf(NotPositiveDefinite, "the directions grew without bound by step %d; %s", k, definiteRemedy)
	case c.A == nil && k&(k-1) == 0 && !c.looksSymmetric(): // at steps 1, 2, 4, …, which costs next to nothing
		if c.isNull(c.firstP, c.firstAP) { // then Ap₁ is all rounding, which is not symmetric
			return errSingular
		}
		return errorf(NotSymmetric, "uᵀAv and vᵀAu differ for the directions of steps 1 and %d; check the function that multiplies by A", k)
	}
	if err := c.watchDirection(pAp, pp, rz, beta); err != nil || pAp > 0 {
		return err
	}
	return errorf(NotPositiveDefinite, "the direction of step %d has curvature pᵀAp/pᵀp = %.3g; %s", k, pAp/pp, definiteRemedy)
}

// looksSymmetric compares p₁ᵀAp with pᵀAp₁, where p₁ is the first direction.
func (c *Run) looksSymmetric() bool {
	const tol = 1e-4 // lets pass products that come from finite differences
	if c.firstP == nil {
		c.firstP, c.firstAP = slices.Clone(c.P), slices.Clone(c.AP)
	}
	size := simd.Norm2(c.firstP)*simd.Norm2(c.AP) + simd.Norm2(c.P)*simd.Norm2(c.firstAP)
	return math.Abs(simd.Dot(c.firstP, c.AP)-simd.Dot(c.P, c.firstAP)) <= tol*size
}
