package delimited

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"

	"github.com/optlab/optlab/datasets/internal/number"
	"github.com/optlab/optlab/datasets/internal/source"
)

// locate returns the indices of the header, or −1, and of the first row.
func (l *layout) locate() (header, first int, err error) {
	from := l.start
	if l.opensFile {
		from = 0
	}
	top := from + max(0, slices.IndexFunc(l.records[from:], func(r Record) bool { return r.fits(l.width) }))
	if l.Header != nil && !*l.Header {
		if top < l.start-1 || l.Loose {
			top = l.start
		}
		return -1, l.firstRow(top), nil
	}
	data := l.start + slices.IndexFunc(l.records[l.start:], l.isData)
	if data < l.start {
		data = len(l.records)
		if !slices.ContainsFunc(l.holds, content.isValues) {
			return l.amongWords(top)
		}
	}
	candidates := l.candidates(data)
	if n := len(candidates); n > 0 && candidates[n-1] == data-1 && data < len(l.records) {
		if is, err := l.endsSettings(data - 1); is || err != nil {
			return -1, data, err
		}
	}
	if header, err = l.chooseHeader(candidates); err != nil {
		return 0, 0, err
	}
	if header < 0 {
		return l.withoutHeader(data)
	}
	if r := l.records[header]; l.Header == nil && !l.named(r) && l.sharesLabel(header) {
		return 0, 0, headerOrRow(r)
	}
	if r := l.records[header]; l.Header == nil && l.Loose && !l.named(r) && keyAndValue.MatchString(r.Cells[0]) && r.Cells[0] != "Unnamed: 0" {
		return 0, 0, settingOrHeader(r)
	}
	if l.Loose && header+1 == data && data < len(l.records) && !l.complete(l.records[header]) && l.yearsUnderGroup(header) {
		return data, data + 1, nil
	}
	first = header + 1
	for first < data && l.belongsToHeader(first) {
		first++
	}
	return header, first, nil
}

var keyAndValue = regexp.MustCompile(`^\pL[\pL ]*: \S`)

// belongsToHeader reports whether record i, below the names, is units, a rule or
// a remark rather than a damaged row.
func (l *layout) belongsToHeader(i int) bool {
	r := l.records[i]
	if isRule(r) || isUnits(r) {
		return true
	}
	if i < l.start {
		return !r.fits(l.width) || !l.sharesLabel(i)
	}
	if !l.isHeader(r) {
		return false
	}
	_, words := l.tally(r)
	return words > 1 && !l.complete(r) && !l.sharesLabel(i) && !slices.ContainsFunc(r.Cells, number.Resembles) && !hasGapMarker(r)
}

// chooseHeader picks among the records before the first sure row.
func (l *layout) chooseHeader(candidates []int) (int, error) {
	if len(candidates) == 0 {
		return -1, nil
	}
	for _, i := range slices.Backward(candidates) {
		if l.named(l.records[i]) {
			return i, nil
		}
	}
	// Names come above their units, and above whatever else does not tell the columns apart.
	last := candidates[len(candidates)-1]
	top := last
	for top > 0 && l.qualifiesNames(top) && l.isHeader(l.records[top-1]) && (l.touching(top) || isBracketed(l.records[top])) {
		top--
	}
	switch {
	case top > 0 && l.touching(top) && l.namesByNumbers(l.records[top-1], l.records[top]):
		return top - 1, nil
	case top < last && (l.complete(l.records[top]) || l.Loose && l.tellsApart(l.records[top], l.records[last])):
		return top, nil
	case top < last:
		for last > top && l.isPlainlyUnits(l.records[last]) && !slices.Contains(l.records[last-1].Cells[1:l.width], "") {
			last-- // to names that come once for each curve
		}
		return last, nil
	}
	if last == 0 || !l.touching(last) || l.width == 1 {
		return last, nil
	}
	upper, lower := l.records[last-1], l.records[last]
	endsList := last > 1 && l.touching(last-1) && l.records[last-2].fits(l.width) // of settings
	if !l.isHeader(upper) || !l.complete(upper) || l.isProse(upper) || endsList {
		return last, nil
	}
	return 0, fmt.Errorf("%w: lines %d and %d could each be the header; pass IgnoreLines(%d) to use the second, or IgnoreLines(%d) to use the first",
		ErrAmbiguous, upper.Line, lower.Line, upper.Line, lower.Line)
}

// tellsApart reports whether names has a different one for each cell of lower, which
// repeats itself as units do. Columns of labels may have neither.
func (l *layout) tellsApart(names, lower Record) bool {
	above, below, n := map[string]bool{}, map[string]bool{}, 0
	for j, cell := range lower.Cells[:l.width] {
		if cell != "" {
			above[names.Cells[j]], below[cell], n = true, true, n+1
		}
	}
	return !above[""] && len(above) == n && len(below) < n
}

// yearsUnderGroup reports whether the record below i has years as names, and takes
// the names of its other columns from i, as merged cells leave them.
func (l *layout) yearsUnderGroup(i int) bool {
	years := l.records[i+1]
	if years.Cells[0] != "" || !l.yearsAsNames(i+1, 2) {
		return false
	}
	for j, cell := range years.Cells[:l.width] {
		years.Cells[j] = cmp.Or(cell, l.records[i].Cells[j])
	}
	return true
}

