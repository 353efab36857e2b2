package datasets

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/optlab/optlab/datasets/internal/dates"
	"github.com/optlab/optlab/datasets/internal/delimited"
	"github.com/optlab/optlab/datasets/internal/number"
	"github.com/optlab/optlab/datasets/internal/source"
)

// A textReader makes a Dataset of delimited text. It first surveys the columns,
// then decides how to read each, and only then makes room for the numbers.
type textReader struct {
	*config
	directory
	table    *delimited.Table
	out      *Dataset
	fields   []field
	rows     int
	target   *field
	features []*field
}

// A field is one column of the file: what it holds, and how it is read.
type field struct {
	index int
	name  string

	kinds                       [number.Kinds]int
	empty, absent, placeholders int // absent includes empty
	booleans, quantities        int // quantities: text like "12 kg" or a date
	stamps                      int
	unit                        rune
	mixedUnits                  bool
	roundThousands              bool // it has a cell like 1.200 or 1,200

	as       reading
	mark     byte
	values   *categories
	calendar *calendar
}

type reading uint8

const (
	asNumber reading = iota
	asBoolean
	asCategory
	asDate
)

func (f *field) numbers() (n int) {
	for _, cells := range f.kinds[number.Whole:] {
		n += cells
	}
	return n
}

// words counts the cells that are neither numbers nor stand-ins for them.
func (f *field) words() int { return f.kinds[number.Text] - f.placeholders }

func readDelimited(text *source.Text, c *config) (*Dataset, error) {
	t, err := newTextReader(text, c)
	if err != nil {
		return nil, err
	}
	return t.out, run(t.survey, t.chooseFields, t.chooseReadings, t.chooseMarks, t.chooseCalendars, t.selectRows, t.fill)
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

func newTextReader(text *source.Text, c *config) (*textReader, error) {
	if c.indexBase != nil || c.featureCount != 0 {
		return nil, errors.New("IndexBase and FeatureCount are for LIBSVM files, and this is delimited text")
	}
	asked := map[string]bool{}
	for _, name := range slices.Concat(c.columns, c.exclude, c.oneHot) {
		asked[fold(name)] = true
	}
	if c.target != nil {
		asked[fold(*c.target)] = true
	}
	delete(asked, "")
	table, err := delimited.Find(text.Body, delimited.Config{
		MaxColumns: c.maxColumns,
		Separator:  c.separator,
		Header:     c.header,
		Names:      func(cell string) bool { return len(asked) > 0 && asked[fold(cell)] },
	})
	if err != nil {
		return nil, err
	}
	t := &textReader{config: c, table: table, out: &Dataset{Notes: append(text.Notes, table.Notes...)}}
	t.garbled = text.Garbled
	t.nameFields()
	return t, nil
}

func (t *textReader) nameFields() {
	t.fields, t.names = make([]field, t.table.Width), make([]string, t.table.Width)
	for j := range t.fields {
		t.names[j] = "x" + strconv.Itoa(j+1)
		if !t.unnamed(j) {
			t.names[j] = strings.Clone(strings.Join(strings.Fields(norm.NFC.String(t.table.Header[j])), " "))
		}
		t.fields[j] = field{index: j, name: t.names[j]}
	}
}

func (t *textReader) unnamed(j int) bool { return t.table.Header == nil || t.table.Header[j] == "" }

// survey counts the rows, and the kinds of cell in each column.
func (t *textReader) survey() error {
	var last delimited.Record
	totals := 0
	err := t.table.Rows(func(r delimited.Record) error {
		t.rows++
		for j, cell := range r.Cells {
			t.tally(&t.fields[j], cell)
		}
		if last = (delimited.Record{}); isTotals(r.Cells) {
			last = r
			totals++
		}
		return nil
	})
	if err != nil {
		return err
	}
	if last.Line > 0 && totals == 1 && t.rows > 1 {
		return fmt.Errorf("%w: the last line, %s, looks like a row of totals; IgnoreLines(%d) leaves it out, and another label keeps it",
			ErrAmbiguous, source.Quote(last.Text), last.Line)
	}
	if n := t.table.Comments; n > 0 {
		t.out.note("Skipped among the rows: %s.", count(n, "comment line"))
	}
	return nil
}

func isTotals(cells []string) bool {
	first := cells[slices.IndexFunc(cells, func(cell string) bool { return cell != "" })]
	if first[0] <= '9' {
		return false
	}
	switch strings.ToLower(strings.TrimSuffix(first, ":")) {
	case "total", "totals", "grand total", "sum", "average", "mean", "summe", "gesamt", "totale", "totaal", "итого", "合计", "合計":
		return true
	}
	return false
}

func (t *textReader) tally(f *field, cell string) {
	if t.isMissing(cell) {
		if f.absent++; cell == "" {
			f.empty++
		}
		return
	}
	kind, unit := number.Classify(cell)
	switch {
	case kind == number.Text && t.isPlaceholder(cell):
		f.placeholders++
	case kind == number.Text && (isTrue(cell) || strings.EqualFold(cell, "false")):
		f.booleans++
	case kind == number.Text && t.dates && dates.Is(cell):
		f.stamps++
	case kind == number.Text && isQuantity(cell):
		f.quantities++
	case kind != number.Text && unit != f.unit:
		f.mixedUnits, f.unit = f.mixedUnits || f.numbers() > 0, unit
	}
	if kind >= number.EitherPoint && strings.HasSuffix(cell, "0") {
		f.roundThousands = true
	}
	f.kinds[kind]++
}

func isQuantity(cell string) bool { return number.Resembles(cell) || number.Infinite(cell) }

func isTrue(cell string) bool { return strings.EqualFold(cell, "true") }

// chooseFields picks the target and the features.
func (t *textReader) chooseFields() error {
	chosen, err := t.choose(t.config)
	if err != nil {
		return err
	}
	if err := t.chooseTarget(); err != nil {
		return err
	}
	for _, j := range chosen {
		switch f := &t.fields[j]; {
		case f == t.target:
		case t.columns == nil && t.isSpacer(f):
			t.out.note("Column %s has no name and no values, and is left out.", f.name)
		case t.columns == nil && t.isRowLabels(f):
			t.out.note("The first column has no name, and is left out as row labels; Columns can ask for it as %q.", f.name)
		default:
			t.features = append(t.features, f)
		}
	}
	if len(t.features) == 0 {
		return fmt.Errorf("no feature is left beside the target, %s", source.Quote(t.target.name))
	}
	return nil
}

func (t *textReader) isSpacer(f *field) bool { return t.unnamed(f.index) && f.empty == t.rows }

// isRowLabels recognises the index that pandas and R write before the columns.
func (t *textReader) isRowLabels(f *field) bool {
	return f.index == 0 && t.table.Header != nil && t.unnamed(0) && len(t.fields) > 2 && f.numbers() == f.kinds[number.Whole]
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

// used returns the features and then the target.
func (t *textReader) used() []*field {
	if t.target == nil {
		return t.features
	}
	return append(slices.Clip(t.features), t.target)
}

// cite finds the first cell of f that matches, and describes it for a message.
func (t *textReader) cite(f *field, matches func(cell string) bool) (description string, line int) {
	_ = t.table.Rows(func(r delimited.Record) error { // the survey has met any other error
		if cell := r.Cells[f.index]; !t.isMissing(cell) && matches(cell) {
			description, line = f.at(r.Line)+": "+source.Quote(cell), r.Line
			return errFound
		}
		return nil
	})
	return description, line
}

var errFound = errors.New("found")

func (f *field) at(line int) string {
	return fmt.Sprintf("line %d, column %s", line, source.Quote(f.name))
}
