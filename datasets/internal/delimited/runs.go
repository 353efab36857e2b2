package delimited

import (
	"cmp"
	"encoding/binary"
	"errors"
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/optlab/optlab/datasets/internal/number"
	"github.com/optlab/optlab/datasets/internal/source"
)

// A run is a stretch of records that one separator splits alike, each with a
// number or a date in it. Runs are a rough first look: each block of the file has
// one inside it, which shows what the block's rows are like.
type run struct {
	separator byte
	from, to  place
	rows      int
	// Trailing separators leave the width open between these.
	narrowest, widest int

	labelled, setting bool // the first record starts with a word; it reads as "name: value"
	values, digits    int  // its numbers and dates, and the bytes in its numbers
	headed            bool // the line above has as many cells
	sweep             sweep
}

// A sweep follows the first column of some rows, to see a new scan or series begin.
type sweep struct {
	first string
	moved bool
}

// restarts takes in a row's first cell, and reports whether the column goes back to
// its first value there, after a gap of blank lines or comments.
func (s *sweep) restarts(cell string, afterGap bool) bool {
	if s.first == "" && isValue(cell) {
		s.first = cell
	}
	s.moved = s.moved || s.first != "" && cell != s.first
	return afterGap && s.moved && cell == s.first
}

const (
	probeRows = 32   // enough to tell which separator a run has
	mostRuns  = 4096 // of more than this, the shorter half is forgotten
)

// findRuns returns the runs of the text, with the likeliest to be in its table first.
func (f *finder) findRuns() ([]run, error) {
	var runs []run
	above := ""
	for scan := f.scan; scan.offset < len(scan.text); {
		line := scan.physicalLine()
		best, next, err := f.bestRun(scan, above)
		switch {
		case err != nil:
			return nil, err
		case best.rows > 0:
			if runs, above = append(runs, best), scan.lineBefore(next); len(runs) > mostRuns {
				slices.SortFunc(runs, byPromise)
				runs = runs[:mostRuns/2]
			}
		case strings.TrimSpace(line) != "" && !isComment(line, Spaces):
			above = line
		}
		scan.place = next
	}
	slices.SortFunc(runs, byPromise)
	return runs, nil
}

// byPromise puts several columns of values before one, which may be a long list of
// settings, and then the longer before the shorter.
func byPromise(a, b run) int {
	solid := func(r run) bool { return r.rows > 1 && !r.setting && (r.values > 1 || r.narrowest == 1) }
	return cmp.Or(compareBools(solid(b), solid(a)), compareBools(a.setting, b.setting), b.rows-a.rows, compareBools(b.headed, a.headed), b.values-a.values, a.from.line-b.from.line)
}

func compareBools(a, b bool) int { return oneIf(a) - oneIf(b) }

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}

// bestRun returns the run that starts at the scanner's line, if any, and where to
// look for the next.
func (f *finder) bestRun(scan scanner, above string) (best run, next place, err error) {
	line := scan.physicalLine()
	next = place{scan.offset + len(line) + 1, scan.line + 1}
	if !strings.ContainsAny(line, `0123456789"０１２３４５６７８９`) {
		return best, next, nil
	}
	for k := range len(f.candidates) {
		// The first candidate also stands for a single column.
		if scan.separator = f.candidates[k]; k > 0 && strings.IndexByte(line, scan.separator) < 0 {
			continue
		}
		r, err := f.follow(scan, probeRows)
		if errors.Is(err, source.ErrLimit) {
			return best, next, err
		}
		if r.rows == 0 && r.to.offset > next.offset {
			next = r.to // a quoted cell has line breaks in it
		}
		if names, ok := splitLine(above, scan.separator); ok && r.rows > 0 && r.narrowest > 1 {
			r.headed = scan.offset > 0 && scan.lineBefore(scan.place) == above && r.admits(names) && !isSetting(names, scan.separator)
		}
		if scan.separator == Spaces && r.values < r.narrowest && (splitAlike(line, above) || best.narrowest > 1 && partsCells(best.separator, line)) {
			continue // its numbers are inside cells of text
		}
		if r.rows > 0 && (best.rows == 0 || r.beats(best)) {
			best = r
		}
	}
	if best.rows == probeRows {
		scan.separator = best.separator
		best, _ = f.follow(scan, math.MaxInt) // the first record has been read without an error
	}
	if best.rows > 0 {
		next = best.to
	}
	return best, next, nil
}

// partsCells reports whether a separator in the line cannot be a decimal comma.
func partsCells(separator byte, line string) bool {
	return separator != Spaces && (separator != ',' || !slices.ContainsFunc(strings.Fields(line), func(word string) bool {
		return strings.Contains(word, ",") && number.Is(word)
	}))
}

// splitAlike reports whether two lines have as many of some separator other than
// a space, and not just in decimal commas.
func splitAlike(a, b string) bool {
	return slices.ContainsFunc([]byte(separators), func(separator byte) bool {
		n := strings.Count(a, string(rune(separator)))
		return n > 0 && n == strings.Count(b, string(rune(separator))) && partsCells(separator, a)
	})
}

func (r run) beats(other run) bool {
	return cmp.Or(r.rows+oneIf(r.headed)-other.rows-oneIf(other.headed), compareBools(r.narrowest > 1, other.narrowest > 1), r.digits-other.digits) > 0
}

func (r run) admits(record Record) bool {
	return len(record.Cells) >= r.narrowest && record.filled() <= r.widest
}

// meetsSetting reports whether, of the run's first record and another, one is like
// "Gain,2" and the other is all values. Other changes in the first column do not end a run.
func (r run) meetsSetting(record Record) bool {
	values := record.values()
	if r.labelled {
		return r.values == 1 && values == record.filled()
	}
	return values == 1 && r.values >= r.narrowest
}

// follow reads the run that starts at the scanner's line, up to so many rows.
func (f *finder) follow(scan scanner, limit int) (run, error) {
	r := run{separator: scan.separator, from: scan.place, widest: math.MaxInt}
	record, err := scan.one()
	if r.to = scan.place; err != nil || record.filled() == 0 {
		return r, err
	}
	r.labelled, r.setting = isLabel(record.Cells[0]), isSetting(record, r.separator)
	r.values = record.values()
	for _, cell := range record.Cells {
		if number.Is(cell) {
			r.digits += len(cell)
		}
	}
	for column := 0; err == nil && record.Cells != nil && r.rows < limit; record, err = scan.next() {
		if !r.admits(record) || isSetting(record, r.separator) != r.setting || isLabel(record.Cells[0]) != r.labelled && r.meetsSetting(record) {
			break
		}
		if f.Loose && r.sweep.restarts(record.Cells[0], record.offset > r.to.offset) {
			break
		}
		if column >= len(record.Cells) || !isValue(record.Cells[column]) {
			if column = slices.IndexFunc(record.Cells, isValue); column < 0 {
				break
			}
		}
		r.narrowest, r.widest = max(r.narrowest, record.filled()), min(r.widest, len(record.Cells))
		if r.rows++; r.rows > probeRows && r.separator != Spaces && !r.labelled {
			r.rows += scan.skipPlainRows(len(record.Cells))
		}
		r.to = scan.place
	}
	return r, nil
}

// skipPlainRows passes the lines that begin and end like numbers and have so many
// cells, without splitting them. It returns how many there were.
func (s *scanner) skipPlainRows(cells int) (rows int) {
	text := s.text[s.offset:]
	for ; text != "" && (isDigit(text[0]) || text[0] == '-'); rows++ {
		end, n := measureLine(text, s.separator)
		if !isDigit(text[end-1]) || n != cells-1 {
			break
		}
		text = text[end+1:]
	}
	s.place = place{len(s.text) - len(text), s.line + rows}
	return rows
}

// measureLine returns the size of text's first line, and the separators in it. A
// short line is read eight bytes at a time, since two calls would cost more than it.
func measureLine(text string, separator byte) (size, count int) {
	const short, ones, low = 32, 0x0101010101010101, 0x7f7f7f7f7f7f7f7f
	zeros := func(w uint64) uint64 { return ^((w&low + low) | w | low) } // the top bit of each zero byte
	for ; size < short && size+8 <= len(text); size += 8 {
		w := binary.LittleEndian.Uint64([]byte(text[size : size+8]))
		ends, found := zeros(w^'\n'*ones), zeros(w^uint64(separator)*ones)
		count += bits.OnesCount64(found & (ends - 1) &^ ends)
		if ends != 0 {
			return size + bits.TrailingZeros64(ends)/8, count
		}
	}
	rest := text[size:]
	rest = rest[:strings.IndexByte(rest, '\n')]
	return size + len(rest), count + strings.Count(rest, string(rune(separator)))
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }
