package opt

import (
	"errors"
	"fmt"
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/linesearch"
)

// lastMove is what the previous step says about the length of the next.
type lastMove struct {
	length  float64 // t‖d‖
	promise float64 // −tφ′(0), the decrease along the tangent
	atOnce  bool    // the first trial was accepted
}

// noGuess is the first trial of a direction that has no natural length.
const noGuess = 0

// Search moves X along dir by the step that search finds; nil means
// StrongWolfe{}. If dir does not lead downhill it is replaced by −∇f, and
// Details.Event gains [Restart]. Entries of dir that point out of the box are
// set to zero.
func (s *State) Search(dir []float64, search linesearch.Search) error {
	if err := s.checkDirection(dir); err != nil {
		return err
	}
	return s.searchFrom(noGuess, dir, search)
}

// searchFrom is Search with a first trial.
func (s *State) searchFrom(guess float64, dir []float64, search linesearch.Search) error {
	switch search.(type) {
	case nil:
		search = linesearch.StrongWolfe{}
	case linesearch.Constant, *linesearch.Constant:
		return s.constantStep(dir, search)
	}
	if !s.aimDownhill(dir) {
		guess = noGuess
	}
	if slope := -s.step.Slope; slope > 1e290 || slope < 1e-290 { // as when ‖∇f‖² overflows
		guess *= s.step.DirNorm
		simd.ScaleTo(dir, 1/s.step.DirNorm, dir)
		s.aim(dir)
	}
	if guess == noGuess {
		guess = s.guess()
	}
	wall := s.eval.box.wall(s.X, dir)
	t, err := s.find(search, guess, wall)
	if err != nil {
		return err
	}
	if t >= wall {
		t = s.pastWall(t, guess)
	}
	// A search that reads only values may stop where the gradient is infinite.
	for range 40 {
		if s.usable(t) {
			return s.advance(t)
		}
		t /= 2
		s.phi(t)
	}
	return errNoProgress
}

// constantStep takes a step that is not meant to be checked or adapted.
func (s *State) constantStep(dir []float64, search linesearch.Search) error {
	s.aimDownhill(dir)
	t, err := s.find(search, 1, math.Inf(1))
	if err != nil {
		return err
	}
	return s.advanceBlindly(t)
}

// aimDownhill aims along dir if it can, and else restarts along −∇f.
func (s *State) aimDownhill(dir []float64) (kept bool) {
	s.aim(dir)
	if s.step.Slope < 0 && finite(s.step.DirNorm) && !s.restart {
		return true
	}
	s.Details.Event |= Restart
	s.Details.Beta = 0
	simd.ScaleTo(dir, -1, s.Grad)
	s.aim(dir)
	return false
}

// firstGuess returns the first trial of a run. Most objectives are a few
// powers of the distance to a minimum of about zero, and a quartic one reaches
// it at t = 4f/|φ′(0)|; the search soon mends a guess for another power. As f
// may have any offset, the length is kept between 10⁻⁴ and 1 times the size of x.
func (s *State) firstGuess() float64 {
	longest := max(1, simd.Norm2(s.X)) / s.step.DirNorm
	if s.F == 0 {
		return longest
	}
	return min(max(4*math.Abs(s.F/s.step.Slope), 1e-4*longest), longest)
}

// firstLength is a cautious length for a step where nothing is known of the curvature.
func (s *State) firstLength() float64 { return max(1, simd.Norm2(s.X)/10) }

// guess returns a first trial that promises the decrease that the last step
// did, or twice that if the last step was accepted at once.
func (s *State) guess() float64 {
	if s.last.length == 0 {
		return s.firstGuess()
	}
	t := s.last.promise / -s.step.Slope
	if s.last.atOnce {
		t *= 2
	}
	// The slope collapses near a minimum; the step should not leap for that.
	if longest := 4 * s.last.length / s.step.DirNorm; !(t > 0 && t < longest) {
		return longest
	}
	return t
}

// find runs the search on the straight part of the path.
func (s *State) find(search linesearch.Search, guess, wall float64) (float64, error) {
	if err := checkSearch(search); err != nil {
		return 0, err
	}
	l := &s.line
	l.Phi0, l.Slope0, l.Guess, l.Max, l.Noise = s.F, s.step.Slope, guess, 0, s.noise()
	l.Trials = l.Trials[:0]
	if finite(wall) {
		l.Max = wall
	}
	t, err := search.Find(l)
	if errors.Is(err, linesearch.ErrNoStep) && s.remeasureNoise() {
		l.Noise = s.noise() // rounding misled the search
		t, err = search.Find(l)
	}
	switch {
	case err == nil && t > 0 && finite(t), errors.Is(err, linesearch.ErrCapped) && t == wall:
		return t, nil
	case errors.Is(err, linesearch.ErrUnbounded):
		return 0, halt(Unbounded)
	case errors.Is(err, linesearch.ErrParameter):
		return 0, fmt.Errorf("opt: %w: %w", ErrArgument, err)
	case err == nil, errors.Is(err, linesearch.ErrNoStep), errors.Is(err, linesearch.ErrNotDescent), errors.Is(err, linesearch.ErrCapped):
		return s.salvage()
	}
	return 0, fmt.Errorf("opt: line search: %w", err)
}

// lowestTrial returns the forward step with the least φ below ceiling, or 0.
func lowestTrial(trials []linesearch.Trial, ceiling float64) (t float64) {
	for _, trial := range trials {
		if trial.Phi < ceiling && trial.T > 0 {
			t, ceiling = trial.T, trial.Phi
		}
	}
	return t
}

// salvage makes the best of a search that failed.
func (s *State) salvage() (float64, error) {
	t := lowestTrial(s.step.Trials, s.F-s.noise())
	if t == 0 {
		return 0, errNoProgress
	}
	s.Details.Event |= InexactSearch
	return t, nil
}

// pastWall follows the path as the box bends it, beyond the step t at which it
// met a bound, while f falls. One step can so bring many variables to their bounds.
func (s *State) pastWall(t, guess float64) float64 {
	const tries = 4
	lowest := s.valueAt(t)
	for k, next := 0, guess; k < tries && next > 2*t; k, next = k+1, next/4 {
		if s.phi(next) < lowest {
			return next
		}
	}
	for k := 0; k < tries && guess <= 2*t && s.pathGoesOn(t); k++ {
		f := s.phi(2 * t)
		if !(f < lowest) {
			break
		}
		t, lowest = 2*t, f
	}
	return t
}

// pathGoesOn reports whether any variable is still moving at step t.
func (s *State) pathGoesOn(t float64) bool {
	for i, di := range s.step.Dir {
		if reach, _ := s.eval.box.reach(i, s.X[i], di); di != 0 && reach > t {
			return true
		}
	}
	return false
}

// firstRadius returns a method's Radius, or firstLength if it is zero.
func (s *State) firstRadius(method string, radius float64) (float64, error) {
	switch {
	case radius == 0:
		return s.firstLength(), nil
	case !(radius > 0) || !finite(radius):
		return 0, errorf(ErrArgument, "%s.Radius is %g; it must be positive and finite", method, radius)
	}
	return radius, nil
}
