package number

import (
	"math"
	"strconv"
	"strings"
)

// Plain reads the finite numbers that programs write, such as -1.5e3 and 1,5, in
// one pass. It takes a point or a comma for the decimal mark; the kind says which
// it was, and whether it could have been a thousands separator.
func Plain(s string) (v float64, kind Kind, ok bool) {
	d, kind, ok := scan(s)
	if !ok {
		return 0, Text, false
	}
	// Both operands are exact, so the one operation rounds correctly.
	const mostDigits, exactBits = 19, 53
	if d.digits > mostDigits || d.mantissa>>exactBits != 0 || max(d.exponent, -d.exponent) >= len(powersOfTen) {
		if kind == Comma || kind == EitherComma {
			s = strings.Replace(s, ",", ".", 1)
		}
		v, err := strconv.ParseFloat(s, 64)
		return v, kind, err == nil && !math.IsInf(v, 0)
	}
	if v = float64(int64(d.mantissa)); d.exponent < 0 {
		v /= powersOfTen[-d.exponent]
	} else {
		v *= powersOfTen[d.exponent]
	}
	return v * d.sign, kind, true
}

var powersOfTen = [...]float64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

// A decimal is sign × mantissa × 10^exponent, if the mantissa holds so many digits.
type decimal struct {
	sign             float64
	mantissa         uint64
	digits, exponent int
}

func scan(s string) (d decimal, kind Kind, ok bool) {
	if s == "" {
		return d, Text, false
	}
	// Signs come at random, so they are read without a branch.
	minus := oneIf(s[0] == '-')
	start := minus | oneIf(s[0] == '+')
	at, mantissa := start, uint64(0)
	for ; at < len(s) && isDigit(s[at]); at++ {
		mantissa = 10*mantissa + uint64(s[at]-'0')
	}
	whole, fraction, kind := at-start, 0, Whole
	if at < len(s) && (s[at] == '.' || s[at] == ',') {
		if kind = Point; s[at] == ',' {
			kind = Comma
		}
		for at++; at < len(s) && isDigit(s[at]); at++ {
			mantissa = 10*mantissa + uint64(s[at]-'0')
		}
		fraction = at - start - whole - 1
	}
	d = decimal{float64(1 - 2*minus), mantissa, whole + fraction, -fraction}
	switch {
	case d.digits == 0 || kind == Comma && fraction == 0:
		return d, Text, false
	case at < len(s):
		exponent, ok := scanExponent(s[at:])
		d.exponent += exponent
		return d, kind, ok
	case fraction == 3 && 1 <= whole && whole <= 3 && s[start] != '0':
		return d, kind + EitherPoint - Point, true
	}
	return d, kind, true
}

// scanExponent reads e-5 and the like. One too large for any float64 is cut short.
func scanExponent(s string) (exponent int, ok bool) {
	if s[0] != 'e' && s[0] != 'E' || !isExponent(s[1:]) {
		return 0, false
	}
	for _, digit := range []byte(s[1+signLength(s[1:]):]) {
		exponent = min(10*exponent+int(digit-'0'), 100_000_000)
	}
	return exponent * (1 - 2*oneIf(s[1] == '-')), true
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
