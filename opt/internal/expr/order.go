package expr

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

var digitsOrText = regexp.MustCompile(`[0-9]+|[^0-9]+`)

// CompareNatural orders names as a reader would: whatever the case, and with
// runs of digits compared by value. Ties, such as x1 and x01, go by bytes.
func CompareNatural(a, b string) int {
	return cmp.Or(slices.CompareFunc(chunks(a), chunks(b), compareChunks), strings.Compare(a, b))
}

func chunks(name string) []string {
	plain := strings.Map(func(r rune) rune {
		if isSubscript(r) {
			return r - '₀' + '0'
		}
		return r
	}, strings.ToLower(name))
	return digitsOrText.FindAllString(plain, -1)
}

func compareChunks(a, b string) int {
	if !isDigit(rune(a[0])) || !isDigit(rune(b[0])) {
		return strings.Compare(a, b)
	}
	a, b = strings.TrimLeft(a, "0"), strings.TrimLeft(b, "0")
	return cmp.Or(cmp.Compare(len(a), len(b)), strings.Compare(a, b))
}

func isDigit(r rune) bool     { return '0' <= r && r <= '9' }
func isSubscript(r rune) bool { return '₀' <= r && r <= '₉' }
