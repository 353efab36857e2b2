package simd

import (
	"math"
	"slices"
	"testing"
)

// checkVectorKernels compares each kernel on a and x with a plain loop.
func checkVectorKernels(f *fixture, a float64, x []float64) {
	n := len(x)
	y, z, dst := f.vector(n), f.vector(n), f.vector(n)
	f.near("Dot", n, Dot(x, y), plainDot(x, y))

	want := plainAxpy(a, x, y)
	AxpyTo(dst, a, x, y)
	f.allNear("AxpyTo", 1, dst, want)

	ScaleTo(dst, a, x)
	f.allNear("ScaleTo", 1, dst, tabulate(n, func(i int) float64 { return a * x[i] }))

	f.near("MulTo", n, MulTo(dst, x, y), plainDot(x, y))
	f.allNear("MulTo's dst", 1, dst, tabulate(n, func(i int) float64 { return x[i] * y[i] }))

	DivTo(dst, y, x)
	f.allNear("DivTo", 1, dst, tabulate(n, func(i int) float64 { return y[i] / x[i] }))

	copy(dst, y)
	f.near("combine", n, combine(dst, a, x, 1, dst, z), plainDot(z, want))
	f.allNear("combine's dst", 1, dst, want)

	copy(dst, x)
	f.near("CGDirection", n, CGDirection(dst, y, a), plainDot(want, want))
	f.allNear("CGDirection's p", 1, dst, want)

	copy(dst, y)
	wantX := plainAxpy(-a, y, z)
	f.near("CGStep", n, CGStep(z, dst, -a, y, x), plainDot(want, want))
	f.allNear("CGStep's r", 1, dst, want)
	f.allNear("CGStep's x", 1, z, wantX)

	g1, g0 := f.vector(n), f.vector(n)
	wantS, wantY := plainAxpy(-1, y, x), plainAxpy(-1, g0, g1)
	sy, yy, ss := Pair(dst, g0, x, y, g1, g0)
	f.allNear("Pair's vectors", 1, slices.Concat(dst, g0), slices.Concat(wantS, wantY))
	f.allNear("Pair", n, []float64{sy, yy, ss},
		[]float64{plainDot(wantS, wantY), plainDot(wantY, wantY), plainDot(wantS, wantS)})
}

func TestVectorKernelsAtAwkwardLengths(t *testing.T) {
	eachSet(t, func(_ *testing.T, f *fixture) {
		for _, n := range awkward {
			checkVectorKernels(f, f.NormFloat64(), f.vector(n))
		}
	})
}

func TestVectorKernelsOnSpecialValues(t *testing.T) {
	eachSet(t, func(_ *testing.T, f *fixture) {
		for _, special := range specials {
			for _, n := range []int{1, 9, 43} {
				checkVectorKernels(f, special, f.vector(n))
				for at := range n {
					x := f.vector(n)
					x[at] = special
					checkVectorKernels(f, 0.5, x)
				}
			}
		}
	})
}

func TestNorm2NeitherOverflowsNorUnderflows(t *testing.T) {
	eachSet(t, func(t *testing.T, _ *fixture) {
		for _, size := range []float64{0, 5e-324, 1e-200, 1e-160, 1, 1e160, 1e307, math.Inf(1)} {
			got := Norm2(slices.Repeat([]float64{-size}, 25))
			if want := 5 * size; got != want && !(math.Abs(got/want-1) < 1e-15) {
				t.Errorf("the norm of 25 entries of %g is %g", -size, got)
			}
		}
		if got := Norm2([]float64{1, math.NaN(), 2}); !math.IsNaN(got) {
			t.Errorf("the norm of a vector with a NaN is %g", got)
		}
	})
}

func TestFusedMatchesSeparatePasses(t *testing.T) {
	eachSet(t, func(_ *testing.T, f *fixture) {
		for _, n := range []int{3, 37, 2*long + 5} {
			// The letters are Add, Dot, Scale and Write, in each order that matters.
			for _, script := range []string{"", "S", "DADASDADAS", "AASAD", "AWSDA", "SDSAW"} {
				want, dst := f.vector(n), f.vector(n)
				q := Fuse(dst, want)
				for _, op := range script {
					switch v := f.vector(n); op {
					case 'A':
						q.Add(0.3, v)
						want = plainAxpy(0.3, v, want)
					case 'D':
						f.allNear("Dot", n, []float64{q.Dot(0.5, v)}, []float64{0.5 * plainDot(v, want)})
					case 'S':
						q.Scale(-0.7)
						want = plainAxpy(-0.7, want, make([]float64, n))
					case 'W':
						q.Store()
					}
				}
				q.Store()
				f.allNear(script, 10, dst, want)
			}
		}
	})
}

func TestMismatchedLengthsPanic(t *testing.T) {
	x, y := make([]float64, 20), make([]float64, 19)
	a := newFixture(t).dense(20, 20, 0)
	cut := a
	cut.Data = cut.Data[1:]
	for name, call := range map[string]func(){
		"Dot":         func() { Dot(x, y) },
		"Axpy":        func() { Axpy(1, x, y) },
		"ScaleTo":     func() { ScaleTo(y, 1, x) },
		"CGDirection": func() { CGDirection(x, y, 1) },
		"Pair":        func() { Pair(x, x, x, x, x, y) },
		"CGStep":      func() { CGStep(x, x, 1, x, y) },
		"Exp":         func() { Exp(y, x) },
		"SymMulVec":   func() { SymMulVec(x, cut.Data, x) },
		"MulVec":      func() { MulVec(x, a, y) },
		"Dense":       func() { Dense(cut) },
		"Gram":        func() { Gram(cut.Data, a, nil) },
		"Cholesky":    func() { Cholesky(cut.Data, 20) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if got := recover(); got != "simd: lengths do not match" {
					t.Errorf("recovered %v", got)
				}
			}()
			call()
		})
	}
}
