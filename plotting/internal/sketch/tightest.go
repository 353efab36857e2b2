package sketch

import (
	"fmt"

	"github.com/optlab/optlab/opt/theory"
	"github.com/optlab/optlab/plotting/internal/chart"
)

// Tightest gives the two sides of q where it first fails, or else where it has
// least to spare.
func Tightest(q theory.Inequality) string {
	if len(q.Rows) == 0 {
		return "nothing to compare"
	}
	w := q.Worst()
	digits := 4
	for q.Relation != theory.Equal && digits < 8 && chart.Number(w.Left, digits) == chart.Number(w.Right, digits) {
		digits++
	}
	left, right := chart.Number(w.Left, digits), chart.Number(w.Right, digits)
	sides := fmt.Sprintf("%s %v %s", left, q.Relation, right)
	switch {
	case !w.OK:
		sides = left + " against " + right
	case w.Margin < 0 && left != right:
		sides += ", to within rounding"
	}
	place := fmt.Sprintf("%s = %s: %s", q.Over, chart.Number(w.At, 6), sides)
	switch {
	case len(q.Rows) == 1:
		return sides
	case !w.OK:
		return fmt.Sprintf("false at %d of %d, first at %s", q.Violations(), len(q.Rows), place)
	}
	return "tightest at " + place
}
