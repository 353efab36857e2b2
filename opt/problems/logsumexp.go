package problems

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/sparse"
)

// LogSumExp is the smooth maximum
//
//	f(x) = log Σᵢ exp(aᵢᵀx + bᵢ)
//
// of m > n random affine functions of n variables, from 0. The aᵢ are centred to
// put the minimiser at a known random point. f is convex, but nearly linear far
// from there, so not strongly convex.
func LogSumExp(m, n int, seed uint64) (Objective, error) {
	name := fmt.Sprintf("Log-sum-exp, m = %d, n = %d", m, n)
	if err := checkSize(name, m, n); err != nil {
		return Objective{}, err
	}
	if m <= n {
		return Objective{}, errorf("%s: a unique minimiser needs more terms than variables; take m > n", name)
	}
	s, x := randomSoftmax(m, n, 1, 2/math.Sqrt(float64(n)), seed)
	s.a = s.centred(x) // the gradient Aᵀπ is now zero at x, and π is unchanged
	o := newObjective(name, make([]float64, n), s.eval)
	o.Hess = func(hess *mat.SymDense, x []float64) {
		weights, _ := s.weights(x)
		gram(hess, s.centred(x), weights)
	}
	o.HessVec, o.Lipschitz, o.Convex = s.times, s.lipschitz(), true
	o.leastAt(x)
	return o, nil
}

// LowRank is
//
//	f(x) = Σⱼ (½xⱼ² + √(1 + xⱼ²)) + log Σᵢ exp(aᵢᵀx + bᵢ) − cᵀx
//
// with n variables and p random aᵢ, from 0. c puts the minimiser at a known random
// point. The Hessian is a [sparse.DiagPlusLowRank], D + AᵀH₀A with a singular H₀,
// so the cost of a Newton step grows as p²n.
func LowRank(n, p int, seed uint64) (Objective, error) {
	name := fmt.Sprintf("Diagonal plus low rank, n = %d, p = %d", n, p)
	if err := checkSize(name, max(n, p), min(n, p)); err != nil {
		return Objective{}, err
	}
	// Rows of norm near 4 let the low-rank term matter at any n.
	s, x := randomSoftmax(p, n, 4/math.Sqrt(float64(n)), 1, seed)
	o := tilted(name, x, func(grad, x []float64) float64 {
		f, terms := s.eval(grad, x), make([]float64, n)
		for j, xj := range x {
			root := math.Sqrt(1 + xj*xj)
			if terms[j] = xj*xj/2 + root; grad != nil {
				grad[j] += xj + xj/root
			}
		}
		return f + pairwiseSum(terms)
	})
	o.setStructure(func(x []float64) mat.Matrix {
		d := make([]float64, n)
		for j, xj := range x {
			d[j] = 1 + rootCurvature(xj)
		}
		return &sparse.DiagPlusLowRank{D: d, A: s.a, H0: s.inner(x)}
	}, func(dst, x, v []float64) {
		s.times(dst, x, v)
		for j, xj := range x {
			dst[j] += (1 + rootCurvature(xj)) * v[j]
		}
	})
	o.StrongConvexity, o.Lipschitz = 1, 2+s.lipschitz()
	return o, nil
}

// softmax is log Σᵢ exp(zᵢ) for z = Ax + b. With the weights πᵢ ∝ exp(zᵢ), which
// sum to 1, its gradient is Aᵀπ and its Hessian Aᵀ(diag(π) − ππᵀ)A.
type softmax struct {
	a *mat.Dense
	b []float64
}

// randomSoftmax draws A and a point x with entries of the given deviations, and
// a b for which z ~ N(0, I) at x, so that no term dominates there.
func randomSoftmax(m, n int, sigmaA, sigmaX float64, seed uint64) (*softmax, []float64) {
	rng := newRand(seed)
	s := &softmax{a: mat.NewDense(m, n, normals(rng, m*n, sigmaA)), b: make([]float64, m)}
	x := normals(rng, n, sigmaX)
	simd.MulVec(s.b, s.a.RawMatrix(), x)
	simd.AxpyTo(s.b, -1, s.b, normals(rng, m, 1))
	return s, x
}

// weights returns π and the value.
func (s *softmax) weights(x []float64) (z []float64, f float64) {
	z = make([]float64, len(s.b))
	simd.MulVec(z, s.a.RawMatrix(), x)
	simd.Axpy(1, s.b, z)
	top := slices.Max(z) // taken out, so that exp cannot overflow
	for i := range z {
		z[i] -= top
	}
	simd.Exp(z, z)
	sum := pairwiseSum(z)
	simd.ScaleTo(z, 1/sum, z)
	return z, top + math.Log(sum)
}

func (s *softmax) eval(grad, x []float64) float64 {
	weights, f := s.weights(x)
	if grad != nil {
		simd.MulTransVec(grad, s.a.RawMatrix(), weights)
	}
	return f
}

// centred returns A with the gradient at x taken from each row. The Hessian is
// its weighted Gram matrix, which does not cancel as the plain formula does.
func (s *softmax) centred(x []float64) *mat.Dense {
	a, grad := mat.DenseCopyOf(s.a), make([]float64, len(x))
	s.eval(grad, x)
	for i := range s.b {
		simd.Axpy(-1, grad, a.RawRowView(i))
	}
	return a
}

// inner returns diag(π) − ππᵀ.
func (s *softmax) inner(x []float64) *mat.SymDense {
	weights, _ := s.weights(x)
	h := mat.NewSymDense(len(weights), nil)
	for i, w := range weights {
		h.SetSym(i, i, w)
	}
	h.SymRankOne(h, -1, mat.NewVecDense(len(weights), weights))
	return h
}

func (s *softmax) times(dst, x, v []float64) {
	weights, _ := s.weights(x)
	u := make([]float64, len(weights))
	simd.MulVec(u, s.a.RawMatrix(), v)
	mean := simd.Dot(weights, u)
	for i, w := range weights {
		u[i] = w * (u[i] - mean)
	}
	simd.MulTransVec(dst, s.a.RawMatrix(), u)
}

// lipschitz returns max ‖aᵢ‖², which bounds the Hessian since that is below Σ πᵢaᵢaᵢᵀ.
func (s *softmax) lipschitz() (bound float64) {
	for i := range s.b {
		bound = max(bound, simd.Dot(s.a.RawRowView(i), s.a.RawRowView(i)))
	}
	return bound
}
