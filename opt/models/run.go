package models

import (
	"errors"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/internal/request"
)

// readOptions returns what the options of a fit ask for, or an error that names
// one that the fit cannot honour.
func (m *Model) readOptions(method opt.Method, options []opt.Option) (request.Request, error) {
	asked, err := request.Read(options)
	switch {
	case err != nil:
		return asked, err
	case asked.ForSystems != nil:
		return asked, invalid("%s is for opt.SolveCG and means nothing to a fit; leave it out, or solve Model.NormalEquations", strings.Join(asked.ForSystems, " or "))
	case asked.ForJudge != nil && method == nil:
		return asked, invalid("%s means nothing to the default fit, which knows its own scales and rounding; leave it out, or name a method", strings.Join(asked.ForJudge, " or "))
	case asked.DecrementTol >= 0 && !hasDecrement(method):
		return asked, invalid("opt.DecrementTol needs Newton's step, which %T does not compute; pass nil or opt.Newton{} as the method, or use opt.GradTol", method)
	case asked.Start == nil:
		asked.Start = m.Start()
	case len(asked.Start) != m.dim():
		return asked, invalid("opt.StartAt has %d entries but the model has %d variables (%d weights, then any intercept)", len(asked.Start), m.dim(), m.numWeights())
	}
	return asked, nil
}

func hasDecrement(method opt.Method) bool {
	switch method.(type) {
	case nil, opt.Newton, *opt.Newton:
		return true
	}
	return false
}

// minimize makes the run of one fit.
func (s *solver) minimize(method opt.Method, options []opt.Option) (*opt.Trace, error) {
	if s.mayHaveNoMinimum() {
		options = append(slices.Clip(options), opt.OnStep(func(step opt.Step) bool { return !s.separates(step.F) }))
	}
	if method == nil {
		return s.minimizeByDefault(options)
	}
	// The Hessian is the one evaluation that takes longer than a pass over X. If it
	// is cut short, the run ends before it evaluates f again.
	problem := s.unwatched().Problem()
	watched, hess := problem, s.Problem().Hess
	var cutShort error
	watched.Hess = func(h *mat.SymDense, x []float64) {
		if cutShort = s.interruptibly(func() { hess(h, x) }); cutShort != nil {
			h.Zero()
			for i := range x {
				h.SetSym(i, i, 1)
			}
		}
	}
	trace, err := opt.Minimize(watched, s.asked.Start, method, options...)
	if trace == nil {
		return nil, err
	}
	if trace.Problem.Hess = problem.Hess; cutShort != nil {
		trace.Status, err = opt.Unfinished, cutShort
	}
	return trace, err
}

// errFinished is how the default method tells opt.Minimize that it has a verdict.
var errFinished = errors.New("models: the fit has finished")

// minimizeByDefault runs the solver as a method. opt.Minimize keeps the trace,
// the budgets and the caller's GradTol. Otherwise the solver judges the run
// itself, since it knows the Hessian and the rounding errors of its own sums.
func (s *solver) minimizeByDefault(options []opt.Option) (*opt.Trace, error) {
	s.level, s.choice = s.plan()
	if s.asked.GradTol < 0 {
		options = append(slices.Clip(options), opt.GradTol(0)) // in place of the default test
	}
	trace, err := opt.Minimize(s.unwatched().Problem(), s.asked.Start, s, options...)
	if trace == nil {
		return nil, err
	}
	switch {
	case errors.Is(err, errFinished):
		trace.Status, err = s.verdict, nil
	case err == nil && s.state != nil:
		if err = s.interruptibly(func() { trace.Status = s.review(trace.Status) }); err != nil {
			trace.Status = opt.Unfinished
		}
	}
	if s.state != nil && (trace.Converged() || trace.Status == opt.ToleranceTooTight) {
		// The verdict is on the last point, even if rounding made an earlier f lower.
		trace.X, trace.F = slices.Clone(s.state.X), s.state.F
	}
	for k, decrement := range s.decrements {
		if k < len(trace.Steps) {
			trace.Steps[k].Decrement = decrement
		}
	}
	trace.Choice, trace.Evidence = s.choice, nil // the verdict is this package's own
	return trace, err
}
