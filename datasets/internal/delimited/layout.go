package delimited

import (
	"slices"
	"strings"

	"github.com/optlab/optlab/datasets/internal/dates"
	"github.com/optlab/optlab/datasets/internal/number"
)

// A layout is a sample, and what each of its columns holds. That is the evidence
// for which records are title, header and data: a header has words where the rows
// have values.
type layout struct {
	*sample
	Config
	holds []content

	start     int  // the records before this one are not rows
	opensFile bool // nothing is above the records
	rowNames  bool
}

// A content is what most cells of a column are.
type content uint8

const (
	holdsText content = iota
	holdsNumbers
	holdsDates
)

func (c content) isValues() bool { return c != holdsText }

func (c content) has(cell string) bool {
	return c == holdsNumbers && number.Is(cell) || c == holdsDates && dates.Is(cell)
}

func newLayout(s *sample, c Config) *layout {
	l := &layout{sample: s, Config: c, holds: make([]content, s.width)}
	// The later half of the rows has the least of titles and headers in it.
	type votes struct{ numbers, dates, words int }
	columns := make([]votes, s.width)
	seen := 0
	for _, r := range s.records {
		if !r.fits(s.width) {
			continue
		}
		if seen++; seen <= s.fitting/2 {
			continue
		}
		for j, cell := range r.Cells[:s.width] {
			switch {
			case number.Is(cell):
				columns[j].numbers++
			case dates.Is(cell):
				columns[j].dates++
			case l.isWord(cell):
				columns[j].words++
			}
		}
	}
	for j, v := range columns {
		if 2*v.numbers > v.words+v.dates {
			l.holds[j] = holdsNumbers
		} else if v.dates > v.words {
			l.holds[j] = holdsDates
		}
	}
	return l
}

// layOut samples the top of b. The rows and any line just above them choose the
// separator and the width; the rest of the lead has no say.
func (f *finder) layOut(scan scanner, b *block) (*layout, error) {
	scan.place = b.start
	lead := b.lead
	if n := len(lead); n > 0 && (b.header != "" || lead[n-1].line+1 == b.start.line) {
		scan.place, lead = lead[n-1].place, lead[:n-1]
	}
	s, err := f.bestSample(scan, b.shape)
	if err != nil {
		return nil, err
	}
	if top := oneIf(len(s.records[0].Cells) == 1); f.Loose && f.Decimal == ',' && f.Separator == 0 && s.oneColumnWithCommas(top) {
		scan.separator = '\t'
		s = readSample(scan)
		s.setWidth(1)
	}
	s = s.withHashLabels(f.Config)
	s.prepend(lead)
	lay := func() *layout {
		l := newLayout(s, f.Config)
		l.opensFile = b.opensFile
		if l.start = slices.IndexFunc(s.records, func(r Record) bool { return r.offset >= b.start.offset }); l.start < 0 {
			l.start = len(s.records) - 1
		}
		return l
	}
	l := lay()
	if width := l.widthOfNames(); width > s.width {
		s.padTo(width)
		l = lay()
	}
	return l, nil
}

// widthOfNames returns the cells of a header that has more of them than most rows,
// if something shows it to be one: tabs, a row as wide, units below it, or the caller.
func (l *layout) widthOfNames() int {
	if !l.Loose || l.separator == Spaces || l.start == 0 || l.Header != nil && !*l.Header {
		return 0
	}
	above := l.records[l.start-1]
	width := above.filled()
	if width <= l.width || width > mostPadding*l.width {
		return 0
	}
	if above.Cells = above.Cells[:l.width]; !l.isHeader(above) {
		return 0
	}
	asWide := func(r Record) bool { return r.filled() == width }
	if l.Header != nil || l.named(above) || l.separator == '\t' && l.complete(above) || slices.ContainsFunc(l.records[l.start:], asWide) || l.start > 1 && asWide(l.records[l.start-2]) && isUnits(above) {
		return width
	}
	return 0
}

// isWord reports whether a cell is neither a number nor a stand-in for one.
func (l *layout) isWord(cell string) bool {
	return isWord(cell) && (l.Missing == nil || !l.Missing(cell))
}

// tally counts the values and words that r has in the columns of values.
func (l *layout) tally(r Record) (values, words int) {
	for j, cell := range r.Cells[:l.width] {
		switch {
		case l.holds[j] == holdsText:
		case l.holds[j].has(cell):
			values++
		case l.isWord(cell):
			words++
		}
	}
	return values, words
}

// isData reports whether r is surely a row. Two cells and then nothing, as in
// "Year,2024,,,", may be a detail of the export.
func (l *layout) isData(r Record) bool {
	if !r.fits(l.width) || r.filled() < min(l.width, 3) {
		return false
	}
	values, words := l.tally(r)
	return values > 0 && words == 0
}

// isHeader reports whether r has words where the rows have values, and is more
// than a title padded with separators.
func (l *layout) isHeader(r Record) bool {
	if !r.fits(l.width) || r.filled() < min(l.width, 2) || isRule(r) || isSetting(r, l.separator) {
		return false
	}
	// Spaces split a caption as well as they do the tabs of the rows below it.
	if l.separator == Spaces && !strings.Contains(r.Text, "\t") && strings.Contains(l.records[len(l.records)-1].Text, "\t") && isCaption(r) && !l.named(r) {
		return false
	}
	values, words := l.tally(r)
	return values == 0 && words > 0
}

// couldBeRow reports whether r, next to the rows, may be a damaged one.
func (l *layout) couldBeRow(r Record) bool {
	numbers, words := 0, 0
	for j, cell := range r.Cells {
		if number.Is(cell) || j < l.width && l.holds[j].has(cell) {
			numbers++
		} else if l.isWord(cell) {
			words++
		}
	}
	if r.fits(l.width) {
		return !isRule(r) && (r.filled() > 1 || words == 0)
	}
	return !isRule(r) && (numbers > words || words == 0)
}

// aside returns how many columns hold an oscilloscope's settings beside its first
// samples: the last record leaves them empty, and the first has only numbers after them.
func (l *layout) aside(first int) int {
	top, last := l.records[first], l.records[len(l.records)-1]
	n := slices.IndexFunc(last.Cells, func(cell string) bool { return cell != "" })
	if n < 2 || n+2 > top.filled() || !isLabel(top.Cells[0]) || !(Record{Cells: top.Cells[n:]}).allNumbers() {
		return 0
	}
	return n
}
