package delimited

import (
	"slices"
	"sort"
	"strings"
)

// A block is a stretch of rows of one shape, with the lines above it that may
// name its columns. Blank lines, comments and damaged rows do not end it.
type block struct {
	*shape // nil for a file without numbers, which is all one block

	lead       []line // the few lines above the rows
	start, end place
	opensFile  bool // nothing but the lead is above it
	crowded    bool // more text follows it at once
	lastLine   int
	rows       int
	header     string // the nearest line of the lead that could be one
	sweep      sweep
	// continues is the block before this one, if the two may well be one table, and
	// interruption is the first line between them, if there is one.
	continues    *block
	interruption *line
}

// A line is a record that is not a sound row.
type line struct {
	place
	role     role
	touching bool // no blank line lies between it and the record before
	text     string
}

const (
	mostLead   = 8 // names, units, rules and remarks
	mostShapes = 8 // the runs that are left after so many are the shortest
)

// findBlocks returns the blocks of the text in order. Each run that is not yet in
// a block gives a shape, which claims what it can between its neighbours.
func findBlocks(scan scanner, runs []run, c Config) []*block {
	var blocks []*block
	shapes := 0
	for _, seed := range runs {
		k := sort.Search(len(blocks), func(k int) bool { return blocks[k].end.offset > seed.from.offset })
		gap := scan
		if k < len(blocks) {
			gap.text = scan.text[:blocks[k].top().offset]
		}
		if k > 0 {
			gap.place = blocks[k-1].end
		}
		inLead := func(l line) bool { return seed.rows == 1 && l.place == seed.from }
		if seed.to.offset > len(gap.text) || k < len(blocks) && slices.ContainsFunc(blocks[k].lead, inLead) {
			continue
		}
		gap.separator = seed.separator
		g := gatherer{shape: newShape(scan, seed, c), opensFile: k == 0}
		found := g.gather(gap)
		for _, b := range found {
			b.crowded = b.end.line == b.lastLine && b.end.offset < len(scan.text)
		}
		if n := len(found); n > 0 && k < len(blocks) {
			blocks[k].lead = slices.DeleteFunc(blocks[k].lead, func(l line) bool { return l.offset < found[n-1].end.offset })
		}
		blocks = slices.Insert(blocks, k, found...)
		if shapes++; shapes == mostShapes {
			break
		}
	}
	return blocks
}

// top returns where the block's header starts if it has one, and else its rows.
func (b *block) top() place {
	if k := slices.IndexFunc(b.lead, func(l line) bool { return l.text == b.header }); k >= 0 {
		return b.lead[k].place
	}
	return b.start
}

// A gatherer collects the blocks of one shape.
type gatherer struct {
	*shape
	opensFile bool
	blocks    []*block
	pending   []line // what has come since the last sound row
	lastRow   line
}

func (g *gatherer) gather(scan scanner) []*block {
	for {
		from, comments := scan.place, scan.comments
		r, err := scan.next()
		if err == nil && r.Cells == nil {
			g.closeBlock(scan.place)
			return g.blocks
		}
		l := line{place: r.place(), touching: r.Line-from.line-1 == scan.comments-comments, text: r.Text}
		isSeed := err == nil && r.offset <= g.seed.from.offset && g.seed.from.offset < scan.offset
		if !isSeed {
			l.role = g.roleOf(r, err)
		}
		if l.role != soundRow {
			g.pending = append(g.pending, l)
			continue
		}
		b := g.blockFor(l, r.Cells[0], from)
		if b.rows++; isSeed {
			scan.place, b.rows, b.sweep.moved = g.seed.to, b.rows+g.seed.rows-1, b.sweep.moved || g.seed.sweep.moved
		}
		b.lastLine, g.pending, g.lastRow = scan.line, g.pending[:0], l
	}
}

// blockFor returns the block of a sound row, given its first cell and where the
// record before it ends.
func (g *gatherer) blockFor(row line, firstCell string, after place) *block {
	n := len(g.blocks)
	if n == 0 || g.interrupted() {
		g.takeBackNames()
		g.openBlock(row, g.closeBlock(row.place))
	} else if g.Loose && g.blocks[n-1].sweep.restarts(firstCell, row.offset > after.offset) && len(g.pending) == 0 {
		g.closeBlock(after)
		g.blocks = append(g.blocks, &block{shape: g.shape, start: row.place, continues: g.blocks[n-1]})
	}
	b := g.blocks[len(g.blocks)-1]
	b.sweep.restarts(firstCell, false)
	return b
}

