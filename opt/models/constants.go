package models

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/linalg"
)

// maxNormalDim bounds the matrix of NormalEquations to 3.2 GB.
const maxNormalDim = 20000

// NormalEquations returns the system Ax = b whose solution minimises a ridge
// model. With X̃ = [X 1], or X if there is no intercept,
//
//	A = X̃ᵀX̃/m + λ·diag(1, …, 1, 0),  b = X̃ᵀy/m,
//
// and f(x) = ½xᵀAx − bᵀx + f(0). With [SampleWeights], each row of X̃ and y is
// first multiplied by √(vᵢ/v̄). A is dense, and its condition number is the
// square of X̃'s; [Model.Fit] avoids both drawbacks where they matter. Other
// models, and more than 20,000 variables, are an error.
func (m *Model) NormalEquations() (a *mat.SymDense, b []float64, err error) {
	if m.kind != ridge {
		return nil, nil, invalid("a %v model is not quadratic, so it has no normal equations; Problem().Hess gives its Hessian", m.kind)
	}
	if m.dim() > maxNormalDim {
		return nil, nil, invalid("normal equations in %d variables are too large to store; Problem().HessVec multiplies by A without forming it", m.dim())
	}
	a, b = mat.NewSymDense(m.dim(), nil), m.vector()
	m.hess(a, m.curvature(m.x, nil))
	m.funcGrad(b, m.vector())
	floats.Scale(-1, b)
	return a, b, nil
}

// maxEigenDim is the size up to which an eigendecomposition takes about a second.
const maxEigenDim = 600

// Curvature returns constants m and L with mI ≼ ∇²f(x) ≼ LI at every x: f is
// m-strongly convex and its gradient is L-Lipschitz. L/m bounds the condition
// number, and 1/L is a safe constant step.
//
// For ridge they are the extreme eigenvalues of the Hessian. For logistic, L
// is the largest eigenvalue at x = 0, where the curvature peaks; for softmax it
// follows from diag(p) − ppᵀ ≼ ½I. The curvature of a log-loss vanishes far
// away, so there m is λ with [NoIntercept], and otherwise 0. The same goes for
// Poisson, whose curvature also has no upper bound: L is +Inf.
//
// Beyond 600 columns they are cheaper and looser bounds, from λ and the trace.
func (m *Model) Curvature() (strongConvexity, lipschitz float64) {
	if !m.intercept {
		strongConvexity = m.lambda
	}
	if m.kind == poisson {
		return strongConvexity, math.Inf(1)
	}
	// The Hessian of the loss is at most peak times that of least squares.
	peak := [...]float64{ridge: 1, logistic: 0.25, softmax: 0.5}[m.kind]
	if m.x.Cols <= maxEigenDim {
		quadratic := Model{kind: ridge, x: m.x, outputs: 1, lambda: m.lambda / peak, intercept: m.intercept}
		a := mat.NewSymDense(quadratic.dim(), nil)
		quadratic.hess(a, quadratic.curvature(m.x, nil))
		if values := linalg.Eigen(a, nil); values != nil {
			if m.kind == ridge {
				strongConvexity = max(strongConvexity, values[0])
			}
			return strongConvexity, peak * values[len(values)-1]
		}
	}
	offset := floats.Dot(m.x.center, m.x.center)
	if m.kind == ridge && m.intercept {
		// With μ the column means, ∇²f ≽ [λI + μμᵀ, μ; μᵀ, 1]. In the plane of μ
		// and b, its least eigenvalue is at least the determinant over the trace.
		strongConvexity = m.lambda / (m.lambda + offset + 1)
	}
	return strongConvexity, peak*(floats.Sum(m.x.spread)+offset+indicator(m.intercept)) + m.lambda
}
