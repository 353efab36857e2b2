package datasets

import (
	"math"
	"slices"
	"strings"

	"github.com/optlab/optlab/datasets/internal/dates"
	"github.com/optlab/optlab/datasets/internal/delimited"
	"github.com/optlab/optlab/datasets/internal/number"
)

// convert gives their values to the fields of numbers, booleans and dates.
func (t *textReader) convert() error {
	if err := t.checkValues(int64(t.rows) * int64(len(t.features))); err != nil {
		return err
	}
	var unread []*field
	for _, f := range t.used() {
		if f.as != asCategory && !f.isRead() {
			f.values, unread = slices.Grow(f.values[:0], t.rows), append(unread, f)
		}
	}
	if unread != nil {
		err := t.table.Rows(func(r delimited.Record) error {
			for _, f := range unread {
				v, err := t.read(f, r)
				if err != nil {
					return err
				}
				f.values = append(f.values, v)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	for _, f := range t.used() {
		if f.as == asNumber && t.missingValues != nil {
			f.blank(t.missingValues)
		}
	}
	t.countDays()
	return nil
}

// isRead reports whether the values that the survey took are right.
func (f *field) isRead() bool {
	other := f.kinds[number.Comma] + f.kinds[number.EitherComma]
	if f.mark == ',' {
		other = f.kinds[number.Point] + f.kinds[number.EitherPoint]
	}
	return f.values != nil && (f.as == asNumber && !f.ornate && other == 0 || f.as == asDate && f.calendar.regional == 0)
}

// blank makes the given values missing.
func (f *field) blank(markers []float64) {
	for i, v := range f.values {
		if slices.Contains(markers, v) {
			f.values[i] = math.NaN()
			f.absent++
		}
	}
}

// read returns f's number in r.
func (t *textReader) read(f *field, r delimited.Record) (float64, error) {
	cell := f.cell(r)
	switch {
	case t.isMissing(cell) || t.isPlaceholder(cell):
		return math.NaN(), nil
	case f.as == asDate:
		s, _ := dates.Parse(cell)
		return f.calendar.seconds(s), nil
	case f.as == asBoolean && isTrue(cell):
		return 1, nil
	case f.as == asBoolean:
		return 0, nil
	case number.Infinite(cell) && strings.HasPrefix(cell, "-"):
		return math.Inf(-1), nil
	case number.Infinite(cell):
		return math.Inf(1), nil
	}
	v, ok := number.Parse(cell, f.mark)
	if !ok {
		return 0, notANumber(f.at(r.Line), cell, f.mark)
	}
	return v, nil
}

// dropGaps takes the rows with missing cells out of the values, and lists their
// lines in Dropped. It describes the first such cell.
func (t *textReader) dropGaps() (firstGap string) {
	gappy := slices.DeleteFunc(slices.Clone(t.used()), func(f *field) bool { return f.absent == 0 && (f.as == asCategory || f.placeholders == 0) })
	if len(gappy) == 0 {
		return ""
	}
	slices.SortFunc(gappy, func(a, b *field) int { return a.index - b.index })
	dropped := make([]bool, t.rows)
	t.eachRow(func(i int, r delimited.Record) bool {
		k := slices.IndexFunc(gappy, func(f *field) bool {
			return f.as == asCategory && t.isMissing(r.Cells[f.index]) || f.as != asCategory && math.IsNaN(f.values[i])
		})
		if dropped[i] = k >= 0; dropped[i] {
			if t.out.Dropped = append(t.out.Dropped, r.Line); firstGap == "" {
				firstGap = describeGap(gappy[k].at(r.Line), r.Cells[gappy[k].index])
			}
		}
		return true
	})
	for _, f := range t.used() {
		kept := f.values[:0]
		for i, v := range f.values {
			if !dropped[i] {
				kept = append(kept, v)
			}
		}
		f.values = kept
	}
	t.rows -= len(t.out.Dropped)
	return firstGap
}
