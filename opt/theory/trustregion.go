package theory

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
)

// CauchyDecrease checks that each step p of a trust-region run, taken or refused,
// stays in its region and lowers the model m(p) = gᵀp + ½pᵀBp, B = ∇²f, by as much
// as the Cauchy point is sure to:
//
//	−m(p) ≥ ½‖g‖·min(Δ, ‖g‖/‖B‖)  ("decrease")
//	‖p‖ ≤ Δ                       ("region").
//
// It also checks that the step's GainRatio is ρ = (f(x) − f(x + p))/−m(p), as
// "gain ratio". The run must record each Radius.
func CauchyDecrease(t *opt.Trace) *Report {
	c := newCheck("Cauchy decrease", "−m(p) ≥ ½‖g‖·min(Δ, ‖g‖/‖B‖) and ‖p‖ ≤ Δ at every step", sixDigits)
	r, steps := c.regionSteps(t)
	if r == nil {
		return c.done()
	}
	c.conclusions = append(c.conclusions, r.cauchyDecrease("decrease", steps))
	inside := c.conclude("region", "‖p‖", AtMost, "Δ")
	gain := c.conclude("gain ratio", "the recorded ρ", Equal, "(f(x) − f(x + p))/−m(p)")
	for k, s := range steps {
		inside.add(k, s.length, s.radius, agreement*s.radius)
		if rho := s.actual / s.predicted; finite(rho) {
			gain.add(k, r.Steps[k+1].GainRatio, rho, r.newtonTolerance(k)*max(1, math.Abs(rho))+r.stepNoise(k)/math.Abs(s.predicted))
		}
	}
	return c.done()
}

// RadiusBound checks the two inequalities that make a trust-region method converge
// from any start. Let ‖∇²f‖ ≤ L, let each step have the decrease of [CauchyDecrease],
// and let Δ fall only after ρ < ¼, and then to no less than ‖p‖/4. With εₖ the least
// of ‖g₀‖, …, ‖gₖ‖ and δₖ = min(Δ₀, 3εₖ/32L),
//
//	Δₖ ≥ δₖ                         ("radius")
//	fₖ − fₖ₊₁ ≥ εₖδₖ/8  if ρₖ ≥ ¼   ("decrease").
//
// So if f is bounded below, εₖ tends to zero. The check ends where the predicted
// decrease is lost in rounding, since ρ then means nothing.
func RadiusBound(t *opt.Trace, l float64) *Report {
	c := newCheck("The radius stays large", "Δₖ ≥ δₖ = min(Δ₀, 3εₖ/32L), and a good step lowers f by εₖδₖ/8", noiseInF)
	r, steps := c.regionSteps(t)
	if r == nil || !c.assumePositive("L", l) {
		return c.done()
	}
	bounded := relate("‖∇²f‖ ≤ L at each point", "‖B‖", AtMost, "L")
	faithful := relate("‖∇²f‖ ≤ L along each step", "|f(x + p) − f(x) − m(p)|", AtMost, "L‖p‖²")
	rule := relate("Δ falls only after ρ < ¼, and to no less than ‖p‖/4", "Δₖ₊₁", AtLeast, "what the rule allows")
	radius, decrease := c.conclude("radius", "Δₖ", AtLeast, "δₖ"), c.conclude("decrease", "fₖ − fₖ₊₁", AtLeast, "εₖδₖ/8")
	least := math.Inf(1)
	for k, s := range steps {
		if k > 0 && s.predicted <= r.stepNoise(k) {
			break
		}
		least = min(least, r.gradNorm(k))
		delta, allowed := min(steps[0].radius, 3*least/(32*l)), s.length/4
		bounded.add(k, s.curvature, l, agreement*l)
		faithful.add(k, math.Abs(s.actual-s.predicted), l*square(s.length), r.stepNoise(k))
		radius.add(k, s.radius, delta, agreement*delta)
		if r.Steps[k+1].GainRatio >= 0.25 {
			allowed = s.radius
			decrease.add(k, r.decrease(k), least*delta/8, r.stepNoise(k))
		}
		if k+1 < r.n {
			rule.add(k, steps[k+1].radius, allowed, agreement*allowed)
		}
	}
	for _, q := range []*Inequality{bounded, faithful, r.cauchyDecrease("each step has the Cauchy decrease", steps), rule} {
		c.assumeAll(q)
	}
	return c.done()
}

