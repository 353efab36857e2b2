package linalg

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// dense is a full matrix. Factoring it takes n³/3 operations.
type dense struct {
	n      int
	h      []float64 // n × n, of which the upper triangle is read
	own    []float64 // holds h when the caller's storage cannot be shared
	factor []float64
}

func (d *dense) set(m mat.Matrix, n int) (Symmetric, error) {
	d.n = n
	if s, ok := m.(mat.RawSymmetricer); ok {
		if raw := s.RawSymmetric(); raw.Stride == n && raw.Uplo == blas.Upper {
			d.h = raw.Data[:n*n]
			return d, nil
		}
	}
	if g, ok := m.(mat.RawMatrixer); ok && g.RawMatrix().Stride == n {
		d.h = g.RawMatrix().Data[:n*n]
	} else {
		d.own = resize(d.own, n*n)
		mat.NewDense(n, n, d.own).Copy(m)
		d.h = d.own
	}
	return d, checkDense(d.h, n)
}

func (d *dense) MulVec(dst, v []float64) { simd.SymMulVec(dst, d.h, v) }

func (d *dense) Diagonal(dst []float64) {
	for i := range d.n {
		dst[i] = d.h[i*d.n+i]
	}
}

func (d *dense) Factor(shift []float64, fixed []bool) bool {
	n, mod := d.n, modification{shift, fixed}
	d.factor = resize(d.factor, n*n)
	for i := range n {
		row := d.factor[i*n+i : (i+1)*n]
		copy(row, d.h[i*n+i:])
		mod.applyToRow(i, row)
	}
	return simd.Cholesky(d.factor, n) && allPivots(d.factor, n, n+1)
}

func (d *dense) Solve(b []float64) { simd.CholeskySolve(d.factor, d.n, b) }

// applyToRow modifies the entries of row i from the diagonal on.
func (m modification) applyToRow(i int, row []float64) {
	if m.fixed == nil {
		row = row[:1]
	}
	for k, v := range row {
		row[k] = m.entry(i, i+k, v)
	}
}
