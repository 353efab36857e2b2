package textbook_test

import (
	"math"
	"slices"
	"testing"

	"github.com/optlab/optlab/opt"
)

// lastMove returns the move before this one, which is zero at the start.
func (m move) lastMove() vector { return minus(m.before.X, m.steps[max(m.k-2, 0)].X) }

func TestHeavyBall(t *testing.T) {
	o := wavy(4)
	o.eachMove(t, o.Problem, opt.HeavyBall{Step: 0.01, Momentum: 0.6}, func(m move) {
		m.sameVector("the move", minus(m.after.X, m.before.X), minus(times(0.6, m.lastMove()), times(0.01, m.before.Grad)))
		m.sameNumber("β", m.after.Beta, 0.6)
	})
}

func TestNesterov(t *testing.T) {
	for name, method := range map[string]opt.Nesterov{"given step": {Step: 0.015}, "restarts": {Step: 0.015, Restart: true}, "found step": {}} {
		t.Run(name, func(t *testing.T) {
			o, k, uphill, seen := convex(3), 0.0, false, cases{}
			if method.Restart {
				seen = expect(t, "restart")
			}
			o.eachMove(t, o.Problem, method, func(m move) {
				restart := method.Restart && uphill && m.k > 1
				if m.k == 1 || restart {
					k = 0
				}
				beta, step := max(k-1, 0)/(k+2), m.after.Size
				y := plus(m.before.X, times(beta, m.lastMove()))
				g := o.gradient(y)
				m.sameVector("x", m.after.X, minus(y, times(step, g)))
				m.sameNumber("β", m.after.Beta, beta)
				m.flagged(opt.Restart, restart)
				if method.Step > 0 {
					m.sameNumber("t", step, method.Step)
				} else {
					m.require(m.after.F <= o.Func(y)-step/2*dot(g, g)+1e-12, "t = %g breaks the descent lemma", step)
					m.require(m.k == 1 || step <= m.before.Size, "t grew to %g", step)
				}
				k, uphill, seen["restart"] = k+1, dot(g, minus(m.after.X, m.before.X)) > 0, seen["restart"] || restart
			})
		})
	}
}

// The batches are whatever the method asked for. Each pass is replayed from them.
func TestStochasticMethods(t *testing.T) {
	const terms, size, perPass = 7, 3, 3
	o := wavy(3)
	batchGrad := func(x vector, batch []int) vector {
		g := o.gradient(x)
		for _, i := range batch {
			g = plus(g, times(float64(i-terms/2)/float64(len(batch)), x))
		}
		return g
	}
	var u, v vector
	for method, direction := range map[opt.Method]func(g vector, k float64) vector{
		opt.SGD{Step: 0.01, Decay: 0.1, Batch: size}: func(g vector, _ float64) vector { return g },
		opt.Adam{Step: 0.01, Decay: 0.1, Batch: size, Beta1: 0.8, Beta2: 0.95, Epsilon: 0.01, Shuffle: true}: func(g vector, k float64) vector {
			if k == 1 {
				u, v = make(vector, o.n), make(vector, o.n)
			}
			d := make(vector, o.n)
			for i := range d {
				u[i], v[i] = 0.8*u[i]+0.2*g[i], 0.95*v[i]+0.05*g[i]*g[i]
				d[i] = u[i] / (1 - math.Pow(0.8, k)) / (math.Sqrt(v[i]/(1-math.Pow(0.95, k))) + 0.01)
			}
			return d
		},
	} {
		var asked [][]int
		p := o.Problem
		p.Terms, p.BatchGrad = terms, func(g, x vector, batch []int) {
			asked = append(asked, slices.Clone(batch))
			copy(g, batchGrad(x, batch))
		}
		eachMove(t, o.n, o.gradient, func(x0 vector) (*opt.Trace, error) {
			asked = nil
			return opt.Minimize(p, x0, method, recording...)
		}, func(m move) {
			x := m.before.X
			for j := (m.k - 1) * perPass; j < m.k*perPass; j++ {
				x = minus(x, times(0.01/(1+0.1*float64(j)), direction(batchGrad(x, asked[j]), float64(j+1))))
			}
			m.sameVector("the move", minus(m.after.X, m.before.X), minus(x, m.before.X))
			m.require(m.after.Inner == perPass, "the pass had %d batches", m.after.Inner)
		})
	}
}
