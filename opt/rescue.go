package opt

import (
	"math"

	"github.com/optlab/optlab/opt/internal/rescue"
	"github.com/optlab/optlab/opt/internal/verdict"
)

// A nil method tries to get the answer before it gives up. What it finds for itself
// enters the trace as one step, marked Rescued, that always leads downhill.

// maxRescues bounds those steps. One usually frees a run from a saddle or a plateau,
// and a few take it down a curved valley.
const maxRescues = 20

func (l *loop) mayRescue() bool {
	return l.trace.Choice != "" && len(l.rescues) < maxRescues && l.trace.Iterations() < l.set.maxIter
}

// moveTo makes such a step to x, which may be nil, and reports whether it did.
func (l *loop) moveTo(s solver, x []float64, measured *verdict.Ruling, how string) bool {
	if x == nil || !s.jump(x, measured) {
		return false
	}
	l.rescues = append(l.rescues, how)
	return true
}

// leap goes to the limit of steps that shrink in a steady ratio, as Newton's do at a
// flat minimum, and reports whether that was lower. After one miss it tries no more.
func (l *loop) leap(s solver) bool {
	steps := l.trace.Steps
	if len(steps) < 4 || l.leapMissed || l.ownTolerance || !l.mayRescue() {
		return false
	}
	last := steps[len(steps)-3:]
	limit := rescue.Limit(steps[len(steps)-4].X, last[0].X, last[1].X, last[2].X)
	if limit == nil {
		return false
	}
	land := s.landscape()
	land.Box.Project(limit)
	l.leapMissed = !(land.At(limit) < last[2].F)
	return !l.leapMissed && l.moveTo(s, limit, nil, "leapt to the limit of steps that shrank steadily")
}

// rescue tries to get past a ruling that is no minimum, and reports whether it moved.
func (l *loop) rescue(s solver, r *verdict.Ruling, why verdict.Occasion) bool {
	if !l.mayRescue() || why == verdict.Falling || r.Finding == verdict.WrongGradient || r.Finding == verdict.Unbounded {
		return false
	}
	if r.Finding == verdict.Saddle {
		return l.moveTo(s, r.Better, r, "stepped off a saddle")
	}
	_, x := s.moved()
	astray := r.Final(why) && r.Finding != verdict.Kink
	if r.Better != nil {
		astray = l.watch.RanAway(r.Better)
	}
	astray = astray || why == verdict.Checkpoint && l.watch.Strayed(x)
	if astray && !l.searched && len(x) <= rescue.MaxDim {
		l.searched = true
		f := l.trace.Last().F
		if l.moveTo(s, rescue.Search(s.landscape(), l.watch.Start(), f-verdict.Resolution(f, r.Noise)), nil,
			"left a dead end, by trying other scales and solving for any variables that enter linearly") {
			return true
		}
	}
	// A fresh start costs the method what it has learnt, so it must be worth more than
	// the method's own last steps.
	if steps := l.trace.Steps; why == verdict.Checkpoint && !(r.Drop > steps[len(steps)*3/4].F-l.trace.Last().F) {
		return false
	}
	return l.moveTo(s, r.Better, r, "followed the floor of a valley and rescaled")
}

// sideRun returns the options of a short run that a rescue makes for itself.
func sideRun(n int) []Option { return []Option{MaxIter(60 + 10*n), Record(Scalars)} }

// endOf returns where such a run ended. It is no better if it could not be made.
func endOf(t *Trace, err error) ([]float64, float64) {
	if err != nil {
		return nil, math.Inf(1)
	}
	return t.X, t.F
}
