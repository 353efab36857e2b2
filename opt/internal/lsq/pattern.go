package lsq

import (
	"slices"

	"github.com/optlab/optlab/internal/numerics/linalg"
	"github.com/optlab/optlab/opt/sparse"
)

// pattern is the places of a sparse Jacobian's entries, by rows and by columns.
type pattern struct {
	indptr  []int
	indices []int32
	// From starts[j] to starts[j+1] are the rows of column j, and the places of those
	// entries among the data.
	starts, rows, places []int
}

func newPattern(a *sparse.CSR) *pattern {
	m, n := a.Dims()
	indptr, indices, _ := a.Raw()
	p := &pattern{
		indptr: slices.Clone(indptr), indices: slices.Clone(indices),
		starts: make([]int, n+1), rows: make([]int, len(indices)), places: make([]int, len(indices)),
	}
	for _, j := range indices {
		p.starts[j+1]++
	}
	for j := range n {
		p.starts[j+1] += p.starts[j]
	}
	next := slices.Clone(p.starts)
	for i := range m {
		for k := indptr[i]; k < indptr[i+1]; k++ {
			at := next[indices[k]]
			p.rows[at], p.places[at], next[indices[k]] = i, k, at+1
		}
	}
	return p
}

// matches reports whether a has this pattern, which may be nil.
func (p *pattern) matches(a *sparse.CSR) bool {
	indptr, indices, _ := a.Raw()
	return p != nil && slices.Equal(indptr, p.indptr) && slices.Equal(indices, p.indices)
}

func (p *pattern) rowsOf(j int) []int      { return p.rows[p.starts[j]:p.starts[j+1]] }
func (p *pattern) placesOf(j int) []int    { return p.places[p.starts[j]:p.starts[j+1]] }
func (p *pattern) columnsOf(i int) []int32 { return p.indices[p.indptr[i]:p.indptr[i+1]] }

// groups sorts the columns into sets within which no two share a row, by giving each
// the first set that it fits.
func (p *pattern) groups() (groups [][]int) {
	n := len(p.starts) - 1
	groupOf, barredFor := make([]int, n), make([]int, n+1)
	for j := range n {
		for _, i := range p.rowsOf(j) {
			for _, k := range p.columnsOf(i) {
				if int(k) >= j {
					break
				}
				barredFor[groupOf[k]] = j + 1
			}
		}
		g := slices.IndexFunc(barredFor, func(mark int) bool { return mark != j+1 })
		if g == len(groups) {
			groups = append(groups, nil)
		}
		groupOf[j], groups[g] = g, append(groups[g], j)
	}
	return groups
}

// JᵀJ is not formed if that takes more than maxProducts, or if it has more than maxGram
// entries and more than maxFill times as many as J. One long row is enough for that.
const maxProducts, maxGram, maxFill = 1 << 30, 1 << 21, 30

// sparseGram is JᵀJ for the Jacobians of one pattern.
type sparseGram struct {
	linalg.Symmetric
	of          *pattern
	matrix      *sparse.CSR // nil if it or its factor is too large
	scaled, row []float64
}

func newSparseGram(p *pattern) *sparseGram {
	g, n := &sparseGram{of: p}, len(p.starts)-1
	products := 0.0
	for i := range len(p.indptr) - 1 {
		products += float64(len(p.columnsOf(i))) * float64(len(p.columnsOf(i)))
	}
	if products > maxProducts {
		return g
	}
	indptr, indices, seenBy := make([]int, n+1), make([]int, 0, 2*len(p.indices)), make([]int, n)
	for j := range n {
		indices, seenBy[j] = append(indices, j), j+1
		for _, i := range p.rowsOf(j) {
			for _, k := range p.columnsOf(i) {
				if seenBy[k] != j+1 {
					indices, seenBy[k] = append(indices, int(k)), j+1
				}
			}
		}
		if len(indices) > max(maxGram, maxFill*len(p.indices)) {
			return g
		}
		slices.Sort(indices[indptr[j]:])
		indptr[j+1] = len(indices)
	}
	if matrix, err := sparse.NewCSR(n, n, indptr, indices, make([]float64, len(indices))); err == nil {
		g.matrix, g.scaled, g.row = matrix, make([]float64, len(p.indices)), make([]float64, n)
	}
	return g
}

// set forms the product for the entries data, with each column divided by its unit,
// and reports whether it can be factored.
func (g *sparseGram) set(data, units []float64) bool {
	if g.matrix == nil {
		return false
	}
	p := g.of
	for k, j := range p.indices {
		g.scaled[k] = data[k] / units[j]
	}
	indptr, indices, values := g.matrix.Raw()
	for j := range units {
		for at := p.starts[j]; at < p.starts[j+1]; at++ {
			i, v := p.rows[at], g.scaled[p.places[at]]
			for k := p.indptr[i]; k < p.indptr[i+1]; k++ {
				g.row[p.indices[k]] += v * g.scaled[k]
			}
		}
		for k := indptr[j]; k < indptr[j+1]; k++ {
			values[k], g.row[indices[k]] = g.row[indices[k]], 0
		}
	}
	var err error
	if g.Symmetric, err = linalg.Wrap(g.matrix, g.Symmetric); err != nil {
		g.matrix = nil
	}
	return err == nil
}
