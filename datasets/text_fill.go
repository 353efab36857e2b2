package datasets

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/datasets/internal/delimited"
	"github.com/optlab/optlab/datasets/internal/source"
	"github.com/optlab/optlab/opt/sparse"
)

// One-hot features are stored sparse once they make X this many times wider than
// the table and larger than this many cells, so memory follows the file's size.
const (
	sparseWidening = 4
	sparseCells    = 1 << 20
)

// selectRows drops the rows with missing cells, and numbers the categories of the rest.
func (t *textReader) selectRows() error {
	rows := t.rows
	if gap := t.dropGaps(); gap != "" && !t.dropMissing {
		return fmt.Errorf("%w: %s; DropMissing() leaves out the %s with such cells, of %d", ErrMissing, gap, count(len(t.out.Dropped), "row"), rows)
	}
	categorical := slices.DeleteFunc(t.used(), func(f *field) bool { return f.as != asCategory })
	for _, f := range categorical {
		f.labels = &categories{}
	}
	err := t.eachKeptCell(categorical, func(f *field, cell string) error { return f.labels.add(cell, f.name, t.config) })
	if err != nil {
		return err
	}
	for _, f := range categorical {
		if err := f.labels.finish(t.out, f.name, t.garbled); err != nil {
			return err
		}
		f.values = make([]float64, 0, t.rows)
	}
	err = t.eachKeptCell(categorical, func(f *field, cell string) error {
		f.values = append(f.values, float64(f.labels.of(cell)))
		return nil
	})
	return cmp.Or(err, t.out.checkDropped(t.rows))
}

// eachKeptCell visits the cells of the fields in the rows that are not dropped.
func (t *textReader) eachKeptCell(fields []*field, visit func(f *field, cell string) error) error {
	if len(fields) == 0 {
		return nil
	}
	dropped := t.out.Dropped
	return t.table.Rows(func(r delimited.Record) error {
		if len(dropped) > 0 && dropped[0] == r.Line {
			dropped = dropped[1:]
			return nil
		}
		for _, f := range fields {
			if err := visit(f, r.Cells[f.index]); err != nil {
				return err
			}
		}
		return nil
	})
}

func describeGap(place, cell string) string {
	if cell == "" {
		return place + " is empty"
	}
	return place + " is " + source.Quote(cell)
}

// fill makes X and Y.
func (t *textReader) fill() error {
	if err := t.nameClasses(); err != nil {
		return err
	}
	width, err := t.nameFeatures()
	if err != nil {
		return err
	}
	t.out.Y = t.target.values
	cells := int64(t.rows) * int64(width)
	if width > sparseWidening*len(t.features) && cells > sparseCells {
		return t.fillSparse(width)
	}
	if err := t.checkValues(cells); err != nil {
		return err
	}
	x := mat.NewDense(t.rows, width, t.denseCells(width))
	t.out.X = x
	if first := t.features[0]; first.index == 0 && first.as == asNumber && startsWithIdentifiers(x) {
		t.out.note("%s holds whole numbers that all differ. If they only identify the rows, Exclude it.", first.name)
	}
	if endsWithSums(x) {
		t.out.note("The last row is the sum of the others. If it is a row of totals, leave it out with IgnoreLines.")
	}
	return nil
}

// denseCells returns the cells of X, row by row.
func (t *textReader) denseCells(width int) []float64 {
	if f := t.features[0]; width == 1 && f.as != asCategory {
		return f.values
	}
	data := make([]float64, t.rows*width)
	const block = 128 // rows of X that stay in the cache while each column is copied in
	for from := 0; from < t.rows; from += block {
		at := from * width
		for _, f := range t.features {
			values, cells := f.values[from:min(from+block, t.rows)], data[at:]
			if at += f.width(); f.as == asCategory {
				for i, v := range values {
					cells[i*width+int(v)] = 1
				}
				continue
			}
			for i, v := range values {
				cells[i*width] = v
			}
		}
	}
	return data
}

// width returns how many columns of X are f's.
func (f *field) width() int {
	if f.as == asCategory {
		return len(f.labels.sorted)
	}
	return 1
}

func (t *textReader) fillSparse(width int) (err error) {
	indptr := make([]int, t.rows+1)
	indices := make([]int, 0, t.rows*len(t.features))
	data := make([]float64, 0, cap(indices))
	for i := range t.rows {
		j := 0
		for _, f := range t.features {
			k, v := 0, f.values[i]
			if f.as == asCategory {
				k, v = int(v), 1
			}
			indices, data, j = append(indices, j+k), append(data, v), j+f.width()
		}
		indptr[i+1] = len(data)
	}
	t.out.note("X is sparse, since most of its one-hot cells are zero.")
	t.out.X, err = sparse.NewCSR(t.rows, width, indptr, indices, data)
	return err
}

func (t *textReader) nameClasses() error {
	if t.target.as != asCategory {
		return nil
	}
	t.out.Classes = t.target.labels.sorted
	// A few rows can all differ by chance; among more, it marks names or remarks.
	const few = 20
	if n := len(t.out.Classes); !t.textLabels && n > few && 2*n > t.rows {
		return fmt.Errorf("%w: the target, %s, has %d different texts in %d rows, more like names than classes; choose another with Target, or pass TextLabels()",
			ErrAmbiguous, source.Quote(t.target.name), n, t.rows)
	}
	return nil
}

// nameFeatures lists the columns of X, and returns how many there are.
func (t *textReader) nameFeatures() (int, error) {
	var encoded []string
	for _, f := range t.features {
		if f.as != asCategory {
			t.out.Features = append(t.out.Features, f.name)
			continue
		}
		// Each name repeats the column's, which a long header must not multiply.
		const longestPrefix = 200
		prefix := fmt.Sprintf("%.*s=", longestPrefix, f.name)
		for _, value := range f.labels.sorted {
			t.out.Features = append(t.out.Features, prefix+value)
		}
		encoded = append(encoded, fmt.Sprintf("%s (%s)", f.name, count(len(f.labels.sorted), "value")))
	}
	if encoded != nil {
		t.out.note("One-hot encoded: %s.", list(encoded))
	}
	return len(t.out.Features), t.checkDimension(int64(len(t.out.Features)), "features")
}

// startsWithIdentifiers reports whether the top of x's first column is too many
// distinct whole numbers to be chance.
func startsWithIdentifiers(x *mat.Dense) bool {
	const least, most = 50, 1000
	rows, _ := x.Dims()
	seen := map[float64]bool{}
	for i := range min(rows, most) {
		v := x.At(i, 0)
		if seen[v] || v != math.Trunc(v) {
			return false
		}
		seen[v] = true
	}
	return rows >= least
}

// endsWithSums reports whether the last row of x totals at least three others.
func endsWithSums(x *mat.Dense) bool {
	rows, cols := x.Dims()
	if rows < 4 {
		return false
	}
	for j := range cols {
		sum, raw := 0.0, x.RawMatrix()
		for i := range rows - 1 {
			sum += raw.Data[i*raw.Stride+j]
		}
		if last := x.At(rows-1, j); last == 0 || math.Abs(sum-last) > 1e-9*math.Abs(last) {
			return false
		}
	}
	return true
}