// touching reports whether record i is on the line after the one before it.
func (l *layout) touching(i int) bool { return l.records[i-1].Line+1 >= l.records[i].Line }

// qualifiesNames reports whether record i could say more about names on the line
// above. One with cells like 5kg could be a row, unless settings come before it.
func (l *layout) qualifiesNames(i int) bool {
	r := l.records[i]
	isDetail := func(above Record) bool { return above.fits(l.width) && !l.isHeader(above) && above.filled() > 1 }
	return isUnits(r) || !l.complete(r) || slices.ContainsFunc(r.Cells[:l.width], number.Resembles) && !slices.ContainsFunc(l.records[:i], isDetail)
}

// isPlainlyUnits reports whether r is units that could not be short names, as t and V could.
func (l *layout) isPlainlyUnits(r Record) bool {
	return isUnits(r) && (!l.complete(r) || slices.ContainsFunc(r.Cells, isPlainUnit))
}

// namesByNumbers reports whether names, with numbers among them, heads the columns
// whose units are below it, as x-axis,1,2 does. Year,2024 is a setting.
func (l *layout) namesByNumbers(names, below Record) bool {
	return names.fits(l.width) && l.complete(names) && !isValue(names.Cells[0]) && l.width > 1 &&
		(l.isPlainlyUnits(below) && (l.width > 2 || len(names.Cells[1]) == 1) ||
			l.width > 2 && !slices.ContainsFunc(below.Cells[2:l.width], func(cell string) bool { return cell != below.Cells[1] }))
}

// candidates lists the records before data that could be the header. One remark
// may lie between it and the rows, unless it could as well be a setting.
func (l *layout) candidates(data int) []int {
	var found []int
	remarks := 0
	for i, r := range slices.Backward(l.records[:data]) {
		switch {
		case l.isHeader(r) && (remarks == 0 || l.complete(r) && (l.width > 2 || i == 0 && l.opensFile)):
			found = append(found, i)
		case isRule(r) || isUnits(r) || i >= l.start && (r.fits(l.width) || l.couldBeRow(r)):
		default:
			remarks += 1 + oneIf(isCaption(r))
		}
		if remarks > 1 || remarks > 0 && found != nil {
			break
		}
	}
	slices.Reverse(found)
	return found
}

// withoutHeader handles a file with no row of plain names: its first row may be
// data, names that are numbers, or names that the separator does not split rightly.
func (l *layout) withoutHeader(data int) (header, first int, err error) {
	first = l.firstRow(min(data, len(l.records)-1))
	r := l.records[first]
	if !r.fits(l.width) {
		return -1, first, nil // Rows reports it
	}
	above := first - 1
	for above > 0 && (isRule(l.records[above]) || isUnits(l.records[above]) && !l.records[above].fits(l.width)) {
		above--
	}
	if above >= 0 {
		if isNames, err := l.checkAbove(above, first); err != nil || isNames {
			return above, first, err
		}
	}
	_, words := l.tally(r)
	switch {
	case l.Header != nil || l.named(r) || words > 0 && countsUp(r) || l.yearsAsNames(first, 3):
		return first, first + 1, nil
	case l.aside(first) > 0:
	case words > 0 || l.numbersAsNames(first):
		return 0, 0, headerOrRow(r)
	}
	return -1, first, nil
}

// firstRow walks up from a row over the records that may be damaged rows.
func (l *layout) firstRow(row int) int {
	for row > l.start && l.couldBeRow(l.records[row-1]) {
		row--
	}
	return row
}

// amongWords decides for a table with no column of values. A header's names do
// not come again in their columns; a row's categories do.
func (l *layout) amongWords(top int) (header, first int, err error) {
	for top+1 < len(l.records) && l.records[top].filled() < 2 {
		top++
	}
	r := l.records[top]
	if !r.fits(l.width) {
		return -1, top, nil
	}
	lone, common := 0, 0
	for j := range l.width {
		isLone, isCommon := l.repeats(top, j)
		lone, common = lone+oneIf(isLone), common+oneIf(isCommon)
	}
	unparsed := top+1 < len(l.records) && slices.ContainsFunc(l.records[top+1].Cells, number.Resembles) &&
		!slices.ContainsFunc(r.Cells, number.Resembles)
	switch {
	case l.Header != nil || l.named(r) || top+1 == len(l.records) || common == 0 && (lone > 0 || unparsed):
		return top, top + 1, nil
	case common > 0 && lone == 0 && top == 0:
		return -1, top, nil
	}
	return 0, 0, headerOrRow(r)
}

func (l *layout) named(r Record) bool {
	return l.Names != nil && slices.ContainsFunc(r.Cells, l.Names)
}

func headerOrRow(r Record) error {
	return fmt.Errorf("%w: line %d, %s, could be the header or a row of data; pass Header(true) or Header(false), or SkipLines(%d) if it is a title",
		ErrAmbiguous, r.Line, source.Quote(r.Text), r.Line)
}
