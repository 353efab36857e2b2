package linalg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/sparse"
)

// gramRows is the height from which a panel's update is worth forming as one
// matrix product.
const gramRows = 4

// compressed is a CSR matrix, factored by a right-looking supernodal Cholesky.
type compressed struct {
	m      *sparse.CSR
	unread []int // scratch of the symmetry check

	shape  *symbolic
	values []float64 // of the factor U
	update []float64 // the product that one panel subtracts from later ones
	places []int     // of one panel's columns among another's
	x      []float64 // a right-hand side in the order of elimination
}

func (c *compressed) set(m *sparse.CSR) (Symmetric, error) {
	c.m = m
	return c, c.checkSymmetry()
}

func (c *compressed) prepare() (err error) {
	indptr, indices, _ := c.m.Raw()
	if c.shape == nil || !slices.Equal(indptr, c.shape.indptr) || !slices.Equal(indices, c.shape.indices) {
		c.shape, err = analyse(indptr, indices, maxFactor)
	}
	return err
}

func (c *compressed) MulVec(dst, v []float64) { c.m.MulVec(dst, v) }

func (c *compressed) Diagonal(dst []float64) {
	for i := range dst {
		dst[i] = c.m.At(i, i)
	}
}

func (c *compressed) Factor(shift []float64, fixed []bool) bool {
	if !c.load(modification{shift, fixed}) {
		return false
	}
	for i := range c.shape.panels {
		p := &c.shape.panels[i]
		if !eliminateRows(c.block(p), p.rows, len(p.cols), p.rows) {
			return false
		}
		c.updateLaterPanels(p)
	}
	return true
}

// load copies the modified matrix into the factor, and reports whether the
// lower triangle, which is not otherwise read, is finite.
func (c *compressed) load(mod modification) bool {
	indptr, indices, data := c.m.Raw()
	c.values = resize(c.values, c.shape.size)
	clear(c.values)
	for i := range len(indptr) - 1 {
		var diag float64
		for k := indptr[i]; k < indptr[i+1]; k++ {
			switch j := int(indices[k]); {
			case j == i:
				diag = data[k]
			case j > i:
				c.values[c.shape.slot[k]] = mod.entry(i, j, data[k])
			case math.IsNaN(0 * mod.entry(i, j, data[k])):
				return false
			}
		}
		c.values[c.shape.locate(int32(i), int32(i))] = mod.entry(i, i, diag)
	}
	return true
}

func (c *compressed) block(p *panel) []float64 { return c.values[p.offset:][:p.rows*len(p.cols)] }

// eliminateRows turns the upper trapezoid of a rows × width block into rows of U
// in UᵀΣU, where Σ is +1 for the first positive rows and −1 for the rest. It
// reports whether the pivots had those signs.
func eliminateRows(a []float64, rows, width, positive int) bool {
	sign := 1.0
	for i := range rows {
		if i == positive {
			sign = -1
		}
		row := a[i*width+i : (i+1)*width]
		if !isPivot(sign * row[0]) {
			return false
		}
		simd.ScaleTo(row, sign/math.Sqrt(sign*row[0]), row)
		for k := i + 1; k < rows; k++ {
			simd.Axpy(-sign*row[k-i], row[k-i:], a[k*width+k:(k+1)*width])
		}
	}
	return true
}

// updateLaterPanels subtracts VᵀV from the rest of the matrix, where V is the
// part of the finished panel p to the right of its own rows.
func (c *compressed) updateLaterPanels(p *panel) {
	cols := p.cols[p.rows:]
	m := len(cols)
	if m == 0 {
		return
	}
	v := blas64.General{Rows: p.rows, Cols: m, Stride: len(p.cols), Data: c.block(p)[p.rows:]}
	if p.rows >= gramRows {
		c.update = resize(c.update, c.shape.widest*c.shape.widest)[:m*m]
		simd.Gram(c.update, v, nil)
	}
	c.places = resize(c.places, c.shape.widest)[:m]
	var target *panel
	for i, col := range cols {
		if t := &c.shape.panels[c.shape.panelOf[col]]; t != target {
			target = t
			findPlaces(c.places[i:], cols[i:], t.cols)
		}
		row := c.block(target)[(int(col)-target.first)*len(target.cols):]
		if p.rows >= gramRows {
			scatter(row, c.places[i:], 1, c.update[i*m+i:])
			continue
		}
		for r := range v.Rows {
			from := v.Data[r*v.Stride+i:]
			scatter(row, c.places[i:], from[0], from)
		}
	}
}

// scatter subtracts a·src from the entries of dst at the given places.
func scatter(dst []float64, places []int, a float64, src []float64) {
	src = src[:len(places)]
	for k, at := range places {
		dst[at] -= a * src[k]
	}
}

// findPlaces writes the index in all of each entry of some. Both are increasing.
func findPlaces(places []int, some, all []int32) {
	at := 0
	for k, col := range some {
		if all[at] != col {
			skip, _ := slices.BinarySearch(all[at:], col)
			at += skip
		}
		places[k] = at
		at++
	}
}

func (c *compressed) Solve(b []float64) {
	c.x = resize(c.x, len(b))
	x := c.x
	for i, at := range c.shape.position {
		x[at] = b[i]
	}
	for i := range x { // Uᵀy = b
		cols, row := c.row(i)
		xi := x[i] / row[0]
		for k, j := range cols {
			x[j] -= row[k] * xi
		}
		x[i] = xi
	}
	for i := len(x) - 1; i >= 0; i-- { // Ux = y
		cols, row := c.row(i)
		sum := x[i]
		for k, j := range cols[1:] {
			sum -= row[k+1] * x[j]
		}
		x[i] = sum / row[0]
	}
	for i, at := range c.shape.position {
		b[i] = x[at]
	}
}

// row returns the columns and values of row i of U, from the diagonal on.
func (c *compressed) row(i int) ([]int32, []float64) {
	p := &c.shape.panels[c.shape.panelOf[i]]
	r, width := i-p.first, len(p.cols)
	return p.cols[r:], c.block(p)[r*width+r : (r+1)*width]
}
