package opt

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/diff"
	"github.com/optlab/optlab/opt/internal/audit"
	"github.com/optlab/optlab/opt/internal/fault"
	"github.com/optlab/optlab/opt/internal/lsq"
	"github.com/optlab/optlab/opt/internal/vec"
)

// CheckGradient compares p.Grad and p.FuncGrad, whichever p has, with finite
// differences of f at x. Choose a point with no special symmetry: a wrong term
// may well vanish at 0 or at the minimum.
//
// Like [CheckHessian] and [CheckJacobian], it never leaves the box, and moves x
// to the nearest point inside. It judges each entry at its own scale, with steps
// of many lengths. That takes 2 to 4 evaluations for a variable that plainly agrees,
// and about 50 for any other.
func CheckGradient(p Problem, x []float64) (*DerivativeCheck, error) {
	c, err := newProblemChecker(p, x)
	if err != nil {
		return nil, err
	}
	var claims []audit.Claim
	add := func(source string, grad []float64) {
		claims = append(claims, audit.Claim{Source: source, Vector: true, Column: func(dst []float64, j int) { dst[0] = grad[j] }})
	}
	if p.Grad != nil {
		grad := make([]float64, len(x))
		p.Grad(grad, c.X)
		add("Grad", grad)
	}
	if p.FuncGrad != nil {
		grad := make([]float64, len(x))
		p.FuncGrad(grad, c.X)
		add("FuncGrad", grad)
	}
	if claims == nil {
		return nil, errorf(ErrArgument, "the problem has no Grad or FuncGrad to check")
	}
	return runCheck(c, 1, func(out, x []float64) { out[0] = p.Value(x) }, claims)
}

// CheckHessian compares p.Hess, p.StructuredHess, p.HessVec and p.HessDiag,
// whichever p has, with finite differences of the gradient at x. It trusts the
// gradient, so run [CheckGradient] first. HessVec is tried on the unit vectors.
func CheckHessian(p Problem, x []float64) (*DerivativeCheck, error) {
	c, err := newProblemChecker(p, x)
	if err != nil {
		return nil, err
	}
	claims, err := hessianClaims(p, c.X)
	if err != nil {
		return nil, err
	}
	differ := diff.Differ{Lower: c.Lower, Upper: c.Upper}
	value := func(out, x []float64) { out[0] = p.Value(x) }
	centre := slices.Clone(c.X)
	c.Floor = make([]float64, len(x))
	return runCheck(c, len(x), func(grad, x []float64) {
		switch {
		case p.Grad != nil:
			p.Grad(grad, x)
		case p.FuncGrad != nil:
			p.FuncGrad(grad, x)
		default:
			f, atCentre := []float64{p.Func(x)}, slices.Equal(x, centre)
			for i := range x {
				if noise := differ.Partial(grad[i:i+1], value, x, f, i); atCentre {
					c.Floor[i] = noise
				}
			}
		}
	}, claims)
}

func hessianClaims(p Problem, x []float64) (claims []audit.Claim, err error) {
	n := len(x)
	if p.Hess != nil {
		hess := mat.NewSymDense(n, nil)
		p.Hess(hess, x)
		claims = append(claims, audit.MatrixClaim("Hess", hess))
	}
	if p.StructuredHess != nil {
		hess := p.StructuredHess(x)
		if hess == nil {
			return nil, errorf(ErrArgument, "StructuredHess returned nil")
		}
		if rows, cols := hess.Dims(); rows != n || cols != n {
			return nil, errorf(ErrArgument, "StructuredHess returned a %d × %d matrix for %d variables", rows, cols, n)
		}
		claims = append(claims, audit.MatrixClaim("StructuredHess", hess))
	}
	if p.HessVec != nil {
		claims = append(claims, audit.Claim{Source: "HessVec", Column: func(dst []float64, j int) {
			unit := make([]float64, n)
			unit[j] = 1
			clear(dst)
			p.HessVec(dst, x, unit)
		}})
	}
	if p.HessDiag != nil {
		diag := make([]float64, n)
		p.HessDiag(diag, x)
		claims = append(claims, audit.Claim{Source: "HessDiag", Vector: true, Column: func(dst []float64, j int) {
			clear(dst)
			dst[j] = diag[j]
		}})
	}
	if claims == nil {
		return nil, errorf(ErrArgument, "the problem has no Hess, StructuredHess, HessVec or HessDiag to check")
	}
	return claims, nil
}

// CheckJacobian compares r.Jac, or r.SparseJac, with finite differences of r.Func at x.
func CheckJacobian(r Residuals, x []float64) (*DerivativeCheck, error) {
	if err := r.validate(x); err != nil {
		return nil, err
	}
	if r.Jac == nil && r.SparseJac == nil {
		return nil, errorf(ErrArgument, "the residuals have no Jac to check")
	}
	c := audit.New(x, r.Lower, r.Upper)
	if r.SparseJac != nil {
		if err := lsq.CheckShape("SparseJac", r.SparseJac(c.X), r.M, len(x)); err != nil {
			return nil, err
		}
	}
	return runCheck(c, r.M, r.Func, []audit.Claim{audit.MatrixClaim("Jac", r.jacobian(c.X))})
}

// runCheck checks the claims about fn, which has m outputs.
func runCheck(c *audit.Checker, m int, fn func(out, x []float64), claims []audit.Claim) (*DerivativeCheck, error) {
	if err := c.Run(m, fn, claims); err != nil {
		return nil, err
	}
	result := &DerivativeCheck{X: c.X, Checked: c.Checked, Unresolved: c.Unresolved}
	for _, e := range c.Wrong {
		result.Wrong = append(result.Wrong, WrongEntry(e))
	}
	return result, nil
}

func newProblemChecker(p Problem, x []float64) (*audit.Checker, error) {
	if p.Func == nil && p.FuncGrad == nil {
		return nil, errorf(ErrArgument, "the problem has no Func or FuncGrad")
	}
	if _, err := fault.CheckPoint("the point", "x", x, p.Dim, p.Lower, p.Upper); err != nil {
		return nil, err
	}
	c := audit.New(x, p.Lower, p.Upper)
	if !vec.Finite(p.Value(c.X)) {
		return nil, c.OutsideDomain()
	}
	return c, nil
}
