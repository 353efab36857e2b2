package problems

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// logTerms is −Σᵢ log sᵢ with the slacks s = b − Ax. Its gradient is Aᵀ(1/s) and
// its Hessian Aᵀdiag(1/s²)A.
type logTerms struct {
	view func() simd.Matrix
	b    []float64
	last atomic.Pointer[weightsAt] // an inner CG multiplies many times at one x
}

type weightsAt struct{ x, w []float64 }

func (t *logTerms) slacks(x []float64) []float64 {
	a, s := t.view(), make([]float64, len(t.b))
	a.MulVec(s, x)
	simd.AxpyTo(s, -1, s, t.b)
	return s
}

func (t *logTerms) eval(grad, x []float64) float64 {
	s := t.slacks(x)
	if slices.ContainsFunc(s, func(si float64) bool { return !(si > 0) }) {
		return math.Inf(1)
	}
	if grad != nil {
		a, inverse := t.view(), make([]float64, len(s))
		for i, si := range s {
			inverse[i] = 1 / si
		}
		a.MulTransVec(grad, inverse)
	}
	simd.Log(s, s)
	return -pairwiseSum(s)
}

// pairwiseSum keeps the rounding of a long sum near that of its last addition,
// so that a line search can still see small decreases.
func pairwiseSum(v []float64) (sum float64) {
	if half := len(v) / 2; half > 16 {
		return pairwiseSum(v[:half]) + pairwiseSum(v[half:])
	}
	for _, term := range v {
		sum += term
	}
	return sum
}

func (t *logTerms) weights(x []float64) []float64 {
	if last := t.last.Load(); last != nil && slices.Equal(last.x, x) {
		return last.w
	}
	w := t.slacks(x)
	for i, si := range w {
		w[i] = 1 / (si * si)
	}
	t.last.Store(&weightsAt{slices.Clone(x), w})
	return w
}

func (t *logTerms) times(dst, x, v []float64) {
	a := t.view()
	a.NormalMulVec(dst, v, 0, t.weights(x))
}

func (t *logTerms) diagonal(diag, x []float64) {
	a := t.view()
	a.ColumnMoments(make([]float64, len(x)), diag, t.weights(x))
}
