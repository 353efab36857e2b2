package opt

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/diff"
)

// evaluator calls a problem's functions, counts the calls, and supplies by
// finite differences whatever the problem lacks.
type evaluator struct {
	p     *Problem
	box   box
	count *Evals

	// When the budget is spent or the context is done, the next call sets
	// interrupted and panics, and the run recovers. Unwinding is what lets a
	// method or a line search of the user's be written with no thought of either.
	maxEvals    int
	ctx         context.Context
	interrupted bool
	fault       error // why the run was interrupted, if for neither of those

	differ, hessDiffer diff.Differ
	spare              []float64 // takes the gradient of a FuncGrad call that is made for f
	hess               *mat.SymDense
}

func newEvaluator(p *Problem, b box, count *Evals) evaluator {
	e := evaluator{p: p, box: b, count: count, maxEvals: unset}
	e.differ = diff.Differ{Lower: b.lower, Upper: b.upper}
	e.hessDiffer = diff.Differ{Lower: b.lower, Upper: b.upper, Coarse: !e.exactGradient()}
	return e
}

func (e *evaluator) exactGradient() bool { return e.p.Grad != nil || e.p.FuncGrad != nil }

// charge counts a call that is about to be made, or interrupts the run.
func (e *evaluator) charge(f, grad, hess int) {
	if f > 0 && e.count.Func == e.maxEvals || e.ctx != nil && e.ctx.Err() != nil {
		e.interrupt(nil)
	}
	e.count.Func += f
	e.count.Grad += grad
	e.count.Hess += hess
}

func (e *evaluator) interrupt(fault error) {
	e.interrupted, e.fault = true, fault
	panic("opt: run interrupted")
}

// value returns f(x).
func (e *evaluator) value(x []float64) float64 {
	if e.p.Func != nil {
		e.charge(1, 0, 0)
		return e.p.Func(x)
	}
	if e.spare == nil {
		e.spare = make([]float64, len(x))
	}
	f, _ := e.valueAndMore(e.spare, x)
	return f
}

// valueAndMore returns f(x), and writes the gradient too if it comes with it.
func (e *evaluator) valueAndMore(grad, x []float64) (f float64, hasGrad bool) {
	if e.p.FuncGrad == nil {
		return e.value(x), false
	}
	e.charge(1, 1, 0)
	clear(grad)
	return e.p.FuncGrad(grad, x), true
}

// gradient writes ∇f(x), given f = f(x).
func (e *evaluator) gradient(grad, x []float64, f float64) {
	switch {
	case e.p.Grad != nil:
		e.charge(0, 1, 0)
		clear(grad)
		e.p.Grad(grad, x)
	case e.p.FuncGrad != nil:
		e.valueAndMore(grad, x)
	default:
		fx := []float64{f}
		fn := func(out, x []float64) { out[0] = e.value(x) }
		for i := range x {
			e.differ.Partial(grad[i:i+1], fn, x, fx, i)
		}
	}
}

// gradientAlone writes ∇f(x) where f(x) is not known.
func (e *evaluator) gradientAlone(grad, x []float64) {
	var f float64
	if !e.exactGradient() {
		f = e.value(x)
	}
	e.gradient(grad, x, f)
}
