package delimited

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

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
		if top < l.start-1 {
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
	if header, err = l.chooseHeader(data); err != nil {
		return 0, 0, err
	}
	if header < 0 {
		return l.withoutHeader(data)
	}
	if r := l.records[header]; l.Header == nil && !l.named(r) && l.sharesLabel(header) {
		return 0, 0, headerOrRow(r)
	}
	first = header + 1
	for first < data && l.belongsToHeader(first) {
		first++
	}
	return header, first, nil
}

// belongsToHeader reports whether record i, below the names, is units, a rule or
// a remark rather than a damaged row.
func (l *layout) belongsToHeader(i int) bool {
	r := l.records[i]
	return i < l.start || isRule(r) || isUnits(r) ||
		l.isHeader(r) && !l.complete(r) && !l.sharesLabel(i) && !slices.ContainsFunc(r.Cells, number.Resembles) && !hasGapMarker(r)
}

// chooseHeader picks among the records before the first sure row.
func (l *layout) chooseHeader(data int) (int, error) {
	candidates := l.candidates(data)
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
	case top < last && l.complete(l.records[top]):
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
	case l.Header != nil || l.named(r) || words > 0 && countsUp(r) || l.yearsAsNames(first):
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

// checkAbove examines a line of another width that touches the first row, and
// gives it the table's width if it is the header. If it is not, it may mean that
// unquoted decimal commas have split the numbers.
func (l *layout) checkAbove(i, first int) (isNames bool, err error) {
	above := &l.records[i]
	names := above.filled()
	if !l.touching(i+1) || isRule(*above) || isSetting(*above, l.separator) || isCaption(*above) && !(i == 0 && l.opensFile) {
		return false, nil
	}
	if cells := l.respell(*above, first); cells != nil {
		above.Cells = cells
		return true, nil
	}
	switch {
	case names == 1 && l.oneColumnWithCommas(first) && i == 0 && l.opensFile && !isCaption(*above):
		single := ""
		if l.Loose {
			single = "Decimal(',') reads one column, and "
		}
		return false, fmt.Errorf("%w: line %d, %s, could be a title, or the name of a single column with decimal commas; %sSkipLines(%d) reads two columns",
			ErrAmbiguous, above.Line, source.Quote(above.Text), single, above.Line)
	case names < 2 || above.fits(l.width) || l.Header == nil && l.separator == Spaces && names != l.width-1:
		return false, nil
	}
	remedy := "name every column and put quotes around cells that hold the separator, such as decimal commas"
	if names == l.width-1 && l.distinctLabels(first) {
		remedy = "Header(true) takes the first column for row labels"
	} else if names > l.width && l.Loose && l.separator != Spaces && l.Header == nil {
		remedy = "Header(true) takes its first names"
	}
	return false, fmt.Errorf("%w: line %d, %s, has %d cells but the rows below have %d; if it is a title, pass SkipLines(%d), and if it is the header, %s",
		ErrAmbiguous, above.Line, source.Quote(above.Text), names, l.width, above.Line, remedy)
}

// respell returns a name for each column if r has them in another form, or nil.
func (l *layout) respell(r Record, first int) []string {
	names, row := r.Cells[:r.filled()], l.records[first]
	oneShort := len(names) == l.width-1
	if oneShort && strings.HasPrefix(r.Text, `"`) && strings.HasPrefix(row.Text, `"`) {
		l.rowNames = true
		return slices.Concat([]string{""}, names)
	}
	// A person aligns names that have spaces in them.
	if aligned := alignedNames(r); len(aligned) == l.width && (l.separator == Spaces || len(names) == 1 && !slices.ContainsFunc(aligned, isValue)) {
		return aligned
	}
	for _, mark := range []string{" # ", " // "} {
		if text, _, found := strings.Cut(r.Text, mark); found {
			if bare, ok := splitLine(text, l.separator); ok && l.isHeader(bare) {
				return bare.Cells
			}
		}
	}
	if !oneShort || slices.ContainsFunc(names, isValue) {
		return nil
	}
	// Spaces part a date from its time, which then stands for both.
	if j := slices.Index(l.holds, holdsDates); l.separator == Spaces && j >= 0 && j+1 < l.width && l.holds[j+1] == holdsDates {
		return slices.Insert(slices.Clone(names), j, "")
	}
	// R gives its column of row names no cell in the header.
	sure := len(names) > 1 && (l.holds[0] == holdsText || l.countsRows(first) && (l.separator != ',' || strings.Contains(row.Text, ".")))
	if l.distinctLabels(first) && (sure || l.Header != nil) {
		l.rowNames = true
		return slices.Concat([]string{""}, names)
	}
	return nil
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

// commentedHeader reads names from a comment just above the first row, where
// NumPy's savetxt puts them.
func commentedHeader(text string, first Record, s *sample) (Record, bool) {
	return headerAbove(text, first, s, func(line string) string {
		switch {
		case !isComment(line, s.separator):
			return ""
		case s.separator == Spaces || len(line) > 1 && line[0] == '#' && line[1] != s.separator:
			return strings.TrimLeft(line, "#% ")
		}
		return line
	})
}

var announcement = regexp.MustCompile(`(?i)^[#%!; ]*(?:data|columns?|fields|variables|definition) ?[:=](.*)`)

// announcedHeader reads names from a line such as "Columns: t y" just above the first row.
func announcedHeader(text string, first Record, s *sample) (Record, bool) {
	return headerAbove(text, first, s, func(line string) string {
		if m := announcement.FindStringSubmatch(line); m != nil {
			return m[1]
		}
		return ""
	})
}

func headerAbove(text string, first Record, s *sample, names func(line string) string) (Record, bool) {
	above := strings.TrimSuffix(text[:first.offset], "\n")
	offset := strings.LastIndexByte(above, '\n') + 1
	r, ok := splitLine(names(above[offset:]), s.separator)
	r.Line, r.offset = first.Line-1, offset
	return r, ok && r.filled() == s.width && !slices.ContainsFunc(r.Cells, startsWithNumber) && !isSetting(r, s.separator)
}
