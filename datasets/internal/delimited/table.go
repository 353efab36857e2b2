// Package delimited finds the table in a text file, and its separator, header and
// rows. It looks for runs of like records, grows them into blocks, chooses a
// block, and then decides which line above it is the header.
//
// It does not use encoding/csv, which knows neither runs of spaces nor padding
// after a closing quote, and allocates for every record.
package delimited

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/optlab/optlab/datasets/internal/source"
)

// ErrAmbiguous is wrapped by every error about a file that could mean two things.
var ErrAmbiguous = errors.New("ambiguous")

// Config holds the caller's choices.
type Config struct {
	MaxColumns int64
	Separator  byte  // 0: detect
	Decimal    byte  // 0: unknown
	Header     *bool // nil: detect
	// Names reports whether the caller has asked for a column of this name,
	// which marks the row that holds it as the header.
	Names func(cell string) bool
	// Missing reports whether the caller has said that a cell marks a gap.
	Missing func(cell string) bool

	// Loose admits a single column, and rows that stop short of the last names.
	Loose bool
	// Categories says that words may stand among a column's numbers.
	Categories bool
	// Join makes one table of blocks that have the same shape.
	Join bool
}

// A Table is the rectangle of data in a file.
type Table struct {
	Separator byte
	Width     int
	Header    []string // nil if there is none
	FirstLine int      // the header's, or else the first row's
	Notes     []string

	// Numeric and Dated say which columns hold mostly numbers, and mostly dates, at
	// the top of the table.
	Numeric, Dated []bool
	// Aside counts the first columns if they only hold settings beside the rows.
	Aside int
	// RowNames says that the header has no cell above the first column, as R's has none.
	RowNames bool

	// Omit holds lines for Rows to pass over.
	Omit map[int]bool
	// Seen is what the last call of Rows met among the rows.
	Seen Irregularities

	start scanner
	pad   bool
}

type finder struct {
	Config
	scan       scanner
	candidates string // the separators to try
}

// newFinder starts on text, whose every line ends with "\n".
func newFinder(text string, c Config) *finder {
	declared, text := declaredSeparator(text)
	f := &finder{Config: c, scan: scanner{text: text, maxCells: c.MaxColumns}, candidates: separators}
	if separator := cmp.Or(c.Separator, declared); separator != 0 {
		f.candidates = string(rune(separator))
	}
	return f
}

func (f *finder) blocks() ([]*block, error) {
	runs, err := f.findRuns()
	return findBlocks(f.scan, runs, f.Config), err
}

// everything returns the whole text as one block.
func (f *finder) everything() *block {
	return &block{end: place{offset: len(f.scan.text)}, opensFile: true}
}

// Measure returns the rows of the longest block of numbers in text, or 0.
func Measure(text string, c Config) (rows int, err error) {
	blocks, err := newFinder(text, c).blocks()
	for _, b := range contenders(blocks) {
		rows = max(rows, b.rows)
	}
	return rows, err
}

// Find locates the table in text, whose every line ends with "\n".
func Find(text string, c Config) (*Table, error) {
	f := newFinder(text, c)
	blocks, err := f.blocks()
	if err != nil {
		return nil, err
	}
	b := f.everything()
	switch chosen := contenders(blocks); {
	case len(chosen) == 0:
		blocks = nil
	case len(chosen) == 1 || c.Join && joined(chosen) != nil:
		b = joined(chosen)
	default:
		return nil, f.severalBlocks(chosen)
	}
	t, err := f.table(b)
	if err != nil {
		return nil, err
	}
	if below := strings.TrimSpace(f.scan.text[b.end.offset:]); below != "" {
		t.note("The text from line %d on is skipped as a footer; it begins %s.", b.end.line+1, quoteFirstLine(below))
	}
	others := slices.DeleteFunc(blocks, func(other *block) bool {
		return !other.isTable() || other.listsSettings() && (other.header == "" || other.rows < other.lastLine-other.start.line) ||
			other.lastLine >= t.FirstLine && other.start.offset < b.end.offset
	})
	if len(others) > 0 {
		t.note("What is skipped has tables of its own: %s.", f.describe(others))
	}
	return t, nil
}

// Declared returns the table of a format that says what its columns are. Every
// line of text that is not empty is a row, with commas between its cells.
func Declared(text string, names []string, maxColumns int64) *Table {
	return &Table{
		Separator: ',', Width: len(names), Header: names, FirstLine: 1, Numeric: make([]bool, len(names)), Dated: make([]bool, len(names)),
		start: scanner{text: text, separator: ',', maxCells: maxColumns},
	}
}

// table finds the header and first row of b.
func (f *finder) table(b *block) (*Table, error) {
	scan := f.scan
	scan.text = scan.text[:b.end.offset]
	l, err := f.layOut(scan, b)
	if err != nil {
		return nil, err
	}
	header, first, err := l.locate()
	if err != nil {
		return nil, err
	}
	if first == len(l.records) {
		return nil, cmp.Or(l.err, fmt.Errorf("there are no data rows below the header on line %d", l.records[header].Line))
	}
	start := l.records[first]
	top := start
	t := &Table{Separator: l.separator, Width: l.width, RowNames: l.rowNames, start: l.scanner}
	t.start.place = start.place()
	if header >= 0 {
		top = l.records[header]
		t.Header = top.Cells[:l.width]
	} else if r, ok := commentedHeader(scan.text, start, l.sample); ok && (f.Header == nil || *f.Header) {
		top, t.Header = r, r.Cells[:l.width]
	} else if r, ok := announcedHeader(scan.text, start, l.sample); ok && f.Loose && (f.Header == nil || *f.Header) {
		top, t.Header = r, r.Cells[:l.width]
	} else {
		t.Aside = l.aside(first)
	}
	// A line that could not be split may be a title, but not if it could be a row.
	switch {
	case l.err == nil || l.errAt.offset > start.offset || l.errAt.offset < b.start.offset:
	case header < 0:
		return nil, fmt.Errorf("%w; if the line is a title, pass SkipLines(%d)", l.err, l.errAt.line+1)
	case l.errAt.offset > top.offset:
		t.start.place = l.errAt
	}
	t.FirstLine, t.pad = top.Line, f.Loose && t.Header != nil && l.separator != Spaces
	for _, holds := range l.holds {
		t.Numeric, t.Dated = append(t.Numeric, holds == holdsNumbers), append(t.Dated, holds == holdsDates)
	}
	t.describe(scan.text, top, l.records[min(header+1, first):first])
	return t, nil
}

func (t *Table) note(format string, args ...any) {
	t.Notes = append(t.Notes, fmt.Sprintf(format, args...))
}

// quoteFirstLine shows a line in a note, without the tabs and quotes that would need escapes.
func quoteFirstLine(text string) string {
	line, _, _ := strings.Cut(text, "\n")
	return source.Quote(strings.TrimSpace(strings.NewReplacer("\t", " ", `"`, "").Replace(line)))
}

// describe notes where the table starts, and what around its header is skipped.
func (t *Table) describe(text string, top Record, skipped []Record) {
	if above := strings.TrimSpace(text[:top.offset]); above != "" {
		t.note("The text above line %d is skipped as a title or comments; it begins %s.", top.Line, quoteFirstLine(above))
	}
	if t.Header == nil {
		t.note("There is no header, so the columns are named x1, x2, … by their places.")
		return
	}
	t.note("Line %d is the header.", top.Line)
	for _, r := range skipped {
		if r.Line > top.Line {
			t.note("Line %d, %s, is skipped as part of the header.", r.Line, quoteFirstLine(r.Text))
		}
	}
}
