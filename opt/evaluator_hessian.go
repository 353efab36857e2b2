package opt

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// maxDenseDim is the most variables for which a method makes an n × n matrix,
// here 3.2 GB. Past it an error is kinder than running out of memory.
const maxDenseDim = 20000

func checkDense(method string, n int) error {
	if n > maxDenseDim {
		return errorf(ErrArgument, "%s needs a dense %d × %d matrix; use LBFGS or NewtonCG, or give Newton a StructuredHess", method, n, n)
	}
	return nil
}

// hessian returns ∇²f(x) in the cheapest form at hand, given grad = ∇f(x).
// The matrix is good until the next call.
func (e *evaluator) hessian(x, grad []float64) (mat.Matrix, error) {
	if e.p.StructuredHess == nil {
		return e.denseHessian(x, grad), nil
	}
	e.charge(0, 0, 1)
	h := e.p.StructuredHess(x)
	if h == nil {
		return nil, errorf(ErrArgument, "StructuredHess returned nil")
	}
	if r, c := h.Dims(); r != len(x) || c != len(x) {
		return nil, errorf(ErrArgument, "StructuredHess returned a %d × %d matrix for %d variables", r, c, len(x))
	}
	return h, nil
}

// denseHessian is hessian for a caller that needs every entry.
func (e *evaluator) denseHessian(x, grad []float64) *mat.SymDense {
	n := len(x)
	if e.hess == nil {
		e.hess = mat.NewSymDense(n, nil)
	}
	h := e.hess.RawSymmetric().Data
	clear(h)
	switch {
	case e.p.Hess != nil:
		e.charge(0, 0, 1)
		e.p.Hess(e.hess, x)
	case e.p.StructuredHess != nil:
		e.charge(0, 0, 1)
		structured := e.p.StructuredHess(x)
		for i := range n {
			for j := i; j < n; j++ {
				h[i*n+j] = structured.At(i, j)
			}
		}
	default:
		e.eachColumn(x, grad, func(j int, column []float64) { copy(h[j*n:], column) })
		e.symmetrize(h, n)
	}
	return e.hess
}

// symmetrize averages h with its transpose. Differences leave the column of a
// fixed variable zero, so there the other half stands alone.
func (e *evaluator) symmetrize(h []float64, n int) {
	for i := range n {
		for j := i + 1; j < n; j++ {
			mean := h[i*n+j] + h[j*n+i]
			if h[i*n+j] != 0 && h[j*n+i] != 0 || !e.box.present() {
				mean /= 2
			}
			h[i*n+j], h[j*n+i] = mean, mean
		}
	}
}

// eachColumn visits the columns of the Hessian, from HessVec or else from
// differences of the gradient.
func (e *evaluator) eachColumn(x, grad []float64, visit func(j int, column []float64)) {
	var column, unit []float64
	vectors(len(x), &column, &unit)
	for j := range x {
		if e.p.HessVec != nil {
			unit[j] = 1
			e.hessVec(column, x, unit)
			unit[j] = 0
		} else {
			e.hessDiffer.Partial(column, e.gradientAlone, x, grad, j)
		}
		visit(j, column)
	}
}

func (e *evaluator) hessVec(dst, x, v []float64) {
	e.charge(0, 0, 1)
	clear(dst)
	e.p.HessVec(dst, x, v)
}

// gradientChange estimates dst = ∇²f(x)·v as (∇f(x + hv) − ∇f(x))/h, given
// grad = ∇f(x). It overwrites scratch.
func (e *evaluator) gradientChange(dst, x, grad, v []float64, h float64, scratch []float64) {
	// An entry of v that would leave the box is differenced backwards instead.
	backward := func(i int) bool { return e.box.clamp(i, x[i]+h*v[i]) != x[i]+h*v[i] }
	anyBackward := false
	for i := range x {
		scratch[i] = x[i] + h*v[i]
		if e.box.present() && backward(i) {
			scratch[i], anyBackward = x[i], true
		}
	}
	e.gradientAlone(dst, scratch)
	if anyBackward {
		for i := range x {
			if scratch[i] = x[i]; backward(i) {
				scratch[i] = e.box.clamp(i, x[i]-h*v[i])
			}
		}
		grad = make([]float64, len(x))
		e.gradientAlone(grad, scratch)
	}
	simd.Axpy(-1, grad, dst)
	simd.ScaleTo(dst, 1/h, dst)
}

// differenceStep returns the h for gradientChange that moves no variable by
// more than a small share of its size.
func (e *evaluator) differenceStep(v []float64, size func(i int) float64) float64 {
	share := 1e-7 // near √ε
	if !e.exactGradient() {
		share = 1e-4 // the gradient has about ten digits
	}
	var most float64
	for i, vi := range v {
		most = max(most, math.Abs(vi)/size(i))
	}
	if most == 0 {
		return 1
	}
	return share / most
}
