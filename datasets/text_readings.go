package datasets

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/optlab/optlab/datasets/internal/dates"
	"github.com/optlab/optlab/datasets/internal/number"
	"github.com/optlab/optlab/datasets/internal/source"
)

// chooseReadings decides whether each column is numbers, booleans or categories.
// One bad cell never turns a numeric column into categories.
func (t *textReader) chooseReadings() error {
	asked, err := t.findAll("OneHot", t.oneHot)
	if err != nil {
		return err
	}
	if slices.Contains(asked, t.target.index) {
		return fmt.Errorf("OneHot(%q) names the target; choose another with Target, or read it as classes with TextLabels()", t.target.name)
	}
	for _, j := range asked {
		t.fields[j].as = asCategory
	}
	if t.textLabels {
		t.target.as = asCategory
	}
	var text []*field
	for _, f := range t.used() {
		switch {
		case f.absent == t.rows:
			return fmt.Errorf("%w: column %s has no values at all; leave it out with Exclude(%s)", ErrMissing, source.Quote(f.name), source.Quote(f.name))
		case f.as == asCategory:
		case f.isDates():
			f.as = asDate
		case f.numbers() > 0 && !t.isNominal(f):
		case f != t.target && f.isBoolean():
			f.as = asBoolean
			t.out.note("In %s, true is 1 and false is 0.", f.name)
		case f == t.target || t.oneHotAll:
			if err := t.checkCategories(f); err != nil {
				return err
			}
			f.as = asCategory
		default:
			text = append(text, f)
		}
	}
	return t.refuseText(text)
}

func (f *field) isBoolean() bool { return f.numbers() == 0 && f.booleans == f.kinds[number.Text] }

// isNominal reports whether the file declares f to hold labels.
func (t *textReader) isNominal(f *field) bool { return t.nominal != nil && t.nominal[f.index] }

// checkSigns makes sure that a column's numbers all have the same currency or per
// cent sign, or none.
func (t *textReader) checkSigns() error {
	var flagged []string
	for _, f := range t.used() {
		if f.flagged {
			flagged = append(flagged, f.name)
		}
		switch {
		case f.as != asNumber:
		case f.mixedUnits:
			cell := t.cite(f, func(cell string) bool { _, unit := number.Classify(cell); return unit != 0 })
			return fmt.Errorf("%w: %s has a sign that other numbers in the column lack; write them alike, or pass Exclude(%s)", ErrAmbiguous, cell, source.Quote(f.name))
		case f.unit == '%':
			t.out.note("In %s, percentages are divided by 100.", f.name)
		case f.unit != 0:
			t.out.note("In %s, the sign %c is dropped.", f.name, f.unit)
		case f.suffix != "":
			t.out.note("In %s, the unit %s is dropped.", f.name, f.suffix)
		}
	}
	if flagged != nil {
		t.out.note("The flags after some values are dropped in %s.", list(flagged))
	}
	return nil
}

// checkCategories refuses to take dates, or numbers with units, for categories.
func (t *textReader) checkCategories(f *field) error {
	if f.quantities == 0 || f.quantities < f.words() || t.isNominal(f) {
		return nil
	}
	if cell := t.cite(f, dates.Is); cell != "" {
		return fmt.Errorf("%w: %s is one of a column of dates or times; pass Dates() to count days from the earliest, %s if they are categories, or Exclude(%s)",
			ErrAmbiguous, cell, t.categoryOption(f), source.Quote(f.name))
	}
	cell := t.cite(f, isQuantity)
	return fmt.Errorf("%w: %s is not a number, but the whole column looks like quantities; write plain numbers, "+
		"pass %s if they are categories, or Exclude(%s)", ErrAmbiguous, cell, t.categoryOption(f), source.Quote(f.name))
}

func (t *textReader) categoryOption(f *field) string {
	if f == t.target {
		return "TextLabels()"
	}
	return "OneHot(" + source.Quote(f.name) + ")"
}

