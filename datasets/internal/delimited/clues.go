package delimited

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/optlab/optlab/datasets/internal/dates"
	"github.com/optlab/optlab/datasets/internal/number"
)

func isWord(cell string) bool {
	return !number.Missing(cell) && !number.Placeholder(cell) && !number.Infinite(cell) && !number.Is(cell)
}

func isValue(cell string) bool { return number.Is(cell) || dates.Is(cell) }

// values counts r's numbers and dates.
func (r Record) values() (n int) {
	for _, cell := range r.Cells {
		n += oneIf(isValue(cell))
	}
	return n
}

// hasGapMarker reports whether r has a cell such as NA, as rows do and names do not.
func hasGapMarker(r Record) bool {
	return slices.ContainsFunc(r.Cells, func(cell string) bool { return cell != "" && number.Missing(cell) })
}

// isLabel reports whether a cell is text that is not even a mistyped number.
func isLabel(cell string) bool {
	return cell != "" && !isDigit(cell[0]) && isWord(cell) && !number.Resembles(cell) && !dates.Is(cell)
}

// isRule reports whether r only underlines the line above.
func isRule(r Record) bool {
	return strings.Trim(r.Text, "-=_+:|,; \t") == "" && (strings.Contains(r.Text, "---") || strings.Contains(r.Text, "==="))
}

var marker = regexp.MustCompile(`^\s*(>>|<<|\*\*\*+ ?\pL|</?\pL[^<>]*>[\s,;]*$|\[\pL[\pL\d ]{3,}\][\s,;]*$)`)

// isSetting reports whether r reads as "name: value" or "name = value", or marks a
// part of the file as [Data] does.
func isSetting(r Record, separator byte) bool {
	cells := r.Cells[:r.filled()]
	introduces := func(cell string) bool {
		cell = strings.TrimRight(cell, ",;")
		return strings.HasSuffix(cell, ":") || strings.HasSuffix(cell, "=")
	}
	switch n := len(cells); {
	case n == 0 || cells[0] != "" && (isDigit(cells[0][0]) || cells[0][0] == '-'):
		return false
	case cells[0] != "" && strings.Contains("><*[", cells[0][:1]) && marker.MatchString(r.Text):
		return true
	case n == 1:
		return strings.Contains(cells[0], ": ") || strings.Contains(cells[0], "=")
	case separator == Spaces:
		return slices.ContainsFunc(cells[:n-1], introduces) && !introduces(cells[n-1])
	default:
		return n == 2 && len(cells[0]) > 1 && introduces(cells[0]) && !introduces(cells[1])
	}
}

// isCaption reports whether r announces the rows, as "Spectral data" does.
func isCaption(r Record) bool {
	return slices.ContainsFunc(strings.Fields(strings.ToLower(r.Text)), func(word string) bool {
		return slices.Contains([]string{"begin", "data", "data:", "daten", "données", "spectrum", "follows", "follow"}, word)
	})
}

// complete reports whether r gives each column its own name, as a row of group
// names does not. Row labels in the first column need none.
func (l *layout) complete(r Record) bool {
	seen := map[string]bool{}
	for j, cell := range r.Cells[:l.width] {
		if seen[cell] || cell == "" && j > 0 {
			return false
		}
		seen[cell] = true
	}
	return true
}

// isProse reports whether r reads like a title that happens to split evenly.
func (l *layout) isProse(r Record) bool {
	return l.separator == Spaces || strings.Contains(r.Text, ":") || strings.Contains(r.Text, ", ") ||
		slices.ContainsFunc(r.Cells, number.Resembles)
}

func startsWithNumber(cell string) bool { return number.Resembles(strings.TrimLeft(cell, "#% ")) }

var wideGap = regexp.MustCompile(`\s{2,}|\t`)

// alignedNames splits r at gaps wider than the space inside a name.
func alignedNames(r Record) []string {
	text := r.Text
	if len(r.Cells) == 1 {
		text = r.Cells[0] // without its quotes
	}
	return wideGap.Split(strings.TrimSpace(text), -1)
}

// oneColumnWithCommas reports whether each record from the first is, unsplit, a
// number with a decimal comma.
func (s *sample) oneColumnWithCommas(first int) bool {
	return s.separator == ',' && s.width == 2 &&
		!slices.ContainsFunc(s.records[first:], func(r Record) bool { _, ok := number.Parse(r.Text, ','); return !ok })
}

