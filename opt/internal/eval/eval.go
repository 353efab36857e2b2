// Package eval calls a problem's functions through a guard, and supplies by finite
// differences whatever the problem lacks.
package eval

import (
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/diff"
	"github.com/optlab/optlab/internal/numerics/linalg"
	"github.com/optlab/optlab/opt/internal/box"
	"github.com/optlab/optlab/opt/internal/guard"
	"github.com/optlab/optlab/opt/internal/noise"
)

// Functions are those of an opt.Problem.
type Functions struct {
	Func           func(x []float64) float64
	Grad           func(grad, x []float64)
	FuncGrad       func(grad, x []float64) float64
	Hess           func(hess *mat.SymDense, x []float64)
	HessVec        func(dst, x, v []float64)
	HessDiag       func(diag, x []float64)
	StructuredHess func(x []float64) mat.Matrix
}

// ExactGradient reports whether the gradient is given.
func (f *Functions) ExactGradient() bool { return f.Grad != nil || f.FuncGrad != nil }

// HasMatrix reports whether the Hessian is given as a matrix.
func (f *Functions) HasMatrix() bool { return f.Hess != nil || f.StructuredHess != nil }

// HasHessian reports whether the Hessian is given in any form but its diagonal.
func (f *Functions) HasHessian() bool { return f.HasMatrix() || f.HessVec != nil }

// Evaluator serves one run.
type Evaluator struct {
	Functions
	Box   box.Box
	Guard *guard.Guard

	differ, hessDiffer diff.Differ
	spare              []float64 // takes the gradient of a FuncGrad call that is made for f

	// The Hessian at the run's point is kept, in the forms that were asked for,
	// until Moved is called. Their storage is reused after that.
	matrix   mat.Matrix
	dense    *mat.SymDense
	factors  linalg.Symmetric
	wrapped  bool
	operator linalg.Operator
}

// Init readies e. The typical sizes of the variables may be nil.
func (e *Evaluator) Init(f Functions, b box.Box, g *guard.Guard, scales []float64) {
	*e = Evaluator{Functions: f, Box: b, Guard: g}
	e.differ = diff.Differ{Lower: b.Lower, Upper: b.Upper, Scales: scales}
	e.hessDiffer = diff.Differ{Lower: b.Lower, Upper: b.Upper, Scales: scales, Coarse: !e.ExactGradient()}
}

// Value returns f(x).
func (e *Evaluator) Value(x []float64) float64 {
	if e.Func != nil {
		e.Guard.Charge(1, 0, 0)
		return e.Func(x)
	}
	if e.spare == nil {
		e.spare = make([]float64, len(x))
	}
	f, _ := e.ValueAndMore(e.spare, x)
	return f
}

// ValueAndMore returns f(x), and writes the gradient too if it comes with it.
func (e *Evaluator) ValueAndMore(grad, x []float64) (f float64, hasGrad bool) {
	if e.FuncGrad == nil {
		return e.Value(x), false
	}
	e.Guard.Charge(1, 1, 0)
	clear(grad)
	return e.FuncGrad(grad, x), true
}

// Gradient writes ∇f(x), given f = f(x).
func (e *Evaluator) Gradient(grad, x []float64, f float64) {
	switch {
	case e.Grad != nil:
		e.Guard.Charge(0, 1, 0)
		clear(grad)
		e.Grad(grad, x)
	case e.FuncGrad != nil:
		e.ValueAndMore(grad, x)
	default:
		fx := []float64{f}
		for i := range x {
			e.differ.Partial(grad[i:i+1], e.values, x, fx, i)
		}
	}
}

func (e *Evaluator) values(out, x []float64) { out[0] = e.Value(x) }

// GradientAlone writes ∇f(x) where f(x) is not known.
func (e *Evaluator) GradientAlone(grad, x []float64) {
	var f float64
	if !e.ExactGradient() {
		f = e.Value(x)
	}
	e.Gradient(grad, x, f)
}

// MeasureNoise returns the noise in f near x, given f = f(x) and the variables' sizes.
func (e *Evaluator) MeasureNoise(x []float64, f float64, sizes []float64) float64 {
	return noise.Measure(e.values, x, []float64{f}, sizes, e.Box, !e.ExactGradient())[0]
}

// Tune chooses the steps of the differences for the given noise in f.
func (e *Evaluator) Tune(x []float64, f float64, sizes []float64, noise float64) {
	for i, size := range sizes {
		e.differ.Tune(e.values, x, []float64{f}, i, size, noise)
	}
	e.hessDiffer.Follow(&e.differ)
	e.Moved()
}

// DifferenceStep returns the step that Tune chose for variable i, or 0.
func (e *Evaluator) DifferenceStep(i int) float64 { return e.differ.Step(i) }
