// Package linalg multiplies by and factors symmetric matrices, each at the cost
// of its structure: dense, diagonal, banded, sparse, or diagonal plus low rank.
package linalg

import (
	"errors"
	"fmt"
	"math"
	"reflect"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt/sparse"
)

// Operator is a symmetric matrix that can be multiplied by. It may share the
// storage of the matrix it was made from, and is not safe for concurrent use.
type Operator interface {
	// MulVec writes H·v into dst, which must not overlap v.
	MulVec(dst, v []float64)
	// Diagonal writes the diagonal of H into dst.
	Diagonal(dst []float64)
}

// Symmetric is an Operator that can also be factored.
type Symmetric interface {
	Operator
	// Factor factors H + diag(shift), with the rows and columns of fixed
	// variables replaced by the identity's. Either slice may be nil. A matrix
	// with a NaN or an infinity is not positive definite.
	Factor(shift []float64, fixed []bool) (positiveDefinite bool)
	// Solve overwrites b with the solution of the system last factored, which
	// must have been positive definite.
	Solve(b []float64)
}

// ErrTooLarge is wrapped by the error for a factor that would not fit in maxFactor.
var ErrTooLarge = errors.New("the factorisation is too large")

// maxFactor caps the numbers in a structured factor and its workspace at 1 GiB.
// A factor of that size has lost its structure, and an iterative method wins.
const maxFactor = 1 << 27

func tooLarge(what string) error {
	return fmt.Errorf("%w: %s would take more than %d GiB; use opt.NewtonCG, which needs only products",
		ErrTooLarge, what, 8*maxFactor>>30)
}

// Wrap checks that m is square and symmetric and prepares to factor it. If reuse
// is not nil, it gives up its storage and, where the pattern of entries is the
// same, its symbolic analysis; it must not be used afterwards.
//
// The error wraps an *AsymmetryError or ErrTooLarge, or describes a bad shape.
func Wrap(m mat.Matrix, reuse Symmetric) (Symmetric, error) {
	h, err := wrap(m, reuse)
	if err != nil {
		return nil, err
	}
	if p, ok := h.(interface{ prepare() error }); ok {
		if err := p.prepare(); err != nil {
			return nil, err
		}
	}
	return h, nil
}

// View is Wrap for a matrix that will not be factored. It does no analysis, and
// no matrix is too large for it.
func View(m mat.Matrix, reuse Operator) (Operator, error) { return wrap(m, reuse) }

func wrap(m mat.Matrix, reuse Operator) (Symmetric, error) {
	n, err := Order(m)
	if err != nil {
		return nil, err
	}
	switch m := m.(type) {
	case *sparse.CSR:
		return recycle[compressed](reuse).set(m)
	case *sparse.DiagPlusLowRank:
		return recycle[lowRank](reuse).set(m)
	case mat.Diagonal:
		return recycle[diagonal](reuse).set(m, n), nil
	case mat.RawSymBander:
		if band := m.RawSymBand(); band.Uplo == blas.Upper {
			return recycle[banded](reuse).set(band), nil
		}
	case mat.Untransposer:
		return wrap(m.Untranspose(), reuse)
	case mat.NonZeroDoer:
		csr, err := ToCSR(m.(mat.Matrix))
		if err != nil {
			return nil, err
		}
		return wrap(csr, reuse)
	}
	return recycle[dense](reuse).set(m, n)
}

// Order returns n for an n × n matrix, and an error for any other.
func Order(m mat.Matrix) (int, error) {
	if isNil(m) {
		return 0, errors.New("the matrix is nil")
	}
	rows, cols := m.Dims()
	if rows != cols || rows == 0 {
		return 0, fmt.Errorf("the matrix is %d × %d, but must be square and not empty", rows, cols)
	}
	return rows, nil
}

// ToCSR returns m if it is a CSR matrix, and else a copy of its nonzero entries.
func ToCSR(m mat.Matrix) (*sparse.CSR, error) {
	if csr, ok := m.(*sparse.CSR); ok {
		return csr, nil
	}
	var is, js []int
	var vs []float64
	EachNonZero(m, func(i, j int, v float64) {
		is, js, vs = append(is, i), append(js, j), append(vs, v)
	})
	rows, cols := m.Dims()
	return sparse.FromTriplets(rows, cols, is, js, vs)
}

// EachNonZero visits the entries of m that are not zero, at the cost of its
// structure. A diagonal matrix has all of its diagonal visited.
func EachNonZero(m mat.Matrix, fn func(i, j int, v float64)) {
	switch m := m.(type) {
	case mat.NonZeroDoer:
		m.DoNonZero(fn)
	case mat.Diagonal:
		for i := range m.Diag() {
			fn(i, i, m.At(i, i))
		}
	case mat.Untransposer:
		EachNonZero(m.Untranspose(), func(i, j int, v float64) { fn(j, i, v) })
	default:
		rows, cols := m.Dims()
		for i := range rows {
			for j := range cols {
				if v := m.At(i, j); v != 0 {
					fn(i, j, v)
				}
			}
		}
	}
}

func isNil(m mat.Matrix) bool {
	v := reflect.ValueOf(m)
	return m == nil || v.Kind() == reflect.Pointer && v.IsNil()
}

// recycle returns old if it is a *T, and else a new T.
func recycle[T any](old any) *T {
	if t, ok := old.(*T); ok && t != nil {
		return t
	}
	return new(T)
}

// resize returns a slice of n entries with any values, in s if it has the room.
func resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}

// modification is the change that Factor makes to a matrix.
type modification struct {
	shift []float64
	fixed []bool
}

func (m modification) isFixed(i int) bool { return m.fixed != nil && m.fixed[i] }

// entry returns what the entry (i, j), of value v, becomes.
func (m modification) entry(i, j int, v float64) float64 {
	switch {
	case i == j && m.isFixed(i):
		return 1
	case m.isFixed(i) || m.isFixed(j):
		return 0
	case i == j && m.shift != nil:
		return v + m.shift[i]
	}
	return v
}

// isPivot reports whether v is positive and finite. Elimination carries a NaN
// or an infinity anywhere in a matrix to some pivot, so this test finds it too.
func isPivot(v float64) bool { return v > 0 && v <= math.MaxFloat64 }

// allPivots applies isPivot to the first n entries of u that lie stride apart.
func allPivots(u []float64, n, stride int) bool {
	for i := range n {
		if !isPivot(u[i*stride]) {
			return false
		}
	}
	return true
}
