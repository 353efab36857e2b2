package verdict

import (
	"math"
	"math/bits"
	"slices"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
)

// Watch follows a run and says when its point is worth examining. It evaluates
// nothing, and its guesses cost only time if they are wrong.
type Watch struct {
	History
	// Eager asks for a checkpoint whenever the run has doubled in length, for a loop
	// that may act on what is found. Otherwise only a run that seems lost gets one.
	Eager bool
	// KeepSteps says that gradients are exact and few enough to keep.
	KeepSteps bool
	// Enclosed says that every variable has two bounds.
	Enclosed bool

	startGrad, lastGrad float64
	markF               [2]float64 // f at the last two marks, the older first
	nextMark            int
	nextGrowth          float64 // the growth of x at which Falling may be said again
	askedOfZeros        bool    // Unmoved has been said
	lastCheckpoint      int

	idle, frozen       int     // steps in a row
	idleF, idleGrad    float64 // f and ‖∇f‖ when the idle spell began
	retestGrad         float64 // Near is not said again until ‖∇f‖ is this small,
	retestIter, waited int     // or this iteration has come
}

// Move is a step that a run has taken, and where it led.
type Move struct {
	Iter        int
	X, Grad     []float64
	F, GradNorm float64
	// Length is that of the step, and Resolution the least visible change in f.
	Length, Resolution float64
}

const (
	// f is noted at iteration firstMark, and each time the run has grown by √2. From
	// firstCheckpoint on, a run that seems lost is examined there. An eager watch
	// examines any run from lateCheckpoint on, if that is four for each variable.
	firstMark, firstCheckpoint, lateCheckpoint = 8, 16, 128
	// A step is idle if it lowers neither f visibly nor the gradient by 1%. The
	// point is examined after firstIdle in a row, twice that many, and so on.
	// Gradient descent on a function with a large constant part is idle for long
	// spells and yet gets there, hence the high limit.
	firstIdle, maxIdle = 8, 2048
	// An idle step is frozen if it moves x by less than frozenStep of its length.
	// maxFrozen in a row mean that the method is stuck.
	frozenStep, maxFrozen = 1e3 * vec.Eps, 8
	// fallingGrowth is how much x must grow between two looks for an endless valley.
	fallingGrowth = 10
	// A run is slow if f fell between the last two marks by at least slowShare of what it
	// fell between the two before.
	slowShare = 0.03
	// vanishedGrad is a share of its first size that the gradient has, before the steps
	// are short, only where the minimum is flat or not a single point.
	vanishedGrad = 1e-16
	// Above sizeableGrad of its first size, a gradient that falls fast is worth another step.
	sizeableGrad = 1e-10
)

// Begin starts the watch at the first point of a run. scales may be nil.
func (w *Watch) Begin(start []float64, m Move, scales []float64) {
	w.History = History{start: start, startF: m.F, extent: slices.Clone(scales), stated: scales != nil}
	if scales == nil {
		w.extent = make([]float64, len(m.X))
	}
	for i, g := range m.Grad {
		if g == 0 {
			w.zeroAtStart = append(w.zeroAtStart, int32(i))
		}
	}
	w.extend(m.X, m.F)
	w.startGrad, w.lastGrad, w.nextMark = m.GradNorm, m.GradNorm, firstMark
	w.nextGrowth = fallingGrowth
	w.Forgive(m)
}

// Forgive forgets an idle spell, once the method has been given a fresh start.
func (w *Watch) Forgive(m Move) { w.idle, w.frozen, w.idleF, w.idleGrad = 0, 0, m.F, m.GradNorm }

// Follow notes a move. If near is set, the default test of convergence is in force.
func (w *Watch) Follow(m Move, near bool) Occasion {
	previous := w.lastGrad
	w.lastGrad = m.GradNorm
	lost := w.Lost(m, near)
	if w.KeepSteps {
		w.remember(m.X, m.Grad)
	}
	idleness := w.idleness(m)
	switch {
	case m.GradNorm == 0, idleness == Stuck:
		return Stuck
	case lost != Spent && near && w.looksFinished(m, previous):
		return max(Near, idleness)
	}
	return max(idleness, lost)
}

// looksFinished guesses the distance that is left from the last step, and the rate
// at which the gradient fell over it.
func (w *Watch) looksFinished(m Move, previous float64) bool {
	// With badly scaled variables a tiny step can go with a sizeable gradient.
	// While that falls tenfold a step, another step is worth its cost.
	if m.GradNorm > sizeableGrad*w.startGrad && m.GradNorm < previous/10 {
		return false
	}
	distance, wait := m.Length*(m.GradNorm/(m.GradNorm+previous)), 8.0
	if distance > exactly.relative*simd.Norm2(m.X)+exactly.zero*simd.Norm2(w.extent) {
		if wait *= wait; m.GradNorm > vanishedGrad*w.startGrad {
			return false
		}
	}
	if m.GradNorm > w.retestGrad && m.Iter < w.retestIter {
		return false
	}
	w.waited = 2*w.waited + 10
	w.retestGrad, w.retestIter = m.GradNorm/wait, m.Iter+w.waited
	return true
}

// Lost notes a move, and says whether the run seems to be heading nowhere. It compares the
// two halves of the run: a bounded f cannot keep falling as fast as ever, and one that
// has all but stopped should have converged.
func (w *Watch) Lost(m Move, near bool) Occasion {
	// For a large problem, even one more pass over x at every step would show.
	if len(m.X) <= DenseDim || m.Iter < firstMark || bits.OnesCount(uint(m.Iter)) == 1 {
		w.extend(m.X, m.F)
	}
	if w.iterations = m.Iter; m.Iter < w.nextMark {
		return NoOccasion
	}
	early, late, latest := w.startF-w.markF[0], w.markF[0]-m.F, w.markF[1]-m.F
	w.markF, w.nextMark = [2]float64{w.markF[1], m.F}, int(math.Ceil(math.Sqrt2*float64(m.Iter)))
	if m.Iter < firstCheckpoint {
		return NoOccasion
	}
	growth := w.growth(m.X, nil)
	unabated := !w.Enclosed && early > 0 && late >= 0.99*early
	farOut := near && !w.Eager && m.Iter >= lateCheckpoint && growth > runaway
	slow := latest > slowShare*late || w.Eager && m.Iter >= lateCheckpoint/2
	switch {
	case (unabated || farOut) && growth > w.nextGrowth:
		w.nextGrowth = fallingGrowth * growth
		return Falling
	case m.Iter >= lateCheckpoint && !w.askedOfZeros && slices.ContainsFunc(w.zeroAtStart, func(i int32) bool { return m.Grad[i] == 0 }):
		w.askedOfZeros = true
		return Unmoved
	case !near || m.Iter < 2*len(m.X):
	case math.Abs(latest) <= vec.Eps*early && slow && late > m.Resolution:
		return Spent
	case w.Eager && m.Iter >= max(lateCheckpoint, 4*len(m.X), 2*w.lastCheckpoint):
		w.lastCheckpoint = m.Iter
		return Checkpoint
	}
	return NoOccasion
}

func (w *Watch) idleness(m Move) Occasion {
	if m.F < w.idleF-m.Resolution || m.F > w.idleF+100*m.Resolution || m.GradNorm < 0.99*w.idleGrad {
		w.Forgive(m)
		return NoOccasion
	}
	w.idle++
	if w.frozen++; m.Length > frozenStep*simd.Norm2(m.X) {
		w.frozen = 0
	}
	switch {
	case w.idle >= maxIdle || w.frozen >= maxFrozen:
		return Stuck
	case w.idle >= firstIdle && bits.OnesCount(uint(w.idle)) == 1:
		return Idle
	}
	return NoOccasion
}
