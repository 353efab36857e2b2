package theory

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/opt"
)

// Unbiased checks at x that the gradient of a random term is right on average, which is
// how to test a problem's BatchGrad:
//
//	(1/N) Σ ∇fᵢ(x) = ∇f(x)           ("terms")
//	one batch of all N gives ∇f(x)   ("batch").
//
// The value "σ²" is the variance of one term's gradient, (1/N) Σ ‖∇fᵢ(x) − ∇f(x)‖².
func Unbiased(p opt.Problem, x []float64) *Report {
	c := newCheck("Unbiased gradients", "the gradients of the terms average to ∇f", "1e-6 of the typical size of a term's gradient")
	c.Subject = p.Name
	n := p.Dim
	if n == 0 {
		n = len(x)
	}
	if !c.isSum(p) || !c.isPoint("x", x, n) {
		return c.done()
	}
	grad, whole, all := p.Gradient(x), make([]float64, n), make([]int, p.Terms)
	for i := range all {
		all[i] = i
	}
	p.BatchGrad(whole, x, all)
	mean, variance := termGradients(p, x, grad)
	allowance := agreement * (norm(grad) + math.Sqrt(variance))
	c.conclude("terms", "‖(1/N) Σ ∇fᵢ − ∇f‖", Equal, "0").add(0, floats.Distance(mean, grad, 2), 0, allowance)
	c.conclude("batch", "‖the gradient of a batch of all − ∇f‖", Equal, "0").add(0, floats.Distance(whole, grad, 2), 0, allowance)
	c.value("σ²", variance)
	return c.done()
}

func (c *check) isSum(p opt.Problem) bool {
	return c.require(hasFunc(p) && p.Terms > 0 && p.BatchGrad != nil, "the problem needs a function, Terms and BatchGrad")
}

// termGradients returns the mean of the terms' gradients at x, and their variance about grad.
func termGradients(p opt.Problem, x, grad []float64) (mean []float64, variance float64) {
	mean, g, batch := make([]float64, len(x)), make([]float64, len(x)), []int{0}
	for i := range p.Terms {
		clear(g)
		batch[0] = i
		p.BatchGrad(g, x, batch)
		floats.AddScaled(mean, 1/float64(p.Terms), g)
		variance += square(floats.Distance(g, grad, 2)) / float64(p.Terms)
	}
	return mean, variance
}

// SGDRate checks the expected gap of stochastic gradient descent, where mI ⪯ ∇²f ⪯ LI and
// one term's gradient has a variance of at most σ². With independent batches of b terms
// and steps tⱼ ≤ 1/L, the expected gap after j updates is at most δⱼ, where δ₀ = f₀ − p* and
//
//	δⱼ₊₁ = (1 − mtⱼ)δⱼ + tⱼ²Lσ²/(2b).
//
// Under a constant step δⱼ tends to the value "floor", tLσ²/(2mb).
//
// The runs differ only in their seeds. method gives their Step, Batch and Decay, of which
// the first two must be set. The mean of their gaps after each pass k is compared with δ
// ("mean gap"), and is allowed four standard errors. σ² is tested along the first run.
func SGDRate(runs []*opt.Trace, method opt.SGD, m, lipschitz, variance, pStar float64) *Report {
	c := newCheck("Rate of stochastic gradient descent", "the expected gap shrinks linearly, down to a floor that the step and the noise set",
		"four standard errors of the mean over the runs, plus the rounding error of f")
	c.require(len(runs) > 1, "a mean and its error need at least two runs, not %d", len(runs))
	if !c.require(method.Step > 0 && method.Batch > 0 && method.Decay >= 0, "the method must state its Step and Batch, and no negative Decay") {
		return c.done()
	}
	r := c.functions(runs[0])
	if r == nil || !c.isSum(r.Problem) {
		return c.done()
	}
	for i, t := range runs {
		if !c.hasSteps(t) || !c.require(len(t.Steps) == len(r.Steps) && t.Steps[0].F == r.f(0), "run %d differs from the first in its start or its length", i) {
			return c.done()
		}
	}
	c.assume("the draws are independent", !method.Shuffle, "Shuffle is %v", method.Shuffle)
	c.assume("t ≤ 1/L", method.Step*lipschitz <= 1+rounding, "t = %.6g, 1/L = %.6g", method.Step, 1/lipschitz)
	c.assumeLipschitz(r, "L", lipschitz)
	c.assumeStronglyConvex(r, m)
	c.assumeLeast(r, pStar)
	noise := relate("a term's gradient has a variance of at most σ²", "(1/N) Σ ‖∇fᵢ − ∇f‖²", AtMost, "σ²")
	for k := range r.Steps {
		_, v := termGradients(r.Problem, r.x(k), r.grad(k))
		noise.add(k, v, variance, agreement*variance)
	}
	c.assumeAll(noise)

	batch := min(method.Batch, r.Problem.Terms)
	perPass, kick := (r.Problem.Terms+batch-1)/batch, lipschitz*variance/float64(2*batch)
	q, bound, gaps := c.conclude("mean gap", "mean of fₖ − p*", AtMost, "δ"), r.f(0)-pStar, make([]float64, len(runs))
	for k := range r.Steps {
		for i, t := range runs {
			gaps[i] = t.Steps[k].F - pStar
		}
		count := float64(len(runs))
		mean := floats.Sum(gaps) / count
		floats.AddConst(-mean, gaps)
		q.add(k, mean, bound, 4*norm(gaps)/math.Sqrt(count*(count-1))+r.gapNoise(k, pStar))
		for j := k * perPass; j < (k+1)*perPass; j++ {
			t := method.Step / (1 + method.Decay*float64(j))
			bound = (1-m*t)*bound + t*t*kick
		}
	}
	if method.Decay == 0 {
		c.value("floor", method.Step*kick/m)
	}
	return c.done()
}
