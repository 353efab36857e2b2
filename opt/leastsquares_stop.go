package opt

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/internal/numerics/simd"
)

const (
	// lsCosine is the default tolerance. It leaves an error of about
	// lsCosine·√M standard errors in each parameter.
	lsCosine = 1e-12
	// lsPatience is how many steps in a row may show no progress, in f or in the
	// gradient. Under GradTol, only the gradient matters, so it gets more chances.
	lsPatience, lsGradTolPatience = 4, 20
	// lsMaxHidden bounds the steps in a row that do not visibly change f. It lets
	// a rate of 0.9 gain nine digits, and ends a creep through noise.
	lsMaxHidden = 200
	// lsMaxRescues bounds how often a probe may move a run on. One usually frees
	// a run from a saddle or a plateau; a run that needs many is getting nowhere.
	lsMaxRescues = 5
)

// lsProgress is what the stopping tests remember.
type lsProgress struct {
	halt      Status // a stop that a step has asked for
	exhausted bool   // MaxEvals has refused an evaluation
	stuck     bool   // the method can find no step
	idle      int    // steps in a row that showed no progress
	hidden    int    // steps in a row that did not visibly change f
	rescues   int
	// The least values of these since f last changed visibly.
	leastReach, leastGrad float64
}

// noteProgress follows a step. Once rounding hides the changes in f, a new low
// of the gradient, in either of two norms, still counts as progress.
func (run *lsRun) noteProgress(visible bool) {
	m := run.model
	run.hidden++
	switch {
	case m == nil:
	case visible:
		run.idle, run.hidden, run.leastReach, run.leastGrad = 0, 0, m.reach, m.gradNorm
	case m.reach < run.leastReach || m.gradNorm < run.leastGrad:
		run.idle, run.leastReach, run.leastGrad = 0, min(m.reach, run.leastReach), min(m.gradNorm, run.leastGrad)
	default:
		run.idle++
	}
}

// testChange applies the step and value tolerances to the move to the trial point.
func (run *lsRun) testChange() {
	from, to := run.at, run.trial
	length := floats.Distance(from.x, to.x, 2)
	switch set := run.set; {
	case length <= set.stepTol || set.relStepTol != unset && length <= set.relStepTol*simd.Norm2(from.x):
		run.halt = SmallStep
	case math.Abs(from.f-to.f) <= set.valueTol:
		run.halt = SmallChange
	}
}

// limit returns the status of a limit that has been reached, or Unfinished.
func (run *lsRun) limit() Status {
	maxIter := run.set.maxIter
	if maxIter == unset {
		maxIter = lsMaxIter
	}
	switch {
	case run.exhausted:
		return EvaluationLimit
	case run.halt == Unfinished && run.trace.Iterations() >= maxIter:
		return IterationLimit
	}
	return run.halt
}

// claim returns what the Jacobian says of the current point: Stationary,
// WorkingPrecision, Stalled if the method can do no more, or else Unfinished.
func (run *lsRun) claim() Status {
	if run.model == nil {
		return Unfinished
	}
	byGradTol, patience := run.set.gradTol != unset, lsPatience
	if byGradTol {
		patience = lsGradTolPatience
	}
	switch {
	case run.model.gradNorm <= run.set.gradTol, !byGradTol && run.orthogonal(0):
		return Stationary
	case run.at.f < lsTiny, !byGradTol && run.orthogonal(1):
		return WorkingPrecision
	case run.stuck || run.idle >= patience || run.hidden >= lsMaxHidden:
		return Stalled
	}
	return Unfinished
}

// orthogonal reports whether r is orthogonal to the range of J, allowing for the
// given multiple of its rounding error. Each column is also tested by itself,
// against the rows that it touches, so that large residuals do not mask small.
func (run *lsRun) orthogonal(noises float64) bool {
	at := run.at
	if run.model.reach > lsCosine*simd.Norm2(at.r)+noises*simd.Norm2(run.noise) {
		return false
	}
	for _, j := range run.model.free {
		allowed := 0.0
		for i, r := range at.r {
			allowed += math.Abs(at.jac.At(i, j)) * (lsCosine*math.Abs(r) + noises*run.noise[i])
		}
		if math.Abs(at.grad[j]) > allowed {
			return false
		}
	}
	return true
}

// conclude tests a claim against r itself, and returns the status of the run.
// That is Unfinished if a probe has moved the run on to a lower point.
func (run *lsRun) conclude(claim, limit Status) Status {
	found := run.probe(claim)
	if found.lower != nil || found.rough {
		run.measureNoise() // the probe may have seen mere noise
		if again := run.probe(claim); !run.exhausted {
			found = again
		}
	}
	if found.lower != nil && run.negligible(found.lower) {
		found = lsFinding{}
	}
	switch {
	case run.exhausted && (claim == Stalled || found.lower != nil):
		return EvaluationLimit
	case found.lower != nil && limit == Unfinished && run.rescue(found.lower):
		return Unfinished
	case found.lower != nil || found.rough:
		return cmp.Or(run.limit(), Stalled)
	case claim == Stationary:
		return Stationary
	case run.set.gradTol != unset:
		return ToleranceTooTight
	}
	return WorkingPrecision
}

// negligible reports whether a step would change only the last digits of x.
// Towards a multiple zero of r at x = 0, f falls for ever; so once r is rounding
// error beside its start, the sizes that x has had count too.
func (run *lsRun) negligible(step []float64) bool {
	vanished := run.at.f <= eps*eps*run.trace.Steps[0].F
	for j, d := range step {
		size := math.Abs(run.at.x[j])
		if vanished {
			size = max(size, run.extent[j])
		}
		if math.Abs(d) > lsCosine*size {
			return false
		}
	}
	return true
}

// jacobianIsWrong checks the caller's Jacobian at the current point.
func (run *lsRun) jacobianIsWrong() bool {
	if run.res.Jac == nil {
		return false
	}
	claims := []derivativeClaim{matrixClaim("Jac", run.at.jac)}
	check, err := newChecker(run.at.x, run.lower, run.upper).run(run.res.M, run.residuals, claims)
	return err == nil && !check.OK()
}

// rescue takes the step that a probe found, and reports whether it did.
func (run *lsRun) rescue(step []float64) bool {
	if run.rescues == lsMaxRescues || run.jacobianIsWrong() {
		return false
	}
	run.place(1, step)
	run.evaluate(run.trial)
	if !run.differentiate(run.trial) {
		return false
	}
	s := run.proposal(step)
	s.Event = Restart
	run.rescues, run.stuck = run.rescues+1, false
	run.accept(s)
	run.idle, run.hidden = 0, 0
	clear(run.measured)
	return true
}