// RegionMinimizer checks the conditions of Moré and Sorensen, which hold if and only
// if p minimises gᵀp + ½pᵀBp over ‖p‖ ≤ Δ. B is symmetric, and need not be definite.
// There must be a μ, the value "μ", with
//
//	(B + μI)p = −g        ("stationary")
//	μ ≥ max(0, −λmin(B))  ("semidefinite")
//	‖p‖ ≤ Δ               ("region")
//	μ(Δ − ‖p‖) = 0        ("edge").
func RegionMinimizer(g []float64, b mat.Matrix, radius float64, p []float64) *Report {
	c := newCheck("The exact trust-region step", "(B + μI)p = −g with B + μI ⪰ 0, μ ≥ 0, and μ = 0 or ‖p‖ = Δ", sixDigits)
	if !c.isPoint("g", g, len(g)) || !c.isPoint("p", p, len(g)) || !c.isMatrix("B", b, len(g), len(g)) || !c.assumePositive("Δ", radius) {
		return c.done()
	}
	c.assume("B is symmetric", frobenius(difference(b, b.T())) <= agreement*frobenius(b), "")
	slope, length, mu := along(g, 1, times(b, p)), norm(p), 0.0
	if length > 0 {
		mu = -floats.Dot(p, slope) / square(length) // the only μ that can serve
	}
	lowest, _ := extremes(b)
	size := norm(g) + spectralNorm(b)*length
	muAllowance := agreement * (spectralNorm(b) + math.Abs(mu))
	c.value("μ", mu)
	c.conclude("stationary", "‖(B + μI)p + g‖", Equal, "0").add(0, norm(along(slope, mu, p)), 0, agreement*size)
	c.conclude("semidefinite", "μ", AtLeast, "max(0, −λmin)").add(0, mu, max(0, -lowest), muAllowance)
	c.conclude("region", "‖p‖", AtMost, "Δ").add(0, length, radius, agreement*radius)
	c.conclude("edge", "μ(Δ − ‖p‖)", Equal, "0").add(0, mu*(radius-length), 0, muAllowance*radius)
	return c.done()
}

// regionStep is a proposed step p: Δ, ‖p‖, ‖B‖, −m(p) and f(x) − f(x + p).
type regionStep struct{ radius, length, curvature, predicted, actual float64 }

// regionSteps opens a trust-region run, and measures its steps afresh.
func (c *check) regionSteps(t *opt.Trace) (*run, []regionStep) {
	r := c.functions(t)
	if r == nil || !c.require(r.dim() <= denseLimit, "‖B‖ is found for at most %d variables, not %d", denseLimit, r.dim()) {
		return nil, nil
	}
	const statement = "each step is made in a ball of radius Δ > 0, clear of the box"
	steps := make([]regionStep, r.n)
	for k := range steps {
		s := r.Steps[k+1]
		if !(s.Radius > 0) || s.Event.Has(opt.Projected) {
			c.assume(statement, false, "at k = %d the radius is %g and the events are %q", k, s.Radius, s.Event)
			return nil, nil
		}
		b, p := t.Problem.Hessian(r.x(k)), r.dir(k)
		steps[k] = regionStep{s.Radius, norm(p), spectralNorm(b),
			-r.slope(k) - floats.Dot(p, times(b, p))/2, r.f(k) - valueAt(t.Problem, along(r.x(k), 1, p))}
	}
	c.assume(statement, true, "")
	return r, steps
}

func (r *run) cauchyDecrease(name string, steps []regionStep) *Inequality {
	q := relate(name, "−m(p)", AtLeast, "½‖g‖·min(Δ, ‖g‖/‖B‖)")
	for k, s := range steps {
		var bound float64
		if g := r.gradNorm(k); g > 0 {
			bound = g * min(s.radius, g/s.curvature) / 2
		}
		q.add(k, s.predicted, bound, r.newtonTolerance(k)*bound)
	}
	return q
}
