package textbook_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
)

func TestGradientDescent(t *testing.T) {
	o := wavy(4)
	o.eachMove(t, o.Problem, opt.GradientDescent{}, func(m move) {
		m.sameVector("d", m.after.Dir, times(-1, m.before.Grad))
	})
}

func TestSteepestDescent(t *testing.T) {
	o := wavy(3)
	p := mat.NewSymDense(3, vector{4, 1, 0.5, 1, 3, -1, 0.5, -1, 9})
	for _, c := range []struct {
		method    opt.SteepestDescent
		direction func(g vector) vector
		length    func(d vector) float64
	}{
		{opt.SteepestDescent{}, func(g vector) vector { return times(-1, g) }, norm},
		{opt.SteepestDescent{Norm: opt.L1}, func(g vector) vector {
			d, i := make(vector, len(g)), floats.MaxIdx(absDiagonal(diagonal(g)))
			d[i] = -g[i]
			return d
		}, func(d vector) float64 { return floats.Norm(d, 1) }},
		{opt.SteepestDescent{Norm: opt.LInf}, func(g vector) vector {
			signs := floats.DivTo(make(vector, len(g)), g, absDiagonal(diagonal(g)))
			return times(-floats.Norm(g, 1), signs)
		}, func(d vector) float64 { return floats.Norm(d, math.Inf(1)) }},
		{opt.SteepestDescent{P: p}, func(g vector) vector { return times(-1, solve(p, g)) },
			func(d vector) float64 { return math.Sqrt(dot(d, apply(p, d))) }},
	} {
		t.Run(c.method.String(), func(t *testing.T) {
			o.eachMove(t, o.Problem, c.method, func(m move) { m.sameVector("d", m.after.Dir, c.direction(m.before.Grad)) })
		})
		t.Run(c.method.String()+", normalized", func(t *testing.T) {
			c.method.Normalized = true
			o.eachMove(t, o.Problem, c.method, func(m move) {
				d := c.direction(m.before.Grad)
				m.sameVector("d", m.after.Dir, times(1/c.length(d), d))
			})
		})
	}
}

func TestNonlinearCG(t *testing.T) {
	// g is the gradient, g0 and d are the previous gradient and direction, and y = g − g0.
	for rule, formula := range map[opt.BetaRule]func(g, g0, y, d vector) float64{
		opt.FletcherReeves:   func(g, g0, _, _ vector) float64 { return dot(g, g) / dot(g0, g0) },
		opt.PolakRibiere:     func(g, g0, y, _ vector) float64 { return dot(g, y) / dot(g0, g0) },
		opt.PolakRibierePlus: func(g, g0, y, _ vector) float64 { return max(0, dot(g, y)/dot(g0, g0)) },
		opt.HestenesStiefel:  func(g, _, y, d vector) float64 { return dot(g, y) / dot(d, y) },
		opt.DaiYuan:          func(g, _, y, d vector) float64 { return dot(g, g) / dot(d, y) },
		opt.HagerZhang: func(g, _, y, d vector) float64 {
			return dot(minus(y, times(2*dot(y, y)/dot(d, y), d)), g) / dot(d, y)
		},
	} {
		t.Run(rule.String(), func(t *testing.T) {
			const period = 5
			o, seen, since := wavy(4), expect(t, "conjugate", "periodic restart"), 0
			o.eachMove(t, o.Problem, opt.NonlinearCG{Beta: rule, RestartEvery: period}, func(m move) {
				g, beta := m.before.Grad, 0.0
				d := times(-1, g)
				if since++; m.k > 1 && since == period {
					seen["periodic restart"] = true
				} else if m.k > 1 {
					g0 := m.steps[m.k-2].Grad
					beta = formula(g, g0, minus(g, g0), m.before.Dir)
					// A direction that is uphill, or barely downhill, is dropped.
					if conjugate := plus(d, times(beta, m.before.Dir)); dot(g, conjugate) <= -1e-3*dot(g, g) {
						d, seen["conjugate"] = conjugate, true
					} else {
						beta = 0
					}
				}
				if beta == 0 {
					since = 0
				}
				m.sameNumber("β", m.after.Beta, beta)
				m.sameVector("d", m.after.Dir, d)
				m.flagged(opt.Restart, beta == 0 && m.k > 1)
			})
		})
	}
}
