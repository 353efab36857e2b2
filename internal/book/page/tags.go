package page

import (
	"html"
	"regexp"
	"slices"
	"strings"
)

// Jupyter gives each cell a box of its own, so people leave <center> open and
// write List<T> as text. On one page such a tag would vanish or swallow the rest.

var (
	htmlTag = regexp.MustCompile(`(?s)<!--(?:.*?-->)?|<(/?)([A-Za-z][^\s/<>]*)(?:"[^"]*"|'[^']*'|[^'"<>])*>`)
	// needNoEnd are the elements that are void, or whose end tag is optional.
	needNoEnd = strings.Fields("area br col colgroup dd dt embed hr img input li link meta option p source tbody td tfoot th thead tr track wbr")
	// leftOpen are the elements that a writer may mean to last until the cell ends.
	leftOpen = strings.Fields("a b big blockquote center code details div em figure font h1 h2 h3 h4 h5 h6 i left mark ol pre right small span strong sub sup table u ul")
)

// containTags keeps the HTML of a cell to itself. Formatting that is left open is
// closed at the end, and any other tag without a partner is shown as text.
func containTags(markup string) string {
	type tag struct {
		name  string
		piece int
	}
	var pieces []string
	var open []tag
	for m := htmlTag.FindStringSubmatch(markup); m != nil; m = htmlTag.FindStringSubmatch(markup) {
		var before string
		before, markup, _ = strings.Cut(markup, m[0])
		text, name := m[0], strings.ToLower(m[2])
		switch {
		case text == "<!--":
			text = html.EscapeString(text)
		case name == "" || strings.HasSuffix(text, "/>") || slices.Contains(needNoEnd, name):
		case m[1] == "":
			open = append(open, tag{name, len(pieces) + 1})
			if end := strings.Index(markup, "</"+m[2]); end >= 0 && (name == "script" || name == "style") {
				text, markup = text+markup[:end], markup[end:] // its content is not HTML
			}
		default:
			i := len(open) - 1
			for i >= 0 && open[i].name != name {
				i--
			}
			switch {
			case i >= 0:
				open = slices.Delete(open, i, i+1)
			case slices.Contains(leftOpen, name): // an earlier cell has closed it
				text = ""
			default:
				text = html.EscapeString(text)
			}
		}
		pieces = append(pieces, before, text)
	}
	for _, t := range slices.Backward(open) {
		if slices.Contains(leftOpen, t.name) {
			markup += "</" + t.name + ">"
		} else {
			pieces[t.piece] = html.EscapeString(pieces[t.piece])
		}
	}
	return strings.Join(pieces, "") + markup
}
