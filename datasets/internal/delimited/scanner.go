package delimited

import (
	"fmt"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/optlab/optlab/datasets/internal/source"
)

// Spaces is the separator that stands for any run of spaces and tabs.
const Spaces = ' '

// A Record is one row of the file, with its cells unquoted and trimmed.
type Record struct {
	Cells  []string
	Line   int    // where it starts, from 1
	Text   string // its first line
	offset int
}

// A place is the start of a line.
type place struct {
	offset int
	line   int // how many come before it
}

func (r Record) place() place { return place{r.offset, r.Line - 1} }

// filled returns the number of cells up to the last that is not empty.
func (r Record) filled() int {
	n := len(r.Cells)
	for n > 0 && r.Cells[n-1] == "" {
		n--
	}
	return n
}

// fits reports whether r has width cells, give or take trailing separators.
func (r Record) fits(width int) bool { return len(r.Cells) >= width && r.filled() <= width }

// A scanner reads records from text whose every line ends with "\n".
type scanner struct {
	text      string
	separator byte
	maxCells  int64
	// labelWidth is the table's width if its first column holds labels. A line of
	// that width that starts with #1 is then a row, and not one commented out.
	labelWidth int

	place
	comments, remarks int // on lines of their own, and after cells
	cells             []string
}

// splitLine returns the record on one line, and whether it can be split.
func splitLine(line string, separator byte) (Record, bool) {
	s := scanner{separator: separator, maxCells: math.MaxInt64}
	if _, err := s.split(line + "\n"); err != nil || len(s.cells) == 0 {
		return Record{Text: line}, false
	}
	return Record{Cells: s.cells, Text: line}, true
}

func (s *scanner) physicalLine() string {
	rest := s.text[s.offset:]
	return rest[:strings.IndexByte(rest, '\n')]
}

// lineBefore returns the line that ends at p.
func (s *scanner) lineBefore(p place) string {
	text := s.text[:p.offset-1]
	return text[strings.LastIndexByte(text, '\n')+1:]
}

// next returns the next record that is neither blank nor a comment, or one with
// no cells at the end. Its cells are valid until the next call. After an error
// the scanner stands at the following line.
func (s *scanner) next() (Record, error) {
	for s.offset < len(s.text) {
		if r, err := s.one(); err != nil || r.filled() > 0 {
			return r, err
		}
	}
	return Record{}, nil
}

// one reads the record that starts on the scanner's line. A comment has no cells.
func (s *scanner) one() (Record, error) {
	rest, first := s.text[s.offset:], s.physicalLine()
	r := Record{Line: s.line + 1, Text: first, offset: s.offset}
	s.place = place{r.offset + len(first) + 1, r.Line}
	if isComment(first, s.separator) && (s.labelWidth == 0 || hashLabelled(first, s.separator) != s.labelWidth) {
		s.comments++
		return r, nil
	}
	size, err := s.split(rest)
	if err != nil {
		return r, fmt.Errorf("line %d: %w", r.Line, err)
	}
	if size > len(first)+1 {
		s.place = place{r.offset + size, r.Line + strings.Count(rest[:size], "\n") - 1}
	}
	r.Cells = s.cells
	return r, nil
}

// stops marks the bytes other than the separator at which a bare cell may end.
var stops = [256]bool{'\n': true, '\t': true, '#': true, '%': true, '/': true}

// split puts the first record of text in s.cells, and returns its size in bytes.
func (s *scanner) split(text string) (int, error) {
	s.cells = s.cells[:0]
	for at := s.skipPadding(text, 0); ; at = s.skipPadding(text, at+1) {
		if s.separator == Spaces && text[at] == '\n' {
			return at + 1, nil
		}
		if int64(len(s.cells)) == s.maxCells {
			return 0, fmt.Errorf("%w: there are more than %d cells; MaxColumns raises the limit", source.ErrLimit, s.maxCells)
		}
		cell, end, err := s.cellAt(text, at)
		if at = end; err != nil {
			return 0, err
		}
		if !s.ends(text[at]) {
			s.remarks++
			if at += strings.IndexByte(text[at:], '\n'); cell == "" && s.separator == Spaces {
				return at + 1, nil
			}
		}
		s.cells = append(s.cells, trim(cell))
		if text[at] == '\n' {
			return at + 1, nil
		}
	}
}

// cellAt reads the cell that starts at text[start], and returns where it ends: at a
// separator, the end of the line or a comment.
func (s *scanner) cellAt(text string, start int) (cell string, end int, err error) {
	if text[start] == '"' {
		return s.quoted(text, start)
	}
	for end = start; ; end++ {
		if b := text[end]; b == s.separator || stops[b] && (s.ends(b) || s.opensRemark(text, start, end)) {
			return text[start:end], end, nil
		}
	}
}

// quoted reads the cell that opens at text[start], and returns where it ends.
func (s *scanner) quoted(text string, start int) (cell string, end int, err error) {
	for end = start + 1; ; end++ {
		n := strings.IndexByte(text[end:], '"')
		if n < 0 {
			return "", 0, fmt.Errorf("the quote that opens cell %d is never closed", len(s.cells)+1)
		}
		if end += n + 1; text[end] != '"' {
			break
		}
	}
	cell = strings.ReplaceAll(text[start+1:end-1], `""`, `"`)
	if s.separator != Spaces {
		end = s.skipPadding(text, end)
	}
	if !s.ends(text[end]) {
		return "", 0, fmt.Errorf(`the quotes in cell %d do not pair up; write a quote inside quotes as ""`, len(s.cells)+1)
	}
	return cell, end, nil
}

func (s *scanner) ends(b byte) bool {
	return b == s.separator || b == '\n' || b == '\t' && s.separator == Spaces
}

func (s *scanner) skipPadding(text string, at int) int {
	for text[at] == ' ' || text[at] == '\t' && s.separator != '\t' {
		at++
	}
	return at
}

// trim removes spaces of every kind, and the invisible padding of exports.
func trim(s string) string {
	visible := func(b byte) bool { return ' ' < b && b < utf8.RuneSelf }
	if s == "" || visible(s[0]) && visible(s[len(s)-1]) {
		return s
	}
	return strings.TrimFunc(s, func(r rune) bool { return unicode.IsSpace(r) || r == 0 || r == '\u200b' || r == '\ufeff' })
}
