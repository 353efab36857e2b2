package delimited

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/optlab/optlab/datasets/internal/source"
)

// A block is a rival of the longest if it has more than one in so many of its rows,
// or has this many in any case.
const (
	rivalShare = 4
	rivalRows  = 50
)

// listsSettings reports whether b could be only the details of an export.
func (b *block) listsSettings() bool {
	switch {
	case b.seed.setting:
		return true
	case b.valueColumns == 1 && b.width > 1:
		return b.seed.labelled || b.header == "" // or numbered footnotes
	}
	return b.seed.labelled && b.rows < rivalRows && (b.header == "" || b.crowded)
}

// isSolid reports whether b could hardly be anything but a table.
func (b *block) isSolid() bool {
	return !b.listsSettings() && b.rows > 1 && (b.valueColumns > 1 || b.width == 1)
}

// isTable reports whether b is more than a line that happens to have numbers in it.
func (b *block) isTable() bool {
	return !b.seed.setting && (b.rows > 1 || b.header != "" && b.valueColumns > 1)
}

// contenders returns, in order, the longest block and those that could be meant as
// well. It returns none if the file has no table of numbers.
func contenders(blocks []*block) []*block {
	solid := slices.ContainsFunc(blocks, (*block).isSolid)
	tables := slices.DeleteFunc(slices.Clone(blocks), func(b *block) bool { return !b.isTable() || solid && b.listsSettings() })
	if len(tables) == 0 {
		return nil
	}
	longest := slices.MaxFunc(tables, func(a, b *block) int { return cmp.Or(a.rows-b.rows, a.valueColumns-b.valueColumns) })
	chosen := map[*block]bool{longest: true}
	for _, b := range tables {
		chosen[b] = chosen[b] || rivalShare*b.rows > longest.rows || b.rows >= rivalRows
	}
	// What may be the rest of a table is never too short to matter. What comes before
	// it is too, if a preamble's worth of lines lies between them.
	const preamble = 2
	for _, b := range slices.Backward(blocks) {
		if before := b.continues; before != nil && chosen[b] && (b.header != "" || b.interruption == nil || b.start.line-before.lastLine < preamble) {
			chosen[before] = true
		}
	}
	for _, b := range blocks {
		chosen[b] = chosen[b] || chosen[b.continues]
	}
	return slices.DeleteFunc(slices.Clone(blocks), func(b *block) bool { return !chosen[b] })
}

// joined returns the blocks as one, or nil if they differ in shape.
func joined(blocks []*block) *block {
	if slices.ContainsFunc(blocks, func(b *block) bool { return b.shape != blocks[0].shape }) {
		return nil
	}
	all, last := *blocks[0], blocks[len(blocks)-1]
	all.end, all.lastLine = last.end, last.lastLine
	return &all
}

// mostListed is how many blocks a message describes.
const mostListed = 8

// describe lists the blocks, each with the option that picks it.
func (f *finder) describe(blocks []*block) string {
	var items []string
	for _, b := range blocks[:min(len(blocks), mostListed)] {
		first, width, under := b.top().line+1, b.width, ""
		if t, err := f.table(b); err == nil {
			if first, width = t.FirstLine, t.Width; t.Header != nil {
				under = " under " + source.Quote(strings.Trim(strings.Join(t.Header, ", "), ", "))
			}
		}
		items = append(items, fmt.Sprintf("Lines(%d, %d) picks the %d × %d%s", first, b.lastLine, b.rows, width, under))
	}
	if more := len(blocks) - mostListed; more > 0 {
		items = append(items, fmt.Sprintf("%d more follow, from line %d", more, blocks[mostListed].top().line+1))
	}
	return strings.Join(items, "; ")
}

func (f *finder) severalBlocks(blocks []*block) error {
	message := fmt.Sprintf("the file has %d blocks of rows: %s", len(blocks), f.describe(blocks))
	if l := blocks[1].interruption; l != nil && joined(blocks) != nil {
		message += fmt.Sprintf("; or, if line %d, %s, only interrupts one table, DropBadLines() reads it whole", l.line+1, source.Quote(l.text))
	} else if blocks[1].continues != nil && joined(blocks) != nil {
		message += "; or DropBadLines() reads them as one table"
	}
	return fmt.Errorf("%w: %s", ErrAmbiguous, message)
}
