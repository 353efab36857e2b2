package page

import _ "embed" // for the text of the page

// notation links to the course's notebooks. A link to one that the book lacks is left as text.
//
//go:embed notation.md
var notation string

func (b *Book) notationView() plainView {
	return plainView{b.frame("Notation · optlab", "The symbols and terms of the course."), (&prose{book: b}).render(notation, nil)}
}
