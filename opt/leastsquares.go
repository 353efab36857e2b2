package opt

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/diff"
	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/box"
	"github.com/optlab/optlab/opt/internal/fault"
	"github.com/optlab/optlab/opt/internal/lsq"
)

// LeastSquaresMethod is [GaussNewton] or [LevenbergMarquardt].
type LeastSquaresMethod interface {
	fmt.Stringer
	// start returns the function that makes one iteration. A run calls start
	// again to have the method forget what it has learnt.
	start(run *fitting) (step func() error)
}

// LeastSquares minimises ½‖r(x)‖² from x0. A nil method is [LevenbergMarquardt].
// The trace's Fit holds the rank, covariance and standard errors.
//
// By default the run converges when r is orthogonal to the range of the Jacobian
// J, to a cosine of 10⁻¹² or to within its noise. That test does not depend on the
// units of r or of x; [GradTol] replaces it with ‖Jᵀr‖₂ ≤ eps. The answer is then
// confirmed as in [Minimize], at a few more Jacobians, so that a saddle, a plateau,
// a parameter that runs to infinity or a wrong Jacobian is not taken for a fit.
//
// A named method ends there, and says so. A nil one first tries to get past, by
// solving for the parameters that enter linearly and trying the others at other scales.
//
// An iteration costs O(Mn²): a Cholesky factor of JᵀJ where J is well conditioned,
// and else a QR factorisation of J. With r.SparseJac or r.Sparsity a large problem
// costs a sparse Cholesky factor, or conjugate gradients if that would be too large.
// Those square the condition number, and slow down once J's, with its columns scaled
// alike, is above about 10⁶.
//
// Rejected steps count as iterations, and the default of [MaxIter] is 10,000.
// Evals.Func counts calls of r.Func, and Evals.Grad calls of r.Jac or r.SparseJac.
func LeastSquares(r Residuals, x0 []float64, m LeastSquaresMethod, o ...Option) (*Trace, error) {
	run := new(fitting)
	if err := run.prepare(r, x0, o); err != nil {
		return nil, err
	}
	if fault.IsNilPointer(m) {
		return nil, errorf(ErrArgument, "the method is a nil %T; pass a value, or nil for the default", m)
	}
	if m == nil {
		m = LevenbergMarquardt{}
		run.trace.Choice = "Levenberg–Marquardt, because it is safer than Gauss–Newton far from the answer, and as fast near it."
	}
	run.method, run.trace.Method = m, m.String()
	err := run.run(run, run.begin)
	return run.recorder.set.ended(run.finish(err)), err
}

// lsMaxIter is the default of MaxIter. Long curved valleys take some hundreds.
const lsMaxIter = 10_000

// Problem returns the problem of minimising ½‖r(x)‖², for [Minimize], figures and
// checks. If there is a Jacobian, it has the gradient Jᵀr.
func (r Residuals) Problem() Problem {
	p := Problem{Name: r.Name, Dim: r.Dim, Lower: slices.Clone(r.Lower), Upper: slices.Clone(r.Upper)}
	if r.Func == nil || r.M < 1 {
		return p // which Minimize refuses
	}
	p.Func = func(x []float64) float64 {
		values := r.values(x)
		return floats.Dot(values, values) / 2
	}
	if r.SparseJac != nil {
		p.Grad = func(grad, x []float64) { r.SparseJac(x).MulTransVec(grad, r.values(x)) }
	} else if r.Jac != nil {
		p.Grad = func(grad, x []float64) { simd.MulTransVec(grad, r.jacobian(x).RawMatrix(), r.values(x)) }
	}
	return p
}

func (r Residuals) values(x []float64) []float64 {
	values := make([]float64, r.M)
	r.Func(values, x)
	return values
}

// jacobian returns the Jacobian at x outside a run, by differences if need be.
func (r Residuals) jacobian(x []float64) *mat.Dense {
	jac := mat.NewDense(r.M, len(x), nil)
	if r.SparseJac != nil {
		lsq.Spread(jac, r.SparseJac(x))
		return jac
	}
	if r.Jac != nil {
		r.Jac(jac, x)
		return jac
	}
	b := box.Full(r.Lower, r.Upper, len(x))
	differ := diff.Differ{Lower: b.Lower, Upper: b.Upper}
	x, values, column := slices.Clone(x), r.values(x), make([]float64, r.M)
	for j := range x {
		differ.Partial(column, func(out, x []float64) { clear(out); r.Func(out, x) }, x, values, j)
		jac.SetCol(j, column)
	}
	return jac
}

// validate checks the problem against a point.
func (r Residuals) validate(x []float64) error {
	if r.Func == nil {
		return errorf(ErrArgument, "the residuals have no Func")
	}
	if r.M < 1 {
		return errorf(ErrArgument, "M is %d; set it to the number of residuals", r.M)
	}
	_, err := fault.CheckPoint("the point", "x", x, r.Dim, r.Lower, r.Upper)
	if err == nil && r.Sparsity != nil {
		err = lsq.CheckShape("Sparsity", r.Sparsity, r.M, len(x))
	}
	return err
}
