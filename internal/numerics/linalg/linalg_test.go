package linalg

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt/sparse"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func normals(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

// randomSym has the given share of entries, and is positive definite about half the time.
func randomSym(rng *rand.Rand, n int, density float64) *mat.SymDense {
	a := mat.NewSymDense(n, nil)
	for i := range n {
		a.SetSym(i, i, 1.7*math.Sqrt(density*float64(n))+rng.Float64())
		for j := range i {
			if rng.Float64() < density {
				a.SetSym(i, j, rng.NormFloat64())
			}
		}
	}
	return a
}

func randomLowRank(rng *rand.Rand, n int) mat.Matrix {
	p := 1 + rng.IntN(5)
	m := &sparse.DiagPlusLowRank{D: make([]float64, n), A: mat.NewDense(p, n, normals(rng, p*n))}
	for i := range m.D {
		m.D[i] = 0.5 + rng.Float64()
	}
	for range rng.IntN(p + 2) {
		m.D[rng.IntN(n)] = []float64{0, 1e-18, -0.01}[rng.IntN(3)]
	}
	var h0 mat.SymDense
	h0.SymOuterK(1, mat.NewDense(p, 2, normals(rng, 2*p))) // singular for p > 2
	switch rng.IntN(4) {
	case 0:
		m.H0 = &h0
	case 1:
		h0.SymRankOne(&h0, -0.01, mat.NewVecDense(p, normals(rng, p)))
		m.H0 = &h0
	case 2:
		m.A = must(ToCSR(m.A))
	}
	return m
}

var kinds = map[string]func(rng *rand.Rand, n int) mat.Matrix{
	"symmetric": func(rng *rand.Rand, n int) mat.Matrix { return randomSym(rng, n, 1) },
	"dense":     func(rng *rand.Rand, n int) mat.Matrix { return mat.DenseCopyOf(randomSym(rng, n, 1)).T() },
	"view":      func(rng *rand.Rand, n int) mat.Matrix { return randomSym(rng, n+2, 1).SliceSym(1, n+1) },
	"diagonal":  func(rng *rand.Rand, n int) mat.Matrix { return randomSym(rng, n, 1).DiagView() },
	"sparse": func(rng *rand.Rand, n int) mat.Matrix {
		return must(ToCSR(randomSym(rng, n, math.Pow(0.01, rng.Float64()))))
	},
	"banded": func(rng *rand.Rand, n int) mat.Matrix {
		k := rng.IntN(n)
		a := mat.NewSymBandDense(n, k, normals(rng, n*(k+1)))
		for i := range n {
			a.SetSymBand(i, i, 2.5*math.Sqrt(float64(k)))
		}
		return a
	},
	"tridiagonal": func(rng *rand.Rand, n int) mat.Matrix {
		off := normals(rng, n-1)
		return mat.NewTridiag(n, off, slices.Repeat([]float64{2.5}, n), off)
	},
	"low rank": randomLowRank,
}

func randomModification(rng *rand.Rand, n int) (mod modification) {
	if rng.IntN(2) == 0 {
		mod.shift = slices.Repeat([]float64{2*rng.Float64() - 1}, n)
	}
	if rng.IntN(2) == 0 {
		for range n {
			mod.fixed = append(mod.fixed, rng.IntN(4) == 0)
		}
	}
	return mod
}

// modified applies mod to a dense copy of m, without the code under test.
func modified(m mat.Matrix, mod modification) *mat.SymDense {
	a := mat.DenseCopyOf(m)
	n, _ := a.Dims()
	for i, s := range mod.shift {
		a.Set(i, i, a.At(i, i)+s)
	}
	for i, fixed := range mod.fixed {
		if fixed {
			a.SetRow(i, make([]float64, n))
			a.SetCol(i, make([]float64, n))
			a.Set(i, i, 1)
		}
	}
	return mat.NewSymDense(n, a.RawMatrix().Data)
}

func times(a mat.Matrix, x []float64) []float64 {
	var y mat.VecDense
	y.MulVec(a, mat.NewVecDense(len(x), x))
	return y.RawVector().Data
}

func TestEachFormAgreesWithDenseAlgebra(t *testing.T) {
	for name, random := range kinds {
		t.Run(name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, 2))
			var h Symmetric
			outcomes := map[bool]int{}
			for trial := range 150 {
				n := 2 + rng.IntN(25)
				if trial%25 == 0 {
					n = 150
				}
				m := random(rng, n)
				h = must(Wrap(m, h))
				checkProducts(t, h, m, normals(rng, n))
				outcomes[checkFactor(t, h, m, randomModification(rng, n), normals(rng, n))]++
			}
			if outcomes[true] < 20 || outcomes[false] == 0 && name != "diagonal" {
				t.Errorf("too few of each outcome to trust the test: %v", outcomes)
			}
		})
	}
}

