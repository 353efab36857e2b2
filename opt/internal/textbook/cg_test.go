package textbook_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
)

// cg is the conjugate gradient method for Ax = b, with the preconditioner M.
type cg struct {
	a, mInverse mat.Matrix
	x, r, p     vector
	beta        float64 // which made p
}

func newCG(a, m mat.Matrix, b, x0 vector) *cg {
	c := &cg{a: a, mInverse: inverse(m), x: x0, r: minus(b, apply(a, x0))}
	c.p = c.z()
	return c
}

func (c *cg) z() vector { return apply(c.mInverse, c.r) }

func (c *cg) curvature() float64 { return dot(c.p, apply(c.a, c.p)) }

func (c *cg) alpha() float64 { return dot(c.r, c.z()) / c.curvature() }

// residual is √(rᵀM⁻¹r).
func (c *cg) residual() float64 { return math.Sqrt(dot(c.r, c.z())) }

func (c *cg) step() {
	alpha, old := c.alpha(), dot(c.r, c.z())
	c.x = plus(c.x, times(alpha, c.p))
	c.r = minus(c.r, times(alpha, apply(c.a, c.p)))
	c.beta = dot(c.r, c.z()) / old
	c.p = plus(c.z(), times(c.beta, c.p))
}

func TestLinearCG(t *testing.T) {
	const n = 30
	b := make(vector, n)
	for i := range b {
		b[i] = math.Sin(float64(i))
	}
	a := convex(n).hessian(b)
	gradient := func(x vector) vector { return minus(apply(a, x), b) }
	for name, c := range map[string]struct {
		m     mat.Matrix
		solve func(z, r vector)
	}{
		"plain":  {identity(n, 1), nil},
		"Jacobi": {diagonal(absDiagonal(a)), opt.Must(opt.Jacobi(a))},
	} {
		t.Run(name, func(t *testing.T) {
			var want *cg
			eachMove(t, n, gradient, func(x0 vector) (*opt.Trace, error) {
				want = newCG(a, c.m, b, x0)
				return opt.SolveCG(a, b, append(recording, opt.StartAt(x0), opt.Precondition(c.solve))...)
			}, func(m move) {
				m.sameNumber("β", m.after.Beta, want.beta)
				m.sameVector("p", m.after.Dir, want.p)
				m.sameNumber("α", m.after.Size, want.alpha())
				want.step()
				m.sameNumber("f", m.after.F, dot(want.x, apply(a, want.x))/2-dot(b, want.x))
			})
		})
	}
}
