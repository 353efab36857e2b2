package datasets

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/optlab/optlab/datasets/internal/dates"
	"github.com/optlab/optlab/datasets/internal/delimited"
	"github.com/optlab/optlab/datasets/internal/number"
)

// A field is one column of the file: what it holds, and how it is read.
type field struct {
	// values has one for each row, NaN where it is missing. The survey fills it for
	// a column that starts with numbers, and convert for the others.
	values []float64
	kinds  [number.Kinds]int

	index   int
	name    string
	suffix  string         // the unit after each number, as in 5 kg
	flags   *regexp.Regexp // what may follow a value to qualify it
	compact bool           // it has dates written as 20240105

	empty, absent, placeholders int // absent includes empty
	booleans, quantities        int // quantities: text like "12 kg" or a date
	unit                        rune
	mixedUnits                  bool
	roundThousands              bool     // it has a cell like 1.200 or 1,200
	someWords                   []string // the first few different ones, in a column that has values too
	labelsSeen                  []string // the first few different plain words, which need no second look
	flagged                     bool
	ornate                      bool // it has a number that number.Plain does not read
	calendar                    *calendar

	as     reading
	mark   byte
	labels *categories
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

// cell returns f's cell in r, in the form in which it is read.
func (f *field) cell(r delimited.Record) string {
	cell := r.Cells[f.index]
	switch {
	case f.suffix != "":
		if bare, ok := strings.CutSuffix(cell, f.suffix); ok {
			return strings.TrimSpace(bare)
		} else if number.Is(cell) {
			return cell + " without a unit"
		}
	case f.compact && len(cell) == len("20240105"):
		return cell[:4] + "-" + cell[4:6] + "-" + cell[6:]
	case f.flags != nil && cell != "" && (cell[0] <= ':' && (cell[len(cell)-1] > '9' || cell[len(cell)-1] < '0')):
		if m := f.flags.FindStringSubmatch(cell); m != nil {
			f.flagged = true
			return m[1]
		}
	}
	return cell
}

// survey counts the rows, and the kinds of cell in each column.
func (t *textReader) survey() error {
	t.makeFields()
	t.rows = 0
	var summary summaryRows
	// Unless a plain number can mean something else, it need only be counted.
	quick := t.missing == nil && !slices.ContainsFunc(t.fields, func(f field) bool { return f.suffix != "" || f.compact })
	err := t.table.RowsWithNumbers(func(r *delimited.Record, numbers []delimited.Number) error {
		t.rows++
		fields := t.fields[:len(numbers)]
		for j, n := range numbers {
			f, v := &fields[j], n.Value
			if n.Kind == number.Text || !quick || f.unit != 0 {
				v = t.tally(f, f.cell(*r))
			} else {
				f.count(n.Kind, r.Cells[j])
			}
			if f.values != nil {
				f.values = append(f.values, v)
			}
		}
		if first := r.Cells[0]; first == "" || first[0] > '9' || first[0] == '%' || t.table.Aside > 0 || summary.last != nil {
			summary.add(*r, t.table.Aside)
		}
		return nil
	})
	seen := t.table.Seen
	switch {
	case err != nil:
		return err
	case t.rows == 0:
		return t.adviseOn(seen.Fault, seen.Bad, "")
	}
	if seen.Comments > 0 {
		t.out.note("Skipped among the rows: %s.", count(seen.Comments, "comment line"))
	}
	if seen.Remarks > 0 {
		t.out.note("Skipped at the ends of rows: %s.", count(seen.Remarks, "comment"))
	}
	if seen.Short != nil {
		t.out.note("Where a row is short, its last cells are missing: %s.", lineList(seen.Short))
	}
	return t.checkSummary(summary)
}

// makeFields starts the fields afresh. Those that are likely to be read as numbers
// get room for their values, if that cannot pass the limit.
func (t *textReader) makeFields() {
	t.fields = make([]field, t.table.Width)
	for j := range t.fields {
		t.fields[j] = field{index: j, name: t.names[j]}
	}
	if t.loose {
		flags := footnoteMarks
		if strings.Contains(t.names[0], `\`) { // as in geo\TIME_PERIOD
			flags = eurostatFlags
		}
		for j := range t.fields {
			t.fields[j].flags = flags
		}
	}
	if t.dates {
		t.findSpellings()
	}
	chosen, _ := t.choose(t.config) // its error is reported when the fields are chosen
	if rows := t.table.MostRows(); int64(rows)*int64(len(chosen)) <= t.maxValues {
		for _, j := range chosen {
			if t.table.Numeric[j] || t.dates && t.table.Dated[j] {
				t.fields[j].values = make([]float64, 0, rows)
			}
		}
	}
}

var (
	quantity      = regexp.MustCompile(`^[-+−]?[\d.,]*\d(?:[eE][-+]?\d+)? ?([\pL°][\pL°/²³%. ]{0,11})$`)
	footnoteMarks = regexp.MustCompile(`^(-?[\d.,]*\d)[*#†]+$`)
	eurostatFlags = regexp.MustCompile(`^(:|-?[\d.]*\d) [a-z]{1,4}$`)
	dateName      = regexp.MustCompile(`(?i)date|datum|fecha|day|time|yyyymmdd`)
)

// findSpellings marks the fields whose first cells all have the same unit after
// them, or are dates without separators under a name that says so.
func (t *textReader) findSpellings() {
	const enough = 20
	seen := make([]int, len(t.fields))
	t.eachRow(func(i int, r delimited.Record) bool {
		for j, cell := range r.Cells {
			f := &t.fields[j]
			if t.isMissing(cell) || t.isPlaceholder(cell) || seen[j] > 0 && f.suffix == "" && !f.compact {
				continue
			}
			suffix := ""
			if m := quantity.FindStringSubmatch(cell); m != nil && t.loose && f.flags != eurostatFlags && !dates.Is(cell) {
				suffix = m[1]
			}
			if seen[j]++; seen[j] == 1 {
				f.suffix, f.compact = suffix, dateName.MatchString(f.name)
			}
			if suffix != f.suffix {
				f.suffix = ""
			}
			f.compact = f.compact && len(cell) == len("20240105") && "1800" < cell && cell < "2200" && dates.Is(f.cell(r))
		}
		return i < enough
	})
	for j := range t.fields {
		if seen[j] < 2 {
			t.fields[j].suffix = ""
		}
	}
}

func (f *field) count(kind number.Kind, cell string) {
	f.kinds[kind]++
	if kind >= number.EitherPoint && cell[len(cell)-1] == '0' {
		f.roundThousands = true
	}
}

// tally counts any cell. It returns its value if it is a plain number or a date
// with one reading, and else NaN.
func (t *textReader) tally(f *field, cell string) float64 {
	if f.calendar != nil && t.missing == nil {
		if v, ok := f.tallyDate(cell); ok {
			f.kinds[number.Text]++
			return v
		}
	}
	if slices.Contains(f.labelsSeen, cell) {
		f.countWord(cell)
		return math.NaN()
	}
	v, kind, plain := number.Plain(cell)
	if (!plain || t.missing != nil) && t.isMissing(cell) {
		if f.absent++; cell == "" {
			f.empty++
		}
		return math.NaN()
	}
	unit := rune(0)
	if !plain {
		v = math.NaN()
		if kind, unit = number.Classify(cell); t.loose && number.Infinite(cell) {
			kind = number.Whole
		}
		f.ornate = f.ornate || kind != number.Text
	}
	isDate := false
	if kind == number.Text && t.dates {
		v, isDate = f.tallyDate(cell)
	}
	switch {
	case isDate:
	case kind == number.Text && t.isPlaceholder(cell):
		f.placeholders++
	case kind == number.Text && (isTrue(cell) || strings.EqualFold(cell, "false")):
		f.booleans++
	case kind == number.Text && isQuantity(cell):
		f.quantities++
	case kind == number.Text && len(f.labelsSeen) < listed:
		f.labelsSeen = append(f.labelsSeen, cell)
	case kind != number.Text && unit != f.unit:
		f.mixedUnits, f.unit = f.mixedUnits || f.numbers() > 0, unit
	}
	if kind == number.Text && !isDate {
		f.countWord(cell)
	} else {
		f.count(kind, cell)
	}
	return v
}

func (f *field) countWord(cell string) {
	if (f.values != nil || f.calendar != nil || f.kinds[number.Whole]+f.kinds[number.Point] > 0) &&
		len(f.someWords) <= listed && !slices.Contains(f.someWords, cell) {
		f.someWords = append(f.someWords, cell)
	}
	f.kinds[number.Text]++
}

func isQuantity(cell string) bool { return number.Resembles(cell) || number.Infinite(cell) }

func isTrue(cell string) bool { return strings.EqualFold(cell, "true") }
