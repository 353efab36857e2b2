package datasets

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"time"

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
	}
	c.dates, c.loose = true, true
	if is, _ := c.isLIBSVM(text.Body); is && c.separator == 0 {
		return nil, errors.New("this is a LIBSVM file, not a table of columns; use Load or Read")
	}
	table, err := findTable(text, c)
	if err != nil {
		return nil, err
	}
	t := newTextReader(text, table, c)
	t.numberRepeats()
	if err := t.readColumns(t.chooseColumns); err != nil {
		return nil, err
	}
	if c.dropMissing {
		t.dropGaps()
	}
	if err := t.out.checkDropped(t.rows); err != nil {
		return nil, err
	}
	return t.makeTable(), nil
}

// chooseColumns picks the columns of a Table, and notes the others.
func (t *textReader) chooseColumns() error {
	chosen, err := t.choose(t.config)
	if err != nil {
		return err
	}
	var text, empty []string
	t.features = nil
	for _, f := range t.withoutExtras(chosen, t.numbersTheRows) {
		if f.isDates() {
			f.as = asDate
		} else if f.booleans > 0 && f.isBoolean() {
			f.as = asBoolean
			t.out.note("In %s, true is 1 and false is 0.", f.name)
		}
		switch {
		case f.numbers()+f.words() == 0 && t.columns == nil:
			empty = append(empty, f.name)
		case t.isText(f):
			text = append(text, f.name)
		default:
			t.features = append(t.features, f)
		}
	}
	switch {
	case text != nil && t.columns != nil:
		return fmt.Errorf("Columns asks for text, which a table cannot hold: %s", quotedList(text))
	case t.features == nil:
		return fmt.Errorf("no column holds numbers or dates; the columns are %s", quotedList(t.names))
	}
	if text != nil {
		t.out.note("Left out as text: %s.", list(text))
	}
	if empty != nil {
		t.out.note("Left out for having no values: %s.", list(empty))
	}
	return nil
}

// numbersTheRows reports whether f is the index of pandas or R, rather than years
// or doses under no name.
func (t *textReader) numbersTheRows(f *field) bool {
	if t.table.RowNames {
		return true
	}
	for i, v := range f.values {
		if v != f.values[0]+float64(i) {
			return false
		}
	}
	return len(f.values) > 0 && (f.values[0] == 0 || f.values[0] == 1) && len(t.fields) > 2
}

var labelName = regexp.MustCompile(`(?i)(^|[^\pL])(id|name|label|sample|code|well|notes?|comments?|remarks?)$`)

// isText reports whether f's words make it a column of text. A few words among
// numbers or dates are faults instead, unless its name or the lack of one says otherwise.
func (t *textReader) isText(f *field) bool {
	strays := f.strays()
	values := f.numbers() + f.words() - strays
	switch {
	case t.isNominal(f) && f.as != asBoolean || strays > values:
		return true
	case strays == 0 || t.columns != nil:
		return false
	case labelName.MatchString(f.name) || t.unnamed(f.index) && 2*f.empty > t.rows:
		return true
	}
	// Ticket numbers and postcodes have many words, and all different.
	const many = 10 // one cell in so many
	return many*strays > values && len(f.someWords) > listed
}

func (t *textReader) makeTable() *Table {
	table := &Table{Columns: map[string][]float64{}, Origins: map[string]time.Time{}}
	for _, f := range t.features {
		table.Names, table.Columns[f.name] = append(table.Names, f.name), slices.Clip(f.values)
		if f.as == asDate {
			table.Origins[f.name] = f.calendar.origin
		}
	}
	table.Notes = t.out.Notes
	return table
}

// numberRepeats gives each column a name of its own.
func (t *textReader) numberRepeats() {
	taken, uses := map[string]bool{}, map[string]int{}
	for _, name := range t.names {
		taken[name] = true
	}
	var renamed []string
	for j, name := range t.names {
		if uses[name]++; uses[name] == 1 {
			continue
		}
		for taken[name+"_"+strconv.Itoa(uses[name])] {
			uses[name]++
		}
		t.names[j] = name + "_" + strconv.Itoa(uses[name])
		taken[t.names[j]], renamed = true, append(renamed, t.names[j])
	}
	if renamed != nil {
		t.out.note("Repeated names are numbered: %s.", list(renamed))
	}
}
