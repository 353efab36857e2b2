package models

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// normalise turns the scores z[·][i] of row i into probabilities. It returns
// the most probable class, and the odds of all the others against it, from
// which 1 − p and log p follow with no cancellation.
func normalise(z [][]float64, i int) (top int, odds float64) {
	top = argmax(z, i)
	peak := z[top][i]
	for k := range z {
		if k != top {
			z[k][i] = math.Exp(z[k][i] - peak)
			odds += z[k][i]
		}
	}
	z[top][i] = 1
	for k := range z {
		z[k][i] /= 1 + odds
	}
	return top, odds
}

func argmax(z [][]float64, i int) (top int) {
	for k := range z {
		if z[k][i] > z[top][i] {
			top = k
		}
	}
	return top
}

// crossEntropy returns −log pᵢᵧ and replaces the scores of row i by its
// derivatives in them, pᵢₖ − [k = y].
func crossEntropy(z [][]float64, i, y int) float64 {
	behind := z[argmax(z, i)][i] - z[y][i]
	top, odds := normalise(z, i)
	if y == top {
		z[y][i] = -odds / (1 + odds)
	} else {
		z[y][i]--
	}
	return behind + math.Log1p(odds)
}

// softmaxCurvature turns the scores z into probabilities p, and sets own = p(1 − p).
func softmaxCurvature(own, z [][]float64) {
	for i := range z[0] {
		top, odds := normalise(z, i)
		for k := range z {
			own[k][i] = z[k][i] * (1 - z[k][i])
		}
		own[top][i] = z[top][i] * z[top][i] * odds
	}
}

// softmaxLoss returns the sum of the rows' losses, and sets grad to its
// gradient unless it is nil.
func (m *Model) softmaxLoss(grad, x []float64) float64 {
	return m.sweep(grad, x, func(first int, z [][]float64) (loss float64) {
		for i := range z[0] {
			loss += crossEntropy(z, i, int(m.y[first+i]))
		}
		return loss
	})
}

// softmaxHessVec sets dst to the Hessian of that sum, times v.
func (m *Model) softmaxHessVec(dst []float64, c *curvature, v []float64) {
	m.sweep(dst, v, func(first int, z [][]float64) float64 {
		for i := range z[0] {
			// (diag p − ppᵀ)z ignores a shift of z. Measuring from the top
			// class keeps the product accurate where that class has p ≈ 1.
			base, mean := z[argmax(c.prob, first+i)][i], 0.0
			for k, p := range c.prob {
				mean += p[first+i] * (z[k][i] - base)
			}
			for k, p := range c.prob {
				z[k][i] = p[first+i] * (z[k][i] - base - mean)
			}
		}
		return 0
	})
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
		parts = table(lanes, len(dst))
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
	z, product := table(m.outputs, size), make([]float64, m.x.Cols)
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

// centerClasses makes the weights of each feature, and the intercepts, sum to
// zero over the classes of a softmax model. No probability changes, and the
// penalty does not rise.
func (m *Model) centerClasses(v []float64) {
	if m.kind != softmax {
		return
	}
	share := 1 / float64(m.outputs)
	sum := make([]float64, m.x.Cols)
	for k := range m.outputs {
		floats.Add(sum, m.weights(v, k))
	}
	for k := range m.outputs {
		simd.Axpy(-share, sum, m.weights(v, k))
	}
	b := v[m.numWeights():]
	floats.AddConst(-share*floats.Sum(b), b)
}
