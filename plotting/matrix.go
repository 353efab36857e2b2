package plotting

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/linalg"
	"github.com/optlab/optlab/plotting/internal/chart"
	"github.com/optlab/optlab/plotting/internal/sketch"
)

// matrixTable reads only the entries that it shows. A vector is laid on its side.
func matrixTable(m mat.Matrix) *Table {
	rows, cols := m.Dims()
	t := NewTable(fmt.Sprintf("%d × %d matrix", rows, cols))
	if cols == 1 && rows > 1 {
		t.title = fmt.Sprintf("vector of %d", rows)
		m, rows, cols = m.T(), cols, rows
	}
	for _, i := range shown(rows, maxColumns, firstColumns, lastColumns) {
		var row []any
		for _, j := range shown(cols, 8, 5, 2) {
			switch {
			case i == elided:
				row = append(row, "⋮")
			case j == elided:
				row = append(row, "…")
			default:
				row = append(row, m.At(i, j))
			}
		}
		t.Row(row...)
	}
	return t
}

// sparsityCells bounds the size of the picture, whatever that of the matrix.
const sparsityCells = 100

// Sparsity draws where a matrix is not zero. Past 100 rows or columns, a cell
// stands for a block of entries.
func Sparsity(m mat.Matrix) *Figure {
	f := New("").Labels("column", "row").EqualAxes()
	if m == nil || isNil(m) {
		return f.fail("Sparsity needs a matrix")
	}
	rows, cols := m.Dims()
	block := (max(rows, cols, 1) + sparsityCells - 1) / sparsityCells
	var filled [sparsityCells][sparsityCells + 1]bool
	entries := 0
	linalg.EachNonZero(m, func(i, j int, v float64) {
		if v != 0 {
			filled[i/block][j/block] = true
			entries++
		}
	})
	l := chart.Layer{Kind: chart.Area, Color: chart.Blue, Fill: 0.85, Smooth: true}
	edge := func(cell, limit int) float64 { return math.Min(float64(cell*block), float64(limit)) - 0.5 }
	for i, row := range filled {
		for j := 0; j < sparsityCells; j++ {
			start := j
			for row[j] {
				j++
			}
			if j > start {
				sketch.AddRectangle(&l, edge(start, cols), edge(j, cols), edge(i, rows), edge(i+1, rows))
			}
		}
	}
	f.edit(func(p *chart.Panel) { p.X.Whole, p.Y.Whole, p.Y.Flip = true, true, true })
	return f.add(l).Window(-0.5, float64(cols)-0.5, -0.5, float64(rows)-0.5).
		Note(fmt.Sprintf("%d × %d, with %d entries that are not zero.", rows, cols, entries))
}
