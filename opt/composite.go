package opt

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/linalg"
	"github.com/optlab/optlab/internal/numerics/simd"
)

// Composite is the function f(x) = l(m(x)): a convex loss l of the outputs of a
// model m. Its Hessian is
//
//	∇²f = Jᵀ∇²l J + Σᵢ (∂l/∂mᵢ) ∇²mᵢ,
//
// where J is the Jacobian of m. The first term is the generalised Gauss–Newton
// matrix. It is never indefinite, needs no second derivative of m, and is the
// whole Hessian if m is linear. With l(z) = ½‖z‖² it is JᵀJ.
type Composite struct {
	// Model gives the M outputs m(x), their Jacobian, the name and the box.
	Model Residuals
	// Loss is l, a function of M variables. Its missing derivatives come from
	// finite differences. If it is a sum of one term an output, give its
	// Hessian through StructuredHess or HessVec, not as an M × M matrix.
	Loss Problem
}

// Problem returns f with its exact gradient Jᵀ∇l, and with the generalised
// Gauss–Newton matrix in place of its Hessian. On it, [Newton] is the generalised
// Gauss–Newton method, and [TrustRegion] the counterpart of Levenberg–Marquardt.
// That matrix cannot reveal a saddle, and [CheckHessian] shows the dropped term.
func (c Composite) Problem() (Problem, error) {
	switch m, l := c.Model, c.Loss; {
	case m.Func == nil || m.M < 1:
		return Problem{}, errorf(ErrArgument, "the model of a Composite needs Func, and M, its number of outputs")
	case l.Func == nil && l.FuncGrad == nil:
		return Problem{}, errorf(ErrArgument, "the loss of a Composite needs Func or FuncGrad")
	case l.Dim != 0 && l.Dim != m.M:
		return Problem{}, errorf(ErrArgument, "the model has %d outputs, but the loss has %d variables", m.M, l.Dim)
	}
	return Problem{
		Name: c.Model.Name, Dim: c.Model.Dim, Lower: c.Model.Lower, Upper: c.Model.Upper,
		Func: func(x []float64) float64 { return c.Loss.Value(c.Model.values(x)) },
		Grad: func(grad, x []float64) {
			simd.MulTransVec(grad, c.Model.jacobian(x).RawMatrix(), c.Loss.Gradient(c.Model.values(x)))
		},
		Hess: c.gaussNewtonMatrix,
	}, nil
}

func (c Composite) gaussNewtonMatrix(hess *mat.SymDense, x []float64) {
	columns := mat.DenseCopyOf(c.Model.jacobian(x).T())
	curve := c.lossCurvature(c.Model.values(x))
	for j := range x {
		curved := curve(columns.RawRowView(j))
		for i := range j + 1 {
			hess.SetSym(i, j, floats.Dot(columns.RawRowView(i), curved))
		}
	}
}

// lossCurvature returns the function ∇²l(z)·v, having evaluated ∇²l just once if
// it comes as a matrix.
func (c Composite) lossCurvature(z []float64) func(v []float64) []float64 {
	var h mat.Matrix
	switch l := c.Loss; {
	case l.HessVec != nil:
	case l.StructuredHess != nil:
		h = l.StructuredHess(z)
	case l.Hess != nil:
		h = l.Hessian(z)
	}
	if h != nil {
		if op, err := linalg.View(h, nil); err == nil {
			product := make([]float64, len(z))
			return func(v []float64) []float64 { op.MulVec(product, v); return product }
		}
	}
	return func(v []float64) []float64 { return c.Loss.HessianTimes(z, v) }
}
