package textbook_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
)

// nextSimplex is one iteration as Lagarias, Reeds, Wright and Wright state it, with
// the coefficients χ, γ and σ. The vertices come in order of value.
func nextSimplex(f func(vector) float64, x []vector, chi, gamma, sigma float64) (next []vector, name string) {
	n := len(x) - 1
	mean := make(vector, n)
	for _, v := range x[:n] {
		mean = plus(mean, times(1/float64(n), v))
	}
	r := minus(times(2, mean), x[n])
	e := plus(mean, times(chi, minus(r, mean)))
	outside, inside := plus(mean, times(gamma, minus(r, mean))), minus(mean, times(gamma, minus(mean, x[n])))
	next = slices.Clone(x)
	switch fr := f(r); {
	case fr < f(x[0]) && f(e) < fr:
		next[n], name = e, "expand"
	case fr < f(x[n-1]):
		next[n], name = r, "reflect"
	case fr < f(x[n]) && f(outside) <= fr:
		next[n], name = outside, "outside"
	case fr >= f(x[n]) && f(inside) < f(x[n]):
		next[n], name = inside, "inside"
	default:
		for j := range next {
			next[j], name = plus(x[0], times(sigma, minus(x[j], x[0]))), "shrink"
		}
	}
	slices.SortStableFunc(next, func(a, b vector) int { return cmp.Compare(f(a), f(b)) })
	return next, name
}

func TestNelderMead(t *testing.T) {
	for n, c := range map[int][3]float64{2: {2, 0.5, 0.5}, 4: {1.5, 0.625, 0.75}} {
		o, seen := wavy(n), expect(t, "reflect", "expand", "outside", "inside", "shrink")
		f := func(x vector) float64 { return o.Func(x) + 3*math.Sin(9*x[0]*x[1]) } // ripples call for shrinks
		random := rand.New(rand.NewPCG(1, 2))
		for range starts {
			x0 := make(vector, n)
			for i := range x0 {
				x0[i] = 4*random.Float64() - 2
			}
			steps := opt.Must(opt.Minimize(opt.Problem{Func: f}, x0, opt.NelderMead{Radius: 1}, opt.MaxIter(30))).Steps
			for k := 1; k < len(steps); k++ {
				m, before := move{t, k, steps, steps[k-1], steps[k]}, make([]vector, n+1)
				for j := range before {
					before[j] = m.before.Simplex.RawRowView(j)
				}
				want, name := nextSimplex(f, before, c[0], c[1], c[2])
				seen[name] = true
				m.sameMatrix("the simplex after "+name, m.after.Simplex, mat.NewDense(n+1, n, slices.Concat(want...)))
				m.sameVector("x", m.after.X, want[0])
				m.sameVector("x", m.after.X, plus(m.before.X, times(m.after.Size, m.after.Dir)))
			}
		}
	}
}
