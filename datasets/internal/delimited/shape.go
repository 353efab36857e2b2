package delimited

import (
	"slices"
	"strings"

	"github.com/optlab/optlab/datasets/internal/number"
)

// A shape is what the rows of a block have in common, as one of its runs shows it.
type shape struct {
	seed run
	*layout
	valueColumns int
	labels       map[label]bool // the words of the seed's other columns
}

type label struct {
	column int
	text   string
}

func newShape(scan scanner, seed run, c Config) *shape {
	scan.text, scan.place, scan.separator = scan.text[:seed.to.offset], seed.from, seed.separator
	sample := readSample(scan)
	sample.setWidth(seed.narrowest)
	s := &shape{seed: seed, layout: newLayout(sample, c), labels: map[label]bool{}}
	s.keepPureColumns()
	for j, holds := range s.holds {
		if s.valueColumns += oneIf(holds != holdsText); holds != holdsText {
			continue
		}
		for _, r := range sample.records {
			if j < len(r.Cells) && isWord(r.Cells[j]) {
				s.labels[label{j, r.Cells[j]}] = true
			}
		}
	}
	return s
}

// keepPureColumns counts a column with words among its values as text, unless that
// leaves no values. A word there says nothing about the line that it is on.
func (s *shape) keepPureColumns() {
	const few = 20 // one cell in so many may be a slip
	pure := slices.Clone(s.holds)
	rows := s.records[min(1, len(s.records)/3):] // the first may be a header with numbers in it
	for j, holds := range s.holds {
		words := 0
		for _, r := range rows {
			words += oneIf(holds != holdsText && j < len(r.Cells) && !holds.has(r.Cells[j]) && s.isWord(r.Cells[j]))
		}
		if few*words > len(rows) {
			pure[j] = holdsText
		}
	}
	if slices.ContainsFunc(pure, content.isValues) {
		s.holds = pure
	}
}

// A role is what a line is to a block of some shape.
type role uint8

const (
	soundRow  role = iota
	thinRow        // it is nearly empty, as a title padded with separators is too
	typoRow        // it has a word where a value belongs
	oddRow         // it has numbers, but another width
	nameOrRow      // it has a word in the only column of values
	labelled       // it has a word for its first value, as "Gain,2" has
	heading        // it has only words where values belong
	setting        // "name: value", or a marker such as [Data]
	prose
)

// roleOf says what r is to a block of this shape, given the error of splitting it.
func (s *shape) roleOf(r Record, err error) role {
	if err != nil {
		if unquoted, ok := splitLine(strings.ReplaceAll(r.Text, `"`, ""), s.separator); ok && s.roleOf(unquoted, nil) <= oddRow {
			return oddRow
		}
		return prose
	}
	fits := s.seed.admits(r)
	switch {
	case isRule(r):
		return prose
	case (!fits || s.holds[0] != holdsText) && isSetting(r, s.separator):
		return setting
	case !fits && s.isOddRow(r):
		return oddRow
	case !fits:
		return prose
	}
	values, words := s.tally(r)
	switch {
	case words == 0 && values > 0 && r.filled() >= min(s.width, 3):
		return soundRow
	case words == 0:
		return thinRow
	case s.holds[0] != holdsText && isLabel(r.Cells[0]) && values > 0 && r.filled() == 2 && !s.Categories:
		return labelled
	case values > 0 || s.hasOnlyTypos(r) || s.hasLabelOfRows(r) || s.isOneWord(r) || hasGapMarker(r) && s.width > 2:
		return typoRow
	case isSetting(r, s.separator):
		return setting
	case r.filled() < min(s.width, 2):
		return prose
	case s.valueColumns == 1:
		return nameOrRow
	}
	return heading
}

// isOddRow reports whether r, which has another width, may be a damaged row.
func (s *shape) isOddRow(r Record) bool {
	first := r.Cells[0]
	switch {
	case s.holds[0] == holdsText:
		inMargin := first != "" && !slices.ContainsFunc(s.records, func(row Record) bool { return row.Cells[0] != "" })
		return s.couldBeRow(r) || !inMargin && len(r.Cells) > 1 && slices.ContainsFunc(r.Cells, isValue)
	case len(r.Cells) == 1 && !strings.Contains(first, " ") && s.holds[0].has(first) == isValue(first):
		return number.Resembles(first) // a line cut short
	}
	return s.couldBeRow(r) || s.holds[0].has(first) && (s.separator != Spaces || len(r.Cells) > 1 && isValue(r.Cells[1]))
}

// hasOnlyTypos reports whether r's words in the columns of values all start like
// numbers and have no spaces, as 4o does.
func (s *shape) hasOnlyTypos(r Record) bool {
	for j, holds := range s.holds {
		if cell := r.Cells[j]; holds != holdsText && isWord(cell) && (!number.Resembles(cell) || strings.Count(cell, " ") > 1) {
			return false
		}
	}
	return true
}

// isOneWord reports whether r has the same word in every cell, as "ERR,ERR" has.
func (s *shape) isOneWord(r Record) bool {
	return s.width > 1 && !slices.ContainsFunc(r.Cells[:s.width], func(cell string) bool { return cell != r.Cells[0] })
}

func (s *shape) hasLabelOfRows(r Record) bool {
	for j, cell := range r.Cells[:s.width] {
		if s.labels[label{j, cell}] {
			return true
		}
	}
	return false
}
