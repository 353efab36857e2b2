package datasets

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/optlab/optlab/datasets/internal/dates"
	"github.com/optlab/optlab/datasets/internal/delimited"
	"github.com/optlab/optlab/datasets/internal/number"
	"github.com/optlab/optlab/datasets/internal/source"
)

// summaryRows follows the rows labelled Total, Mean and so on.
type summaryRows struct {
	last    []delimited.Record // those that end the rows so far, without their cells
	labels  []string           // theirs
	weight  int
	earlier map[string]bool // the labels of the ones before
}

func (s *summaryRows) add(r delimited.Record, aside int) {
	label := ""
	if k := slices.IndexFunc(r.Cells[aside:], func(cell string) bool { return cell != "" }); k >= 0 {
		label = r.Cells[aside+k]
	}
	weight := delimited.Summarises(label)
	if len(s.last) > 0 && (weight == 0 || slices.Contains(s.labels, label)) {
		earlier := s.earlier
		if earlier == nil {
			earlier = map[string]bool{}
		}
		for _, label := range s.labels {
			earlier[label] = true
		}
		*s = summaryRows{earlier: earlier}
	}
	if weight > 0 && !s.earlier[label] { // a label that comes again is a category
		r.Cells = nil
		s.last, s.labels, s.weight = append(s.last, r), append(s.labels, label), s.weight+weight
	}
}

// checkSummary asks about last rows that seem to sum up the others, unless Lines
// has said where the table ends.
func (t *textReader) checkSummary(s summaryRows) error {
	const sure = 2
	if s.weight < sure || len(s.last) == t.rows || s.last[len(s.last)-1].Line == t.LastLine {
		return nil
	}
	var lines []int
	for _, r := range s.last {
		lines = append(lines, r.Line)
	}
	keep := ""
	if f := &t.fields[0]; f.numbers() < len(lines) && f.stamps() == 0 {
		keep = fmt.Sprintf(", and Lines(%d, %d) keeps every row", t.table.FirstLine, lines[len(lines)-1])
	}
	return fmt.Errorf("%w: the table ends with what look like totals or statistics (%s); IgnoreLines(%s) leaves out %s%s",
		ErrAmbiguous, quotedList(s.labels), joinInts(lines), count(len(lines), "line"), keep)
}

// strays counts the cells of a column of numbers or dates that are something else.
func (f *field) strays() int {
	switch f.as {
	case asNumber:
		return f.words()
	case asDate:
		return f.words() + f.numbers() - f.stamps()
	default:
		return 0
	}
}

func (t *textReader) isStray(f *field, cell string) bool {
	if t.isMissing(cell) || t.isPlaceholder(cell) {
		return false
	}
	if f.as == asDate {
		s, ok := dates.Parse(cell)
		return !ok || s.HasDate == f.calendar.isClock()
	}
	return !number.Is(cell) && (!t.loose || !number.Infinite(cell))
}

// badLines finds the lines among the rows that have the wrong width, or a word
// where a value belongs. It returns them under DropBadLines, and otherwise an
// error with one remedy for them all.
func (t *textReader) badLines() ([]int, error) {
	seen := t.table.Seen
	mixed := slices.DeleteFunc(slices.Clone(t.used()), func(f *field) bool { return f.strays() == 0 })
	if len(mixed) == 0 && seen.Bad == nil {
		return nil, nil
	}
	bad, fault := seen.Bad, seen.Fault
	t.eachRow(func(_ int, r delimited.Record) bool {
		k := slices.IndexFunc(mixed, func(f *field) bool { return t.isStray(f, f.cell(r)) })
		if k < 0 {
			return true
		}
		if f := mixed[k]; len(bad) == len(seen.Bad) && (fault == nil || r.Line < bad[0]) {
			what, has := "a finite number", count(f.numbers(), "number")
			if f.as == asDate {
				what, has = "a date or time", count(f.stamps(), "such cell")
			}
			fault = fmt.Errorf("%s: %s is not %s, though the column has %s", f.at(r.Line), source.Quote(r.Cells[f.index]), what, has)
		}
		bad = append(bad, r.Line)
		return true
	})
	slices.Sort(bad)
	switch {
	case t.dropBad && len(bad)-len(seen.Bad) < t.rows:
		return bad, nil
	case seen.Bad != nil:
		return nil, t.adviseOn(fault, bad, "")
	}
	return nil, t.adviseOn(fault, bad, t.otherReadings(mixed))
}

// adviseOn adds to the fault of the first bad line the option that leaves out all.
func (t *textReader) adviseOn(fault error, bad []int, otherwise string) error {
	if fault == nil {
		return fmt.Errorf("there are no data rows below line %d", t.table.FirstLine)
	}
	remedy := fmt.Sprintf("IgnoreLines(%d) to leave the line out", bad[0])
	if len(bad) > listed {
		remedy = fmt.Sprintf("DropBadLines() to leave out all %d such lines, the last of them line %d", len(bad), bad[len(bad)-1])
	} else if len(bad) > 1 {
		remedy = fmt.Sprintf("IgnoreLines(%s) to leave out all such lines", joinInts(bad))
	}
	return fmt.Errorf("%w; correct it, or pass %s%s", fault, remedy, otherwise)
}

// otherReadings offers the options under which the stray cells of the fields are no faults.
func (t *textReader) otherReadings(mixed []*field) (advice string) {
	// MissingValues replaces the usual markers, so it has to name those in use.
	markers := maps.Collect(maps.All(t.missing))
	used := t.used()
	t.eachRow(func(_ int, r delimited.Record) bool {
		for _, f := range used {
			cell := f.cell(r)
			if cell != "" && (t.isMissing(cell) || f.as != asCategory && t.isPlaceholder(cell) || f.strays() > 0 && t.isStray(f, cell)) {
				markers[cell] = true
			}
		}
		return len(markers) <= listed
	})
	if len(markers) <= listed {
		drop := ""
		if !t.loose && !t.dropMissing {
			drop = " with DropMissing()"
		}
		advice = fmt.Sprintf(", MissingValues(%s)%s if that marks a gap", arguments(slices.Sorted(maps.Keys(markers))), drop)
	}
	var names []string
	for _, f := range mixed {
		if f != t.target {
			names = append(names, f.name)
		}
	}
	switch {
	case t.loose && len(mixed) == len(used):
		return advice
	case t.loose:
		return advice + ", or Exclude(" + arguments(names) + ") to do without the column"
	case names == nil:
		return advice + ", or TextLabels() if the column holds categories"
	case len(names) < len(mixed):
		return advice + ", or TextLabels() with OneHot(" + arguments(names) + ") if the columns hold categories"
	}
	return advice + ", or OneHot(" + arguments(names) + ") if the column holds categories"
}

// arguments writes out texts whole, so that they can be pasted into an option.
func arguments(texts []string) string {
	const longest = 200
	quoted := make([]string, len(texts))
	for k, text := range texts {
		if quoted[k] = strconv.Quote(text); len(text) > longest {
			quoted[k] = source.Quote(text)
		}
	}
	return strings.Join(quoted, ", ")
}

func joinInts(numbers []int) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(numbers), "[]"), " ", ", ")
}

// lineList returns "line 3", or "lines 3, 5, 8" up to the usual length.
func lineList(lines []int) string {
	switch {
	case len(lines) == 1:
		return "line " + joinInts(lines)
	case len(lines) > listed:
		return fmt.Sprintf("lines %s and %d more", joinInts(lines[:listed]), len(lines)-listed)
	}
	return "lines " + joinInts(lines)
}
