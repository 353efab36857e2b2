package datasets

import (
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/optlab/optlab/datasets/internal/delimited"
	"github.com/optlab/optlab/datasets/internal/source"
)

// A Table holds named columns of one length, as a curve is fitted to them.
type Table struct {
	// Names lists the keys of Columns in the file's order. A column without a name
	// is x1, x2, … by its place, and a repeated name gets _2, _3, ….
	Names []string
	// Columns holds the values. A missing cell is NaN.
	Columns map[string][]float64
	// Notes says, a sentence each, what the reader decided or left out.
	Notes []string

	// Origins has an entry for each column of dates or times, whose values are the
	// days since that moment. Times without a date have theirs on the zero Time's day.
	Origins map[string]time.Time
	// Name is the file's name.
	Name string
}

// LoadTable reads every column of numbers, dates or times in a file. It finds the
// table as [Load] does, but needs no target, leaves out columns of text, and reads
// a missing cell as NaN. Dates and times become days since the column's earliest.
//
// What it decided is in the result's Notes. Where it cannot decide, it returns an
// error that names the option to pass, such as [Lines] or [DateOrder].
func LoadTable(path string, o ...Option) (*Table, error) {
	t, err := fromFile(path, o, readTable)
	if err != nil {
		return nil, err
	}
	t.Name = filepath.Base(path)
	return t, nil
}

// ReadTable is [LoadTable] for the content of r.
func ReadTable(r io.Reader, o ...Option) (*Table, error) {
	return fromReader(r, "", o, readTable)
}

func readTable(text *source.Text, c *config) (*Table, error) {
	switch {
	case c.target != nil || c.targetColumn != nil || c.textLabels || c.oneHot != nil || c.oneHotAll:
		return nil, errors.New("a table has no target and no categories; Target, TargetColumn, TextLabels and OneHot are for Load")
	case isMatrixMarket(text.Body):
		return nil, errors.New("this is a Matrix Market file, whose columns have no names; use LoadMatrix or ReadMatrix")
	case c.separator == 0 && isLIBSVM(text.Body):
		return nil, errors.New("this is a LIBSVM file, not a table of columns; use Load or Read")
	}
	c.dates = true
	t, err := newTextReader(text, c)
	if err != nil {
		return nil, err
	}
	if err := run(t.survey, t.chooseColumns, t.chooseMarks, t.chooseCalendars); err != nil {
		return nil, err
	}
	return t.fillTable()
}

// chooseColumns picks the columns of a Table, and notes the others.
func (t *textReader) chooseColumns() error {
	chosen, err := t.choose(t.config)
	if err != nil {
		return err
	}
	var text []string
	for _, j := range chosen {
		f := &t.fields[j]
		switch {
		case f.absent == t.rows && t.unnamed(j):
			continue
		case f.words() == 0:
			if err := t.checkNumbers(f); err != nil {
				return err
			}
		case f.isDates():
			f.as = asDate
		default:
			text = append(text, f.name)
			continue
		}
		t.features = append(t.features, f)
	}
	switch {
	case text != nil && t.columns != nil:
		return fmt.Errorf("Columns asks for text, which a table cannot hold: %s", quotedList(text))
	case t.features == nil:
		return fmt.Errorf("no column holds numbers or dates; the columns are %s", quotedList(t.names))
	case text != nil:
		t.out.note("Left out as text: %s.", list(text))
	}
	return nil
}

func (t *textReader) fillTable() (*Table, error) {
	if err := t.checkValues(int64(t.rows) * int64(len(t.features))); err != nil {
		return nil, err
	}
	columns := make([][]float64, len(t.features))
	for k := range columns {
		columns[k] = make([]float64, 0, t.rows)
	}
	err := t.table.Rows(func(r delimited.Record) (err error) {
		if t.dropMissing && t.gap(r, t.features) != nil {
			t.out.Dropped = append(t.out.Dropped, r.Line)
			return nil
		}
		for k, f := range t.features {
			v := math.NaN()
			if t.gap(r, t.features[k:k+1]) == nil {
				if v, err = f.read(r); err != nil {
					return err
				}
			}
			columns[k] = append(columns[k], v)
		}
		return nil
	})
	if err == nil {
		err = t.out.checkDropped(len(columns[0]))
	}
	if err != nil {
		return nil, err
	}
	table := &Table{Columns: map[string][]float64{}, Origins: map[string]time.Time{}}
	for k, f := range t.features {
		name := f.name
		for n := 2; table.Columns[name] != nil || n > 2 && slices.Contains(t.names, name); n++ {
			name = f.name + "_" + strconv.Itoa(n)
		}
		table.Names, table.Columns[name] = append(table.Names, name), columns[k]
		if f.as == asDate {
			table.Origins[name] = f.calendar.origin
		}
	}
	table.Notes = t.out.Notes
	return table, nil
}
