package opt

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/linalg"
)

// standalone returns an evaluator for use outside a run. It keeps differences
// in the box only if x is.
func (p Problem) standalone(x []float64) *evaluator {
	if p.Func == nil {
		p.Func = p.Value
	}
	b, err := newBox(p.Lower, p.Upper, len(x))
	if err != nil || !b.contains(x) {
		b = box{}
	}
	e := newEvaluator(&p, b, new(Evals))
	return &e
}

// Value returns f(x) from Func or FuncGrad, or NaN if p has neither, as the
// problem of a loaded trace does not.
func (p Problem) Value(x []float64) float64 {
	switch {
	case p.Func != nil:
		return p.Func(x)
	case p.FuncGrad != nil:
		return p.FuncGrad(make([]float64, len(x)), x)
	}
	return math.NaN()
}

// Gradient returns ∇f(x), by finite differences if p has no gradient.
func (p Problem) Gradient(x []float64) []float64 {
	grad := make([]float64, len(x))
	p.standalone(x).gradientAlone(grad, slices.Clone(x))
	return grad
}

// Hessian returns ∇²f(x) as a dense matrix, from whichever form p has, or else
// by finite differences.
func (p Problem) Hessian(x []float64) *mat.SymDense {
	var grad []float64
	if !p.hasHessian() {
		grad = p.Gradient(x)
	}
	return p.standalone(x).denseHessian(slices.Clone(x), grad)
}

// HessianTimes returns ∇²f(x)·v, from whichever form p has, or else by finite
// differences. It makes an n × n matrix only if Hess is the only form.
func (p Problem) HessianTimes(x, v []float64) []float64 {
	e, dst := p.standalone(x), make([]float64, len(x))
	if p.HessVec != nil {
		e.hessVec(dst, x, v)
		return dst
	}
	if p.hasHessian() {
		if h, err := e.hessian(x, nil); err == nil {
			if op, err := linalg.View(h, nil); err == nil {
				op.MulVec(dst, v)
				return dst
			}
		}
	}
	h := e.differenceStep(v, func(i int) float64 { return max(math.Abs(x[i]), 1) })
	e.gradientChange(dst, x, p.Gradient(x), v, h, make([]float64, len(x)))
	return dst
}

func (p *Problem) hasHessian() bool {
	return p.Hess != nil || p.HessVec != nil || p.StructuredHess != nil
}
