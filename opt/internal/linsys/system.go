// Package linsys is what opt.SolveCG needs around the textbook's iteration: the
// system Ax = b and its checks, the preconditioners, the scaling of the vectors,
// and the tests that end a run.
package linsys

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/sparse"
)

// System is Ax = b.
type System struct {
	A    mat.Matrix // nil if there are only products
	Diag []float64  // of A
	Mul  func(dst, v []float64)
	B    []float64

	maxDiag float64
}

// FromMatrix checks a and b, and returns their system.
func FromMatrix(a mat.Matrix, b []float64) (*System, error) {
	op, diag, err := view(a)
	if err != nil {
		return nil, err
	}
	if len(b) != len(diag) {
		return nil, errorf(BadArgument, "A is %d × %[1]d, but b has %d entries", len(diag), len(b))
	}
	var scratch sync.Mutex // the trace's Problem may be shared between goroutines
	mul := func(dst, v []float64) {
		scratch.Lock()
		defer scratch.Unlock()
		op.MulVec(dst, v)
	}
	return &System{A: a, Diag: diag, Mul: mul, B: slices.Clone(b), maxDiag: slices.Max(diag)}, checkFinite(BadArgument, "b", b)
}

// FromFunc returns the system of a matrix that is known by its products.
func FromFunc(mul func(dst, v []float64), b []float64) (*System, error) {
	if mul == nil || len(b) == 0 {
		return nil, errorf(BadArgument, "SolveCGFunc needs a function that multiplies by A, and a b that is not empty")
	}
	cleared := func(dst, v []float64) {
		clear(dst)
		mul(dst, v)
	}
	return &System{Mul: cleared, B: slices.Clone(b)}, checkFinite(BadArgument, "b", b)
}

// mulDot returns the fastest function that writes A·v into dst and returns vᵀAv.
func (s *System) mulDot() func(dst, v []float64) float64 {
	if csr, ok := s.A.(*sparse.CSR); ok {
		indptr, indices, data := csr.Raw()
		fused := simd.Sparse(len(s.B), len(s.B), indptr, indices, data)
		fused.Prepare()
		return fused.MulVecDot
	}
	return func(dst, v []float64) float64 {
		s.Mul(dst, v)
		return simd.Dot(v, dst)
	}
}

// FuncGrad returns f(x) = ½xᵀAx − bᵀx and sets grad = Ax − b.
func (s *System) FuncGrad(grad, x []float64) float64 {
	s.Mul(grad, x)
	f := simd.Dot(x, grad)/2 - simd.Dot(s.B, x)
	simd.Axpy(-1, s.B, grad)
	return f
}

// Structured reports whether A can be factored for less than a dense matrix.
func (s *System) Structured() bool {
	switch s.A.(type) {
	case *mat.DiagDense, *mat.SymBandDense, *sparse.CSR, *sparse.DiagPlusLowRank:
		return true
	}
	return false
}

// Dense writes A into hess.
func (s *System) Dense(hess *mat.SymDense) {
	n := len(s.B)
	if a, ok := s.A.(mat.RawMatrixer); ok {
		for i, raw := 0, a.RawMatrix(); i < n; i++ {
			setRow(hess, i, raw.Data[i*raw.Stride:])
		}
		return
	}
	unit, column := make([]float64, n), make([]float64, n)
	for i := range n {
		unit[i] = 1
		s.Mul(column, unit)
		unit[i] = 0
		setRow(hess, i, column)
	}
}

func setRow(hess *mat.SymDense, i int, row []float64) {
	for j := i; j < hess.SymmetricDim(); j++ {
		hess.SetSym(i, j, row[j])
	}
}
