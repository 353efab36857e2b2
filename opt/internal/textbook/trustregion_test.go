package textbook_test

import (
	"math"
	"testing"

	"github.com/optlab/optlab/opt"
)

// checkRegion checks the gain ratio of a step, whether it was taken, and the next radius.
func checkRegion(m move, o objective, seen cases) {
	x, p, radius := m.before.X, m.after.Dir, m.after.Radius
	predicted := -dot(m.before.Grad, p) - dot(p, apply(o.hessian(x), p))/2
	rho := (o.Func(x) - o.Func(plus(x, p))) / predicted
	if predicted < 1e-6*math.Abs(m.before.F) {
		return // rounding hides the last digits of ρ
	}
	m.sameNumber("ρ", m.after.GainRatio, rho)
	checkTaken(m, rho, seen)
	switch {
	case rho < 0.25:
		radius, seen["shrink"] = norm(p)/4, true
	case rho > 0.75:
		radius, seen["grow"] = max(radius, 2*norm(p)), true
	default:
		seen["keep"] = true
	}
	checkNextRadius(m, radius)
}

// checkTaken checks that the whole step was taken if ρ > 10⁻⁴, and otherwise none of it.
func checkTaken(m move, rho float64, seen cases) {
	size := 1.0
	if rho <= 1e-4 {
		size, seen["rejected"] = 0, true
	}
	m.sameNumber("the step's size", m.after.Size, size)
	m.flagged(opt.Rejected, size == 0)
}

func checkNextRadius(m move, want float64) {
	if m.k+1 < len(m.steps) && m.after.GradNorm > nearEnd*m.steps[0].GradNorm {
		m.sameNumber("the next radius", m.steps[m.k+1].Radius, want)
	}
}

// p minimises the model in the ball if and only if (H + μI)p = −g for a μ ≥ 0 that
// makes H + μI positive semidefinite, and either μ = 0 or ‖p‖ = Δ.
func TestTrustRegion(t *testing.T) {
	o, seen := wavy(4), expect(t, "inside", "edge", "indefinite", "shrink", "keep", "grow", "rejected")
	o.eachMove(t, o.Problem, opt.TrustRegion{Radius: 1.5}, func(m move) {
		h, p, mu := o.hessian(m.before.X), m.after.Dir, m.after.Damping
		if m.k == 1 {
			m.sameNumber("the first radius", m.after.Radius, 1.5)
		}
		least := leastEigenvalue(h)
		m.require(mu >= max(0, -least), "μ = %v, and H has the eigenvalue %v", mu, least)
		m.sameVector("p", p, times(-1, solve(sum(h, identity(o.n, mu)), m.before.Grad)))
		if mu == 0 {
			seen["inside"] = true
			m.require(norm(p) <= m.after.Radius, "‖p‖ = %v is beyond the radius %v", norm(p), m.after.Radius)
		} else {
			seen["edge"] = true
			m.sameNumber("‖p‖", norm(p), m.after.Radius)
		}
		if m.flagged(opt.NegativeCurvature, least < 0); least < 0 {
			seen["indefinite"] = true
		}
		checkRegion(m, o, seen)
	})
}

// Steihaug's method runs CG until its residual is small. If CG would leave the ball
// or meets negative curvature, it follows its direction to the edge.
func TestTrustRegionByProducts(t *testing.T) {
	o, seen := wavy(32), expect(t, "inside", "edge", "indefinite", "shrink", "keep", "grow", "rejected")
	o.eachMove(t, o.byProducts(), opt.TrustRegion{}, func(m move) {
		inner := newCG(o.hessian(m.before.X), identity(o.n, 1), times(-1, m.before.Grad), make(vector, o.n))
		radius, ending := m.after.Radius, "inside"
		for goal := m.forcing() * inner.residual(); ending == "inside" && inner.residual() > goal; {
			switch {
			case inner.curvature() <= 0:
				ending = "indefinite"
			case norm(plus(inner.x, times(inner.alpha(), inner.p))) >= radius:
				ending = "edge"
			default:
				inner.step()
			}
		}
		p := inner.x
		if seen[ending] = true; ending != "inside" {
			a, b, c := dot(inner.p, inner.p), dot(p, inner.p), dot(p, p)-radius*radius
			p = plus(p, times((math.Sqrt(b*b-a*c)-b)/a, inner.p))
		}
		m.sameVector("p", m.after.Dir, p)
		checkRegion(m, o, seen)
	})
}
