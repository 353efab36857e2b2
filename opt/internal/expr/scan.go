package expr

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The kind of a token is one of these, or the operator or bracket itself.
const (
	endToken    = 0
	numberToken = '0'
	nameToken   = 'a'
	quotedToken = '"'
)

type token struct {
	kind   rune
	text   string
	offset int     // in bytes
	value  float64 // of a number
	name   string  // of a name, without its quotes
}

func (t token) String() string {
	if t.kind == endToken {
		return "the end of the formula"
	}
	return strconv.Quote(t.text)
}

var (
	numberPattern = regexp.MustCompile(`^([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?`)
	typeset       = map[rune]rune{'−': '-', '×': '*', '·': '*', '⋅': '*', '÷': '/'}
	digraphs      = map[string]rune{"**": '^', "<=": '≤', ">=": '≥', "==": '≡', "!=": '≠'}
	quotes        = map[rune]rune{'`': '`', '"': '"', '\'': '\'', '“': '”', '‘': '’'}
	// hints help with a character that is unknown, or out of place.
	hints = map[rune]string{
		',': "; decimals take a point",
		'=': "; give the right-hand side alone",
		'~': "; give the right-hand side alone",
		'?': "; write if(condition, then, otherwise)",
		'|': "; write abs(…)",
		'²': "; write ^2",
		'³': "; write ^3",
	}
)

// scan returns the first token of src at or after offset.
func scan(src string, offset int) (token, *SyntaxError) {
	rest := strings.TrimLeftFunc(src[offset:], unicode.IsSpace)
	offset = len(src) - len(rest)
	r, size := utf8.DecodeRuneInString(rest)
	if plain, ok := typeset[r]; ok {
		r = plain
	}
	pair := rest[:min(len(rest), 2)]
	switch {
	case rest == "":
		return token{kind: endToken, offset: len(strings.TrimRightFunc(src, unicode.IsSpace))}, nil
	case digraphs[pair] != 0:
		return token{kind: digraphs[pair], text: pair, offset: offset}, nil
	case quotes[r] != 0:
		name, after, closed := strings.Cut(rest[size:], string(quotes[r]))
		if !closed || name == "" {
			return token{}, newSyntaxError(src, offset, "this quote needs a name and a closing %c", quotes[r])
		}
		return token{kind: quotedToken, text: strings.TrimSuffix(rest, after), offset: offset, name: name}, nil
	case strings.ContainsRune("+-*/^()[],<>≤≥≠~=", r):
		return token{kind: r, text: rest[:size], offset: offset}, nil
	case r == '_' || unicode.IsLetter(r):
		name := strings.TrimSuffix(rest, strings.TrimLeftFunc(rest, continuesName))
		return token{kind: nameToken, text: name, offset: offset, name: name}, nil
	}
	text := numberPattern.FindString(rest)
	if text == "" {
		return token{}, newSyntaxError(src, offset, "unexpected character %q%s", r, hints[r])
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return token{}, newSyntaxError(src, offset, "this number is too large for a float64")
	}
	return token{kind: numberToken, text: text, offset: offset, value: value}, nil
}

func continuesName(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || isDigit(r) || isSubscript(r)
}
