package opt

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/sparse"
)

// cgDenseDim is the largest order at which a trace's Problem offers a dense
// Hessian, which then takes 32 MB and 2,000 products.
const cgDenseDim = 2000

// cgSystem is Ax = b.
type cgSystem struct {
	a    mat.Matrix // nil if there are only products
	diag []float64  // of a
	mul  func(dst, v []float64)
	b    []float64
}

func cgMatrixSystem(a mat.Matrix, b []float64) (*cgSystem, error) {
	op, diag, err := cgView(a)
	if err != nil {
		return nil, err
	}
	if len(b) != len(diag) {
		return nil, errorf(ErrArgument, "A is %d × %[1]d, but b has %d entries", len(diag), len(b))
	}
	var scratch sync.Mutex // the trace's Problem may be shared between goroutines
	mul := func(dst, v []float64) {
		scratch.Lock()
		defer scratch.Unlock()
		op.MulVec(dst, v)
	}
	return &cgSystem{a: a, diag: diag, mul: mul, b: slices.Clone(b)}, cgCheckFinite(ErrArgument, "b", b)
}

func cgFuncSystem(mul func(dst, v []float64), b []float64) (*cgSystem, error) {
	if mul == nil || len(b) == 0 {
		return nil, errorf(ErrArgument, "SolveCGFunc needs a function that multiplies by A, and a b that is not empty")
	}
	cleared := func(dst, v []float64) {
		clear(dst)
		mul(dst, v)
	}
	return &cgSystem{mul: cleared, b: slices.Clone(b)}, cgCheckFinite(ErrArgument, "b", b)
}

// mulDot returns the fastest function that writes A·v into dst and returns vᵀAv.
func (s *cgSystem) mulDot() func(dst, v []float64) float64 {
	if csr, ok := s.a.(*sparse.CSR); ok {
		indptr, indices, data := csr.Raw()
		fused := simd.Sparse(len(s.b), len(s.b), indptr, indices, data)
		fused.Prepare()
		return fused.MulVecDot
	}
	return func(dst, v []float64) float64 {
		s.mul(dst, v)
		return simd.Dot(v, dst)
	}
}

// problem returns f(x) = ½xᵀAx − bᵀx.
func (s *cgSystem) problem() Problem {
	funcGrad := func(grad, x []float64) float64 {
		s.mul(grad, x)
		f := simd.Dot(x, grad)/2 - simd.Dot(s.b, x)
		simd.Axpy(-1, s.b, grad)
		return f
	}
	p := Problem{
		Name:     "½xᵀAx − bᵀx",
		Dim:      len(s.b),
		Func:     func(x []float64) float64 { return funcGrad(make([]float64, len(x)), x) },
		Grad:     func(grad, x []float64) { funcGrad(grad, x) },
		FuncGrad: funcGrad,
		HessVec:  func(dst, _, v []float64) { s.mul(dst, v) },
	}
	if s.a != nil {
		p.HessDiag = func(diag, _ []float64) { copy(diag, s.diag) }
	}
	if len(s.b) <= cgDenseDim {
		p.Hess = s.hessian
	}
	switch s.a.(type) {
	case *mat.DiagDense, *mat.SymBandDense, *sparse.CSR, *sparse.DiagPlusLowRank:
		p.StructuredHess = func([]float64) mat.Matrix { return s.a }
	}
	return p
}

func (s *cgSystem) hessian(hess *mat.SymDense, _ []float64) {
	n := len(s.b)
	if a, ok := s.a.(mat.RawMatrixer); ok {
		for i, raw := 0, a.RawMatrix(); i < n; i++ {
			cgSetRow(hess, i, raw.Data[i*raw.Stride:])
		}
		return
	}
	unit, column := make([]float64, n), make([]float64, n)
	for i := range n {
		unit[i] = 1
		s.mul(column, unit)
		unit[i] = 0
		cgSetRow(hess, i, column)
	}
}

func cgSetRow(hess *mat.SymDense, i int, row []float64) {
	for j := i; j < hess.SymmetricDim(); j++ {
		hess.SetSym(i, j, row[j])
	}
}
