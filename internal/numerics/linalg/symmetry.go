package linalg

import (
	"fmt"
	"math"
	"slices"
)

// symmetryTol lets pass the rounding of a product such as XᵀDX, whose two
// triangles may be summed in different orders, and little else.
const symmetryTol = 1e-10

// AsymmetryError names a pair of entries that should be equal and are not.
type AsymmetryError struct {
	I, J         int
	Upper, Lower float64
}

func (e *AsymmetryError) Error() string {
	return fmt.Sprintf("entry (%d, %d) is %g but entry (%d, %d) is %g", e.I, e.J, e.Upper, e.J, e.I, e.Lower)
}

// compare checks the entries (i, j) and (j, i) of a matrix with the diagonal
// entries ii and jj. These set the scale of an entry that has cancelled to
// nearly zero. NaN passes, since it is Factor's to report.
func compare(i, j int, upper, lower, ii, jj float64) error {
	scale := max(math.Abs(upper), math.Abs(lower), math.Sqrt(math.Abs(ii))*math.Sqrt(math.Abs(jj)))
	if math.Abs(upper-lower) > symmetryTol*min(scale, math.MaxFloat64) {
		return &AsymmetryError{i, j, upper, lower}
	}
	return nil
}

// checkDense compares the two triangles of the n × n matrix a.
func checkDense(a []float64, n int) error {
	const tile = 32 // rows at a time, so that reading down a column uses whole cache lines
	for top := 0; top < n; top += tile {
		for j := top + 1; j < n; j++ {
			for i := top; i < min(top+tile, j); i++ {
				if upper, lower := a[i*n+j], a[j*n+i]; upper != lower {
					if err := compare(i, j, upper, lower, a[i*n+i], a[j*n+j]); err != nil {
						return err
					}
				}
			}
		}
	}
	return nil
}

// checkSymmetry compares the two triangles in one pass. Rows are sorted, so the
// mirror image of each entry below the diagonal is the next one unread in the
// upper part of its row.
func (c *compressed) checkSymmetry() error {
	indptr, indices, data := c.m.Raw()
	n := len(indptr) - 1
	c.unread = resize(c.unread, n)
	for j := range n {
		k := indptr[j]
		for ; k < indptr[j+1] && int(indices[k]) < j; k++ {
			i := int(indices[k])
			if at := c.unread[i]; at < indptr[i+1] && int(indices[at]) == j && data[at] == data[k] {
				c.unread[i]++
			} else if err := c.match(i, j, data[k]); err != nil {
				return err
			}
		}
		if k < indptr[j+1] && int(indices[k]) == j {
			k++
		}
		c.unread[j] = k
	}
	for i := range n {
		if c.unread[i] < indptr[i+1] {
			if err := c.skip(i, n); err != nil {
				return err
			}
		}
	}
	return nil
}

// match reads row i up to column j, and compares the entry there with lower.
func (c *compressed) match(i, j int, lower float64) error {
	if err := c.skip(i, j); err != nil {
		return err
	}
	indptr, indices, data := c.m.Raw()
	var upper float64
	if at := c.unread[i]; at < indptr[i+1] && int(indices[at]) == j {
		upper = data[at]
		c.unread[i]++
	}
	return compare(i, j, upper, lower, c.m.At(i, i), c.m.At(j, j))
}

// skip reads the entries of row i before column end, which have no mirror image.
func (c *compressed) skip(i, end int) error {
	indptr, indices, data := c.m.Raw()
	from := c.unread[i]
	count, _ := slices.BinarySearch(indices[from:indptr[i+1]], int32(end))
	c.unread[i] += count
	for k := from; k < from+count; k++ {
		j := int(indices[k])
		if err := compare(i, j, data[k], 0, c.m.At(i, i), c.m.At(j, j)); err != nil {
			return err
		}
	}
	return nil
}
