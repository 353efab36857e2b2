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

// softmaxCurvature turns the scores z into probabilities p, and sets second = p(1 − p).
func softmaxCurvature(second, z [][]float64) {
	for i := range z[0] {
		top, odds := normalise(z, i)
		for k := range z {
			second[k][i] = z[k][i] * (1 - z[k][i])
		}
		second[top][i] = z[top][i] * z[top][i] * odds
	}
}

// coupling returns −∂²lossᵢ/∂zᵢₖ∂zᵢₗ times the weight of row i, for two different classes.
func (m *Model) coupling(c *curvature, k, l int) []float64 {
	product := floats.MulTo(make([]float64, m.x.Rows), c.prob[k], c.prob[l])
	m.x.weigh(0, [][]float64{product})
	return product
}

// softmaxHessVec sets dst to the Hessian of the weighted sum of the losses, times v.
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
		m.x.weigh(first, z)
		return 0
	})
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
