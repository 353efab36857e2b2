package delimited

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/optlab/optlab/datasets/internal/number"
)

// isComment reports whether a line is a remark or a row that was commented out,
// rather than a row whose first cell is something like #N/A or #ff8800.
func isComment(line string, separator byte) bool {
	line = strings.TrimLeft(line, " ")
	if line == "" || !strings.Contains("#%/`", line[:1]) {
		return false
	}
	if line[0] == '/' || line[0] == '`' {
		return strings.HasPrefix(line, "//") || strings.HasPrefix(line, "```")
	}
	first, rest, _ := strings.Cut(line, string(rune(separator)))
	name := first[min(1, len(first)):]
	switch {
	case number.Missing(first):
		return false
	case separator == Spaces || strings.HasPrefix(name, " ") || number.Is(name):
		return true
	}
	for cell := range strings.SplitSeq(rest, string(rune(separator))) {
		if number.Is(trim(cell)) {
			return false
		}
	}
	return true
}

// hashLabelled returns the cells of a line that starts with a label such as #1, or 0.
func hashLabelled(line string, separator byte) int {
	if line = strings.TrimLeft(line, " "); len(line) < 2 || line[0] != '#' || !isDigit(line[1]) {
		return 0
	}
	r, _ := splitLine(line, separator)
	return len(r.Cells)
}

// opensRemark reports whether text[at], in the cell that begins at text[start],
// starts a comment at the end of a row. Such a mark comes after a number and a
// space; "Flat #4", "#N/A", "#ff8800" and "5 %" are cells.
func (s *scanner) opensRemark(text string, start, at int) bool {
	const longestNumber = 100
	if at == 0 || at-start > longestNumber || at > start && text[at-1] != ' ' && text[at-1] != '\t' {
		return false
	}
	const enough = 200 // bytes of the remark to judge it by
	rest, _, _ := strings.Cut(text[at+1:min(at+enough, len(text))], "\n")
	switch cell := trim(text[start:at]); {
	case text[at] == '/' && !strings.HasPrefix(rest, "/ "):
		return false
	case cell != "":
		if !number.Is(cell) {
			return false
		}
	case !slices.ContainsFunc(s.cells[max(0, len(s.cells)-3):], number.Is):
		return false
	}
	last := s.separator == Spaces || strings.IndexByte(rest, s.separator) < 0
	word := strings.TrimSpace(rest)
	if end := strings.IndexAny(word, " \t"); end >= 0 {
		word = word[:end]
	}
	letter, _ := utf8.DecodeRuneInString(word)
	switch {
	case text[at] == '%':
		return last && strings.HasPrefix(rest, " ") && unicode.IsLower(letter) && len(word) > 2
	case strings.HasPrefix(rest, " ") || text[at] == '/':
		return word != "" && (last || at > start)
	}
	return last && (at > start || s.separator == Spaces) && !number.Missing("#"+word) && strings.Trim(word, "0123456789abcdefABCDEF") != ""
}
