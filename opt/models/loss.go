package models

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// rowLoss returns the loss of row i, whose scores are z[·][i] and whose target,
// in the form that a Model holds it, is y. It replaces the scores by the
// derivatives of the loss in them.
func (k kind) rowLoss(z [][]float64, i int, y float64) (loss float64) {
	score := &z[0][i]
	switch k {
	case ridge:
		*score -= y
		return *score * *score / 2
	case logistic:
		margin := y * *score
		odds := math.Exp(-math.Abs(margin)) // at most 1, so nothing overflows
		if *score = -y / (1 + odds); margin > 0 {
			*score *= odds
		}
		return math.Log1p(odds) + max(-margin, 0)
	case poisson:
		loss, *score = halfDeviance(*score, y)
		return loss
	}
	return crossEntropy(z, i, int(y))
}

// blockLoss is rowLoss for the block of the model's rows that begins at first,
// with their offsets and sample weights. It returns the sum.
func (m *Model) blockLoss(first int, z [][]float64) (total float64) {
	if m.x.offsets != nil {
		floats.Add(z[0], m.x.offsets[first:][:len(z[0])])
	}
	for i := range z[0] {
		total += weightAt(m.x.rowWeights, first+i) * m.kind.rowLoss(z, i, m.y[first+i])
	}
	m.x.weigh(first, z)
	return total
}

// lossSum returns the weighted sum of the rows' losses, and sets grad to its
// gradient unless it is nil. The two commonest cases have tuned kernels.
func (m *Model) lossSum(grad, x []float64) (loss float64) {
	var gradB float64
	switch unweighted := m.x.rowWeights == nil; {
	case m.kind == ridge && unweighted:
		loss, gradB = m.x.LeastSquares(m.weights(grad, 0), m.weights(x, 0), m.bias(x, 0), m.y)
	case m.kind == logistic && unweighted:
		loss, gradB = m.x.Logistic(m.weights(grad, 0), m.weights(x, 0), m.bias(x, 0), m.y, nil, nil)
	default:
		return m.sweep(grad, x, m.blockLoss)
	}
	m.setBias(grad, 0, gradB)
	return loss
}

const (
	// blockEntries of X take 256 kB, and so stay in the second-level cache
	// while every class uses them.
	blockEntries = 1 << 15
	// laneWork is the number of multiplications that repays a thread.
	laneWork = 1 << 19
	// maxLanes bounds the memory of the partial sums.
	maxLanes = 8
)

// sweep makes one pass over X. It gives fn the scores under v of each block of
// rows, and the index of its first row; fn replaces them by coefficients u.
// sweep returns the sum of fn's results and sets dst = [X 1]ᵀu, unless it is
// nil. The work is split by its size alone, so the result does not depend on
// the number of threads.
func (m *Model) sweep(dst, v []float64, fn func(first int, z [][]float64) float64) float64 {
	rows := m.x.Rows
	lanes := min(m.x.entries()*m.outputs/laneWork, maxLanes, rows)
	if lanes <= 1 {
		return m.sweepRows(dst, v, 0, rows, fn)
	}
	totals, parts := make([]float64, lanes), make([][]float64, lanes)
	if dst != nil {
		parts = vectors(lanes, len(dst))
	}
	simd.Parallel(lanes, func(l int) { totals[l] = m.sweepRows(parts[l], v, rows*l/lanes, rows*(l+1)/lanes, fn) })
	clear(dst)
	for _, part := range parts {
		floats.Add(dst, part)
	}
	return floats.Sum(totals)
}

func (m *Model) sweepRows(dst, v []float64, lo, hi int, fn func(first int, z [][]float64) float64) (total float64) {
	// Each block also costs n operations a class, so it must hold well over n entries.
	perRow := max(m.x.entries()/m.x.Rows, 1)
	size := min(max(blockEntries, 8*m.x.Cols)/perRow, hi-lo)
	z, product := vectors(m.outputs, size), make([]float64, m.x.Cols)
	clear(dst)
	for first := lo; first < hi; first += size {
		block := m.x.slice(first, min(first+size, hi))
		for k := range z {
			z[k] = z[k][:block.Rows]
		}
		m.scores(z, &block, v)
		total += fn(first, z)
		for k := 0; dst != nil && k < len(z); k++ {
			block.MulTransVec(product, z[k])
			simd.Axpy(1, product, m.weights(dst, k))
			m.setBias(dst, k, m.bias(dst, k)+floats.Sum(z[k]))
		}
	}
	return total
}
