package opt

import (
	"fmt"
	"math"
	"strings"
	"text/tabwriter"

	"github.com/optlab/optlab/opt/internal/fault"
)

// A long table shows this many of its first and last rows.
const tableHead, tableTail = 20, 10

// String returns the iteration table, with the middle of a long run left out,
// and then the outcome.
func (t *Trace) String() string {
	if t == nil {
		return "<no trace>"
	}
	var b strings.Builder
	if b.WriteString(t.Method); t.Problem.Name != "" {
		b.WriteString(" on " + t.Problem.Name)
	}
	if t.Choice != "" {
		b.WriteString("\nChose " + t.Choice)
	}
	b.WriteString("\n")
	t.writeRows(&b)
	fmt.Fprintln(&b, t.Status)
	if evidence := t.Evidence.String(); evidence != "" {
		fmt.Fprintln(&b, evidence)
	}
	fmt.Fprintf(&b, "f = %.12g at x = %s\n", t.F, fault.Abridge(t.X))
	fmt.Fprintf(&b, "%d iterations; evaluations: %d of f, %d of the gradient, %d of the Hessian",
		t.Iterations(), t.Evals.Func, t.Evals.Grad, t.Evals.Hess)
	return b.String()
}

func (t *Trace) writeRows(b *strings.Builder) {
	var rows strings.Builder
	rows.WriteString("k\tf\t‖∇f‖\tstep\tevals\t\n")
	for k := 0; k < len(t.Steps); k++ {
		if k == tableHead && len(t.Steps) > tableHead+2*tableTail {
			rows.WriteString("⋮\t\t\t\t\t\n")
			k = len(t.Steps) - tableTail
		}
		s := &t.Steps[k]
		grad, size, note := "", "", ""
		if k > 0 {
			size = fmt.Sprintf("%.3g", s.Size)
		}
		if s.Event != 0 {
			note = "  " + s.Event.String()
		}
		if !math.IsNaN(s.GradNorm) { // else none was taken
			grad = fmt.Sprintf("%.2e", s.GradNorm)
		}
		fmt.Fprintf(&rows, "%d\t%.10g\t%s\t%s\t%d\t%s\n", k, s.F, grad, size, s.Evals.Func, note)
	}
	// Writing to a strings.Builder cannot fail.
	w := tabwriter.NewWriter(b, 0, 0, 2, ' ', tabwriter.AlignRight)
	_, _ = w.Write([]byte(rows.String()))
	_ = w.Flush()
}
