package page

import (
	"fmt"
	"html"
	"regexp"
	"strconv"
	"strings"
)

// Markdown would read the _, *, \ and | of a formula as its own. As in Jupyter,
// formulas are therefore lifted out first, and put back into the finished HTML.

// A formula is LaTeX together with its delimiters.
type formula struct {
	source  string
	display bool
}

// A lifted formula leaves its index between two private-use characters.
const markFormat = "\uE000%d\uE001"

var (
	mark        = regexp.MustCompile("\uE000(\\d+)\uE001")
	fence       = regexp.MustCompile("^[ \t>]*(```+|~~~+)[^`\n]*\n")
	environment = regexp.MustCompile(`^\\begin\{((?:align|alignat|equation|gather)\*?)\}`)
	blankLine   = regexp.MustCompile(`\n[ \t>]*\n`)
	quoteMarks  = regexp.MustCompile(`\n[ \t]*(?:>[ \t]?)+`)
)

// liftMaths replaces each formula outside code by a mark.
func liftMaths(src string) (string, []formula) {
	var out strings.Builder
	var formulas []formula
	for i := 0; i < len(src); {
		n, display := formulaAt(src[i:])
		if n == 0 {
			n = literalAt(src[i:], i == 0 || src[i-1] == '\n')
			out.WriteString(src[i : i+n])
			i += n
			continue
		}
		source := src[i : i+n]
		if line := src[strings.LastIndexByte(src[:i], '\n')+1:]; strings.HasPrefix(strings.TrimSpace(line), ">") {
			source = quoteMarks.ReplaceAllString(source, "\n")
		}
		fmt.Fprintf(&out, markFormat, len(formulas))
		formulas = append(formulas, formula{source, display})
		i += n
	}
	return out.String(), formulas
}

// literalAt returns the length of the code, the escape or the one byte that s starts with.
func literalAt(s string, lineStart bool) int {
	if lineStart {
		if m := fence.FindStringSubmatch(s); m != nil {
			n := len(m[0])
			for line := range strings.Lines(s[n:]) {
				if n += len(line); strings.HasPrefix(strings.TrimLeft(line, " \t>"), m[1]) {
					break
				}
			}
			return n
		}
	}
	switch s[0] {
	case '\\':
		return min(2, len(s))
	case '`':
		ticks := len(s) - len(strings.TrimLeft(s, "`"))
		if end := strings.Index(paragraph(s)[ticks:], s[:ticks]); end >= 0 {
			return ticks + end + ticks
		}
		return ticks
	}
	return 1
}

func paragraph(s string) string {
	if m := blankLine.FindStringIndex(s); m != nil {
		return s[:m[0]]
	}
	return s
}

// formulaAt returns the length of the formula that s starts with, or 0.
func formulaAt(s string) (n int, display bool) {
	switch {
	case strings.HasPrefix(s, `\begin{`):
		if m := environment.FindStringSubmatch(s); m != nil {
			return closedBy(paragraph(s), len(m[0]), `\end{`+m[1]+`}`), true
		}
	case strings.HasPrefix(s, "$$"):
		return closedBy(paragraph(s), 2, "$$"), true
	case s[0] == '$':
		n = closedBy(paragraph(s), 1, "$")
		if n > 0 && isPrice(s[:n], s[n:]) {
			return 0, false
		}
	}
	return n, false
}

var (
	amount       = regexp.MustCompile(`^\$\d`)
	opensFormula = regexp.MustCompile(`^[\s(]\$[^\s.,;:!?)]`)
)

// isPrice reports whether the last $ of span starts something of its own: another
// price, as in "$5 and $10", or a formula, as in "$5 for each $x$".
func isPrice(span, after string) bool {
	if after == "" {
		return false
	}
	return amount.MatchString("$"+after[:1]) ||
		amount.MatchString(span) && opensFormula.MatchString(span[len(span)-2:]+after[:1])
}

// closedBy returns the end of the first closer after from that is outside braces, or 0.
func closedBy(s string, from int, closer string) int {
	depth := 0
	for i := from; i < len(s); i++ {
		switch {
		case depth <= 0 && strings.HasPrefix(s[i:], closer):
			return i + len(closer)
		case s[i] == '\\':
			i++
		case s[i] == '{':
			depth++
		case s[i] == '}':
			depth--
		}
	}
	return 0
}

// restoreMaths replaces the marks by elements that hold the formulas' source, which
// the page's script typesets. Inside a tag or a code block the source stays bare.
func restoreMaths(page string, formulas []formula) string {
	var out strings.Builder
	done := 0
	for _, m := range mark.FindAllStringSubmatchIndex(page, -1) {
		i, err := strconv.Atoi(page[m[2]:m[3]])
		if err != nil || i >= len(formulas) {
			continue
		}
		out.WriteString(page[done:m[0]])
		done = m[1]
		before, source := page[:m[0]], html.EscapeString(formulas[i].source)
		switch {
		case inside(before, "<", ">") || inside(before, "<code", "</code>"):
			out.WriteString(source)
		case formulas[i].display:
			out.WriteString(`<span class="math display">` + source + `</span>`)
		default:
			out.WriteString(`<span class="math">` + source + `</span>`)
		}
	}
	return out.String() + page[done:]
}

func inside(before, opener, closer string) bool {
	return strings.LastIndex(before, opener) > strings.LastIndex(before, closer)
}
