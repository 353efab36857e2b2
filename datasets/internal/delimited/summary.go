package delimited

import (
	"slices"
	"strings"
	"unicode"
)

var (
	summaries = strings.Fields(`total totals grandtotal sum average mean median avg stdev stddev standarddeviation variance
		summe gesamt insgesamt mittelwert moyenne promedio totale totaal итого всего среднее 合计 合計 平均`)
	// These are also the labels of samples and of places.
	maybeSummaries = strings.Fields(`sd std sem se stderr standarderror cv rsd var min max minimum maximum range n count
		iqr ci slope intercept r2 r stabw standardabweichung écarttype`)
)

// Summarises says how surely a row with this label sums up the others: 2 for Total
// or Mean, 1 for SD or Max, and else 0.
func Summarises(label string) int {
	const longest = 40
	if label == "" || len(label) > longest || label[0] <= '9' && label[0] != '%' {
		return 0
	}
	label, _, _ = strings.Cut(label, "(")
	word := strings.Map(func(r rune) rune {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, label)
	return 2*oneIf(slices.Contains(summaries, word)) + oneIf(slices.Contains(maybeSummaries, word))
}
