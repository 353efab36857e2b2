package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas/blas64"
)

// eachSet runs a test with every kernel set that the processor has.
func eachSet(t *testing.T, test func(t *testing.T, f *fixture)) {
	t.Helper()
	defer func(best kernelSet) { active = best }(active)
	for _, active = range supported() {
		t.Run(active.name, func(t *testing.T) { test(t, newFixture(t)) })
	}
}

// awkward has every length around the vector widths and unrollings, and some
// that are cut into parts.
var awkward = func() (lengths []int) {
	for n := range 75 {
		lengths = append(lengths, n)
	}
	return append(lengths, 255, 1001, long-1, long+13)
}()

var specials = []float64{
	math.NaN(), math.Inf(1), math.Inf(-1), 0, math.Copysign(0, -1), 5e-324, -1e-310, 1e150, -1e150,
}

// fence surrounds each vector of a fixture. It is a NaN, so reading it spoils
// the result, and its bits show whether it was overwritten.
const fence = 0x7ff4_0000_dead_beef

// fixture makes seeded, unaligned, fenced operands.
type fixture struct {
	testing.TB
	*rand.Rand
	fences [][]float64
}

func newFixture(t testing.TB) *fixture {
	f := &fixture{TB: t, Rand: rand.New(rand.NewPCG(1, 2))}
	t.Cleanup(func() {
		for _, v := range slices.Concat(f.fences...) {
			if math.Float64bits(v) != fence {
				t.Fatal("memory outside an operand was written")
			}
		}
	})
	return f
}

func (f *fixture) fence(x []float64) {
	for i := range x {
		x[i] = math.Float64frombits(fence)
	}
	f.fences = append(f.fences, x)
}

func (f *fixture) vector(n int) []float64 {
	before := 1 + f.IntN(8)
	all := make([]float64, before+n+8)
	for i := range all {
		all[i] = f.NormFloat64()
	}
	f.fence(all[:before])
	f.fence(all[before+n:])
	return all[before : before+n : before+n]
}

// dense returns a matrix with gap fenced entries after each row.
func (f *fixture) dense(rows, cols, gap int) blas64.General {
	a := blas64.General{Rows: rows, Cols: cols, Stride: cols + gap, Data: f.vector(rows * (cols + gap))}
	for i := range rows {
		f.fence(a.Data[i*a.Stride+cols:][:gap])
	}
	return a
}

// upper returns an n × n matrix whose lower triangle is fenced.
func (f *fixture) upper(n int) []float64 {
	a := f.vector(n * n)
	for i := range n {
		f.fence(a[i*n:][:i])
	}
	return a
}

// near compares values whose terms are of order 1 and number about terms.
func (f *fixture) near(what string, terms int, got, want float64) {
	tolerance := 1e-14 * (float64(terms) + 10*math.Abs(want))
	if got == want || math.IsNaN(got) && math.IsNaN(want) || !math.IsInf(want, 0) && math.Abs(got-want) <= tolerance {
		return
	}
	f.Helper()
	f.Fatalf("%s with %d terms: got %v, want %v", what, terms, got, want)
}

func (f *fixture) allNear(what string, terms int, got, want []float64) {
	f.Helper()
	for i := range want {
		f.near(what, terms, got[i], want[i])
	}
}

func tabulate(n int, entry func(i int) float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = entry(i)
	}
	return x
}

func sumOf(n int, term func(i int) float64) (sum float64) {
	for i := range n {
		sum += term(i)
	}
	return sum
}

func plainDot(x, y []float64) float64 {
	return sumOf(len(x), func(i int) float64 { return x[i] * y[i] })
}

func plainAxpy(a float64, x, y []float64) []float64 {
	return tabulate(len(x), func(i int) float64 { return a*x[i] + y[i] })
}
