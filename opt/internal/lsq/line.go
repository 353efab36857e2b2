package lsq

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/opt/internal/search"
	"github.com/optlab/optlab/opt/internal/vec"
	"github.com/optlab/optlab/opt/linesearch"
)

// Search finds a step t along dir and leaves the trial point there, ready to be
// accepted. It lists what it tried in trials.
func (f *Fitter) Search(dir []float64, rule linesearch.Search, trials *[]linesearch.Trial) (t float64, inexact bool, err error) {
	slope := floats.Dot(f.At.Grad, dir)
	if !(slope < 0) || !vec.Finite(slope) {
		return 0, false, search.ErrNoProgress
	}
	l := &line{Fitter: f, dir: dir, trials: trials, placed: math.NaN()}
	given := &linesearch.Line{Phi: l.phi, Slope: l.slope, Phi0: f.At.F, Slope0: slope, Guess: 1, Noise: f.ValueNoise()}
	if room := f.Wall(f.At.X, dir); vec.Finite(room) {
		given.Max = room
	}
	if t, inexact, err = search.Run(rule, given, trials); err != nil {
		return 0, false, err
	}
	for ; f.Place(t, dir); t /= 2 { // a lower point may have no Jacobian
		if l.phi(t); f.Differentiate(f.Trial) {
			return t, inexact, nil
		}
		if !(f.Trial.F <= f.At.F) {
			return 0, false, search.ErrDiverged
		}
	}
	return 0, false, search.ErrNoProgress
}

// line is f along the direction of one step.
type line struct {
	*Fitter
	dir    []float64
	trials *[]linesearch.Trial
	placed float64 // the step length of the trial point
	calls  int     // of phi
}

func (l *line) phi(t float64) float64 {
	if search.CountTrial(&l.calls, l.Guard); t == l.placed {
		return l.Trial.F
	}
	l.Place(t, l.dir)
	l.Evaluate(l.Trial)
	if l.placed = t; l.find(t) < 0 {
		*l.trials = append(*l.trials, linesearch.Trial{T: t, Phi: l.Trial.F, Slope: math.NaN()})
	}
	return l.Trial.F
}

func (l *line) slope(t float64) float64 {
	if l.phi(t); !l.Differentiate(l.Trial) {
		return math.NaN()
	}
	slope := floats.Dot(l.Trial.Grad, l.dir)
	(*l.trials)[l.find(t)].Slope = slope
	return slope
}

func (l *line) find(t float64) int {
	return slices.IndexFunc(*l.trials, func(trial linesearch.Trial) bool { return trial.T == t })
}
