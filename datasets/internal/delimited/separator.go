package delimited

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/optlab/optlab/datasets/internal/number"
	"github.com/optlab/optlab/datasets/internal/source"
)

// The top of a file that decides its layout. Every later row is still checked
// against that layout.
const (
	sampleRecords = 500
	sampleBytes   = 1 << 20
	sampleMinimum = 4 // records to take even past sampleBytes: a title, a header, two rows
)

// separators are the candidates; of two that do equally well, the earlier wins.
const separators = "\t;,| "

// A sample is the top of a file as one separator splits it.
type sample struct {
	scanner // where it starts
	records []Record
	width   int   // the number of columns that most records fit
	fitting int   // how many do
	digits  int   // bytes in their numeric cells
	err     error // the first record that could not be split
	errAt   place
	above   int // the first records, which have no say in the width
}

// bestSample picks the separator that gives the most rows of one width, and then
// the one that leaves the most numbers whole: 1,5;2,5 splits evenly at commas
// too, but breaks its numbers.
func (f *finder) bestSample(scan scanner, hint *shape) (*sample, error) {
	var best *sample
	for _, scan.separator = range []byte(f.candidates) {
		s := takeSample(scan)
		if errors.Is(s.err, source.ErrLimit) && s.fitting == 0 {
			return nil, s.err
		}
		if hint != nil && hint.width == 1 && s.separator == hint.separator {
			if 2*s.fitting <= len(s.records) { // else the header names columns that are empty
				s.setWidth(1)
			}
			best = s
			break
		}
		if best == nil || s.beats(best, hint) {
			best = s
		}
	}
	switch {
	case best.fitting > 0 && (best.width > 1 || f.Loose):
		return best, nil
	case best.err != nil:
		return nil, best.err
	case len(best.records) == 0:
		return nil, errors.New("the file has no data rows, only comments and blank lines")
	}
	first, fault := best.records[0], "a data set needs a target and a feature"
	if f.Loose && slices.ContainsFunc(best.records, Record.allNumbers) {
		best.setWidth(1)
		return best, nil
	} else if f.Loose {
		fault = "there are no numbers in it"
	}
	return nil, fmt.Errorf("line %d, %s, is a single column, but %s; Separator names an unusual separator", first.Line, source.Quote(first.Text), fault)
}

func (s *sample) beats(other *sample, hint *shape) bool {
	if s.fitting == 0 || other.fitting == 0 {
		return other.fitting == 0 && (s.fitting > 0 || other.err == nil)
	}
	// Spaces find numbers inside cells of text, which the block's own separator does not.
	wins := func(a, b *sample) bool {
		return hint != nil && a.separator == hint.separator && b.separator == Spaces && partsCells(a.separator, hint.records[0].Text)
	}
	return cmp.Or(s.votes(hint)-other.votes(hint), compareBools(wins(s, other), wins(other, s)), cmp.Compare(s.digits, other.digits)) > 0
}

// votes counts the records that fit, less the titles that fit by chance: lines
// without a number, above a blank line at the top.
func (s *sample) votes(hint *shape) int {
	if hint != nil && hint.separator == s.separator {
		return s.fitting
	}
	titles, fitting := 0, 0
	for i, r := range s.records[:len(s.records)-1] {
		if slices.ContainsFunc(r.Cells, number.Is) {
			break
		}
		if r.fits(s.width) {
			fitting++
		}
		if r.Line+1 < s.records[i+1].Line && titles == 0 {
			titles = fitting
		}
	}
	return s.fitting - titles
}

func readSample(scan scanner) *sample {
	s := &sample{scanner: scan}
	for tried := 0; tried < sampleRecords && (scan.offset-s.offset < sampleBytes || tried < sampleMinimum); tried++ {
		r, err := scan.next()
		if err != nil {
			if s.err == nil {
				s.err, s.errAt = err, r.place()
			}
			continue
		}
		if r.Cells == nil {
			break
		}
		r.Cells = slices.Clone(r.Cells)
		s.records = append(s.records, r)
	}
	return s
}