func checkProducts(t *testing.T, h Operator, m mat.Matrix, v []float64) {
	t.Helper()
	got := slices.Repeat([]float64{math.NaN()}, len(v))
	if h.MulVec(got, v); !floats.EqualApprox(got, times(m, v), 1e-11) {
		t.Fatalf("MulVec = %v, want %v", got, times(m, v))
	}
	h.Diagonal(got)
	for i, d := range got {
		if !(math.Abs(d-m.At(i, i)) < 1e-11) {
			t.Fatalf("diagonal entry %d is %g, want %g", i, d, m.At(i, i))
		}
	}
}

func checkFactor(t *testing.T, h Symmetric, m mat.Matrix, mod modification, b []float64) bool {
	t.Helper()
	a := modified(m, mod)
	var eig mat.EigenSym
	eig.Factorize(a, false)
	lowest, ok := eig.RawValues()[0], h.Factor(mod.shift, mod.fixed)
	if math.Abs(lowest) < 1e-12 {
		return ok
	}
	if ok != (lowest > 0) {
		t.Fatalf("Factor = %t, but the lowest eigenvalue is %g", ok, lowest)
	}
	if ok {
		x := slices.Clone(b)
		h.Solve(x)
		if e := floats.Distance(times(a, x), b, 2) / (mat.Norm(a, 2) * floats.Norm(x, 2)); !(e < 1e-14) {
			t.Fatalf("backward error %g", e)
		}
	}
	return ok
}

func TestLowRankWithTinyDiagonal(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	const n, p = 20, 4
	for _, size := range []float64{1e-3, 1e-7, 1e-11} {
		m := &sparse.DiagPlusLowRank{D: slices.Repeat([]float64{size}, n), A: mat.NewDense(p, n, normals(rng, p*n))}
		// A solution of modest size is the hard case: it is the difference of terms of order 1/D.
		if !checkFactor(t, must(Wrap(m, nil)), m, modification{}, times(m, normals(rng, n))) {
			t.Errorf("D = %g·I: not positive definite", size)
		}
	}
}

func TestNonFiniteEntriesAreNotPositiveDefinite(t *testing.T) {
	for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		ones, row := []float64{1, 1}, mat.NewDense(1, 2, []float64{1, 1})
		for i, m := range []mat.Matrix{
			mat.NewDiagDense(2, []float64{1, bad}),
			mat.NewSymDense(2, []float64{bad, 0, 0, 1}),
			mat.NewSymDense(2, []float64{1, bad, bad, 1}),
			mat.NewSymBandDense(2, 1, []float64{1, bad, 1, 0}),
			mat.NewSymBandDense(2, 1, []float64{bad, 0, 1, 0}),
			must(ToCSR(mat.NewSymDense(2, []float64{1, bad, bad, 1}))),
			must(ToCSR(mat.NewSymDense(2, []float64{1, 0, 0, bad}))),
			&sparse.DiagPlusLowRank{D: []float64{1, bad}, A: row},
			&sparse.DiagPlusLowRank{D: ones, A: mat.NewDense(1, 2, []float64{1, bad})},
			&sparse.DiagPlusLowRank{D: ones, A: row, H0: mat.NewSymDense(1, []float64{bad})},
		} {
			if must(Wrap(m, nil)).Factor(nil, nil) {
				t.Errorf("matrix %d with an entry %g was factored", i, bad)
			}
		}
	}
}

func TestAsymmetryIsFoundWhereverItIs(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		n := 2 + rng.IntN(40)
		a := mat.DenseCopyOf(randomSym(rng, n, 0.3))
		i, j := rng.IntN(n), rng.IntN(n-1)
		j = (i + 1 + j) % n
		for _, change := range []float64{1e-14, 1e-6} {
			a.Set(i, j, a.At(j, i)+change)
			for _, m := range []mat.Matrix{a, must(ToCSR(a))} {
				_, err := View(m, nil)
				var e *AsymmetryError
				if found := errors.As(err, &e); found != (change == 1e-6) || found && (e.I != min(i, j) || e.J != max(i, j)) {
					t.Fatalf("%T with (%d, %d) changed by %g: %v", m, i, j, change, err)
				}
			}
		}
	}
}

func TestBadShapes(t *testing.T) {
	d, a := []float64{1, 1}, mat.NewDense(1, 2, nil)
	for want, m := range map[string]mat.Matrix{
		"nil":       (*mat.Dense)(nil),
		"1 × 2":     a,
		"0 × 0":     &mat.Dense{},
		"no A":      &sparse.DiagPlusLowRank{D: d},
		"not 2 × 1": &sparse.DiagPlusLowRank{D: d, A: a.T()},
		"order 1":   &sparse.DiagPlusLowRank{D: d, A: a, H0: mat.NewSymDense(2, nil)},
	} {
		if _, err := Wrap(m, nil); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("error %v, want one with %q", err, want)
		}
	}
}
