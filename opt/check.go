package opt

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/diff"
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
	var claims []derivativeClaim
	add := func(source string, grad []float64) {
		claims = append(claims, derivativeClaim{source: source, vector: true, column: func(dst []float64, j int) { dst[0] = grad[j] }})
	}
	if p.Grad != nil {
		grad := make([]float64, len(x))
		p.Grad(grad, c.x)
		add("Grad", grad)
	}
	if p.FuncGrad != nil {
		grad := make([]float64, len(x))
		p.FuncGrad(grad, c.x)
		add("FuncGrad", grad)
	}
	if claims == nil {
		return nil, errorf(ErrArgument, "the problem has no Grad or FuncGrad to check")
	}
	return c.run(1, func(out, x []float64) { out[0] = p.Value(x) }, claims)
}

// CheckHessian compares p.Hess, p.StructuredHess, p.HessVec and p.HessDiag,
// whichever p has, with finite differences of the gradient at x. It trusts the
// gradient, so run [CheckGradient] first. HessVec is tried on the unit vectors.
func CheckHessian(p Problem, x []float64) (*DerivativeCheck, error) {
	c, err := newProblemChecker(p, x)
	if err != nil {
		return nil, err
	}
	claims, err := hessianClaims(p, c.x)
	if err != nil {
		return nil, err
	}
	differ := diff.Differ{Lower: c.lower, Upper: c.upper}
	value := func(out, x []float64) { out[0] = p.Value(x) }
	c.floor = make([]float64, len(x))
	return c.run(len(x), func(grad, x []float64) {
		switch {
		case p.Grad != nil:
			p.Grad(grad, x)
		case p.FuncGrad != nil:
			p.FuncGrad(grad, x)
		default:
			f, atCentre := []float64{p.Func(x)}, slices.Equal(x, c.result.X)
			for i := range x {
				if noise := differ.Partial(grad[i:i+1], value, x, f, i); atCentre {
					c.floor[i] = noise
				}
			}
		}
	}, claims)
}

func hessianClaims(p Problem, x []float64) (claims []derivativeClaim, err error) {
	n := len(x)
	if p.Hess != nil {
		hess := mat.NewSymDense(n, nil)
		p.Hess(hess, x)
		claims = append(claims, matrixClaim("Hess", hess))
	}
	if p.StructuredHess != nil {
		hess := p.StructuredHess(x)
		if hess == nil {
			return nil, errorf(ErrArgument, "StructuredHess returned nil")
		}
		if rows, cols := hess.Dims(); rows != n || cols != n {
			return nil, errorf(ErrArgument, "StructuredHess returned a %d × %d matrix for %d variables", rows, cols, n)
		}
		claims = append(claims, matrixClaim("StructuredHess", hess))
	}
	if p.HessVec != nil {
		claims = append(claims, derivativeClaim{source: "HessVec", column: func(dst []float64, j int) {
			unit := make([]float64, n)
			unit[j] = 1
			clear(dst)
			p.HessVec(dst, x, unit)
		}})
	}
	if p.HessDiag != nil {
		diag := make([]float64, n)
		p.HessDiag(diag, x)
		claims = append(claims, derivativeClaim{source: "HessDiag", vector: true, column: func(dst []float64, j int) {
			clear(dst)
			dst[j] = diag[j]
		}})
	}
	if claims == nil {
		return nil, errorf(ErrArgument, "the problem has no Hess, StructuredHess, HessVec or HessDiag to check")
	}
	return claims, nil
}

// CheckJacobian compares r.Jac with finite differences of r.Func at x.
func CheckJacobian(r Residuals, x []float64) (*DerivativeCheck, error) {
	if err := r.validate(x); err != nil {
		return nil, err
	}
	if r.Jac == nil {
		return nil, errorf(ErrArgument, "the residuals have no Jac to check")
	}
	c := newChecker(x, r.Lower, r.Upper)
	return c.run(r.M, r.Func, []derivativeClaim{matrixClaim("Jac", r.jacobian(c.x))})
}

// derivativeClaim is what one of the user's functions says a Jacobian is.
type derivativeClaim struct {
	source    string
	column    func(dst []float64, j int)
	vector    bool // it gives one entry a column: a gradient's, or the diagonal one
	symmetric bool // it stores entries (i, j) and (j, i) as one
}

func matrixClaim(source string, m mat.Matrix) derivativeClaim {
	_, symmetric := m.(mat.Symmetric)
	return derivativeClaim{source: source, symmetric: symmetric, column: func(dst []float64, j int) {
		for i := range dst {
			dst[i] = m.At(i, j)
		}
	}}
}

func newProblemChecker(p Problem, x []float64) (*checker, error) {
	if p.Func == nil && p.FuncGrad == nil {
		return nil, errorf(ErrArgument, "the problem has no Func or FuncGrad")
	}
	if _, err := validatePoint("the point", "x", x, p.Dim, p.Lower, p.Upper); err != nil {
		return nil, err
	}
	c := newChecker(x, p.Lower, p.Upper)
	if !finite(p.Value(c.x)) {
		return nil, c.outsideDomain()
	}
	return c, nil
}