// takeSample reads a sample, and finds its width.
func takeSample(scan scanner) *sample {
	s := readSample(scan)
	s.chooseWidth()
	for _, r := range s.records {
		if !r.fits(s.width) {
			continue
		}
		for _, cell := range r.Cells {
			if number.Is(cell) {
				s.digits += len(cell)
			}
		}
	}
	return s
}

// chooseWidth finds the width that most records fit. A record of numbers alone
// counts double, so that a long preamble does not outvote a short table.
func (s *sample) chooseWidth() {
	weights, filled := make([]int, len(s.records)), make([]int, len(s.records))
	widths := map[int]bool{}
	for i, r := range s.records {
		weights[i], filled[i] = 1, r.filled()
		widths[filled[i]] = true
		if i < s.above {
			weights[i] = 0
		} else if r.allNumbers() {
			weights[i] = 2
		}
	}
	most := 0
	for width := range widths {
		votes, fitting := 0, 0
		for i, r := range s.records {
			if filled[i] <= width && width <= len(r.Cells) {
				votes, fitting = votes+weights[i], fitting+1
			}
		}
		if width > 1 && (votes > most || votes == most && width > s.width) {
			most, s.width, s.fitting = votes, width, fitting
		}
	}
}

func (s *sample) setWidth(width int) {
	s.width, s.fitting = width, 0
	for _, r := range s.records {
		s.fitting += oneIf(r.fits(width))
	}
}

// padTo widens the table, and fills up the records that were as wide as it was.
func (s *sample) padTo(width int) {
	for i, r := range s.records {
		if n := len(r.Cells); s.width <= n && n < width {
			s.records[i].Cells = append(r.Cells, make([]string, width-n)...)
		}
	}
	s.setWidth(width)
}

// prepend adds the lines above the sample. They can widen the table only by columns
// that its rows leave empty.
func (s *sample) prepend(lines []line) {
	for _, l := range slices.Backward(lines) {
		scan := s.scanner
		scan.place = l.place
		if r, err := scan.one(); err == nil && r.filled() > 0 && scan.offset <= s.records[0].offset {
			r.Cells = slices.Clone(r.Cells)
			s.records = slices.Insert(s.records, 0, r)
			s.above++
		}
	}
	if s.width > 1 {
		s.chooseWidth()
	}
}

// withHashLabels returns the sample again with lines such as "#1,2,3" as rows, if
// its first column holds labels rather than numbers.
func (s *sample) withHashLabels(c Config) *sample {
	if s.width < 2 || !strings.Contains(s.text[s.offset:], "#") {
		return s
	}
	l := newLayout(s, c)
	if l.holds[0] != holdsText && slices.ContainsFunc(s.records, l.isData) {
		return s
	}
	scan := s.scanner
	scan.labelWidth = s.width
	return takeSample(scan)
}

func (r Record) allNumbers() bool {
	return !slices.ContainsFunc(r.Cells[:r.filled()], func(cell string) bool { return !number.Is(cell) })
}

// declaredSeparator reads Excel's first line "sep=;", and returns text with that
// line emptied.
func declaredSeparator(text string) (byte, string) {
	first, _, _ := strings.Cut(text, "\n")
	line := strings.Trim(first, `"`)
	const prefix = "sep="
	if len(line) != len(prefix)+1 || !strings.EqualFold(line[:len(prefix)], prefix) {
		return 0, text
	}
	return line[len(prefix)], text[len(first):]
}

// SeparatorName returns "tabs", "commas" and so on.
func SeparatorName(separator byte) string {
	switch separator {
	case '\t':
		return "tabs"
	case ';':
		return "semicolons"
	case ',':
		return "commas"
	case Spaces:
		return "spaces"
	}
	return fmt.Sprintf("%q", separator)
}
