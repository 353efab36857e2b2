package models

import (
	"fmt"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt"
)

// Problem returns the objective with its exact gradient, Hessian, Hessian
// diagonal and Hessian-vector product, and with its rows as Terms. FuncGrad and HessVec each read X once,
// and only Hess takes memory of order n². The functions may be called from
// several goroutines at once.
func (m *Model) Problem() opt.Problem {
	// Newton-CG asks for many products at one point, so the last point's
	// curvature is kept. A stored value is never changed.
	var last atomic.Pointer[curvature]
	at := func(x []float64) *curvature {
		m.checkLength(x)
		c := last.Load()
		if c == nil || !slices.Equal(c.at, x) {
			c = m.curvature(m.x, x)
			last.Store(c)
		}
		return c
	}
	return opt.Problem{
		Name:     fmt.Sprintf("%v, %d × %d, λ = %g", m.kind, m.x.Rows, m.x.Cols, m.lambda),
		Dim:      m.dim(),
		Convex:   true,
		Func:     func(x []float64) float64 { return m.funcGrad(nil, x) },
		Grad:     func(grad, x []float64) { m.funcGrad(grad, x) },
		FuncGrad: m.funcGrad,
		Hess:     func(hess *mat.SymDense, x []float64) { m.hess(hess, at(x)) },
		HessVec:  func(dst, x, v []float64) { m.hessVec(dst, at(x), v) },
		HessDiag: func(diag, x []float64) { m.hessDiag(diag, at(x)) },

		Terms:     m.x.Rows,
		BatchGrad: m.batchGrad,
	}
}

// checkLength panics, as gonum's mat does, on a vector of the wrong length: the
// functions of a Problem have no other way to refuse it.
func (m *Model) checkLength(x []float64) {
	if len(x) != m.dim() {
		panic(invalid("x has %d entries but the model has %d variables (%d weights, then any intercept); start from Model.Start()",
			len(x), m.dim(), m.numWeights()))
	}
}

// funcGrad returns f(x), and sets grad = ∇f(x) unless it is nil.
func (m *Model) funcGrad(grad, x []float64) float64 {
	m.checkLength(x)
	loss := m.lossSum(grad, x)
	if grad != nil {
		m.averageAndPenalise(grad, x)
	}
	f := loss / float64(m.x.Rows)
	if w := x[:m.numWeights()]; m.lambda > 0 {
		f += m.lambda / 2 * simd.Dot(w, w)
	}
	return f
}

// averageAndPenalise turns sums over the rows into means, and adds λv to the
// entries of the weights.
func (m *Model) averageAndPenalise(sums, v []float64) {
	simd.ScaleTo(sums, 1/float64(m.x.Rows), sums)
	simd.Axpy(m.lambda, v[:m.numWeights()], sums[:m.numWeights()])
}

// curvature holds the second derivatives of each row's loss in its scores.
type curvature struct {
	at []float64
	// second[k][i] is ∂²lossᵢ/∂zᵢₖ² times the row's weight. It is nil if all are 1.
	second [][]float64
	// prob[k][i] is the softmax probability pᵢₖ; ∂²lossᵢ/∂zᵢₖ∂zᵢₗ = −pᵢₖpᵢₗ.
	prob [][]float64
}

// curvature returns the curvature at x of the given rows of the model's data.
func (m *Model) curvature(rows *design, x []float64) *curvature {
	c := &curvature{at: slices.Clone(x), second: make([][]float64, m.outputs)}
	switch m.kind {
	case ridge:
		c.second[0] = rows.rowWeights
		return c
	case poisson:
		c.second = vectors(1, rows.Rows)
		m.scores(c.second, &rows.Matrix, x)
		if rows.offsets != nil {
			floats.Add(c.second[0], rows.offsets)
		}
		simd.Exp(c.second[0], c.second[0])
	case logistic:
		c.second[0] = make([]float64, rows.Rows)
		// σ(z)σ(−z) is the same for both labels, so any will do.
		rows.Logistic(nil, m.weights(x, 0), m.bias(x, 0), m.y[:rows.Rows], nil, c.second[0])
	case softmax:
		c.prob, c.second = vectors(m.outputs, rows.Rows), vectors(m.outputs, rows.Rows)
		m.scores(c.prob, &rows.Matrix, x)
		softmaxCurvature(c.second, c.prob)
	}
	rows.weigh(0, c.second)
	return c
}

// typicalCurvature returns the mean curvature of the rows at the start, where
// every class has probability 1/K and the counts are right on average.
func (m *Model) typicalCurvature() float64 {
	switch k := float64(len(m.classes)); {
	case k > 0:
		return (k - 1) / (k * k)
	case m.meanCount > 0:
		return m.meanCount
	}
	return 1
}

// scores sets z[k] = Xwₖ + bₖ for each output k.
func (m *Model) scores(z [][]float64, rows *simd.Matrix, x []float64) {
	for k := range z {
		rows.MulVec(z[k], m.weights(x, k))
		floats.AddConst(m.bias(x, k), z[k])
	}
}

// vectors returns k slices of n zeros.
func vectors(k, n int) [][]float64 {
	return slices.Collect(slices.Chunk(make([]float64, k*n), n))
}

func (m *Model) hessVec(dst []float64, c *curvature, v []float64) {
	if m.kind == softmax {
		m.softmaxHessVec(dst, c, v)
	} else {
		m.setBias(dst, 0, m.x.NormalMulVec(m.weights(dst, 0), m.weights(v, 0), m.bias(v, 0), c.second[0]))
	}
	m.averageAndPenalise(dst, v)
}

func (m *Model) hessDiag(diag []float64, c *curvature) {
	unused := make([]float64, m.x.Cols)
	for k, d := range c.second {
		w := m.weights(diag, k)
		m.x.ColumnMoments(unused, w, d)
		floats.Scale(1/float64(m.x.Rows), w)
		floats.AddConst(m.lambda, w)
		m.setBias(diag, k, meanWeight(d))
	}
}

func (m *Model) hess(hess *mat.SymDense, c *curvature) {
	m.lossHessian(hess, c, false)
	for j := range m.numWeights() {
		hess.SetSym(j, j, hess.At(j, j)+m.lambda)
	}
}

// lossHessian sets hess to the Hessian without the penalty. It is in the
// variables w and b + aboutᵀw, where about is zero unless centered is set.
func (m *Model) lossHessian(hess *mat.SymDense, c *curvature, centered bool) (about []float64) {
	for k, d := range c.second {
		g := m.gram(m.x, d, centered)
		m.setBlock(hess, k, k, 1, g)
		for l := k + 1; l < m.outputs; l++ {
			m.setBlock(hess, k, l, -1, m.gram(m.x, m.coupling(c, k, l), centered))
		}
		about = g.about
	}
	return about
}

// setBlock sets the entries of hess that join outputs k and l to sign·g.
func (m *Model) setBlock(hess *mat.SymDense, k, l int, sign float64, g *gram) {
	n := m.x.Cols
	for i := range n {
		for j := i; j < n; j++ {
			hess.SetSym(k*n+i, l*n+j, sign*g.second[i*n+j])
			if k != l {
				hess.SetSym(k*n+j, l*n+i, sign*g.second[i*n+j])
			}
		}
	}
	if !m.intercept {
		return
	}
	bk, bl := m.numWeights()+k, m.numWeights()+l
	for i, v := range g.first {
		hess.SetSym(k*n+i, bl, sign*v)
		hess.SetSym(l*n+i, bk, sign*v)
	}
	hess.SetSym(bk, bl, sign*g.mass)
}
