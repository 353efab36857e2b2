package eval

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/linalg"
	"github.com/optlab/optlab/opt/internal/fault"
	"github.com/optlab/optlab/opt/internal/vec"
)

// Moved forgets the Hessian, which belongs to the point that the run has left.
func (e *Evaluator) Moved() { e.matrix, e.wrapped = nil, false }

// hessian returns ∇²f(x) in the cheapest form at hand, given grad = ∇f(x).
func (e *Evaluator) hessian(x, grad []float64) (mat.Matrix, error) {
	switch {
	case e.matrix != nil:
		return e.matrix, nil
	case e.StructuredHess == nil:
		e.matrix = e.Dense(x, grad)
		return e.matrix, nil
	}
	e.Guard.Charge(0, 0, 1)
	h := e.StructuredHess(x)
	if h == nil {
		return nil, fault.Errorf(fault.ErrArgument, "StructuredHess returned nil")
	}
	if r, c := h.Dims(); r != len(x) || c != len(x) {
		return nil, fault.Errorf(fault.ErrArgument, "StructuredHess returned a %d × %d matrix for %d variables", r, c, len(x))
	}
	e.matrix = h
	return h, nil
}

// Factorable returns ∇²f(x) as a matrix that can be factored.
func (e *Evaluator) Factorable(x, grad []float64) (linalg.Symmetric, error) {
	if e.wrapped {
		return e.factors, nil
	}
	h, err := e.hessian(x, grad)
	if err != nil {
		return nil, err
	}
	if e.factors, err = linalg.Wrap(h, e.factors); err != nil {
		return nil, fault.Matrix("the Hessian", err)
	}
	e.wrapped = true
	return e.factors, nil
}

// Operator returns ∇²f(x) for products and its diagonal alone.
func (e *Evaluator) Operator(x, grad []float64) (linalg.Operator, error) {
	if e.wrapped {
		return e.factors, nil
	}
	h, err := e.hessian(x, grad)
	if err != nil {
		return nil, err
	}
	if e.operator, err = linalg.View(h, e.operator); err != nil {
		return nil, fault.Matrix("the Hessian", err)
	}
	return e.operator, nil
}

// Dense returns every entry of ∇²f(x), in a matrix that is good until the next call.
func (e *Evaluator) Dense(x, grad []float64) *mat.SymDense {
	n := len(x)
	if e.Moved(); e.dense == nil {
		e.dense = mat.NewSymDense(n, nil)
	}
	h := e.dense.RawSymmetric().Data
	clear(h)
	switch {
	case e.Hess != nil:
		e.Guard.Charge(0, 0, 1)
		e.Hess(e.dense, x)
	case e.StructuredHess != nil:
		e.Guard.Charge(0, 0, 1)
		structured := e.StructuredHess(x)
		for i := range n {
			for j := i; j < n; j++ {
				h[i*n+j] = structured.At(i, j)
			}
		}
	default:
		e.eachColumn(x, grad, func(j int, column []float64) { copy(h[j*n:], column) })
		e.symmetrize(h, n)
	}
	return e.dense
}

// symmetrize averages h with its transpose. Differences leave the column of a
// fixed variable zero, so there the other half stands alone.
func (e *Evaluator) symmetrize(h []float64, n int) {
	for i := range n {
		for j := i + 1; j < n; j++ {
			mean := h[i*n+j] + h[j*n+i]
			if h[i*n+j] != 0 && h[j*n+i] != 0 || !e.Box.Present() {
				mean /= 2
			}
			h[i*n+j], h[j*n+i] = mean, mean
		}
	}
}

// eachColumn visits the columns of the Hessian, from HessVec or else from
// differences of the gradient.
func (e *Evaluator) eachColumn(x, grad []float64, visit func(j int, column []float64)) {
	var column, unit []float64
	vec.Make(len(x), &column, &unit)
	for j := range x {
		if e.HessVec != nil {
			unit[j] = 1
			e.Times(column, x, unit)
			unit[j] = 0
		} else {
			e.hessDiffer.Partial(column, e.GradientAlone, x, grad, j)
		}
		visit(j, column)
	}
}

// Times calls HessVec.
func (e *Evaluator) Times(dst, x, v []float64) {
	e.Guard.Charge(0, 0, 1)
	clear(dst)
	e.HessVec(dst, x, v)
}

// Diagonal writes the diagonal of ∇²f(x).
func (e *Evaluator) Diagonal(diag, x, grad []float64) error {
	switch {
	case e.HessDiag != nil:
		e.Guard.Charge(0, 0, 1)
		clear(diag)
		e.HessDiag(diag, x)
	case e.HasMatrix():
		h, err := e.Operator(x, grad)
		if err != nil {
			return err
		}
		h.Diagonal(diag)
	default:
		e.eachColumn(x, grad, func(j int, column []float64) { diag[j] = column[j] })
	}
	return nil
}

// Product returns the function dst = ∇²f(x)·v on the variables that are not held,
// and the Hessian itself if it had to be evaluated for that. Without a Hessian it
// differences the gradient, over a step that is small for the given sizes.
func (e *Evaluator) Product(x, grad []float64, held []bool, size func(i int) float64) (multiply func(dst, v []float64), h linalg.Operator, err error) {
	var product func(dst, v []float64)
	switch {
	case e.HessVec != nil:
		product = func(dst, v []float64) { e.Times(dst, x, v) }
	case e.HasMatrix():
		if h, err = e.Operator(x, grad); err != nil {
			return nil, nil, err
		}
		product = h.MulVec
	default:
		change := GradientChange{Gradient: e.GradientAlone, Box: e.Box, X: x, Grad: grad, Held: held}
		product = func(dst, v []float64) {
			change.Over(dst, v, ShortStep(v, e.ExactGradient(), size, e.DifferenceStep))
		}
	}
	return func(dst, v []float64) {
		product(dst, v)
		vec.ZeroWhere(dst, held)
	}, h, nil
}

// PositiveDiagonal makes a Hessian's diagonal fit to divide by: magnitudes,
// with the largest in place of any that is zero or not finite.
func PositiveDiagonal(diag []float64) {
	var largest float64
	for i, v := range diag {
		if diag[i] = math.Abs(v); vec.Finite(v) {
			largest = max(largest, diag[i])
		}
	}
	for i, v := range diag {
		if v == 0 || !vec.Finite(v) {
			diag[i] = largest
		}
	}
}

// Factors reports whether the run has factored a Hessian, and so can afford to.
func (e *Evaluator) Factors() bool { return e.factors != nil }