// distinctLabels reports whether the first column could name the rows from the
// first on: it has words or whole numbers, all different.
func (l *layout) distinctLabels(first int) bool {
	seen := map[string]bool{}
	for _, r := range l.records[first:] {
		cell := r.Cells[0]
		if _, err := strconv.Atoi(cell); seen[cell] || err != nil && !isLabel(cell) {
			return false
		}
		seen[cell] = true
	}
	return true
}

// countsRows reports whether the first column runs 1, 2, 3, … from the first row.
func (l *layout) countsRows(first int) bool {
	for k, r := range l.records[first:] {
		if r.Cells[0] != strconv.Itoa(k+1) {
			return false
		}
	}
	return len(l.records)-first > 1
}

// numbers returns the values of r's numeric cells.
func (r Record) numbers() []float64 {
	var values []float64
	for _, cell := range r.Cells {
		if v, ok := number.Parse(cell, '.'); ok {
			values = append(values, v)
		} else if v, ok := number.Parse(cell, ','); ok {
			values = append(values, v)
		}
	}
	return values
}

// countsUp reports whether r's numbers are 0, 1, 2, … or successive years.
func countsUp(r Record) bool {
	values := r.numbers()
	if len(values) < 2 || values[0] != 0 && !isYear(values[0]) {
		return false
	}
	for k, v := range values {
		if v != values[0]+float64(k) {
			return false
		}
	}
	return true
}

func isYear(v float64) bool { return 1900 <= v && v <= 2100 && v == float64(int(v)) }

// yearsAsNames reports whether record i has a label and then at least so many years in
// order, as the tables of statistics offices have, and no row below has only years.
func (l *layout) yearsAsNames(i, least int) bool {
	years := l.records[i].numbers()
	notYear := func(v float64) bool { return !isYear(v) }
	return i+1 < len(l.records) && len(years) >= least && !isValue(l.records[i].Cells[0]) && !slices.ContainsFunc(years, notYear) &&
		monotone(years) && len(slices.Compact(years)) == len(years) && !slices.ContainsFunc(l.records[i+1:], func(r Record) bool {
		values := r.numbers()
		return len(values) > 0 && !slices.ContainsFunc(values, notYear)
	})
}

// numbersAsNames reports whether a record that reads as data could be a header:
// successive years, pandas's 0, 1, 2, … above fractions, or wavelengths in order
// beside a word that no row below has.
func (l *layout) numbersAsNames(i int) bool {
	if i+1 == len(l.records) {
		return false
	}
	r, next := l.records[i], l.records[i+1]
	values := r.numbers()
	if countsUp(r) && !countsUp(next) {
		fractions := 0
		for _, cell := range next.Cells {
			if _, err := strconv.Atoi(cell); err != nil && number.Is(cell) {
				fractions++
			}
		}
		return isYear(values[0]) || r.Cells[0] == "" || fractions > 1
	}
	// In a few rows that are in order too, a label may well occur only once.
	const fewRows = 6
	if len(values) < 3 || !monotone(values) || monotone(next.numbers()) && len(l.records)-i <= fewRows {
		return false
	}
	for j, holds := range l.holds {
		if holds == holdsText {
			if lone, _ := l.repeats(i, j); lone {
				return true
			}
		}
	}
	return false
}

// monotone reports whether values only rise or only fall.
func monotone(values []float64) bool {
	return slices.IsSorted(values) || slices.IsSortedFunc(values, func(a, b float64) int { return cmp.Compare(b, a) })
}

// sharesLabel reports whether a cell of record i is a label that rows below have
// too, as no column's name is.
func (l *layout) sharesLabel(i int) bool {
	return slices.ContainsFunc(l.records[i+1:], func(r Record) bool {
		if !l.isData(r) {
			return false
		}
		for j, cell := range r.Cells[:l.width] {
			if l.holds[j] == holdsText && cell != "" && cell == l.records[i].Cells[j] {
				return true
			}
		}
		return false
	})
}

// repeats says whether cell j of record i stands alone in a column whose other
// values repeat, and whether it comes again below.
func (l *layout) repeats(i, j int) (lone, common bool) {
	seen, rows := map[string]bool{}, 0
	for _, r := range l.records[i+1:] {
		if r.fits(l.width) {
			seen[r.Cells[j]] = true
			rows++
		}
	}
	common = seen[l.records[i].Cells[j]]
	return !common && rows > 0 && 2*len(seen) <= rows, common
}
