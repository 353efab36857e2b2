package simd

import "slices"

// maxDiagonals admits the 27-point stencil of a three-dimensional grid.
const maxDiagonals = 32

// diagonals is a square sparse matrix stored by diagonals. A product then needs
// no column indices and uses whole vectors.
type diagonals struct {
	values []float64
	starts []int // as the kernel mulDiagonals takes them
	lo, hi int   // the rows that every diagonal crosses
}

func (d *diagonals) covers(lo, hi int) bool { return d.lo <= lo && hi <= d.hi }

// Prepare readies a square matrix for many calls of MulVecDot. If it is sparse
// and its entries fill a few diagonals, as those of a band or a grid do, it is
// copied to storage by diagonals, and must not change afterwards.
func (a *Matrix) Prepare() {
	if a.indptr == nil || a.Rows != a.Cols || a.Rows < 2*maxBlockRows {
		return
	}
	n, offsets := a.Rows, a.offsets()
	// With up to half of them padding, the diagonals are still the faster.
	if len(offsets) == 0 || len(offsets)*n > 2*a.entries() {
		return
	}
	d := &diagonals{
		values: make([]float64, len(offsets)*n),
		lo:     max(0, -offsets[0]),
		hi:     min(n, n-offsets[len(offsets)-1]),
	}
	for i := range n {
		indices, data := a.sparseRow(i)
		at := 0
		for k, j := range indices {
			for offsets[at] < int(j)-i {
				at++
			}
			d.values[at*n+i] = data[k]
		}
	}
	for at, k := range offsets {
		start := at * n
		// A diagonal that mirrors one above reads that one's values, which
		// nearly halves the memory traffic of a symmetric matrix.
		if mirror := slices.Index(offsets, -k); k < 0 && mirror >= 0 &&
			slices.Equal(d.values[start-k:start+n], d.values[mirror*n:][:n+k]) {
			start = mirror*n + k
		}
		d.starts = append(d.starts, start, k)
	}
	a.diagonals = d
}

// offsets returns in order the values of j − i among the stored entries, or nil
// if there are more than maxDiagonals.
func (a *Matrix) offsets() []int {
	var offsets []int
	for i := range a.Rows {
		indices, _ := a.sparseRow(i)
		at := 0
		for _, j := range indices {
			k := int(j) - i
			for at < len(offsets) && offsets[at] < k {
				at++
			}
			if at == len(offsets) || offsets[at] != k {
				if len(offsets) == maxDiagonals {
					return nil
				}
				offsets = slices.Insert(offsets, at, k)
			}
		}
	}
	return offsets
}
