package delimited

import "slices"

// Whole returns the text as one table that runs to its end, below any title. That
// is the right reading where columns that mix words and numbers have made some rows
// look like headers or footers, which only reading the columns can show.
//
// It returns nil if there is no such table, if it would pass over a block of
// numbers, or if it could add no row to the one that Find found, which may be nil.
func Whole(text string, c Config, found *Table) *Table {
	f := newFinder(text, c)
	t, err := f.table(f.everything())
	if err != nil || found != nil && !t.extends(found) {
		return nil
	}
	blocks, err := f.blocks()
	if err != nil || slices.ContainsFunc(contenders(blocks), func(b *block) bool { return b.isSolid() && b.lastLine < t.FirstLine }) {
		return nil
	}
	return t
}

// extends reports whether t splits or starts otherwise than part, or has a row after it.
func (t *Table) extends(part *Table) bool {
	if t.Separator != part.Separator || t.FirstLine != part.FirstLine || t.start.offset != part.start.offset {
		return true
	}
	below := t.start
	below.offset = len(part.start.text)
	r, err := below.next()
	return err == nil && r.fits(t.Width)
}
