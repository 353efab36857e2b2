// Package number reads numbers as people write them: with a decimal point or
// comma, thousands separators, and a currency or per cent sign.
package number

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// A Kind says under which decimal marks a cell is a number.
type Kind uint8

// The kinds of cell.
const (
	Text        Kind = iota // not a number
	Whole                   // the same under either mark: 12, 1 234, 1e5
	Point                   // needs a decimal point: 1.5, 0.123, 1,234.5, 1,234,567
	Comma                   // needs a decimal comma: 1,5 or 1.234,5
	EitherPoint             // 1.234: a little over one, or over a thousand
	EitherComma             // 1,234: likewise
	Kinds                   // how many kinds there are
)

// Classify returns the kind of s, and its currency or per cent sign, if any.
func Classify(s string) (kind Kind, unit rune) {
	if _, kind, size := Prefix(s, ','); size > 0 && size == len(s) {
		return kind, 0
	}
	if !strings.ContainsFunc(s, unicode.IsDigit) {
		return Text, 0
	}
	s, unit = tidy(s)
	point, okPoint := canonical(s, '.')
	comma, okComma := canonical(s, ',')
	switch {
	case okPoint && okComma && point == comma:
		return Whole, unit
	case okPoint && okComma && strings.Contains(s, "."):
		return EitherPoint, unit
	case okPoint && okComma:
		return EitherComma, unit
	case okPoint:
		return Point, unit
	case okComma:
		return Comma, unit
	}
	return Text, 0
}

// Is reports whether s is a number under either mark.
func Is(s string) bool {
	kind, _ := Classify(s)
	return kind != Text
}

// Resembles reports whether s starts like a number, as "12 kg", "(3.5)" and
// "2024-01-31" do.
func Resembles(s string) bool {
	s, _ = tidy(s)
	s = strings.TrimLeft(s, "(+-.~' ")
	return s != "" && isDigit(s[0])
}

// Parse returns the value of s with the given decimal mark, and whether s is a
// finite number. Per cent divides by 100; a currency sign is ignored.
func Parse(s string, mark byte) (float64, bool) {
	if v, kind, ok := Plain(s); ok && (kind == Whole || (kind == Comma || kind == EitherComma) == (mark == ',')) {
		return v, true
	}
	s, unit := tidy(s)
	s, ok := canonical(s, mark)
	if !ok {
		return 0, false
	}
	scale := 1.0
	if unit == '%' && strings.Contains(s, "e") {
		scale = 100
	} else if unit == '%' {
		s += "e-2" // rounds once, so that 12.3% is exactly what 0.123 is
	}
	v, err := strconv.ParseFloat(s, 64)
	return v / scale, err == nil && !math.IsInf(v, 0)
}

// tidy maps typographic forms to ASCII, and takes off a unit.
func tidy(s string) (string, rune) {
	if strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf }) {
		s = strings.Map(func(r rune) rune {
			switch {
			case r == '−' || r == '–':
				return '-'
			case r == '’':
				return '\''
			case unicode.IsSpace(r):
				return ' '
			}
			return r
		}, width.Fold.String(s))
	}
	sign := signLength(s)
	if r, size := utf8.DecodeRuneInString(s[sign:]); unicode.Is(unicode.Sc, r) {
		return s[:sign] + strings.TrimLeft(s[sign+size:], " "), r
	}
	if r, size := utf8.DecodeLastRuneInString(s); r == '%' || unicode.Is(unicode.Sc, r) {
		return strings.TrimRight(s[:len(s)-size], " "), r
	}
	return s, 0
}

// canonical rewrites s for strconv, if it is a number under the given mark.
// Fortran's D is accepted for an exponent's E.
func canonical(s string, mark byte) (string, bool) {
	sign, exponent := s[:signLength(s)], ""
	s = s[len(sign):]
	if at := strings.IndexAny(s, "eEdD"); at >= 0 {
		fortran := s[at] == 'd' || s[at] == 'D'
		if !isExponent(s[at+1:]) || fortran && strings.IndexByte(s, mark) < 0 {
			return "", false
		}
		s, exponent = s[:at], "e"+s[at+1:]
	}
	whole, fraction, hasMark := strings.Cut(s, string(rune(mark)))
	if digits(fraction) != len(fraction) || whole+fraction == "" || hasMark && fraction == "" && mark == ',' {
		return "", false
	}
	if digits(whole) != len(whole) {
		var ok bool
		if whole, ok = ungroup(whole); !ok || exponent != "" {
			return "", false
		}
	}
	return sign + whole + "." + fraction + exponent, true
}

// ungroup removes the thousands separators from 1,234,567 or India's 12,34,567.
func ungroup(s string) (string, bool) {
	first := digits(s)
	separator := s[first : first+1]
	if first < 1 || first > 3 || s[0] == '0' || !strings.Contains(",.' ", separator) {
		return "", false
	}
	groups := strings.Split(s, separator)
	size := 3
	if separator == "," && first < 3 && len(groups[1]) == 2 {
		size = 2
	}
	for i, group := range groups[1:] {
		if i == len(groups)-2 {
			size = 3
		}
		if len(group) != size || digits(group) != size {
			return "", false
		}
	}
	return strings.Join(groups, ""), true
}

func isExponent(s string) bool {
	s = s[signLength(s):]
	return s != "" && digits(s) == len(s)
}

func signLength(s string) int {
	if s != "" && (s[0] == '+' || s[0] == '-') {
		return 1
	}
	return 0
}

// digits returns how many digits s starts with.
func digits(s string) int {
	n := 0
	for n < len(s) && isDigit(s[n]) {
		n++
	}
	return n
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }
