package delimited

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/optlab/optlab/datasets/internal/number"
	"github.com/optlab/optlab/datasets/internal/source"
)

// Irregularities are the lines among the rows that are not whole rows.
type Irregularities struct {
	Comments int
	Remarks  int   // comments at the ends of rows
	Short    []int // rows that were filled up with empty cells
	Bad      []int // lines that were passed over, since they do not split as the rows do
	Fault    error // what is wrong with the first of those
}

// mostPadding is how many times its cells a short row may be filled up to, which
// keeps time and memory in proportion to the file.
const mostPadding = 16

// A Number is a cell as number.Plain reads it. If it does not, the kind is Text.
type Number struct {
	Value float64
	Kind  number.Kind
}

// MostRows returns a number of rows that the table does not exceed.
func (t *Table) MostRows() int { return strings.Count(t.start.text[t.start.offset:], "\n") }

// Rows calls visit with each row, cut to the table's width, until it returns an
// error. The cells are valid only during the call.
func (t *Table) Rows(visit func(Record) error) error {
	return t.rows(nil, func(r *Record, _ []Number) error { return visit(*r) })
}

// RowsWithNumbers is Rows, with each cell also as a number. Most rows are split and
// converted in one pass.
func (t *Table) RowsWithNumbers(visit func(*Record, []Number) error) error {
	return t.rows(make([]Number, t.Width), visit)
}

func (t *Table) rows(numbers []Number, visit func(*Record, []Number) error) (err error) {
	scan, seen := t.start, Irregularities{}
	onePass := numbers != nil && t.Omit == nil && strings.IndexByte(separators, t.Separator) >= 0
	simple := Record{Cells: make([]string, len(numbers))}
	var r Record
	for {
		for onePass && scan.readSimple(&simple, numbers) {
			if err := visit(&simple, numbers); err != nil {
				return err
			}
		}
		r, err = scan.next()
		switch {
		case err != nil && errors.Is(err, source.ErrLimit):
			return err
		case err == nil && r.Cells == nil:
			seen.Comments, seen.Remarks = scan.comments, scan.remarks
			t.Seen = seen
			return nil
		case t.Omit != nil && t.Omit[r.Line]:
			continue
		case err != nil || r.fits(t.Width):
		case t.pad && len(r.Cells) < t.Width && t.Width <= mostPadding*len(r.Cells) && slices.ContainsFunc(r.Cells, isValue):
			scan.cells = append(scan.cells, make([]string, t.Width-len(r.Cells))...)
			r.Cells, seen.Short = scan.cells, append(seen.Short, r.Line)
		case seen.Fault == nil:
			err = t.ragged(r)
		default:
			err = seen.Fault
		}
		if err != nil {
			seen.Bad, seen.Fault = append(seen.Bad, r.Line), cmp.Or(seen.Fault, err)
			continue
		}
		r.Cells = r.Cells[:t.Width]
		for j := range numbers {
			if v, kind, ok := number.Plain(r.Cells[j]); ok {
				numbers[j] = Number{v, kind}
			} else {
				numbers[j] = Number{}
			}
		}
		if err := visit(&r, numbers); err != nil {
			return err
		}
	}
}

// readSimple reads the next line into r, but for its Text, if it has just r's number
// of cells, a number among them, and nothing that takes care: quotes, comments or padding.
func (s *scanner) readSimple(r *Record, numbers []Number) bool {
	rest, end, mark := s.text[s.offset:], s.separator, byte(',')
	if end == ',' {
		mark = '.'
	}
	cells, hasNumber := r.Cells[:len(numbers)], false
	for j := range numbers {
		for rest != "" && rest[0] == ' ' {
			rest = rest[1:]
		}
		if j == len(numbers)-1 {
			end = '\n'
		}
		v, kind, size := number.Prefix(rest, mark)
		if size > 0 && rest[size] == end && math.Abs(v) <= math.MaxFloat64 {
			hasNumber = true
		} else if size, kind = s.simpleCell(rest), number.Text; size < 0 || rest[size] != end {
			return false
		}
		numbers[j], cells[j], rest = Number{v, kind}, rest[:size], rest[size+1:]
	}
	if hasNumber {
		r.Line, r.offset = s.line+1, s.offset
		s.place = place{len(s.text) - len(rest), r.Line}
	}
	return hasNumber
}

// harmless marks the bytes that are no separator, and never need care.
var harmless = func() (set [256]bool) {
	for b := range set {
		set[b] = b > '%' && !strings.Contains(separators+"`/", string(rune(b)))
	}
	return set
}()

// simpleCell returns the size of the cell that text starts with, or −1 if it needs care.
func (s *scanner) simpleCell(text string) int {
	for at := range len(text) {
		switch b := text[at]; {
		case harmless[b]:
		case b == s.separator || b == '\n':
			if cell := text[:at]; trim(cell) == cell && (cell != "" || s.separator != Spaces) {
				return at
			}
			return -1
		case b <= '%' && b != ' ' || b == '`' || b == '/' && text[at+1] == '/':
			return -1
		}
	}
	return -1
}

func (t *Table) ragged(r Record) error {
	cells, hint := len(r.Cells), ""
	if cells > t.Width {
		cells, hint = r.filled(), " (a cell that holds the separator needs quotes)"
	}
	return fmt.Errorf("line %d, %s, has a width of %d but the table has %d columns, split at %s%s",
		r.Line, source.Quote(r.Text), cells, t.Width, SeparatorName(t.Separator), hint)
}
