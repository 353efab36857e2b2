package opt

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/internal/numerics/simd"
)

const (
	// slowNewton is so many iterations that a method with a Hessian is not
	// converging quadratically.
	slowNewton = 100
	// crawl is so many iterations of Newton's kind that a Hessian made from values
	// of f may have lost all its digits, as it does near a flat minimum.
	crawl = 512
	// farAway is how many times its starting size x may grow before f counts
	// as unbounded, if it fell on the way, or else the run as diverging.
	farAway = 1e50
)

// watch is what the stopping tests remember from step to step.
type watch struct {
	startSize   float64
	steepest    float64 // the largest ‖∇f‖ so far
	zeroAtStart []int32 // the entries of the gradient that were exactly zero

	idle, creep        int
	idleF, idleGrad    float64 // f and ‖∇f‖ when the idle spell began
	retestGrad         float64 // the default test is not tried again until ‖∇f‖ is this small,
	retestIter, waited int     // or this iteration has come
	crawled            int     // the iteration of the last test for a crawl
	leavingSaddle      bool
}

func (w *watch) begin(r *run) {
	w.startSize = max(1, maxAbs(r.X))
	w.idleF, w.idleGrad, w.steepest = r.F, r.gradNorm, r.gradNorm
	for i, gi := range r.fullGrad {
		if gi == 0 {
			w.zeroAtStart = append(w.zeroAtStart, int32(i))
		}
	}
}

// verdict applies the stopping tests to the point just recorded.
func (r *run) verdict() Status {
	if !r.goOn {
		return Stopped
	}
	if r.Iter == 0 || r.step.Size != 0 {
		r.watch.leavingSaddle = false
		if status := r.judgeMove(); status != Unfinished {
			return status
		}
	}
	if r.Iter >= r.set.maxIter {
		return IterationLimit
	}
	return Unfinished
}

func (r *run) judgeMove() Status {
	moved := r.Iter > 0
	previous := &r.trace.Steps[max(r.Iter-1, 0)]
	small := Unfinished
	if moved { // first, while trial.x still holds the previous point
		small = r.smallMove(previous)
	}
	if r.Iter < 8 || bits.OnesCount(uint(r.Iter)) == 1 {
		r.noteSizes()
	}
	if moved {
		if status := r.runaway(); status != Unfinished {
			return status
		}
	}
	if claim := r.convergence(previous); claim != Unfinished {
		return r.conclude(claim)
	}
	if small != Unfinished || !moved {
		return small
	}
	return r.idleness()
}

// ownTolerance reports whether the caller has replaced the default test.
func (r *run) ownTolerance() bool {
	return r.set.gradTol != unset || r.set.decrementTol != unset && r.method.testsDecrement
}

// convergence applies the test of convergence in force.
func (r *run) convergence(previous *Step) Status {
	if r.gradNorm == 0 || r.gradNorm <= r.set.gradTol {
		return Stationary
	}
	if r.ownTolerance() || r.Iter == 0 {
		return Unfinished
	}
	// Steps shrink on the way into a pole too, but there the gradient grows.
	if r.watch.steepest = max(r.watch.steepest, r.gradNorm); r.gradNorm > r.watch.steepest/2 {
		return Unfinished
	}
	if r.Iter >= max(crawl, 2*r.watch.crawled) && r.hessianFromValues() {
		r.watch.crawled = r.Iter
		if r.remeasureNoise(); r.nothingToGain(true) {
			return WorkingPrecision
		}
	}
	// With badly scaled variables a tiny step can go with a sizeable gradient.
	// While that falls tenfold a step, another step is worth its cost.
	if r.gradNorm > 1e-10*r.trace.Steps[0].GradNorm && r.gradNorm < previous.GradNorm/10 {
		return Unfinished
	}
	// The last step gives a free estimate of the distance left. It is apt to be
	// too hopeful, so it only decides when the real test is worth its cost.
	w := &r.watch
	distance := r.last.length * (r.gradNorm / (r.gradNorm + previous.GradNorm))
	if distance > stationaryStep*(simd.Norm2(r.X)+sizeShare*simd.Norm2(r.sizes)) ||
		r.gradNorm > w.retestGrad && r.Iter < w.retestIter {
		return Unfinished
	}
	w.waited = 2*w.waited + 10
	w.retestGrad, w.retestIter = r.gradNorm/8, r.Iter+w.waited
	// A flat minimum at zero, such as that of x⁴, fails test after test: the last
	// digits come ever more slowly, and a variable's full size must do as its scale.
	share := sizeShare
	if r.method.saddle != nil && r.Iter > slowNewton {
		share = 1
	}
	switch {
	case r.newtonStepIsTiny(share):
		return Stationary
	case w.waited > 100 && r.nothingToGain(false):
		// At a singular minimum f can go on falling long after Newton's step
		// has become rounding error.
		return WorkingPrecision
	}
	return Unfinished
}

