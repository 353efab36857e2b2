// Package search runs a line search, which may be the user's, and says what came
// of it. Minimize and LeastSquares both search through it.
package search

import (
	"errors"
	"fmt"

	"github.com/optlab/optlab/opt/internal/fault"
	"github.com/optlab/optlab/opt/internal/guard"
	"github.com/optlab/optlab/opt/internal/vec"
	"github.com/optlab/optlab/opt/linesearch"
)

// The ways in which a step ends without a move. The loop turns them into a status.
var (
	ErrNoProgress = errors.New("opt: the step found no better point")
	ErrUnbounded  = errors.New("opt: f is unbounded below along the step")
	ErrDiverged   = errors.New("opt: the step left the domain")
)

// maxTrials ends a search of the user's that would never end by itself.
const maxTrials = 100_000

// worthTaking is the least decrease, in noise levels, for which a failed search's
// lowest trial is taken. Of its many trials, one is always a little lower by chance.
const worthTaking = 100

// CountTrial counts one more trial of a step, and ends the run after too many.
func CountTrial(trials *int, g *guard.Guard) {
	if *trials++; *trials > maxTrials {
		g.Interrupt(fault.Errorf(fault.ErrArgument, "the line search made %d trials in one step; it must give up and return linesearch.ErrNoStep", maxTrials))
	}
}

// Run returns the step that s finds on the line, whose Phi records its calls in
// trials. If s gives up, or returns a step that is none, the lowest trial is taken
// and marked inexact. An error of the search's own comes back.
func Run(s linesearch.Search, l *linesearch.Line, trials *[]linesearch.Trial) (t float64, inexact bool, err error) {
	if fault.IsNilPointer(s) {
		return 0, false, fault.Errorf(fault.ErrArgument, "the line search is a nil %T", s)
	}
	longest, ceiling := l.Max, l.Phi0-worthTaking*l.Noise
	switch t, err = s.Find(l); {
	case t > 0 && vec.Finite(t) && (err == nil || errors.Is(err, linesearch.ErrCapped) && t == longest):
		return t, false, nil
	case errors.Is(err, linesearch.ErrUnbounded):
		return 0, false, ErrUnbounded
	case errors.Is(err, linesearch.ErrParameter):
		return 0, false, fmt.Errorf("opt: %w: %w", fault.ErrArgument, err)
	case err != nil && !errors.Is(err, linesearch.ErrNoStep) && !errors.Is(err, linesearch.ErrNotDescent) && !errors.Is(err, linesearch.ErrCapped):
		return 0, false, fmt.Errorf("opt: line search: %w", err)
	}
	t = 0
	for _, trial := range *trials {
		if trial.Phi < ceiling && trial.T > 0 {
			t, ceiling = trial.T, trial.Phi
		}
	}
	if t == 0 {
		return 0, false, ErrNoProgress
	}
	return t, true, nil
}
