package expr

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// SyntaxError says what is wrong with a formula, and where. Users get it as a
// formula.SyntaxError.
type SyntaxError struct {
	// Line and Column count from 1, the column in characters.
	Line, Column int
	// Message names the fault.
	Message string

	excerpt string
}

// excerptReach is how many characters an error shows on each side of a fault,
// so that the excerpt fits a terminal.
const excerptReach = 35

func newSyntaxError(src string, offset int, format string, args ...any) *SyntaxError {
	before := src[strings.LastIndexByte(src[:offset], '\n')+1 : offset]
	after, _, _ := strings.Cut(src[offset:], "\n")
	left, right := printable(before), printable(after)
	if len(left) > excerptReach {
		left = append([]rune("…"), left[len(left)-excerptReach:]...)
	}
	if len(right) > excerptReach {
		right = append(right[:excerptReach], '…')
	}
	return &SyntaxError{
		Line:    1 + strings.Count(src[:offset], "\n"),
		Column:  1 + utf8.RuneCountInString(before),
		Message: fmt.Sprintf(format, args...),
		excerpt: fmt.Sprintf("\n  %s%s\n  %*s", string(left), string(right), len(left)+1, "^"),
	}
}

// printable blanks tabs and control characters, which would move the caret.
func printable(s string) []rune {
	runes := []rune(s)
	for i, r := range runes {
		if !unicode.IsPrint(r) {
			runes[i] = ' '
		}
	}
	return runes
}

// Error returns the place, the message and the excerpt.
func (e *SyntaxError) Error() string {
	place := fmt.Sprintf("column %d", e.Column)
	if e.Line > 1 {
		place = fmt.Sprintf("line %d, %s", e.Line, place)
	}
	return "formula: " + place + ": " + e.Message + e.excerpt
}
