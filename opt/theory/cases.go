package theory

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// Cases is a self-check that tries an answer on several inputs, and shows the
// first on which it is wrong. The zero value is ready for use.
type Cases struct {
	tried   bool
	failure string
}

// Near requires got to be [Near] want. Both are numbers, []float64 or
// mat.Matrix. The format names what was computed, such as "slope(%g)".
func (c *Cases) Near(got, want any, tol float64, format string, args ...any) {
	g, w := tabulate(got), tabulate(want)
	if g.columns == w.columns && Near(g.values, w.values, tol) {
		c.tried = true
		return
	}
	const enough = 17 // digits to tell any two float64 apart
	digits := 6
	for digits < enough && g.text(digits) == w.text(digits) {
		digits++
	}
	c.That(false, "%s is %s, but should be %s", fmt.Sprintf(format, args...), g.text(digits), w.text(digits))
}

// That requires ok. The format is shown if it is false, so it says what was
// found and what was expected: "from %v it took %d steps, but should take at most 9".
func (c *Cases) That(ok bool, format string, args ...any) {
	c.tried = true
	if !ok && c.failure == "" {
		c.failure = strings.TrimSuffix(fmt.Sprintf(format, args...), ".") + "."
	}
}

// Exercise prints the verdict as [Exercise] does, with the first failure before
// the hint. It reports whether some cases were tried and all of them passed.
func (c *Cases) Exercise(name, hint string) bool {
	ok := c.tried && c.failure == ""
	Exercise(name, ok, c.failure+" "+hint)
	return ok
}

// A table is a number, a vector or a matrix, row by row.
type table struct {
	values  []float64
	columns int    // of a matrix, and otherwise 0
	instead string // what to show if there are no values
}

func tabulate(v any) (t table) {
	switch v := v.(type) {
	case int:
		t.values = entries(v)
	case float64:
		t.values = entries(v)
	case []float64:
		t.values = v
	case mat.Matrix:
		// A starter may return a nil pointer, whose methods panic.
		defer func() { _ = recover() }()
		rows, columns := v.Dims()
		for i := range rows {
			t.values = append(t.values, mat.Row(nil, i, v)...)
		}
		t.columns = columns
	case nil:
	default:
		t.instead = fmt.Sprintf("a %T, which cannot be compared", v)
	}
	return t
}

func (t table) text(digits int) string {
	const shown = 12 // entries, to fit a line or two
	switch {
	case t.instead != "":
		return t.instead
	case len(t.values) == 0:
		return "empty"
	case len(t.values) == 1:
		return fmt.Sprintf("%.*g", digits, t.values[0])
	}
	var b strings.Builder
	for i, v := range t.values[:min(shown, len(t.values))] {
		separator := ", "
		if i == 0 {
			separator = "("
		} else if t.columns > 0 && i%t.columns == 0 {
			separator = "; "
		}
		fmt.Fprintf(&b, "%s%.*g", separator, digits, v)
	}
	if len(t.values) > shown {
		fmt.Fprintf(&b, ", … %d in all", len(t.values))
	}
	return b.String() + ")"
}
