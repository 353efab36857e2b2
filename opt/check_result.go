package opt

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/optlab/optlab/opt/internal/fault"
)

// DerivativeCheck is the result of comparing derivatives with finite
// differences at one point. It prints as a table of the wrong entries.
type DerivativeCheck struct {
	// X is the point.
	X []float64
	// Checked counts the entries that were compared. Unresolved counts those of
	// them that differences could not pin down to a tenth, as when rounding in
	// a large f hides a small slope. They are not held to be wrong.
	Checked, Unresolved int
	// Wrong lists the entries that are not finite, or differ from the estimate
	// by more than its uncertainty.
	Wrong []WrongEntry
}

// WrongEntry is an entry of a derivative that differences contradict.
type WrongEntry struct {
	// Source is the field that gave it, such as "Grad" or "Hess".
	Source string
	// Row and Col count from 0. Col is −1 in a gradient or a diagonal.
	Row, Col int
	// Given is the entry. It should be within Uncertainty of Estimate.
	Given, Estimate, Uncertainty float64
}

// OK reports whether no entry was found wrong.
func (c *DerivativeCheck) OK() bool { return len(c.Wrong) == 0 }

// checkRows is the most entries that String lists.
const checkRows = 100

// String gives the verdict, and a table of the first hundred wrong entries.
func (c *DerivativeCheck) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%d of %d entries disagree with finite differences at %s.", len(c.Wrong), c.Checked, fault.Abridge(c.X))
	if c.Unresolved > 0 {
		fmt.Fprintf(&b, " %d could not be resolved there; try another point too.", c.Unresolved)
	}
	if c.OK() {
		return b.String()
	}
	table := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	fmt.Fprint(table, "\nentry\tgiven\tdifferences\tgiven/differences")
	for _, e := range c.Wrong[:min(len(c.Wrong), checkRows)] {
		index, ratio := fmt.Sprint(e.Row), "-"
		if e.Col >= 0 {
			index += fmt.Sprint(",", e.Col)
		}
		if e.Estimate > e.Uncertainty || e.Estimate < -e.Uncertainty {
			ratio = fmt.Sprintf("%.6g", e.Given/e.Estimate+0) // adding 0 turns −0 into 0
		}
		fmt.Fprintf(table, "\n%s[%s]\t%.8g\t%.8g\t%s", e.Source, index, e.Given, e.Estimate, ratio)
	}
	table.Flush()
	if more := len(c.Wrong) - checkRows; more > 0 {
		fmt.Fprintf(&b, "\n… and %d more in the field Wrong", more)
	}
	return b.String()
}
