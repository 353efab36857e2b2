package delimited

import (
	"slices"
	"strings"

	"github.com/optlab/optlab/datasets/internal/number"
)

// Units are known by brackets, or by these names.
var (
	// These are as likely to be the names of columns.
	doubtfulUnits = strings.Fields(`- # % $ € ° a c d g h j k l m n s v w cm count days dy hours hr min mn mo sec unit units year years yr`)
	plainUnits    = strings.Fields(`°c °f µa µm µs µv a.u. amp ampere bar bits cd counts cps db dbm deg degc degf eur hpa hz kg khz km kpa kw kwh
		ma mbar mg mhz ml mm mol mpa ms mv mw nm ns ohm ohms pa ppb ppm rad rpm second seconds sequence ua um usd volt volts`)
)

// baseUnit returns m for m²/s.
func baseUnit(cell string) string {
	numerator, _, _ := strings.Cut(strings.ToLower(cell), "/")
	return strings.TrimRight(numerator, "^23²³")
}

func inBrackets(cell string) bool {
	return len(cell) > 1 && strings.Contains("([", cell[:1]) && strings.Contains(")]", cell[len(cell)-1:])
}

func isBracketed(r Record) bool {
	return !slices.ContainsFunc(r.Cells, func(cell string) bool { return cell != "" && !inBrackets(cell) })
}

func isPlainUnit(cell string) bool {
	return inBrackets(cell) || slices.Contains(plainUnits, baseUnit(cell))
}

// isUnits reports whether r holds units of measurement. One cell in three may be
// unknown, if another is plainly a unit.
func isUnits(r Record) bool {
	plain, doubtful, unknown := 0, 0, 0
	for _, cell := range r.Cells {
		switch {
		case number.Missing(cell):
		case number.Resembles(cell):
			return false
		case isPlainUnit(cell):
			plain++
		case slices.Contains(doubtfulUnits, baseUnit(cell)):
			doubtful++
		default:
			unknown++
		}
	}
	return plain+doubtful >= max(1, 2*unknown) && (unknown == 0 || plain > 0)
}
