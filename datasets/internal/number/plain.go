package number

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
	"strings"
)

// Plain reads the finite numbers that programs write, such as -1.5e3 and 1,5. It
// takes a point or a comma for the decimal mark; the kind says which it was, and
// whether it could have been a thousands separator.
func Plain(s string) (v float64, kind Kind, ok bool) {
	v, kind, size := Prefix(s, ',')
	return v, kind, size > 0 && size == len(s) && !math.IsInf(v, 0)
}

// Prefix reads the plain number that s starts with, in one pass, and returns its
// size in bytes or 0. Its decimal mark is a point or the given one. A number too
// large for a float64 is infinite.
func Prefix(s string, mark byte) (v float64, kind Kind, size int) {
	if s == "" {
		return 0, Text, 0
	}
	// Signs come at random, so they are read without a branch.
	minus := oneIf(s[0] == '-')
	start := minus | oneIf(s[0] == '+')
	mantissa, at := readDigits(s, start, 0)
	whole, fraction, kind := at-start, 0, Whole
	if at < len(s) && (s[at] == '.' || s[at] == mark) {
		kind = Point + Kind(oneIf(s[at] == ','))
		for at++; ; {
			if at+8 > len(s) {
				mantissa, at = readDigits(s, at, mantissa)
				break
			}
			value, n := leadingDigits(binary.LittleEndian.Uint64([]byte(s[at : at+8])))
			if mantissa, at = wholePowers[n]*mantissa+value, at+n; n < 8 {
				break
			}
		}
		fraction = at - start - whole - 1
	}
	exponent := 0
	switch {
	case whole+fraction == 0 || kind == Comma && fraction == 0:
		return 0, Text, 0
	case at < len(s) && s[at]|0x20 == 'e':
		exponent, at = readExponent(s, at)
	case fraction == 3 && 1 <= whole && whole <= 3 && s[start] != '0':
		kind += EitherPoint - Point
	}
	const mostDigits, exactDigits, exactBits = 19, 15, 53
	fits := whole+fraction <= mostDigits || len(strings.TrimLeft(s[start:start+whole+fraction+oneIf(kind != Whole)], "0.,")) <= mostDigits
	switch exponent -= fraction; {
	case (whole+fraction <= exactDigits || fits && mantissa == 0) && -len(powersOfTen) < exponent && exponent <= 0:
		v = float64(int64(mantissa)) / powersOfTen[-exponent] // both are exact, so it rounds once
	case fits && mantissa>>exactBits == 0 && 0 < exponent && exponent < len(powersOfTen):
		v = float64(int64(mantissa)) * powersOfTen[exponent]
	case fits && -len(powersOfTen) < exponent && exponent <= 0:
		v = divide(mantissa, -exponent)
	default:
		v, _ = strconv.ParseFloat(strings.Replace(s[start:at], ",", ".", 1), 64)
	}
	return math.Float64frombits(math.Float64bits(v) | uint64(minus)<<63), kind, at
}

func readDigits(s string, at int, value uint64) (uint64, int) {
	for ; at < len(s) && s[at]-'0' <= 9; at++ {
		value = 10*value + uint64(s[at]-'0')
	}
	return value, at
}

// leadingDigits returns the value of the digits that the eight bytes of w start with,
// and how many they are. It joins them in pairs, fours and eights within the word.
func leadingDigits(w uint64) (value uint64, n int) {
	const ones = 0x0101010101010101
	w -= '0' * ones
	n = bits.TrailingZeros64((w|(w+(0x80-10)*ones))&(0x80*ones)) >> 3
	w <<= uint(64 - 8*n)
	w = (10*w + w>>8) & 0x00ff00ff00ff00ff
	w = (100*w + w>>16) & 0x0000ffff0000ffff
	return (10000*w + w>>32) & 0xffffffff, n
}

// readExponent reads e-5 and the like at s[at], if digits follow the e. One too
// large for any float64 is cut short.
func readExponent(s string, at int) (exponent, end int) {
	start := at + 1 + signLength(s[at+1:])
	for end = start; end < len(s) && isDigit(s[end]); end++ {
		exponent = min(10*exponent+int(s[end]-'0'), 100_000_000)
	}
	if end == start {
		return 0, at
	}
	return exponent * (1 - 2*oneIf(s[at+1] == '-')), end
}

var (
	wholePowers = [...]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8}
	powersOfTen = [...]float64{
		1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
	}
	powersOfFive = func() (powers [len(powersOfTen)]uint64) {
		for k, power := 0, uint64(1); k < len(powers); k, power = k+1, 5*power {
			powers[k] = power
		}
		return powers
	}()
)

// divide returns m/10ᵏ correctly rounded, for the 17 digits that are too many for a
// float64. It takes 63 bits or so of m/5ᵏ, and sets the last if anything is left over.
func divide(m uint64, k int) float64 {
	d := powersOfFive[k]
	up, down := bits.LeadingZeros64(m), bits.LeadingZeros64(d)
	m, d = m<<up, d<<down
	quotient, rest := bits.Div64(m>>2, m<<62, d)
	const bias, fractionBits = 1023, 52
	scale := math.Float64frombits(uint64(bias+down-up-62-k) << fractionBits)
	return float64(int64(quotient)|int64(oneIf(rest != 0))) * scale
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
