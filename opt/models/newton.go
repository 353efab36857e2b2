package models

import (
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/krylov"
)

const (
	// newtonResidual is the relative residual of a Newton system in a fit: a step
	// near the minimum then gains four digits.
	newtonResidual = 1e-4
	// noisyResidual is the least that is asked of a system whose right-hand side
	// is mostly rounding error.
	noisyResidual = 0.1
	// firstProducts is the least that a Newton system may take before its step is
	// used unfinished. The limit doubles each time that happens.
	firstProducts = 100
	// trustedChange is the range of changes in the scores within which no row's
	// curvature changes by a factor of 2, so that Newton's model holds.
	trustedChange = 0.5
)

// newtonStep is Newton's step from the current iterate, and what is known of it.
type newtonStep struct {
	dir []float64
	// gain is the square of the decrement, and twice the decrease that the step promises.
	gain float64
	// solved says that dir solves Newton's system, and trusted that the quadratic
	// model holds all along it.
	solved, trusted bool
	// onlyRounding says that the gradient is no larger than its rounding error.
	onlyRounding bool
	// vanished says that it is too small even to solve for, so that dir is zero.
	vanished bool
	// leavesGradient says that the metrics took some columns for collinear, but f
	// has a slope between them. dir then says nothing of the distance to the minimum.
	leavesGradient bool
	products       int
}

// examine returns Newton's step from the current iterate.
func (s *solver) examine() newtonStep {
	if s.refines {
		return s.refinedStep()
	}
	x, grad := s.state.X, s.state.Grad
	s.updateMetrics()
	noise := s.gradientNoise(x, s.metrics)
	step := newtonStep{dir: s.vector(), solved: true}
	simd.ScaleTo(step.dir, -1, grad)
	s.applyInverse(step.dir, s.metrics)
	size := -simd.Dot(grad, step.dir)

	switch {
	case size == 0, s.level == exact && s.outputs == 1 && (s.age == 0 || s.kind == ridge):
		// With one output, metrics that were made here are the Hessian itself.
	case s.level == diagonal && size <= roundingMargin*noise.ofSortedSums():
		// The diagonal knows nothing of collinear columns, so conjugate gradients
		// would follow rounding error along the null space.
		clear(step.dir)
		step.vanished = true
	default:
		tol := min(math.Sqrt(noise.ofSums/size), noisyResidual)
		if s.level == diagonal {
			tol = math.Sqrt(noise.ofSortedSums() / size)
		}
		limit := max(s.finish.productLimit, firstProducts, s.steps)
		out := s.solveNewton(step.dir, grad, s.curvature(s.x, x), s.metrics, max(tol, newtonResidual), limit)
		step.solved, step.products = out.Stop == krylov.Converged, out.Iterations
		if out.Stop == krylov.IterationLimit {
			s.finish.productLimit = 2 * limit
		}
	}
	step.gain = max(-simd.Dot(grad, step.dir), 0)
	step.onlyRounding = size <= noise.bound()
	step.leavesGradient = s.leavesGradient(grad, step.gain, noise, s.metrics)
	if step.trusted = s.kind == ridge; !step.trusted {
		least, most := s.marginChanges(step.dir)
		step.trusted = most-least < trustedChange
	}
	return step
}

// allProducts is as many as a Newton system can need: exact arithmetic would
// take one for each variable, and rounding some more.
func (m *Model) allProducts() int { return 2*m.dim() + 10 }

// solveNewton solves ∇²f·dir = −grad at the point with the curvature c, by
// conjugate gradients that the metrics precondition. They stop at the relative
// residual tol, or after limit products.
func (m *Model) solveNewton(dir, grad []float64, c *curvature, metrics []*metric, tol float64, limit int) krylov.Result {
	cg := krylov.New(len(dir))
	cg.Tolerance, cg.MaxIter, cg.Abandon = tol, limit, m.cancelled
	cg.Multiply = func(dst, v []float64) { m.hessVec(dst, c, v) }
	cg.Precondition = func(dst, r []float64) {
		copy(dst, r)
		m.applyInverse(dst, metrics)
	}
	out := cg.Solve(dir, grad)
	if m.checkpoint(); out.Iterations == 0 {
		simd.ScaleTo(dir, -1, grad)
		m.applyInverse(dir, metrics)
	}
	return out
}