// interrupted reports whether the pending lines part the rows around them.
func (g *gatherer) interrupted() bool {
	for k, l := range g.pending {
		switch {
		case l.role >= heading:
			return true
		case l.role >= nameOrRow && !l.touching && (l.role == labelled || g.width <= 2):
			return true
		case k > 0 && l.role == labelled && g.width == 2 && g.pending[k-1].role == labelled:
			return true
		}
	}
	return false
}

// takeBackNames undoes a block that was only numbers as names, above their units.
func (g *gatherer) takeBackNames() {
	if len(g.blocks) == 0 {
		return
	}
	b := g.blocks[len(g.blocks)-1]
	r, ok := splitLine(g.lastRow.text, g.separator)
	if b.rows == 1 && b.header == "" && g.pending[0].role == heading && g.pending[0].touching && ok && !isValue(r.Cells[0]) {
		g.lastRow.role = typoRow
		g.blocks, g.pending = g.blocks[:len(g.blocks)-1], slices.Insert(g.pending, 0, g.lastRow)
		g.opensFile = false
	}
}

// closeBlock ends the last block, if it is open, with the pending lines that may
// be damaged rows of it. It returns the others, which end at next.
func (g *gatherer) closeBlock(next place) []line {
	if len(g.blocks) == 0 || g.blocks[len(g.blocks)-1].end.offset > 0 {
		return g.pending
	}
	b, rest := g.blocks[len(g.blocks)-1], g.pending
	for len(rest) > 0 && g.endsRows(rest) {
		b.lastLine, rest = rest[0].line+1, rest[1:]
	}
	if b.end = next; len(rest) > 0 {
		b.end = rest[0].place
	}
	return rest
}

// endsRows reports whether the first of the lines below the rows may be one of
// them. Such a line is never skipped as a footer, so that no sample is lost.
func (g *gatherer) endsRows(below []line) bool {
	l := below[0]
	r, _ := splitLine(l.text, g.separator)
	switch l.role {
	case typoRow:
		return true
	case oddRow:
		return l.touching
	case nameOrRow:
		return l.touching || g.width > 2
	case thinRow:
		const longestLabel = 4 // words; a longer one is a footnote
		remark := r.filled() == 1 && (strings.Contains(l.text, ":") || len(strings.Fields(l.text)) > longestLabel)
		return g.holds[0] != holdsText || l.touching && !remark || r.filled() > 2
	case labelled:
		return l.touching && (len(below) == 1 || !below[1].touching || r.filled() > 0 && Summarises(r.Cells[0]) > 0)
	}
	return false
}

// openBlock starts a block at the row first, given the lines above it.
func (g *gatherer) openBlock(first line, above []line) {
	b := &block{shape: g.shape, start: first.place}
	between, touching := above, first.touching
	for len(above) > 0 && g.startsRows(above, touching) {
		l := above[len(above)-1]
		if l.role == nameOrRow && b.header == "" {
			b.header = l.text
		}
		b.start, touching, above = l.place, l.touching, above[:len(above)-1]
	}
	k, remarks, named := len(above), 0, b.header != ""
	for ; k > 0 && len(above)-k < mostLead; k-- {
		l := above[k-1]
		if l.role == setting || k == len(above) && l.role < heading && l.role != nameOrRow {
			break
		}
		r, _ := splitLine(l.text, g.separator)
		switch {
		case named || remarks > 1 || isRule(r):
		case l.role == heading || l.role == nameOrRow:
			b.header, named = l.text, !isUnits(r)
		default:
			remarks += 1 + oneIf(!l.touching)
		}
	}
	b.lead, b.opensFile = slices.Clone(above[k:]), g.opensFile && k == 0 && len(g.blocks) == 0
	// It may be the rest of the block before if its header is the same, if it has none,
	// or if that is one line in the midst of the rows.
	if n := len(g.blocks); n > 0 && len(between) > 0 {
		before, l := g.blocks[n-1], between[0]
		if b.header == "" || b.header == before.header || len(between) == 1 && l.touching && first.touching {
			b.continues, b.interruption = before, &l
		}
	}
	g.blocks = append(g.blocks, b)
}

// startsRows reports whether the last of the lines above the rows may be one of
// them, given whether it touches them.
func (g *gatherer) startsRows(above []line, touching bool) bool {
	k := len(above) - 1
	switch above[k].role {
	case typoRow, thinRow:
		return true
	case oddRow:
		return touching || k > 0 && above[k-1].role == heading
	case nameOrRow:
		return g.width > 2 || g.width == 2 && touching
	case labelled:
		return k == 0 || g.width > 2 && above[k-1].role == heading || above[k-1].role != labelled && above[k-1].role != setting && touching
	}
	return false
}
