package simd

import "gonum.org/v1/gonum/blas/blas64"

// Matrix is a view of a dense or a compressed sparse row matrix. Each of its
// products reads the matrix from memory once.
type Matrix struct {
	Rows, Cols int

	data      []float64
	stride    int
	indptr    []int // nil if the matrix is dense
	indices   []int32
	diagonals *diagonals // set by Prepare
}

// Dense returns a view of a.
func Dense(a blas64.General) Matrix {
	if a.Rows == 0 || a.Cols == 0 {
		return Matrix{Rows: a.Rows, Cols: a.Cols}
	}
	need(a.Rows > 0 && a.Cols > 0 && a.Stride >= a.Cols && len(a.Data) >= (a.Rows-1)*a.Stride+a.Cols)
	return Matrix{Rows: a.Rows, Cols: a.Cols, data: a.Data, stride: a.Stride}
}

// Sparse returns a view of a compressed sparse row matrix. Its indices must be
// in range, and rise within each row.
func Sparse(rows, cols int, indptr []int, indices []int32, data []float64) Matrix {
	need(len(indptr) == rows+1 && len(indices) >= indptr[rows] && len(data) >= indptr[rows])
	return Matrix{Rows: rows, Cols: cols, data: data, indptr: indptr, indices: indices}
}

// entries is the number of stored entries.
func (a *Matrix) entries() int {
	if a.indptr == nil {
		return a.Rows * a.Cols
	}
	return a.indptr[a.Rows]
}

// row returns row i of a dense matrix.
func (a *Matrix) row(i int) []float64 { return a.data[i*a.stride:][:a.Cols] }

// sparseRow returns row i of a sparse matrix.
func (a *Matrix) sparseRow(i int) (indices []int32, data []float64) {
	lo, hi := a.indptr[i], a.indptr[i+1]
	return a.indices[lo:hi], a.data[lo:hi]
}

// mulRows sets dst to the entries of Ax from row lo on.
func (a *Matrix) mulRows(dst []float64, lo, ahead int, x []float64) {
	if a.indptr == nil {
		active.mulRows(dst, a.data[lo*a.stride:], a.stride, ahead, x)
	} else {
		active.mulSparse(dst, a.indptr[lo:], a.indices, a.data, x)
	}
}

// addRows adds u[i] times row lo+i to dst, for each i.
func (a *Matrix) addRows(dst []float64, lo, ahead int, u []float64) {
	if a.indptr == nil {
		active.addRows(dst, a.data[lo*a.stride:], a.stride, ahead, u)
	} else {
		active.addSparse(dst, a.indptr[lo:], a.indices, a.data, u)
	}
}

// addMoments adds to sum and squares the moments of the rows from lo on that
// have the weights w.
func (a *Matrix) addMoments(sum, squares []float64, lo, ahead int, w []float64) {
	if a.indptr == nil {
		active.momentRows(sum, squares, a.data[lo*a.stride:], a.stride, ahead, w)
		return
	}
	for i, weight := range w {
		indices, data := a.sparseRow(lo + i)
		for k, j := range indices {
			v := weight * data[k]
			sum[j] += v
			squares[j] += v * data[k]
		}
	}
}

// SetColumns writes columns of equal length into a matrix that is stored by rows, on one
// core.
func SetColumns(dst []float64, stride int, columns [][]float64) {
	for ; len(columns) >= 4; dst, columns = dst[4:], columns[4:] {
		a := columns[0]
		b, c, d := columns[1][:len(a)], columns[2][:len(a)], columns[3][:len(a)]
		for i, v := range a {
			row := (*[4]float64)(dst[i*stride : i*stride+4])
			row[0], row[1], row[2], row[3] = v, b[i], c[i], d[i]
		}
	}
	for j, column := range columns {
		for i, v := range column {
			dst[i*stride+j] = v
		}
	}
}
