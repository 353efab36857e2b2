package textbook_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
)

func TestNewton(t *testing.T) {
	for name, shift := range map[string]float64{"plain": 0, "with a least shift": 0.7} {
		t.Run(name, func(t *testing.T) {
			o, seen := wavy(4), expect(t, "definite", "indefinite")
			o.eachMove(t, o.Problem, opt.Newton{Shift: shift}, func(m move) {
				g, h, mu := m.before.Grad, o.hessian(m.before.X), m.after.Damping
				least := leastEigenvalue(h)
				if least+shift > 0 {
					seen["definite"] = true
					m.sameNumber("μ", mu, shift)
				} else {
					seen["indefinite"] = true
					m.require(least+mu > 0, "μ = %v leaves the eigenvalue %v negative", mu, least)
				}
				d := times(-1, solve(sum(h, identity(o.n, mu)), g))
				m.sameVector("d", m.after.Dir, d)
				m.sameNumber("the decrement", m.before.Decrement, math.Sqrt(-dot(g, d)))
				m.sameNumber("the first trial", m.after.Trials[0].T, 1)
				m.flagged(opt.NegativeCurvature, least+shift <= 0)
			})
		})
	}
}

func TestPureNewton(t *testing.T) {
	o, seen := wavy(4), expect(t, "indefinite")
	o.eachMove(t, o.Problem, opt.Newton{Pure: true}, func(m move) {
		h := o.hessian(m.before.X)
		if leastEigenvalue(h) < 0 {
			seen["indefinite"] = true
		}
		m.sameVector("d", m.after.Dir, times(-1, solve(h, m.before.Grad)))
		m.sameNumber("t", m.after.Size, 1)
	})
}

func TestDiagonalNewton(t *testing.T) {
	o := wavy(4)
	o.eachMove(t, o.Problem, opt.DiagonalNewton{}, func(m move) {
		m.sameVector("d", m.after.Dir, times(-1, solve(diagonal(absDiagonal(o.hessian(m.before.X))), m.before.Grad)))
	})
}

// forcing is η = min(½, √(‖∇f‖/‖∇f(x₀)‖)).
func (m move) forcing() float64 {
	return min(0.5, math.Sqrt(norm(m.before.Grad)/norm(m.steps[0].Grad)))
}

// Newton-CG's direction is the first iterate of CG whose residual is within η of the first.
func TestNewtonCG(t *testing.T) {
	const n = 12
	o := convex(n)
	fixed := o.hessian(make(vector, n))
	own := opt.NewtonCG{Preconditioner: func(dst, _, r vector) { copy(dst, solve(fixed, r)) }}
	for name, c := range map[string]struct {
		problem opt.Problem
		method  opt.NewtonCG
		m       func(h mat.Matrix) mat.Matrix
	}{
		"products":       {o.byProducts(), opt.NewtonCG{}, func(mat.Matrix) mat.Matrix { return identity(n, 1) }},
		"matrix":         {o.Problem, opt.NewtonCG{}, func(h mat.Matrix) mat.Matrix { return diagonal(absDiagonal(h)) }},
		"preconditioner": {o.byProducts(), own, func(mat.Matrix) mat.Matrix { return fixed }},
	} {
		t.Run(name, func(t *testing.T) {
			o.eachMove(t, c.problem, c.method, func(m move) {
				h := o.hessian(m.before.X)
				inner, count := newCG(h, c.m(h), times(-1, m.before.Grad), make(vector, n)), 0
				for goal := m.forcing() * inner.residual(); inner.residual() > goal; count++ {
					inner.step()
				}
				m.require(m.after.Inner == count, "%d inner steps, but η = %v takes %d", m.after.Inner, m.forcing(), count)
				m.sameVector("d", m.after.Dir, inner.x)
			})
		})
	}
}

// At negative curvature CG stops, and the direction is its iterate plus some way
// along the direction that curves down.
func TestNewtonCGAtNegativeCurvature(t *testing.T) {
	o, seen := wavy(6), expect(t, "negative curvature")
	o.eachMove(t, o.byProducts(), opt.NewtonCG{}, func(m move) {
		inner := newCG(o.hessian(m.before.X), identity(o.n, 1), times(-1, m.before.Grad), make(vector, o.n))
		goal := m.forcing() * inner.residual()
		for inner.residual() > goal && inner.curvature() > 0 {
			inner.step()
		}
		d, down := inner.x, inner.residual() > goal
		if m.flagged(opt.NegativeCurvature, down); down {
			seen["negative curvature"] = true
			d = plus(d, times(norm(minus(m.after.Dir, d))/norm(inner.p), inner.p))
		}
		m.sameVector("d", m.after.Dir, d)
	})
}
