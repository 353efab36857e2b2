package opt

import "fmt"

// Status says which test ended a run. It prints as a sentence.
type Status int

// The first four statuses after Unfinished mean that the run converged.
const (
	// Unfinished means that the run ended with an error.
	Unfinished Status = iota
	// Stationary means that the gradient met GradTol or, by default, the scale-free test
	// that [Minimize] describes.
	Stationary
	// SmallDecrement means that the Newton decrement met DecrementTol.
	SmallDecrement
	// SmallResidual means that the residual of SolveCG met ResidualTol.
	SmallResidual
	// WorkingPrecision means that what is left to gain is less than the noise in f,
	// from rounding or anything else.
	WorkingPrecision

	// SmallStep means that a step met StepTol or RelStepTol at a point that is not stationary.
	SmallStep
	// SmallChange means that a step met ValueTol at a point that is not stationary.
	SmallChange
	// IterationLimit means that MaxIter was reached.
	IterationLimit
	// EvaluationLimit means that MaxEvals was reached.
	EvaluationLimit
	// Stopped means that an OnStep function returned false.
	Stopped
	// Stalled means that the method can find no step, yet X is not shown to be a minimiser.
	Stalled
	// ToleranceTooTight means that rounding error is larger than the tolerance asked for.
	ToleranceTooTight
	// Unbounded means that f seems to have no lower bound.
	Unbounded
	// Diverged means that steps that are not checked for descent led uphill or out of the domain.
	Diverged
	// Saddle means that the gradient vanishes, but f curves downwards in some direction.
	Saddle
	// NoMinimum means that f falls towards a limit that no point attains.
	NoMinimum
	// Plateau means that some variables have no effect on f at X, so that nothing
	// there tells where they belong. [Evidence] lists them.
	Plateau
	// Kink means that f has a corner, a jump or the edge of its domain at X.
	Kink
)

// statuses holds each status's name in saved traces, which must never change,
// and its sentence.
var statuses = [...]struct{ key, sentence string }{
	Unfinished:        {"unfinished", "The run did not finish."},
	Stationary:        {"stationary", "Converged: the gradient is within tolerance."},
	SmallDecrement:    {"small-decrement", "Converged: the Newton decrement is within tolerance."},
	SmallResidual:     {"small-residual", "Converged: the residual is within tolerance."},
	WorkingPrecision:  {"working-precision", "Converged: what is left to gain is less than the rounding error or noise in f."},
	SmallStep:         {"small-step", "Stopped on a small step, at a point that is not stationary."},
	SmallChange:       {"small-change", "Stopped on a small change in f, at a point that is not stationary."},
	IterationLimit:    {"iteration-limit", "Stopped at the iteration limit; raise opt.MaxIter to go on."},
	EvaluationLimit:   {"evaluation-limit", "Stopped at the evaluation limit; raise opt.MaxEvals to go on."},
	Stopped:           {"stopped", "Stopped by the OnStep function."},
	Stalled:           {"stalled", "Stalled: the method finds no step, yet this is not shown to be a minimum; check the gradient with opt.CheckGradient, or try a nil method."},
	ToleranceTooTight: {"tolerance-too-tight", "Stopped at working precision: rounding error is larger than the tolerance asked for."},
	Unbounded:         {"unbounded", "Stopped: f seems to be unbounded below."},
	Diverged:          {"diverged", "Diverged: the steps led uphill or out of the domain; use a shorter step or a line search."},
	Saddle:            {"saddle", "Stopped at a saddle point or a maximum: the gradient vanishes, but f curves downwards; opt.TrustRegion escapes such points."},
	NoMinimum:         {"no-minimum", "Stopped: f falls towards a limit that no point attains, as when a parameter runs to infinity or classes are separable; start elsewhere, or add a bound or a penalty (λ > 0)."},
	Plateau:           {"plateau", "Stopped on a plateau: some variables have no effect on f here; start them nearer to where they matter."},
	Kink:              {"kink", "Stopped at a kink: f is not smooth here. No lower point was found nearby, but slopes cannot show that there is none."},
}

// String returns the status as a sentence.
func (s Status) String() string {
	if s < 0 || int(s) >= len(statuses) {
		return fmt.Sprintf("Unknown status %d.", int(s))
	}
	return statuses[s].sentence
}

// Name returns a short name for logs, such as "iteration-limit". It never changes.
func (s Status) Name() string {
	if s < 0 || int(s) >= len(statuses) {
		return fmt.Sprintf("status-%d", int(s))
	}
	return statuses[s].key
}

func (s Status) converged() bool { return s >= Stationary && s <= WorkingPrecision }
