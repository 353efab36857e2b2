package opt

import (
	"cmp"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/guard"
	"github.com/optlab/optlab/opt/internal/rescue"
	"github.com/optlab/optlab/opt/internal/search"
	"github.com/optlab/optlab/opt/internal/verdict"
)

// solver is what the loop needs of a run of Minimize or LeastSquares.
type solver interface {
	// step makes one iteration, and record adds it to the trace.
	step() error
	record() bool
	// moved returns the points on either side of the last step, and occasion says
	// whether the new one is worth examining.
	moved() (from, to []float64)
	occasion() verdict.Occasion
	// examine puts the point before the judge.
	examine(why verdict.Occasion, mayRetry bool) verdict.Ruling
	// retry has the method start afresh, knowing the noise of the ruling.
	retry(r *verdict.Ruling)
	// leaveSaddle reports whether the method itself can go on from a saddle.
	leaveSaddle(r *verdict.Ruling) bool
	// jump moves to x as a step of its own, and has the method start afresh with any
	// curvature that was measured. landscape is the function, for a rescue to search.
	jump(x []float64, measured *verdict.Ruling) bool
	landscape() rescue.Problem
	// aboveBest reports whether unchecked steps have settled above a point they passed.
	aboveBest() bool
}

// loop is the iteration that every method shares. It never judges a point itself:
// package verdict does, and the loop acts on the ruling.
type loop struct {
	set      *settings
	trace    *Trace
	recorder recorder
	guard    guard.Guard
	watch    verdict.Watch

	// ownTolerance says that the caller has replaced the default test.
	ownTolerance bool
	// retriedAt is the value below which the method may be told to try again once more.
	retriedAt  float64
	rescues    []string
	leapMissed bool
	searched   bool // a rescue has tried other scales
}

func (l *loop) init(set *settings, p Problem, n, maxIter int) {
	if set.maxIter == unset {
		set.maxIter = maxIter
	}
	l.set, l.trace = set, &Trace{Problem: p}
	l.recorder = newRecorder(l.trace, set, n)
	l.guard = guard.Guard{Count: (*guard.Count)(&l.trace.Evals), MaxEvals: set.maxEvals, Context: set.ctx}
	l.ownTolerance, l.retriedAt = set.gradTol != unset, math.Inf(1)
}

// run calls begin and then iterates, until a status, the budget or the context ends it.
func (l *loop) run(s solver, begin func() error) error {
	interrupted, err := l.guard.Run(func() (err error) {
		if err = begin(); err == nil {
			l.trace.Status, err = l.iterate(s)
		}
		return err
	})
	if interrupted {
		if err = cmp.Or(err, l.recorder.cancelled()); err == nil {
			l.trace.Status = EvaluationLimit
		}
	}
	if len(l.rescues) > 0 && l.trace.Evidence == nil {
		l.trace.Evidence = &Evidence{Distance: math.NaN(), Gain: math.NaN(), Noise: math.NaN()}
	}
	if l.trace.Evidence != nil {
		l.trace.Evidence.Rescues = l.rescues
	}
	return err
}

func (l *loop) iterate(s solver) (Status, error) {
	for s.record() {
		small, why := l.smallMove(s), s.occasion()
		for {
			status, moved := l.consult(s, why)
			if status != Unfinished {
				return status, nil
			}
			if moved {
				break
			}
			if small != Unfinished {
				return small, nil
			}
			if l.trace.Iterations() >= l.set.maxIter {
				return IterationLimit, nil
			}
			l.guard.Check()
			err := s.step()
			if why = verdict.Stuck; errors.Is(err, errSmallDecrement) {
				why = verdict.Claimed
			} else if err == nil {
				break
			} else if !errors.Is(err, search.ErrNoProgress) {
				return halted(err)
			}
		}
	}
	return Stopped, nil
}

// errSmallDecrement is the error with which Newton says that DecrementTol is met.
var errSmallDecrement = errors.New("opt: the decrement is within tolerance")

// halted turns the error of a step into a status, if it stands for one.
func halted(err error) (Status, error) {
	switch {
	case errors.Is(err, search.ErrUnbounded):
		return Unbounded, nil
	case errors.Is(err, search.ErrDiverged):
		return Diverged, nil
	}
	return Unfinished, err
}

// consult acts on the judge's ruling. It returns Unfinished if the run goes on, and
// says whether that is from a new point.
func (l *loop) consult(s solver, why verdict.Occasion) (status Status, moved bool) {
	if why == verdict.NoOccasion {
		return Unfinished, l.leap(s)
	}
	here := l.trace.Last()
	mayRetry := here.F < l.retriedAt
	r := s.examine(why, mayRetry)
	minimum := r.IsMinimum()
	unmet := minimum && l.ownTolerance && why != verdict.Claimed

	switch {
	case r.Finding == verdict.TryAgain, unmet && why == verdict.Stuck && mayRetry:
		l.retriedAt = here.F - verdict.Resolution(here.F, r.Noise)
		s.retry(&r)
		return Unfinished, false
	case unmet && why != verdict.Stuck && !r.AtLastDigits:
		return Unfinished, false
	case minimum:
	case r.Finding == verdict.Saddle && s.leaveSaddle(&r):
		return Unfinished, false
	case l.rescue(s, &r, why):
		return Unfinished, true
	case !r.Final(why):
		return Unfinished, false
	}
	l.trace.Evidence = evidenceOf(&r)
	switch {
	case r.Finding != verdict.Saddle && s.aboveBest():
		l.trace.Evidence = nil // which is of the last point, not the best
		return Diverged, false
	case unmet:
		return ToleranceTooTight, false
	case minimum && why == verdict.Claimed && !(here.GradNorm <= l.set.gradTol) && l.set.decrementTol != unset:
		return SmallDecrement, false
	}
	return findingStatus[r.Finding], false
}

var findingStatus = [...]Status{
	verdict.GoOn:           Stalled,
	verdict.Minimum:        Stationary,
	verdict.MinimumToNoise: WorkingPrecision,
	verdict.Lower:          Stalled,
	verdict.Saddle:         Saddle,
	verdict.Unbounded:      Unbounded,
	verdict.NoMinimum:      NoMinimum,
	verdict.Plateau:        Plateau,
	verdict.Kink:           Kink,
	verdict.WrongGradient:  Stalled,
	verdict.Unproven:       Stalled,
}

// began reports whether a run that ended with err has a trace to return. If the
// budget ran out in the first gradient, that trace is the start x with its value f.
func (l *loop) began(x []float64, f float64, err error) bool {
	if len(l.trace.Steps) > 0 {
		return true
	}
	if l.trace.Evals.Func == 0 || err != nil && (errors.Is(err, ErrStart) || l.recorder.cancelled() == nil) {
		return false
	}
	l.recorder.add(&Step{X: x, F: f, GradNorm: math.NaN()})
	return true
}

// smallMove applies the caller's tolerances on the step and the change in f.
func (l *loop) smallMove(s solver) Status {
	set, k := l.set, l.trace.Iterations()
	if k == 0 || l.trace.Steps[k].Size == 0 {
		return Unfinished
	}
	if from, to := s.moved(); set.stepTol != unset || set.relStepTol != unset {
		length := floats.Distance(from, to, 2)
		if length <= set.stepTol || set.relStepTol != unset && length <= set.relStepTol*simd.Norm2(from) {
			return SmallStep
		}
	}
	if math.Abs(l.trace.Steps[k].F-l.trace.Steps[k-1].F) <= set.valueTol {
		return SmallChange
	}
	return Unfinished
}
