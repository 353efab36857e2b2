package opt

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt/internal/box"
	"github.com/optlab/optlab/opt/internal/eval"
	"github.com/optlab/optlab/opt/internal/fault"
	"github.com/optlab/optlab/opt/internal/guard"
)

// standalone returns an evaluator for use outside a run. It keeps differences
// in the box only if x is.
func (p Problem) standalone(x []float64) *eval.Evaluator {
	if p.Func == nil {
		p.Func = p.Value
	}
	b, err := fault.NewBox(p.Lower, p.Upper, len(x))
	if err != nil || !b.Contains(x) {
		b = box.Box{}
	}
	e := new(eval.Evaluator)
	e.Init(p.functions(), b, &guard.Guard{Count: new(guard.Count)}, nil)
	return e
}

func (p *Problem) functions() eval.Functions {
	return eval.Functions{
		Func: p.Func, Grad: p.Grad, FuncGrad: p.FuncGrad,
		Hess: p.Hess, HessVec: p.HessVec, HessDiag: p.HessDiag, StructuredHess: p.StructuredHess,
	}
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
	p.standalone(x).GradientAlone(grad, slices.Clone(x))
	return grad
}

// Hessian returns ∇²f(x) as a dense matrix, from whichever form p has, or else
// by finite differences.
func (p Problem) Hessian(x []float64) *mat.SymDense {
	e := p.standalone(x)
	var grad []float64
	if !e.HasHessian() {
		grad = p.Gradient(x)
	}
	return e.Dense(slices.Clone(x), grad)
}

// HessianTimes returns ∇²f(x)·v, from whichever form p has, or else by finite
// differences. It makes an n × n matrix only if Hess is the only form.
func (p Problem) HessianTimes(x, v []float64) []float64 {
	e, dst := p.standalone(x), make([]float64, len(x))
	size := func(i int) float64 { return max(math.Abs(x[i]), 1) }
	var multiply func(dst, v []float64)
	if e.HasHessian() {
		multiply, _, _ = e.Product(x, nil, nil, size)
	}
	if multiply == nil { // there is no Hessian, or it is malformed
		e.Hess, e.StructuredHess = nil, nil
		multiply, _, _ = e.Product(x, p.Gradient(x), nil, size)
	}
	multiply(dst, v)
	return dst
}
