package delimited

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/optlab/optlab/datasets/internal/source"
)

// The headers here are those that do not split as the rows do.

// checkAbove examines a line of another width that touches the first row, and
// gives it the table's width if it is the header. If it is not, it may mean that
// unquoted decimal commas have split the numbers.
func (l *layout) checkAbove(i, first int) (isNames bool, err error) {
	above := &l.records[i]
	names := above.filled()
	if !l.touching(i+1) || isRule(*above) || isSetting(*above, l.separator) || isCaption(*above) && (i > 0 || !l.opensFile) {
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
	if oneShort && (len(names) > 1 || len(r.Cells) == 1) && strings.HasPrefix(r.Text, `"`) && strings.HasPrefix(row.Text, `"`) {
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

// commentedHeader reads names from a comment just above the first row, where
// NumPy's savetxt puts them, or from the one above that if it holds their units.
func commentedHeader(text string, first Record, s *sample) (Record, bool) {
	uncomment := func(line string) string {
		switch {
		case !isComment(line, s.separator):
			return ""
		case s.separator == Spaces || len(line) > 1 && line[0] == '#' && line[1] != s.separator:
			return strings.TrimLeft(line, "#% ")
		}
		return line
	}
	r, ok := headerAbove(text, first, s, uncomment)
	if ok && r.offset > 0 && (&layout{sample: s}).isPlainlyUnits(r) {
		if names, ok := headerAbove(text, r, s, uncomment); ok && !isCaption(names) {
			return names, true
		}
	}
	return r, ok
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