// refuseText reports all the text features at once, so that one edit mends them.
func (t *textReader) refuseText(fields []*field) error {
	if len(fields) == 0 {
		return nil
	}
	var names []string
	for _, f := range fields {
		names = append(names, f.name)
	}
	cell := t.cite(fields[0], func(string) bool { return true })
	isText := func(f *field) bool { return f.quantities < f.words() || t.cite(f, dates.Is) == "" }
	if !slices.ContainsFunc(fields, isText) {
		return fmt.Errorf("%s is a date or time, not a number; pass Dates() to count days from the earliest, or Exclude(%s)", cell, arguments(names))
	}
	target := "Target(" + source.Quote(names[0]) + ")"
	if t.table.Header == nil {
		target = "TargetColumn(" + strconv.Itoa(fields[0].index) + ")"
	}
	return fmt.Errorf("%s is text, not a number; encode text features with OneHot(), leave them out with Exclude(%s), or predict one with %s",
		cell, arguments(names), target)
}

// chooseMarks gives each numeric column its decimal mark. A column's own cells
// decide, and failing that the other columns'.
func (t *textReader) chooseMarks() error {
	points, commas := false, false
	for j := range t.fields {
		if f := &t.fields[j]; f.words() == 0 {
			points, commas = points || f.kinds[number.Point] > 0, commas || f.kinds[number.Comma] > 0
		}
	}
	var withComma, withThousands []string
	for _, f := range t.used() {
		if f.as != asNumber {
			continue
		}
		var err error
		if f.mark, err = t.chooseMark(f, points, commas); err != nil {
			return err
		}
		if f.mark == ',' && f.numbers() > f.kinds[number.Whole] {
			withComma = append(withComma, f.name)
		}
		if f.mark == ',' && f.kinds[number.EitherPoint] > 0 || f.mark == '.' && f.kinds[number.EitherComma] > 0 {
			withThousands = append(withThousands, f.name)
		}
	}
	if withComma != nil {
		t.out.note("The decimal mark is a comma in %s.", list(withComma))
	}
	if withThousands != nil {
		t.out.note("A mark before three digits separates thousands in %s; Decimal changes that.", list(withThousands))
	}
	return nil
}

func (t *textReader) chooseMark(f *field, points, commas bool) (byte, error) {
	ofKind := func(kinds ...number.Kind) string {
		return t.cite(f, func(cell string) bool { kind, _ := number.Classify(cell); return slices.Contains(kinds, kind) })
	}
	has := func(kind number.Kind) bool { return f.kinds[kind] > 0 }
	// No program that writes 950 without decimals writes 1.2 as 1.200.
	likeThousands := f.roundThousands && has(number.Whole)
	separator := t.table.Separator
	switch {
	case t.decimal != 0:
		return t.decimal, nil
	case has(number.Point) && has(number.Comma):
		return 0, fmt.Errorf("%w: the column mixes decimal marks (%s, but %s); write them alike", ErrAmbiguous, ofKind(number.Point), ofKind(number.Comma))
	case has(number.Comma):
		return ',', nil
	case has(number.Point) || !has(number.EitherPoint) && !has(number.EitherComma) || points && !commas:
		return '.', nil
	case commas && !points:
		return ',', nil
	case commas:
		// The other columns disagree.
	case !has(number.EitherComma) && (separator == ',' || separator != ';' && !likeThousands):
		return '.', nil
	case !has(number.EitherPoint) && separator == ',' && likeThousands:
		return '.', nil
	}
	return 0, fmt.Errorf("%w: %s could have a decimal mark or a thousands separator; pass Decimal('.') or Decimal(',')",
		ErrAmbiguous, ofKind(number.EitherPoint, number.EitherComma))
}

// notANumber explains why number.Parse refused a cell.
func notANumber(place, cell string, mark byte) error {
	other := '.' + ',' - mark
	if _, ok := number.Parse(cell, other); ok && strings.ContainsAny(cell, ".,") {
		return fmt.Errorf("%s: %s is not a number if the decimal mark is %q; see Decimal(%q)", place, source.Quote(cell), mark, other)
	}
	return fmt.Errorf("%s: %s is not a finite number", place, source.Quote(cell))
}
