package textbook_test

import (
	"cmp"
	"fmt"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
)

// Each update takes the inverse Hessian H. Where the code updates H directly, the
// statement here is for B = H⁻¹, so that the two share no algebra.

// broyden is the good update, B + (y − Bs)sᵀ/sᵀs. The bad one makes the least change to H.
func broyden(h mat.Matrix, s, y vector) mat.Matrix {
	b := inverse(h)
	return inverse(sum(b, outer(1/dot(s, s), minus(y, apply(b, s)), s)))
}

// sr1 is B + wwᵀ/wᵀs, with w = y − Bs.
func sr1(h mat.Matrix, s, y vector) mat.Matrix {
	b := inverse(h)
	w := minus(y, apply(b, s))
	return inverse(sum(b, outer(1/dot(w, s), w, w)))
}

// dfp is (I − ρysᵀ) B (I − ρsyᵀ) + ρyyᵀ, with ρ = 1/sᵀy.
func dfp(h mat.Matrix, s, y vector) mat.Matrix {
	rho := 1 / dot(s, y)
	v := sum(identity(len(s), 1), outer(-rho, y, s))
	return inverse(sum(product(v, inverse(h), v.T()), outer(rho, y, y)))
}

// bfgs is B − Bs(Bs)ᵀ/sᵀBs + yyᵀ/sᵀy.
func bfgs(h mat.Matrix, s, y vector) mat.Matrix {
	b := inverse(h)
	bs := apply(b, s)
	return inverse(sum(b, outer(-1/dot(s, bs), bs, bs), outer(1/dot(s, y), y, y)))
}

func TestDenseQuasiNewton(t *testing.T) {
	o := wavy(4)
	given := inverse(convex(4).hessian(make(vector, 4)))
	for _, c := range []struct {
		plain, warm opt.Method
		update      func(h mat.Matrix, s, y vector) mat.Matrix
		// gamma scales the identity before the first update.
		gamma func(s, y vector) float64
	}{
		{opt.Broyden{}, opt.Broyden{InvHess: given}, broyden, func(s, y vector) float64 { return dot(s, y) / dot(y, y) }},
		{opt.SR1{}, opt.SR1{InvHess: given}, sr1, func(s, y vector) float64 { return dot(s, y) / dot(y, y) / 2 }},
		{opt.DFP{}, opt.DFP{InvHess: given}, dfp, func(s, y vector) float64 { return dot(s, s) / dot(s, y) }},
		{opt.BFGS{}, opt.BFGS{InvHess: given}, bfgs, func(s, y vector) float64 { return 10 * dot(s, y) / dot(y, y) }},
	} {
		check := func(t *testing.T, method opt.Method, first mat.Matrix) {
			seen := expect(t, "update of an update")
			o.eachMove(t, o.Problem, method, func(m move) {
				var h mat.Matrix = m.before.InvHess
				if m.k == 1 {
					m.sameMatrix("the first H", h, cmp.Or(first, identity(o.n, 1)))
				}
				g := m.before.Grad
				s, y := m.secant(m.k)
				d := times(-1, apply(h, g))
				uphill := dot(g, d) >= 0
				if uphill || m.k == 1 && first == nil {
					d, h = times(-1, g), identity(o.n, c.gamma(s, y))
				} else if m.k > 1 {
					seen["update of an update"] = true
				}
				m.flagged(opt.Restart, uphill)
				m.flagged(opt.SkippedUpdate, false)
				m.sameVector("d", m.after.Dir, d)
				m.sameMatrix("H", m.after.InvHess, c.update(h, s, y))
			})
		}
		name := fmt.Sprint(c.plain)
		t.Run(name, func(t *testing.T) { check(t, c.plain, nil) })
		t.Run(name+" from a given H", func(t *testing.T) { check(t, c.warm, given) })
	}
}

// L-BFGS's H is γI after the BFGS updates with the last few pairs, oldest first.
func TestLBFGS(t *testing.T) {
	for name, memory := range map[string]int{"one pair": 1, "three pairs": 3, "the default": 0} {
		t.Run(name, func(t *testing.T) {
			o, seen, pairs := wavy(8), expect(t, "a pair is forgotten"), cmp.Or(memory, 10)
			o.eachMove(t, o.Problem, opt.LBFGS{Memory: memory}, func(m move) {
				h := identity(o.n, 1)
				if m.k > 1 {
					s, y := m.secant(m.k - 1)
					h = identity(o.n, dot(s, y)/dot(y, y))
				}
				if m.k-pairs > 1 {
					seen["a pair is forgotten"] = true
				}
				for k := max(1, m.k-pairs); k < m.k; k++ {
					s, y := m.secant(k)
					h = bfgs(h, s, y)
				}
				m.sameVector("d", m.after.Dir, times(-1, apply(h, m.before.Grad)))
			})
		})
	}
}
