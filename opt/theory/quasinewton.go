package theory

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
)

// In this file sₖ = xₖ₊₁ − xₖ, yₖ = gₖ₊₁ − gₖ, and Hₖ estimates the inverse Hessian.

// matrices opens a trace for a check that needs Hₖ after every step.
func (c *check) matrices(t *opt.Trace) *run {
	r := c.vectors(t)
	for k := 1; r != nil && k <= r.n; k++ {
		if !c.require(t.Steps[k].InvHess != nil, "the trace has no inverse Hessian at k = %d; run Broyden, SR1, DFP or BFGS with opt.Record(opt.Matrices)", k) {
			return nil
		}
	}
	return r
}

// updated reports whether step k went into the method's estimate.
func (r *run) updated(k int) bool { return !r.Steps[k+1].Event.Has(opt.SkippedUpdate) }

// Secant checks that each update of a quasi-Newton run makes the estimate H of
// the inverse Hessian agree with the step just taken:
//
//	Hₖ₊₁(gₖ₊₁ − gₖ) = xₖ₊₁ − xₖ.
//
// Updates that the method skipped are left out, and counted in the value "skipped".
func Secant(t *opt.Trace) *Report {
	c := newCheck("Secant equation", "Hₖ₊₁yₖ = sₖ after every update", "1e-6 of ‖sₖ‖, plus the rounding error of x and of the product")
	if r := c.matrices(t); r != nil {
		q := c.conclude("secant", "‖Hₖ₊₁yₖ − sₖ‖/‖sₖ‖", Equal, "0")
		for k := range r.n {
			if h, s, y := t.Steps[k+1].InvHess, r.s(k), r.y(k); r.updated(k) && norm(s) > 0 {
				noise := rounding * (r.xNorm(k) + frobenius(h)*norm(y))
				q.add(k, floats.Distance(times(h, y), s, 2)/norm(s), 0, agreement+noise/norm(s))
			}
		}
		c.assume("some update was made", len(q.Rows) > 0, "")
		c.value("skipped", float64(r.n-len(q.Rows)))
	}
	return c.done()
}

// PositiveCurvature checks what Wolfe steps do for a quasi-Newton method. With
// s = xₖ₊₁ − xₖ and y = gₖ₊₁ − gₖ, the condition φ′(t) ≥ c₂φ′(0), c₂ < 1, gives
//
//	sᵀy ≥ (1−c₂)·tₖ|φ′(0)| > 0.
func PositiveCurvature(t *opt.Trace, c2 float64) *Report {
	c := newCheck("Positive curvature", "Wolfe steps keep sᵀy > 0", noiseInGrad)
	if r := c.vectors(t); r != nil {
		c.assume("0 < c₂ < 1", 0 < c2 && c2 < 1, "c₂ = %g", c2)
		c.assumeDescent(r)
		c.assumeAll(r.curvature(c2))
		q := c.conclude("curvature", "sₖᵀyₖ", AtLeast, "(1−c₂)tₖ|φ′(0)|")
		for k := range r.n {
			noise := r.size(k)*r.slopeNoise(k) + rounding*r.xNorm(k)*r.gradChange(k)
			q.add(k, floats.Dot(r.s(k), r.y(k)), -(1-c2)*r.size(k)*r.slope(k), noise)
		}
	}
	return c.done()
}

// PositiveDefinite checks that every estimate Hₖ of a quasi-Newton run is
// symmetric and positive definite, provided that H₀ is and that each update has
// sᵀy > 0. That is true of BFGS and DFP. SR1 can lose definiteness, and
// Broyden's update is not even symmetric.
func PositiveDefinite(t *opt.Trace) *Report {
	c := newCheck("Positive definite updates", "sᵀy > 0 keeps H symmetric and positive definite", "1e-9 of ‖H‖ for symmetry, and an eigenvalue within 1e-15‖H‖ of zero is left out")
	r := c.matrices(t)
	if r == nil {
		return c.done()
	}
	if first := t.Steps[0].InvHess; first != nil {
		c.assumeDefinite("H₀", first)
	}
	curved := relate("each update has sᵀy > 0", "sₖᵀyₖ", Above, "0")
	definite, symmetric := c.conclude("definite", "λmin(Hₖ)", Above, "0"), c.conclude("symmetric", "‖Hₖ − Hₖᵀ‖/‖Hₖ‖", Equal, "0")
	for k := range r.n {
		if r.updated(k) {
			curved.add(k, floats.Dot(r.s(k), r.y(k)), 0, 0)
		}
		h := t.Steps[k+1].InvHess
		if least, most := extremes(h); !(math.Abs(least) < 1e-15*most) { // or float64 cannot tell its sign
			definite.add(k+1, least, 0, 0)
		}
		symmetric.add(k+1, frobenius(difference(h, h.T()))/frobenius(h), 0, differenced)
	}
	c.assumeAll(curved)
	return c.done()
}

