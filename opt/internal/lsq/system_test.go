package lsq

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/opt/internal/guard"
	"github.com/optlab/optlab/opt/internal/vec"
	"github.com/optlab/optlab/opt/sparse"
)

// randomPoint has columns of very different sizes.
func randomPoint(rng *rand.Rand, m, n int) *Point {
	p := (&Fitter{Problem: Problem{M: m}}).newPoint(n)
	for i := range m {
		p.R[i] = rng.NormFloat64()
		for j := range n {
			p.jac.row(i)[j] = rng.NormFloat64() * math.Pow(10, float64(j%7*10-30))
		}
	}
	p.jac.MulTransVec(p.Grad, p.R)
	return p
}

// sparseForms returns the system of p by a sparse factor, and by conjugate gradients.
func sparseForms(t *testing.T, p *Point) (factored, iterated system) {
	t.Helper()
	m, n := len(p.R), len(p.X)
	var is, js []int
	for k := range m * n {
		is, js = append(is, k/n), append(js, k%n)
	}
	a, err := sparse.FromTriplets(m, n, is, js, p.jac.data)
	if err != nil {
		t.Fatal(err)
	}
	f, q := &Fitter{Problem: Problem{M: m, Guard: new(guard.Guard)}}, *p
	q.jac = newJacobian(m, n, true)
	f.copySparse(q.jac, a)
	withoutFactor := f.newSparseNormal(&q)
	withoutFactor.gram = nil
	return f.newSparseNormal(&q), withoutFactor
}

func TestEverySystemGivesTheSameSteps(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, size := range [][2]int{{20, 3}, {33, 1}, {129, 9}, {400, 70}, {9000, 5}} {
		p, n := randomPoint(rng, size[0], size[1]), size[1]
		reference, byCholesky := newQR(p), newNormal(p)
		if byCholesky == nil {
			t.Fatalf("%v: the normal equations were refused", size)
		}
		norms := reference.columnNorms()
		given, all := make([]float64, n), make([]int, n)
		for j := range given {
			given[j], all[j] = rng.NormFloat64()/norms[j], j
		}
		// outcome is all that a system says, in numbers near 1.
		outcome := func(s system) (out []float64) {
			for _, free := range [][]int{all, slices.DeleteFunc(slices.Clone(all), func(j int) bool { return j%3 == 1 })} {
				step := slices.Clone(given)
				s.shortest(step, free)
				out = append(out, floats.MulTo(make([]float64, n), step, norms)...)
				length, rate := s.SolveDamped(step, free, floats.ScaleTo(make([]float64, n), 3, norms), 0.2)
				out = append(out, length, rate, s.Decrease(step), s.length(step))
				out = append(out, floats.MulTo(step, step, s.columnNorms())...)
			}
			return out
		}
		factored, iterated := sparseForms(t, p)
		for tol, s := range map[float64]system{1e-12: byCholesky, 2e-12: factored, 1e-6: iterated} {
			if got, want := outcome(s), outcome(reference); !floats.EqualApprox(got, want, tol) {
				t.Errorf("%v: %T is off by %g", size, s, floats.Distance(got, want, 2))
			}
		}
	}
}

func TestNormalEquationsAreRefusedWhenIllConditioned(t *testing.T) {
	p := randomPoint(rand.New(rand.NewPCG(3, 4)), 200, 40)
	for i := range p.R {
		p.jac.row(i)[35] = p.jac.row(i)[7] + 1e-3*p.jac.row(i)[35]
	}
	if newNormal(p) != nil {
		t.Error("two columns at an angle of 1e-3 passed")
	}
}

// A few rows of enormous weight, anywhere among the rest, must not wash those out.
func TestReflectionsKeepLightRowsOnAnyNumberOfThreads(t *testing.T) {
	const m, n = 10_000, 6
	rng := rand.New(rand.NewPCG(5, 6))
	want, rows := []float64{1, -2, 3, -4, 5, -6}, make([][]float64, m)
	for i := range rows {
		rows[i] = make([]float64, n)
		for j := range n {
			if rows[i][j] = rng.NormFloat64(); i%4000 == 77 {
				rows[i][j] *= 1e14
			}
		}
	}
	solve := func(threads int) []float64 {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
		r, x := newTriangle(n), make([]float64, n)
		r.absorb(m, func(i int) ([]float64, float64) { return rows[i], floats.Dot(rows[i], want) })
		for j := n - 1; j >= 0; j-- {
			a, b := r.equation(j)
			x[j] = (b - floats.Dot(a, x)) / a[j]
		}
		return x
	}
	if x := solve(1); !floats.EqualApprox(x, want, 1e3*vec.Eps) || !slices.Equal(x, solve(4)) {
		t.Errorf("got %v on one thread, and %v on four", x, solve(4))
	}
}
