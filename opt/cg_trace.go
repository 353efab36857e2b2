package opt

import (
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/linsys"
	"github.com/optlab/optlab/opt/internal/vec"
)

// cgRun is one call of SolveCG: the state of the iteration, and its trace.
type cgRun struct {
	*linsys.Run
	set   *settings
	trace *Trace
	rec   recorder
	step  Step
	shown [3][]float64 // X, Grad and Dir of step, in the caller's units
}

func solveSystem(system *linsys.System, options []Option) (*Trace, error) {
	set, err := newSettings(options)
	if err != nil {
		return nil, err
	}
	n := len(system.B)
	if set.maxIter == unset {
		set.maxIter = 10*n + 10_000 // rounding can delay CG far beyond n steps
	}
	c := &cgRun{set: set, trace: &Trace{Method: "CG", Problem: cgProblem(system)}}
	if set.cg.precondition != nil {
		c.trace.Method = "Preconditioned CG"
	}
	if c.rec = newRecorder(c.trace, set, n); c.rec.level >= Vectors {
		vec.Make(n, &c.shown[0], &c.shown[1], &c.shown[2])
	}
	begin := linsys.Settings{Start: set.cg.start, Preconditioner: set.cg.precondition, ResidualTol: unset, GradTol: set.gradTol, MaxProducts: set.maxEvals}
	if set.cg.hasResidualTol {
		begin.ResidualTol = set.cg.residualTol
	}
	if c.Run, err = system.Begin(begin); err != nil {
		return nil, cgError(err)
	}

	status, err := c.run()
	if err != nil {
		var verdict linsys.Verdict
		verdict, err = c.Explain(err)
		status = cgStatuses[verdict]
	}
	x, overflow := c.Finish()
	if err == nil && overflow != nil {
		status, err = Unfinished, overflow
	}
	c.trace.X, c.trace.F, c.trace.Status, c.trace.Evals = x, c.F, status, c.evals()
	return set.ended(c.trace), cgError(err)
}

// limit returns what, other than convergence, ends the run before the next step.
func (c *cgRun) limit(goOn bool) (Status, error) {
	switch err := c.rec.cancelled(); {
	case err != nil:
		return Unfinished, err
	case !goOn:
		return Stopped, nil
	case c.trace.Iterations() >= c.set.maxIter:
		return IterationLimit, nil
	case !c.CanMultiply():
		return EvaluationLimit, nil
	}
	return Unfinished, nil
}

func (c *cgRun) evals() Evals { return Evals{Func: c.Products, Grad: c.Products, Hess: c.Products} }

// describe fills in the move that was just made, along a p of this length.
func (c *cgRun) describe(alpha, beta, length float64) {
	s := &c.step
	s.Size, s.Beta, s.Event = alpha, beta, 0
	s.DirNorm, s.Slope = length*c.Unit, -c.RZ*c.Unit*c.Unit
	if c.Fresh && len(c.trace.Steps) > 1 {
		s.Event = Restart
	}
}

// record adds the step to the trace, and reports whether the run may go on.
func (c *cgRun) record() bool {
	s := &c.step
	s.F, s.GradNorm, c.trace.Evals = c.F, c.Norm, c.evals()
	if c.rec.level >= Vectors {
		s.X, s.Grad = c.shown[0], c.shown[1]
		simd.ScaleTo(s.X, c.Unit, c.X)
		simd.ScaleTo(s.Grad, -c.Unit, c.R)
		if len(c.trace.Steps) > 0 {
			s.Dir = c.shown[2]
			simd.ScaleTo(s.Dir, c.Unit, c.P)
		}
	}
	return c.rec.add(s)
}

// cgDenseDim is the largest order at which a trace's Problem offers a dense
// Hessian, which then takes 32 MB and 2,000 products.
const cgDenseDim = 2000

// cgProblem returns f(x) = ½xᵀAx − bᵀx.
func cgProblem(s *linsys.System) Problem {
	p := Problem{
		Name:     "½xᵀAx − bᵀx",
		Dim:      len(s.B),
		Func:     func(x []float64) float64 { return s.FuncGrad(make([]float64, len(x)), x) },
		Grad:     func(grad, x []float64) { s.FuncGrad(grad, x) },
		FuncGrad: s.FuncGrad,
		HessVec:  func(dst, _, v []float64) { s.Mul(dst, v) },
	}
	if s.A != nil {
		p.HessDiag = func(diag, _ []float64) { copy(diag, s.Diag) }
	}
	if len(s.B) <= cgDenseDim {
		p.Hess = func(hess *mat.SymDense, _ []float64) { s.Dense(hess) }
	}
	if s.Structured() {
		p.StructuredHess = func([]float64) mat.Matrix { return s.A }
	}
	return p
}

var cgStatuses = [...]Status{
	linsys.Unfinished:        Unfinished,
	linsys.SmallResidual:     SmallResidual,
	linsys.SmallGradient:     Stationary,
	linsys.WorkingPrecision:  WorkingPrecision,
	linsys.ToleranceTooTight: ToleranceTooTight,
	linsys.Stalled:           Stalled,
	linsys.OutOfProducts:     EvaluationLimit,
}

var cgErrors = [...]error{
	linsys.BadArgument:         ErrArgument,
	linsys.BadStart:            ErrStart,
	linsys.NotSymmetric:        ErrNotSymmetric,
	linsys.NotPositiveDefinite: ErrNotPositiveDefinite,
	linsys.NotInRange:          ErrNotInRange,
}

// cgError gives an error of package linsys its public form.
func cgError(err error) error {
	if e, ok := errors.AsType[*linsys.Error](err); ok {
		return errorf(cgErrors[e.Fault], "%s", e.Text)
	}
	return err
}
