package datasets

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/datasets/internal/dates"
	"github.com/optlab/optlab/datasets/internal/delimited"
	"github.com/optlab/optlab/datasets/internal/number"
	"github.com/optlab/optlab/datasets/internal/source"
	"github.com/optlab/optlab/opt/sparse"
)

// One-hot features are stored sparse once they make X this many times wider than
// the table and larger than this many cells, so memory follows the file's size.
const (
	sparseWidening = 4
	sparseCells    = 1 << 20
)

// selectRows finds the rows with missing cells, and the categories of the rest.
func (t *textReader) selectRows() error {
	var gappy, categorical []*field
	for _, f := range t.used() {
		if f.absent > 0 || f.as != asCategory && f.placeholders > 0 {
			gappy = append(gappy, f)
		}
		if f.as == asCategory {
			f.values = &categories{}
			categorical = append(categorical, f)
		}
	}
	if gappy == nil && categorical == nil {
		return nil
	}
	slices.SortFunc(gappy, func(a, b *field) int { return a.index - b.index })
	firstGap := ""
	err := t.table.Rows(func(r delimited.Record) error {
		if f := t.gap(r, gappy); f != nil {
			if t.out.Dropped = append(t.out.Dropped, r.Line); firstGap == "" {
				firstGap = describeGap(f.at(r.Line), r.Cells[f.index])
			}
			return nil
		}
		for _, f := range categorical {
			if err := f.values.add(r.Cells[f.index], f.name, t.config); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	if firstGap != "" && !t.dropMissing {
		return fmt.Errorf("%w: %s; DropMissing() leaves out the %s with such cells, of %d", ErrMissing, firstGap, count(len(t.out.Dropped), "row"), t.rows)
	}
	t.rows -= len(t.out.Dropped)
	for _, f := range categorical {
		if err := f.values.finish(t.out, f.name, t.garbled); err != nil {
			return err
		}
	}
	return t.out.checkDropped(t.rows)
}

// gap returns the first of the fields that is missing in r, or nil.
func (t *textReader) gap(r delimited.Record, fields []*field) *field {
	for _, f := range fields {
		if cell := r.Cells[f.index]; t.isMissing(cell) || f.as != asCategory && t.isPlaceholder(cell) {
			return f
		}
	}
	return nil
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
	cells := int64(t.rows) * int64(width)
	if width > sparseWidening*len(t.features) && cells > sparseCells {
		return t.fillSparse(width)
	}
	if err := t.checkValues(cells); err != nil {
		return err
	}
	data := make([]float64, cells)
	x := mat.NewDense(t.rows, width, data)
	t.out.X = x
	if err := t.eachValue(func(i, j int, v float64) { data[i*width+j] = v }); err != nil {
		return err
	}
	if first := t.features[0]; first.index == 0 && first.as == asNumber && startsWithIdentifiers(x) {
		t.out.note("%s holds whole numbers that all differ. If they only identify the rows, Exclude it.", first.name)
	}
	if endsWithSums(x) {
		t.out.note("The last row is the sum of the others. If it is a row of totals, leave it out with IgnoreLines.")
	}
	return nil
}

func (t *textReader) fillSparse(width int) error {
	if err := t.checkValues(int64(t.rows) * int64(len(t.features))); err != nil {
		return err
	}
	indptr := make([]int, t.rows+1)
	indices := make([]int, 0, t.rows*len(t.features))
	data := make([]float64, 0, cap(indices))
	err := t.eachValue(func(i, j int, v float64) {
		indices, data = append(indices, j), append(data, v)
		indptr[i+1] = len(data)
	})
	if err != nil {
		return err
	}
	t.out.note("X is sparse, since most of its one-hot cells are zero.")
	t.out.X, err = sparse.NewCSR(t.rows, width, indptr, indices, data)
	return err
}

func (t *textReader) nameClasses() error {
	if t.target.as != asCategory {
		return nil
	}
	t.out.Classes = t.target.values.sorted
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
		for _, value := range f.values.sorted {
			t.out.Features = append(t.out.Features, prefix+value)
		}
		encoded = append(encoded, fmt.Sprintf("%s (%s)", f.name, count(len(f.values.sorted), "value")))
	}
	if encoded != nil {
		t.out.note("One-hot encoded: %s.", list(encoded))
	}
	return len(t.out.Features), t.checkDimension(int64(len(t.out.Features)), "features")
}

// eachValue reads the kept rows, putting targets in Y and passing features to set.
func (t *textReader) eachValue(set func(i, j int, v float64)) error {
	d := t.out
	d.Y = make([]float64, 0, t.rows)
	dropped := d.Dropped
	return t.table.Rows(func(r delimited.Record) error {
		if len(dropped) > 0 && dropped[0] == r.Line {
			dropped = dropped[1:]
			return nil
		}
		j := 0
		for _, f := range t.features {
			v, err := f.read(r)
			switch {
			case err != nil:
				return err
			case f.as == asCategory:
				set(len(d.Y), j+int(v), 1)
				j += len(f.values.sorted)
			default:
				set(len(d.Y), j, v)
				j++
			}
		}
		y, err := t.target.read(r)
		d.Y = append(d.Y, y)
		return err
	})
}

// read returns f's number in r, or the index of its category.
func (f *field) read(r delimited.Record) (float64, error) {
	cell := r.Cells[f.index]
	switch {
	case f.as == asCategory:
		return float64(f.values.of(cell)), nil
	case f.as == asDate:
		s, _ := dates.Parse(cell)
		return dates.Days(f.calendar.origin, s.Time(f.calendar.order)), nil
	case f.as == asBoolean && isTrue(cell):
		return 1, nil
	case f.as == asBoolean:
		return 0, nil
	}
	v, ok := number.Parse(cell, f.mark)
	if !ok {
		return 0, notANumber(f.at(r.Line), cell, f.mark)
	}
	return v, nil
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
		sum := mat.Sum(x.Slice(0, rows-1, j, j+1))
		if last := x.At(rows-1, j); last == 0 || math.Abs(sum-last) > 1e-9*math.Abs(last) {
			return false
		}
	}
	return true
}
