package opt

import (
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt/linesearch"
)

// Trace is the record of one run. Figures and checks work from it alone.
type Trace struct {
	// X is the best point reached and F is f(X). Of two points whose values
	// differ only by rounding, the later is the better.
	X []float64
	F float64
	// Status says which test ended the run.
	Status Status
	// Steps holds the start, then one entry an iteration.
	Steps []Step
	// Evals counts all calls of the problem's functions.
	Evals Evals

	// Method names the method, for legends and tables. Set it to relabel a run.
	Method string
	// Choice says why the method was chosen, if the caller left that open.
	Choice string
	// Problem is what was minimised, so that a figure can draw its contours.
	// After SolveCG it is ½xᵀAx − bᵀx, and after LeastSquares ½‖r(x)‖².
	// A loaded trace has the name and the box but no functions.
	Problem Problem
	// InvHess is the last inverse-Hessian estimate of a dense quasi-Newton
	// method, and nil after any other.
	InvHess *mat.Dense
	// Fit holds the residuals, rank and standard errors at X after
	// LeastSquares, and is nil after any other solver.
	Fit *FitStats
	// Evidence is what was measured at the last point. It is nil if nothing was, as
	// when a limit or the caller's own tolerance ended the run, and after SolveCG.
	Evidence *Evidence
}

// Converged reports whether X is a minimiser to the tolerance in force.
func (t *Trace) Converged() bool { return t.Status.converged() }

// Iterations returns the number of steps taken, which excludes the start.
func (t *Trace) Iterations() int { return max(len(t.Steps)-1, 0) }

// Last returns the last step, or the zero Step if there is none.
func (t *Trace) Last() Step {
	if len(t.Steps) == 0 {
		return Step{}
	}
	return t.Steps[len(t.Steps)-1]
}

// Step is the iterate xₖ and the move that led to it:
//
//	Steps[k].X = Steps[k-1].X + Steps[k].Size · Steps[k].Dir
//
// projected on the box, if there is one. X, Grad, Dir, InvHess and Simplex are nil
// where the run did not keep them; see [Record]. Fields that a method has no use for
// are zero. Where [NelderMead] took no gradient, Grad is nil and GradNorm is NaN.
type Step struct {
	X []float64
	// F is f(X) and GradNorm is ‖∇f(X)‖₂, without the entries that push
	// against a bound. Size is the step length that led here.
	F, GradNorm, Size float64

	// Grad is ∇f(X), and Dir is the direction that led here.
	Grad, Dir []float64
	// Slope is φ′(0) = ∇f(xₖ₋₁)ᵀDir, and DirNorm is ‖Dir‖₂.
	Slope, DirNorm float64
	// Trials lists the step lengths that the line search tried, in order.
	Trials []linesearch.Trial
	// Evals and Time are totals from the start of the run.
	Evals Evals
	Time  time.Duration

	// Decrement is the Newton decrement λ(X) = √(∇fᵀ∇²f⁻¹∇f) at this point.
	// Newton fills it in when it factors the Hessian here, after OnStep.
	Decrement float64
	// InvHess is a dense quasi-Newton method's estimate of ∇²f(X)⁻¹, after
	// the update from this step.
	InvHess *mat.Dense

	Details
}

// Details is what a method says about how it made a step.
type Details struct {
	// Beta is the weight of the previous direction in a conjugate direction, or the momentum.
	Beta float64
	// Damping is the μ of ∇²f + μI, or Levenberg–Marquardt's λ.
	Damping float64
	// Radius is the radius of the trust region in which the step was made, or that of
	// the Simplex about its best vertex.
	Radius float64
	// Simplex has the vertices after this step as its rows, the best first.
	Simplex *mat.Dense
	// GainRatio is the actual decrease over the decrease the model predicted.
	GainRatio float64
	// Inner counts inner iterations, such as NewtonCG's, or the batches in a pass of SGD.
	Inner int
	// Event flags anything out of the ordinary.
	Event Event
}

// Evals counts calls of a problem's functions. A FuncGrad call counts as one
// of each of the first two, calls made for finite differences count as what
// they are, and Hess covers Hess, HessVec, HessDiag and StructuredHess.
type Evals struct {
	Func, Grad, Hess int
}
