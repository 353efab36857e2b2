package models

import "github.com/optlab/optlab/internal/numerics/simd"

// batchGrad adds to grad the mean gradient of the given rows' terms. Term i is the
// weighted loss of row i plus the whole penalty, so that f is the mean of the terms.
func (m *Model) batchGrad(grad, x []float64, batch []int) {
	m.checkLength(x)
	z, share := vectors(m.outputs, 1), 1/float64(len(batch))
	for _, i := range batch {
		for k := range z {
			w, score := m.weights(x, k), m.bias(x, k)
			m.x.row(i, func(_, j int, v float64) { score += v * w[j] })
			z[k][0] = score
		}
		m.blockLoss(i, z)
		for k := range z {
			w, slope := m.weights(grad, k), share*z[k][0]
			m.x.row(i, func(_, j int, v float64) { w[j] += slope * v })
			m.setBias(grad, k, m.bias(grad, k)+slope)
		}
	}
	simd.Axpy(m.lambda, x[:m.numWeights()], grad[:m.numWeights()])
}