// smallMove applies the caller's tolerances on the step and the change in f.
func (r *run) smallMove(previous *Step) Status {
	set := r.set
	if set.stepTol != unset || set.relStepTol != unset {
		length := floats.Distance(r.X, r.trial.x, 2)
		if length <= set.stepTol || set.relStepTol != unset && length <= set.relStepTol*simd.Norm2(r.trial.x) {
			return SmallStep
		}
	}
	if math.Abs(r.F-previous.F) <= set.valueTol {
		return SmallChange
	}
	return Unfinished
}

// runaway tests for a run that is heading for infinity.
func (r *run) runaway() Status {
	far := r.last.length > farAway*r.watch.startSize
	switch {
	case far && r.best.behind:
		return Diverged
	case far, r.F < -1e290, r.fallsSteadily() && (r.fallsForever(r.step.Dir, 10*r.step.Size) || r.driftsForever()):
		return Unbounded
	}
	return Unfinished
}

// fallsSteadily reports, at iterations 16, 32, 64 and so on, whether f has
// lately fallen as fast as ever, which it cannot keep up if it is bounded.
func (r *run) fallsSteadily() bool {
	k, steps := r.Iter, r.trace.Steps
	if k < 16 || bits.OnesCount(uint(k)) != 1 {
		return false
	}
	early, late := steps[0].F-steps[k/2].F, steps[k/2].F-r.F
	return early > 0 && late >= 0.99*early
}

// driftsForever is for a run that zigzags down an endless valley, where no
// single step points along it. It follows the variables that have run away.
func (r *run) driftsForever() bool {
	const runaway = 30 // times the size of the others
	dir, largest := r.trial.grad, maxAbs(r.X)
	if largest < runaway*r.watch.startSize {
		return false
	}
	for i, xi := range r.X {
		if dir[i] = 0; math.Abs(xi) > largest/runaway {
			dir[i] = xi
		}
	}
	return r.fallsForever(dir, 1)
}

// fallsForever follows dir from the step t out to infinity, while f falls.
func (r *run) fallsForever(dir []float64, t float64) bool {
	x, lowest := r.trial.x, r.F
	for length := simd.Norm2(dir); t*length < 1e4*farAway*r.watch.startSize; t *= 1000 {
		r.eval.box.along(x, r.X, dir, t)
		f := r.eval.value(x)
		if !(f < lowest) || math.IsInf(f, -1) {
			return f < lowest
		}
		lowest = f
	}
	return true
}

// conclude puts a claim of convergence to the tests that can refute it. It
// returns Unfinished if the method is to go on from a saddle.
func (r *run) conclude(claim Status) Status {
	if status := r.float64GaveOut(); status != Unfinished {
		return status
	}
	nearby := r.lowerPointNearby()
	if nearby != Stalled && !r.eval.p.Convex && r.method.saddle != nil && r.method.saddle() &&
		(!r.hessianFromValues() || r.valuesCurveDown()) {
		if r.method.escapes && !r.watch.leavingSaddle {
			r.watch.leavingSaddle = true
			return Unfinished
		}
		return Saddle
	}
	if nearby != Unfinished {
		return nearby
	}
	if b := &r.best; b.behind {
		// Unchecked steps settled above an earlier point, unless that is rounding.
		r.remeasureNoise()
		b.behind = r.F-b.lowest > 8*r.noise()+1e3*eps*(r.trace.Steps[0].F-b.lowest)
		if b.behind && !r.isAsGoodAs(b.x) {
			return Diverged
		}
	}
	if claim == WorkingPrecision && r.ownTolerance() {
		return ToleranceTooTight
	}
	return claim
}
