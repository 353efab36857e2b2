package simd

import (
	"math"
	"slices"
	"testing"
)

func TestSymUpdateMulVec(t *testing.T) {
	eachSet(t, func(_ *testing.T, f *fixture) {
		for _, n := range append(awkward[:40:40], 367, 531) {
			h, u, v, x, got := f.upper(n), f.vector(n), f.vector(n), f.vector(n), f.vector(n)
			full := f.dense(n, n, 0)
			for i := range n {
				for j := range n {
					full.Data[i*n+j] = h[min(i, j)*n+max(i, j)] + u[i]*v[j] + v[i]*u[j]
				}
			}
			SymUpdateMulVec(got, h, u, v, x)
			f.allNear("SymUpdateMulVec", n, got, plainMulVec(full, x, 0))
			SymMulVec(got, h, u)
			f.allNear("SymMulVec", n, got, plainMulVec(full, u, 0))
		}
	})
}

func TestLongKernelsStop(t *testing.T) {
	f := newFixture(t)
	for _, n := range []int{40, narrow + 40} {
		a, got := f.dense(4*depth, n, 0), make([]float64, n*n)
		if CenteredGram(got, nil, a, nil, nil, func() bool { return true }); Norm2(got) != 0 {
			t.Errorf("n = %d: CenteredGram went on", n)
		}
		Gram(got, a, nil)
		for i := range n {
			got[i*n+i]++
		}
		if CholeskyUntil(got, n, func() bool { return true }) || !Cholesky(got, n) {
			t.Errorf("n = %d: Cholesky went on", n)
		}
	}
}

func TestCenteredGram(t *testing.T) {
	eachSet(t, func(_ *testing.T, f *fixture) {
		for k, shape := range append(slices.Clone(shapes[:len(shapes)-1]), [2]int{40, 256}, [2]int{131, 257}, [2]int{9, 392}) {
			m, n := shape[0], shape[1]
			a, w, mean := f.dense(m, n, f.IntN(3)), f.vector(m), f.vector(n)
			if k%3 == 1 && m*n > 0 {
				a.Data[f.IntN(m)*a.Stride+f.IntN(n)] = specials[k/3%len(specials)]
			}
			got, plain, sums := f.upper(n), f.upper(n), f.vector(n)
			CenteredGram(got, sums, a, w, mean, nil)
			Gram(plain, a, nil)
			at := func(r, j int) float64 { return a.Data[r*a.Stride+j] }
			for i := range n {
				f.near("sums", m, sums[i], sumOf(m, func(r int) float64 { return w[r] * (at(r, i) - mean[i]) }))
				for j := i; j < n; j++ {
					f.near("Gram", m, plain[i*n+j], sumOf(m, func(r int) float64 { return at(r, i) * at(r, j) }))
					f.near("CenteredGram", m, got[i*n+j],
						sumOf(m, func(r int) float64 { return w[r] * (at(r, i) - mean[i]) * (at(r, j) - mean[j]) }))
				}
			}
		}
	})
}

// definite returns the upper triangle of a positive definite matrix.
func (f *fixture) definite(n int) []float64 {
	a := f.upper(n)
	for i := range n {
		a[i*n+i] = 5 + 3*math.Sqrt(float64(n)) // above the spectral radius of the rest
	}
	return a
}

func TestCholeskyFactorsAndSolves(t *testing.T) {
	eachSet(t, func(t *testing.T, f *fixture) {
		for _, n := range append(awkward[:42:42], 127, 128, 129, 136, 225, 256, 357) {
			u := f.definite(n)
			a := slices.Clone(u)
			if !Cholesky(u, n) {
				t.Fatalf("n = %d: not found positive definite", n)
			}
			for i := range n {
				for j := i; j < n; j++ {
					f.near("UᵀU", n, sumOf(i+1, func(k int) float64 { return u[k*n+i] * u[k*n+j] }), a[i*n+j])
				}
			}
			x, b := f.vector(n), f.vector(n)
			SymMulVec(b, a, x)
			CholeskySolve(u, n, b)
			f.allNear("CholeskySolve", n, b, x)
		}
	})
}

func TestCholeskyRefusesWhatIsNotPositiveDefinite(t *testing.T) {
	eachSet(t, func(t *testing.T, f *fixture) {
		for _, n := range []int{2, 21, 150} {
			for _, at := range [][2]int{{0, 0}, {0, n - 1}, {n / 2, n - 1}, {n - 1, n - 1}} {
				for _, bad := range []float64{-1e3, math.NaN(), math.Inf(1), math.Inf(-1)} {
					a := f.definite(n)
					a[at[0]*n+at[1]] = bad
					if Cholesky(a, n) {
						t.Errorf("n = %d: accepted %v at %v", n, bad, at)
					}
				}
			}
		}
		if Cholesky([]float64{1, 1, 1, 1}, 2) {
			t.Error("accepted a singular matrix")
		}
	})
}
