package opt

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/diff"
	"github.com/optlab/optlab/internal/numerics/simd"
)

// LeastSquaresMethod is [GaussNewton] or [LevenbergMarquardt].
type LeastSquaresMethod interface {
	fmt.Stringer
	// start returns the function that makes one iteration. A run calls start
	// again to have the method forget what it has learnt.
	start(run *lsRun) (step func() error)
}

// LeastSquares minimises ½‖r(x)‖² from x0. A nil method is [LevenbergMarquardt].
// The trace's Fit holds the rank, covariance and standard errors.
//
// By default the run converges when r is orthogonal to the range of the Jacobian
// J, to a cosine of 10⁻¹² or to within rounding error. That test does not depend
// on the units of r or of x; [GradTol] replaces it with ‖Jᵀr‖₂ ≤ eps. The answer
// is then confirmed from r alone, at about two evaluations a variable, so that
// a wrong Jacobian ends in [Stalled] rather than in a wrong fit.
//
// An iteration costs O(Mn²). Rejected steps count as iterations, and the default
// of [MaxIter] is 10,000. Evals.Func counts calls of r.Func, and Evals.Grad
// calls of r.Jac.
func LeastSquares(r Residuals, x0 []float64, m LeastSquaresMethod, o ...Option) (*Trace, error) {
	set, err := newSettings(o)
	if err != nil {
		return nil, err
	}
	run, err := newLSRun(r, x0, set)
	if err != nil {
		return nil, err
	}
	if isNilPointer(m) {
		return nil, errorf(ErrArgument, "the method is a nil %T; pass a value, or nil for the default", m)
	}
	if m == nil {
		m = LevenbergMarquardt{}
		run.trace.Choice = "Levenberg–Marquardt, because it is safer than Gauss–Newton far from the answer, and as fast near it."
	}
	run.trace.Method = m.String()
	if err := run.begin(); err != nil {
		return nil, err
	}
	run.trace.Status, err = run.iterate(m)
	run.finish()
	return run.trace, err
}

// lsMaxIter is the default of MaxIter. Long curved valleys take some hundreds.
const lsMaxIter = 10_000

// iterate makes steps until something ends the run.
func (run *lsRun) iterate(m LeastSquaresMethod) (Status, error) {
	step := m.start(run)
	for {
		if err := run.rec.cancelled(); err != nil {
			return Unfinished, err
		}
		claim, limit := run.claim(), run.limit()
		if claim != Unfinished {
			if status := run.conclude(claim, limit); status != Unfinished {
				return status, nil
			}
			step = m.start(run)
			continue
		}
		if limit != Unfinished {
			return limit, nil
		}
		if err := step(); err != nil {
			return Unfinished, err
		}
	}
}

// begin evaluates and records the start.
func (run *lsRun) begin() error {
	at := run.at
	run.evaluate(at)
	if !finite(at.f) {
		i := firstNonFinite(at.r)
		if i < 0 {
			return errorf(ErrStart, "½‖r‖² overflows at the start %s; start closer, or scale the residuals", abridge(at.x))
		}
		return errorf(ErrStart, "residual %d is %g at the start %s; start inside the domain, and check the data",
			i, at.r[i], abridge(at.x))
	}
	if !run.differentiate(at) && !run.exhausted {
		return errorf(ErrStart, "the Jacobian is not finite at the start %s; start elsewhere", abridge(at.x))
	}
	copy(run.lowest, at.r)
	run.linearise()
	run.record(&Step{})
	return nil
}

// finish fills in the trace from the best point.
func (run *lsRun) finish() {
	t := run.trace
	if run.best != run.at && (t.Converged() || t.Status == ToleranceTooTight) {
		if run.measureNoise(); run.at.f-run.best.f <= lsVisible*run.valueNoise() {
			run.best = run.at
		} else {
			t.Status = Diverged // unchecked steps settled above a point they had passed
		}
	}
	t.X, t.F, t.Fit = run.best.x, run.best.f, run.statistics(run.best)
}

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
	if r.Jac != nil {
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
	if r.Jac != nil {
		r.Jac(jac, x)
		return jac
	}
	b := fullBox(r.Lower, r.Upper, len(x))
	differ := diff.Differ{Lower: b.lower, Upper: b.upper}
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
	_, err := validatePoint("the point", "x", x, r.Dim, r.Lower, r.Upper)
	return err
}

// fullBox returns checked bounds on n variables, with neither side nil.
func fullBox(lower, upper []float64, n int) box {
	b := box{slices.Repeat([]float64{math.Inf(-1)}, n), slices.Repeat([]float64{math.Inf(1)}, n)}
	copy(b.lower, lower)
	copy(b.upper, upper)
	return b
}
