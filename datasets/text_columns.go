package datasets

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/optlab/optlab/datasets/internal/delimited"
	"github.com/optlab/optlab/datasets/internal/number"
	"github.com/optlab/optlab/datasets/internal/source"
)

// A textReader reads the columns of delimited text, for a Dataset or a Table. It
// first surveys them, then decides how to read each, and then converts those that
// the survey could not read as it went.
type textReader struct {
	*config
	directory
	table    *delimited.Table
	out      *Dataset // a Table uses only its Notes and Dropped
	fields   []field
	rows     int
	target   *field
	features []*field
}

// readDelimited reads the table that it finds in the text. But if the whole text, below
// any title, reads without a fault as a longer one, then that is the table.
func readDelimited(text *source.Text, c *config) (d *Dataset, err error) {
	plain := *text
	table, err := findTable(text, c)
	if err == nil {
		d, err = newTextReader(text, table, c).dataset()
	}
	if c.dropBad || errors.Is(err, ErrLimit) || !isDelimited(&plain, c) {
		return d, err
	}
	if table = delimited.Whole(plain.Body, c.delimited(), table); table != nil {
		noteSeparator(&plain, table)
		if whole, fault := newTextReader(&plain, table, c).dataset(); fault == nil && (err != nil || len(whole.Y) > len(d.Y)) {
			d, err = whole, nil
		}
	}
	return d, err
}

func (t *textReader) dataset() (*Dataset, error) {
	if err := t.readColumns(func() error { return run(t.chooseFields, t.chooseReadings) }); err != nil {
		return nil, err
	}
	return t.out, run(t.selectRows, t.fill)
}

// run takes the steps in turn, until one fails.
func run(steps ...func() error) error {
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

func newTextReader(text *source.Text, table *delimited.Table, c *config) *textReader {
	t := &textReader{config: c, table: table, out: &Dataset{Notes: append(text.Notes, table.Notes...)}}
	t.garbled, t.names = text.Garbled, make([]string, table.Width)
	for j := range t.names {
		t.names[j] = "x" + strconv.Itoa(j+1)
		if !t.unnamed(j) {
			t.names[j] = strings.Clone(strings.Join(strings.Fields(norm.NFC.String(table.Header[j])), " "))
		}
	}
	return t
}

// readColumns gives values to the fields that choose picks, but for categories.
func (t *textReader) readColumns(choose func() error) error {
	notes := t.out.Notes
	if err := run(t.survey, choose, t.checkPeriods); err != nil {
		return err
	}
	bad, err := t.badLines()
	if err != nil {
		return err
	}
	if bad != nil {
		t.table.Omit, t.out.Notes = map[int]bool{}, notes
		for _, line := range bad {
			t.table.Omit[line] = true
		}
		t.out.note("Dropped as bad: %s.", lineList(bad))
		if err := run(t.survey, choose); err != nil {
			return err
		}
	}
	return run(t.checkSigns, t.chooseMarks, t.chooseOrders, t.convert)
}

func (t *textReader) unnamed(j int) bool { return t.table.Header == nil || t.table.Header[j] == "" }

// chooseFields picks the target and the features.
func (t *textReader) chooseFields() error {
	chosen, err := t.choose(t.config)
	if err != nil {
		return err
	}
	if err := t.chooseTarget(); err != nil {
		return err
	}
	t.features = slices.DeleteFunc(t.withoutExtras(chosen, t.isRowLabels), func(f *field) bool { return f == t.target })
	if len(t.features) == 0 {
		return fmt.Errorf("no feature is left beside the target, %s", source.Quote(t.target.name))
	}
	return nil
}

// withoutExtras returns the chosen fields less, with a note, those that are no part
// of the data, unless Columns asks for them.
func (t *textReader) withoutExtras(chosen []int, isRowLabels func(*field) bool) (fields []*field) {
	var spacers, aside []string
	for _, j := range chosen {
		switch f := &t.fields[j]; {
		case t.columns != nil || f == t.target:
			fields = append(fields, f)
		case j < t.table.Aside:
			aside = append(aside, f.name)
		case t.isSpacer(f):
			spacers = append(spacers, f.name)
		case j == 0 && t.table.Header != nil && t.unnamed(0) && isRowLabels(f):
			t.out.note("The first column has no name, and is left out as row labels; Columns can ask for it as %q.", f.name)
		default:
			fields = append(fields, f)
		}
	}
	if aside != nil {
		t.out.note("Left out as settings beside the rows: %s.", list(aside))
	}
	if spacers != nil {
		t.out.note("Left out for having no name and no values: %s.", list(spacers))
	}
	return fields
}

func (t *textReader) isSpacer(f *field) bool { return t.unnamed(f.index) && f.empty == t.rows }

// isRowLabels recognises the index that pandas and R write before the columns.
func (t *textReader) isRowLabels(f *field) bool {
	return len(t.fields) > 2 && f.numbers() == f.kinds[number.Whole] && !f.isDates()
}

func (t *textReader) chooseTarget() error {
	excluded, err := t.findAll("Exclude", t.exclude)
	if err != nil {
		return err
	}
	j := len(t.fields) - 1
	switch {
	case t.config.target != nil:
		if j, err = t.find("Target", *t.config.target); err != nil {
			return err
		}
	case t.targetColumn != nil && *t.targetColumn > j:
		return fmt.Errorf("TargetColumn(%d) is past the last column, which is %d counting from 0", *t.targetColumn, j)
	case t.targetColumn != nil:
		j = *t.targetColumn
	default:
		for j > 0 && (slices.Contains(excluded, j) || t.isSpacer(&t.fields[j])) {
			j--
		}
		t.out.note("The target is the last column, %s; Target chooses another.", t.names[j])
	}
	if slices.Contains(excluded, j) {
		return fmt.Errorf("column %s is both the target and excluded", source.Quote(t.names[j]))
	}
	t.target, t.out.Target = &t.fields[j], t.names[j]
	return nil
}

// used returns the features and then the target, if there is one.
func (t *textReader) used() []*field {
	if t.target == nil {
		return t.features
	}
	return append(slices.Clip(t.features), t.target)
}

// eachRow calls visit with each row and its index, until it returns false.
func (t *textReader) eachRow(visit func(i int, r delimited.Record) bool) {
	i := -1
	_ = t.table.Rows(func(r delimited.Record) error { // the survey has met any other error
		if i++; !visit(i, r) {
			return errStop
		}
		return nil
	})
}

var errStop = errors.New("stop")

// cite finds the first cell of f that matches, and describes it for a message.
func (t *textReader) cite(f *field, matches func(cell string) bool) (description string) {
	t.eachRow(func(_ int, r delimited.Record) bool {
		if cell := f.cell(r); !t.isMissing(cell) && matches(cell) {
			description = f.at(r.Line) + ": " + source.Quote(r.Cells[f.index])
		}
		return description == ""
	})
	return description
}

func (f *field) at(line int) string {
	return fmt.Sprintf("line %d, column %s", line, source.Quote(f.name))
}
