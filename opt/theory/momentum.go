package theory

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/opt"
)

// HeavyBallRate checks the rate of the heavy ball, started at rest, on a quadratic with
// mI ⪯ ∇²f ⪯ LI. With q = (√L − √m)/(√L + √m), the step t = 4/(√L + √m)² and the
// momentum β = q² give
//
//	‖xₖ − x*‖ ≤ (1 + (1+q)k)·qᵏ‖x₀ − x*‖   ("distance").
//
// The values are "q", "t" and "β".
func HeavyBallRate(t *opt.Trace, m, lipschitz float64, xStar []float64) *Report {
	c := newCheck("Rate of the heavy ball", "on a quadratic, Polyak's step and momentum shrink the error by (√κ−1)/(√κ+1) a step", sixDigits)
	r := c.vectors(t)
	if r == nil || !c.isPoint("x*", xStar, r.dim()) {
		return c.done()
	}
	sum := math.Sqrt(lipschitz) + math.Sqrt(m)
	q, step := (math.Sqrt(lipschitz)-math.Sqrt(m))/sum, 4/square(sum)
	c.assumeQuadratic(r)
	c.assumeStronglyConvex(r, m)
	c.assumeLipschitz(r, "L", lipschitz)
	rule := relate("each step is Polyak's", "‖xₖ₊₁ − xₖ + tgₖ − β(xₖ − xₖ₋₁)‖", Equal, "0")
	for k := range r.n {
		miss := along(r.s(k), step, r.grad(k))
		if k > 0 {
			miss = along(miss, -q*q, r.s(k-1))
		}
		rule.add(k, norm(miss), 0, agreement*(r.length(k)+step*r.gradNorm(k))+rounding*r.xNorm(k))
	}
	c.assumeAll(rule)
	distance, first := c.conclude("distance", "‖xₖ − x*‖", AtMost, "(1 + (1+q)k)qᵏ‖x₀ − x*‖"), floats.Distance(r.x(0), xStar, 2)
	for k := range r.Steps {
		bound := (1 + (1+q)*float64(k)) * math.Pow(q, float64(k)) * first
		distance.add(k, floats.Distance(r.x(k), xStar, 2), bound, agreement*bound+r.gNoise[k]/m+rounding*norm(xStar))
	}
	c.value("q", q)
	c.value("t", step)
	c.value("β", q*q)
	return c.done()
}

// NesterovRate checks what Nesterov's method achieves with the step 1/L and no restarts,
// on a convex function whose gradient is L-Lipschitz. With R = ‖x₀ − x*‖,
//
//	fₖ − p* ≤ 2LR²/(k+1)²   ("value", for k ≥ 1)
//	Eₖ₊₁ ≤ Eₖ               ("energy").
//
// The second is the proof of the first: E₀ = R², and for k ≥ 1
//
//	Eₖ = (2/L)aₖ²(fₖ − p*) + ‖zₖ − x*‖²,   aₖ = (k+1)/2,   zₖ = xₖ₋₁ + aₖ(xₖ − xₖ₋₁).
//
// It judges whatever run it is given, so another method may fail. The value is "R".
func NesterovRate(t *opt.Trace, lipschitz float64, xStar []float64, pStar float64) *Report {
	c := newCheck("Rate of Nesterov's method", "with the step 1/L, f − p* falls at least like 1/k²", noiseInF)
	r := c.vectors(t)
	if r == nil || !c.isPoint("x*", xStar, r.dim()) {
		return c.done()
	}
	c.assumeLipschitz(r, "L", lipschitz)
	c.assumeConvex(r, 0)
	c.assumeLeast(r, pStar)
	if k := slices.IndexFunc(r.Steps, func(s opt.Step) bool { return s.Event.Has(opt.Restart | opt.Projected) }); k > 0 {
		c.assume("no step is restarted, or bent by a box", false, "step %d: %v", k-1, r.Steps[k].Event)
	}
	radius := floats.Distance(r.x(0), xStar, 2)
	value := c.conclude("value", "fₖ − p*", AtMost, "2LR²/(k+1)²")
	falls := c.conclude("energy", "Eₖ₊₁", AtMost, "Eₖ")
	before, noiseBefore := radius*radius, 0.0
	for k := 1; k <= r.n; k++ {
		a := float64(k+1) / 2
		weight, away := 2*a*a/lipschitz, floats.Distance(along(r.x(k-1), a, r.s(k-1)), xStar, 2)
		energy := weight*(r.f(k)-pStar) + away*away
		blur := a * (rounding*r.xNorm(k) + r.gNoise[k]/lipschitz) // of zₖ
		noise := weight*r.gapNoise(k, pStar) + blur*(2*away+blur) + rounding*energy
		value.add(k, r.f(k)-pStar, radius*radius/weight, r.gapNoise(k, pStar))
		falls.add(k-1, energy, before, noise+noiseBefore)
		before, noiseBefore = energy, noise
	}
	c.value("R", radius)
	return c.done()
}

// FirstOrderLowerBound checks that a run on problems.WorstCase(n) is no faster than any
// method can be that starts at 0 and moves in the span of one more gradient each step:
//
//	fₖ − p* ≥ ½(1/(k+1) − 1/(n+1))   ("value", for k ≤ n).
//
// At k = (n−1)/2 that is at least 3LR²/(32(k+1)²), with L = 4 and R = ‖x₀ − x*‖.
func FirstOrderLowerBound(t *opt.Trace) *Report {
	c := newCheck("Lower bound for first-order methods", "on the worst-case function, k gradients cannot close the gap", noiseInF)
	r := c.vectors(t)
	if r == nil {
		return c.done()
	}
	n := r.dim()
	pStar := -float64(n) / float64(2*(n+1))
	same := relate("f is the worst-case function", "fₖ", Equal, "½(x₁² + Σ(xᵢ − xᵢ₊₁)² + xₙ²) − x₁")
	span := relate("xₖ is zero past its first k entries", "the norm of the rest", Equal, "0")
	value := c.conclude("value", "fₖ − p*", AtLeast, "½(1/(k+1) − 1/(n+1))")
	for k := range min(r.n, n) + 1 {
		x := r.x(k)
		squares := square(x[0]) + square(floats.Distance(x[1:], x[:n-1], 2)) + square(x[n-1])
		same.add(k, r.f(k), squares/2-x[0], r.fNoise[k]+rounding*floats.Dot(x, x))
		span.add(k, norm(x[k:]), 0, rounding*norm(x))
		value.add(k, r.f(k)-pStar, (1/float64(k+1)-1/float64(n+1))/2, r.gapNoise(k, pStar))
	}
	c.assumeAll(same)
	c.assumeAll(span)
	return c.done()
}
