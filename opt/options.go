package opt

import (
	"context"
	"math"
	"slices"
)

// Option adjusts a run. Options that do not apply to a solver are ignored by
// it, so one list can serve several.
type Option func(*settings)

// unset marks a limit or tolerance that the caller did not give.
const unset = -1

type settings struct {
	maxIter, maxEvals             int
	gradTol, decrementTol         float64
	stepTol, relStepTol, valueTol float64
	noise                         float64
	scales                        []float64
	level                         Level
	ctx                           context.Context
	onStep                        []func(Step) bool
	onEnd                         []func(*Trace)
	cg                            cgSettings
	err                           error
}

func newSettings(options []Option) (*settings, error) {
	s := &settings{
		maxIter: unset, maxEvals: unset,
		gradTol: unset, decrementTol: unset,
		stepTol: unset, relStepTol: unset, valueTol: unset,
		noise: unset,
	}
	for _, o := range options {
		if o != nil {
			o(s)
		}
	}
	return s, s.err
}

// reject notes a bad option; the first one is reported.
func (s *settings) reject(format string, args ...any) {
	if s.err == nil {
		s.err = errorf(ErrArgument, format, args...)
	}
}

// tolerance returns eps, and rejects it unless it is finite and not negative.
func (s *settings) tolerance(name string, eps float64) float64 {
	if !(eps >= 0) || math.IsInf(eps, 1) {
		s.reject("%s(%g): a tolerance must be finite and not negative", name, eps)
	}
	return eps
}

// MaxIter stops a run after n iterations. The default of Minimize is 100,000, or
// 1,000 for [SGD] and [Adam], whose iterations are passes over the data.
func MaxIter(n int) Option {
	return func(s *settings) {
		if s.maxIter = n; n < 0 {
			s.reject("MaxIter(%d): the limit must not be negative", n)
		}
	}
}

// MaxEvals allows at most n evaluations of f, those for finite differences
// included. By default there is no limit.
func MaxEvals(n int) Option {
	return func(s *settings) {
		if s.maxEvals = n; n < 1 {
			s.reject("MaxEvals(%d): the start alone takes one evaluation", n)
		}
	}
}

// GradTol stops a run at ‖∇f‖₂ ≤ eps, in place of the default scale-free test.
func GradTol(eps float64) Option {
	return func(s *settings) { s.gradTol = s.tolerance("GradTol", eps) }
}

// DecrementTol stops Newton at λ²/2 ≤ eps, in place of the default test. λ is
// the Newton decrement, and λ²/2 estimates f(x) − p*.
func DecrementTol(eps float64) Option {
	return func(s *settings) { s.decrementTol = s.tolerance("DecrementTol", eps) }
}

// StepTol stops a run at ‖xₖ − xₖ₋₁‖₂ ≤ eps. A short step does not show that
// a minimum is near, so this alone does not count as convergence.
func StepTol(eps float64) Option {
	return func(s *settings) { s.stepTol = s.tolerance("StepTol", eps) }
}

// RelStepTol stops a run at ‖xₖ − xₖ₋₁‖₂ ≤ eps·‖xₖ₋₁‖₂. Like StepTol, it does
// not count as convergence.
func RelStepTol(eps float64) Option {
	return func(s *settings) { s.relStepTol = s.tolerance("RelStepTol", eps) }
}

// ValueTol stops a run at |fₖ − fₖ₋₁| ≤ eps. Like StepTol, it does not count
// as convergence.
func ValueTol(eps float64) Option {
	return func(s *settings) { s.valueTol = s.tolerance("ValueTol", eps) }
}

// Noise states the error in a value of f, or in each residual for LeastSquares, as
// from a simulation or a table of few digits. It sets the steps of finite
// differences and the accuracy that is claimed. Without it the noise is measured,
// once it has brought the method to a halt.
func Noise(level float64) Option {
	return func(s *settings) { s.noise = s.tolerance("Noise", level) }
}

// Scales states a typical size for each variable. They set the steps of finite
// differences, and what counts as zero in the test of convergence. Without them a
// variable's scale is the largest that it has been, which says nothing of one that
// starts at zero.
func Scales(sizes ...float64) Option {
	sizes = slices.Clone(sizes)
	return func(s *settings) {
		s.scales = append([]float64{}, sizes...)
		for i, size := range sizes {
			if !(size > 0) || math.IsInf(size, 1) {
				s.reject("Scales: entry %d is %g; a size must be positive and finite", i, size)
			}
		}
	}
}

func (s *settings) checkScales(n int) error {
	if s.scales != nil && len(s.scales) != n {
		return errorf(ErrArgument, "Scales has %d entries, but there are %d variables", len(s.scales), n)
	}
	return nil
}

// Context ends a run when ctx is done. The solver then returns the trace so
// far and an error that wraps the context's.
func Context(ctx context.Context) Option {
	return func(s *settings) {
		if s.ctx = ctx; ctx == nil {
			s.reject("Context(nil): pass a context, or leave the option out")
		}
	}
}

// OnStep calls fn with the start and with each step; false stops the run. It
// may be given more than once. fn sees the step as it is recorded, and must
// not modify its slices.
func OnStep(fn func(Step) bool) Option {
	return func(s *settings) {
		if fn != nil {
			s.onStep = append(s.onStep, fn)
		}
	}
}

// OnEnd calls fn with the trace that the solver is about to return, however the run
// ended. It may be given more than once. A run that could not begin does not call it.
func OnEnd(fn func(*Trace)) Option {
	return func(s *settings) {
		if fn != nil {
			s.onEnd = append(s.onEnd, fn)
		}
	}
}

// ended hands t to the OnEnd functions, unless it is nil, and returns it.
func (s *settings) ended(t *Trace) *Trace {
	for _, fn := range s.onEnd {
		if t != nil {
			fn(t)
		}
	}
	return t
}

// Level is how much of each step a trace keeps.
type Level int

const (
	// Auto keeps matrices up to n = 20 and vectors up to n = 1,000, until they
	// take 64 MB; later steps keep scalars.
	Auto Level = iota
	// Scalars keeps the numbers and line-search trials of each step.
	Scalars
	// Vectors also keeps X, Grad and Dir, with no cap on memory.
	Vectors
	// Matrices also keeps InvHess and Simplex, with no cap on memory.
	Matrices
)

// Record sets how much of each step the trace keeps. The default is Auto.
func Record(level Level) Option {
	return func(s *settings) {
		if s.level = level; level < Auto || level > Matrices {
			s.reject("Record(%d): use Auto, Scalars, Vectors or Matrices", level)
		}
	}
}
