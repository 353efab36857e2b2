package models

import (
	"math"
	"reflect"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
	"github.com/optlab/optlab/opt/sparse"
)

// design is the matrix X, dense or sparse, and what is known of its columns.
type design struct {
	simd.Matrix
	dense blas64.General // if csr is nil
	csr   *sparse.CSR

	// Column j has the mean square spread[j] about center[j]. The centre is the
	// mean if the model has an intercept, and otherwise 0. A spread of 0 is
	// exact, and marks a column that can explain nothing.
	center, spread []float64
	// magnitude[j] is the root mean square of column j.
	magnitude []float64

	// rowWeights are the sample weights over their mean, or nil for ones. So a
	// weighted mean is a weighted sum over the number of rows, as the others are.
	rowWeights               []float64
	totalWeight, leastWeight float64   // of the sample weights as given, and of rowWeights
	offsets                  []float64 // nil for zeros
}

// newDesign returns a view of a dense or CSR matrix, and a copy of any other.
func newDesign(x mat.Matrix) (*design, error) {
	if v := reflect.ValueOf(x); x == nil || v.Kind() == reflect.Pointer && v.IsNil() {
		return nil, invalid("X is nil")
	}
	rows, cols := x.Dims()
	if rows == 0 || cols == 0 {
		return nil, invalid("X is %d × %d; it needs at least one row and one column", rows, cols)
	}
	switch a := x.(type) {
	case *sparse.CSR:
		indptr, indices, data := a.Raw()
		return &design{Matrix: simd.Sparse(rows, cols, indptr, indices, data), csr: a}, nil
	case mat.RawMatrixer:
		return denseDesign(a.RawMatrix()), nil
	case mat.NonZeroDoer:
		return sparseDesign(rows, cols, a, false)
	case mat.Untransposer:
		if inner, ok := a.Untranspose().(mat.NonZeroDoer); ok {
			return sparseDesign(rows, cols, inner, true)
		}
	}
	return denseDesign(mat.DenseCopyOf(x).RawMatrix()), nil
}

func denseDesign(a blas64.General) *design { return &design{Matrix: simd.Dense(a), dense: a} }

func sparseDesign(rows, cols int, a mat.NonZeroDoer, transposed bool) (*design, error) {
	var is, js []int
	var values []float64
	a.DoNonZero(func(i, j int, v float64) {
		is, js, values = append(is, i), append(js, j), append(values, v)
	})
	if transposed {
		is, js = js, is
	}
	return tripletDesign(rows, cols, is, js, values)
}

func tripletDesign(rows, cols int, is, js []int, values []float64) (*design, error) {
	csr, err := sparse.FromTriplets(rows, cols, is, js, values)
	if err != nil {
		return nil, invalid("X: %v", err)
	}
	return newDesign(csr)
}

// entries returns the number of stored entries.
func (d *design) entries() int {
	if d.csr != nil {
		return d.csr.NNZ()
	}
	return d.Rows * d.Cols
}

func (d *design) at(i, j int) float64 {
	if d.csr != nil {
		return d.csr.At(i, j)
	}
	return d.dense.Data[i*d.dense.Stride+j]
}

// row calls fn for each stored entry of row i.
func (d *design) row(i int, fn func(i, j int, v float64)) {
	if d.csr != nil {
		d.csr.DoRowNonZero(i, fn)
		return
	}
	for j, v := range d.dense.Data[i*d.dense.Stride:][:d.Cols] {
		fn(i, j, v)
	}
}

// slice returns a view of the rows from lo up to hi.
func (d *design) slice(lo, hi int) simd.Matrix {
	if d.csr != nil {
		indptr, indices, data := d.csr.Raw()
		return simd.Sparse(hi-lo, d.Cols, indptr[lo:hi+1], indices, data)
	}
	a := d.dense
	a.Rows, a.Data = hi-lo, a.Data[lo*a.Stride:]
	return simd.Dense(a)
}

// every returns a view of every k-th row of a dense matrix. It keeps the
// centres and spreads of the whole.
func (d *design) every(k int) *design {
	a := d.dense
	a.Rows, a.Stride = (a.Rows+k-1)/k, a.Stride*k
	sample := denseDesign(a)
	sample.center, sample.spread = d.center, d.spread
	kept := func(i int) bool { return i%k == 0 }
	sample.rowWeights, sample.offsets = pick(d.rowWeights, kept), pick(d.offsets, kept)
	return sample
}

// Below these limits, the one-pass spread of a column is not trusted.
const (
	// cancellation is the share of the mean square at which half the digits of
	// mean(x²) − mean(x)² are lost.
	cancellation = 1e-8
	// smallestSpread leaves room for the weights of rows above underflow.
	smallestSpread = 1e-280
)

// measure finds the centre and spread of each column. The same pass over X
// finds any entry that is not finite, since it spoils its column's sums.
func (d *design) measure(centered bool) error {
	rows := float64(d.Rows)
	d.center, d.spread = make([]float64, d.Cols), make([]float64, d.Cols)
	d.magnitude = make([]float64, d.Cols)
	d.ColumnMoments(d.center, d.spread, d.rowWeights)
	var nearConstant []int
	for j, squares := range d.spread {
		if !vec.Finite(squares) {
			return d.badColumn(j)
		}
		if squares/rows < smallestSpread && (squares > 0 || d.center[j] != 0) {
			return invalid("column %d of X is so small that its squares underflow; rescale it", j)
		}
		d.magnitude[j] = math.Sqrt(squares / rows)
		mean := indicator(centered) * d.center[j] / rows
		d.center[j], d.spread[j] = mean, squares/rows-mean*mean
		if d.spread[j] < cancellation*mean*mean {
			nearConstant = append(nearConstant, j)
		}
	}
	d.remeasure(nearConstant)
	return nil
}

// remeasure measures the given columns about their entries in one row, which is
// exact for a constant column and accurate for one far from zero.
func (d *design) remeasure(columns []int) {
	if len(columns) == 0 {
		return
	}
	sum, squares := make([]float64, len(columns)), make([]float64, len(columns))
	heaviest := 0
	if d.rowWeights != nil {
		heaviest = floats.MaxIdx(d.rowWeights)
	}
	for _, j := range columns {
		d.center[j] = d.at(heaviest, j)
	}
	for i := range d.Rows {
		for k, j := range columns {
			v := d.at(i, j) - d.center[j]
			sum[k] += weightAt(d.rowWeights, i) * v
			squares[k] += weightAt(d.rowWeights, i) * v * v
		}
	}
	for k, j := range columns {
		shift := sum[k] / float64(d.Rows)
		d.center[j] += shift
		d.spread[j] = math.Max(squares[k]/float64(d.Rows)-shift*shift, 0)
	}
}

// badColumn names the reason why the squares of column j have no finite sum.
func (d *design) badColumn(j int) error {
	for i := range d.Rows {
		if v := d.at(i, j); !vec.Finite(v) {
			return badEntry(i, j, v)
		}
	}
	return invalid("column %d of X is so large that its squares overflow; rescale it", j)
}

func badEntry(i, j int, v float64) error {
	return invalid("X has %g in row %d, column %d (counting from 0); drop that row or fill in the value", v, i, j)
}

// varying returns the indices of the columns whose spread is not zero.
func (d *design) varying() []int {
	var columns []int
	for j, s := range d.spread {
		if s > 0 {
			columns = append(columns, j)
		}
	}
	return columns
}