// HessianRecovered checks that a quasi-Newton run ends with the true inverse
// Hessian: its last estimate H has
//
//	‖H·∇²f(x) − I‖ ≤ tol
//
// in the Frobenius norm. On a quadratic, n exact steps of BFGS or DFP achieve it
// to rounding. Elsewhere it is common but not promised: superlinear convergence
// needs only [DennisMore]. The value is the "error".
func HessianRecovered(t *opt.Trace, tol float64) *Report {
	c := newCheck("Recovered Hessian", "the last estimate is the inverse of the Hessian", "the rounding error of the product")
	r := c.functions(t)
	if r == nil || !c.require(t.InvHess != nil, "the trace has no inverse Hessian; run Broyden, SR1, DFP or BFGS") {
		return c.done()
	}
	h := t.Problem.Hessian(r.x(r.n))
	c.assumeDefinite("the last Hessian", h)
	c.assume("there are at least n steps to learn from", r.n >= r.dim(), "%d steps, n = %d", r.n, r.dim())
	miss := frobenius(difference(product(t.InvHess, h), identity(r.dim(), 1)))
	c.conclude("error", "‖H·∇²f − I‖", AtMost, "tol").add(r.n, miss, tol, hessPrecision(t.Problem)*frobenius(t.InvHess)*frobenius(h))
	c.value("error", miss)
	return c.done()
}

// DennisMore checks the Dennis–Moré condition, which holds exactly when a
// converging run is superlinear: its steps sₖ approach Newton's,
//
//	‖gₖ + ∇²f(x*)sₖ‖/‖gₖ‖ → 0.
//
// The limit is taken as reached if the geometric mean of the last three ratios
// that rounding has not reached, the value "ratio", is at most tol. x* is the
// run's last point.
func DennisMore(t *opt.Trace, tol float64) *Report {
	const window, clear = 3, 1e-3
	c := newCheck("Dennis–Moré condition", "the steps approach Newton's, so convergence is superlinear", "steps whose gradient has under three good digits are left out")
	r := c.functions(t)
	if r == nil {
		return c.done()
	}
	c.assume("the run converged", t.Converged(), "")
	c.assumeDefinite("the last Hessian", t.Problem.Hessian(r.x(r.n)))
	mean, count := 1.0, 0
	for k := r.n - 1; k >= 0 && count < window; k-- {
		if r.blur(k) < clear && r.length(k) > 0 {
			mean *= norm(along(t.Problem.HessianTimes(r.x(r.n), r.s(k)), 1, r.grad(k))) / r.gradNorm(k)
			count++
		}
	}
	if count > 0 {
		mean = math.Pow(mean, 1/float64(count))
		c.conclude("ratio", "‖gₖ + ∇²f(x*)sₖ‖/‖gₖ‖ at the end", AtMost, "tol").add(r.n, mean, tol, 0)
		c.value("ratio", mean)
	}
	return c.done()
}

// TwoLoop checks that each direction of an L-BFGS run is the one that dense
// matrices give: d = −Hg, where H is γI, γ = sᵀy/yᵀy of the newest pair, after
// BFGS updates with the last pairs up to the given memory. A direction that
// has no pair behind it is left out. The hypothesis is that no pair was skipped
// for want of sᵀy > 0. It forms n × n matrices, up to n = 500.
func TwoLoop(t *opt.Trace, memory int) *Report {
	c := newCheck("Two-loop recursion", "the L-BFGS direction is −Hg for the dense BFGS matrix of the last few pairs", "1e-6 of ‖dₖ‖, plus the rounding error of ∇f")
	r := c.vectors(t)
	if r == nil || !c.require(r.dim() <= denseLimit, "n = %d is too large for dense matrices", r.dim()) ||
		!c.assume("the memory is at least 1", memory >= 1, "it is %d", memory) {
		return c.done()
	}
	q := c.conclude("direction", "‖dₖ + Hₖgₖ‖/‖dₖ‖", Equal, "0")
	var pairs []int
	for k := range r.n {
		if k > 0 && !r.updated(k-1) {
			c.assume("every pair has sᵀy > 0", false, "the pair of step %d was skipped", k-1)
			break
		}
		if r.Steps[k+1].Event.Has(opt.Restart) {
			pairs = nil
		}
		if len(pairs) > 0 {
			h := r.denseBFGS(pairs[max(len(pairs)-memory, 0):])
			q.add(k, norm(along(times(h, r.grad(k)), 1, r.dir(k)))/r.dirNorm(k), 0, agreement+r.blur(k))
		}
		pairs = append(pairs, k)
	}
	return c.done()
}

// denseBFGS applies H ← (I − ρsyᵀ)H(I − ρysᵀ) + ρssᵀ, ρ = 1/sᵀy, for the given steps.
func (r *run) denseBFGS(steps []int) *mat.Dense {
	newest := steps[len(steps)-1]
	h := identity(r.dim(), floats.Dot(r.s(newest), r.y(newest))/square(r.gradChange(newest)))
	for _, k := range steps {
		s, y := r.s(k), r.y(k)
		rho := 1 / floats.Dot(s, y)
		h.RankOne(h, -rho, vec(times(h, y)), vec(s))
		h.RankOne(h, -rho, vec(s), vec(times(h.T(), y)))
		h.RankOne(h, rho, vec(s), vec(s))
	}
	return h
}
