package plotting

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/optlab/optlab/plotting/internal/chart"
	"github.com/optlab/optlab/plotting/internal/sketch"
)

// Tabular is a value that [Show] displays as a table.
type Tabular interface {
	Table() (title string, header []string, rows [][]string, notes []string)
}

// Table is a table of your own numbers, for [Show]. Of more than 24 rows, the
// first 14 and last 6 are shown.
type Table struct {
	title  string
	header []string
	rows   [][]string
	notes  []string
}

// NewTable starts a table with the given column headings.
func NewTable(title string, header ...string) *Table {
	return &Table{title: title, header: slices.Clone(header)}
}

// Row adds a row and returns t. A float64 shows six significant digits and a
// []float64 shows as a point; pass a string for any other format.
func (t *Table) Row(cells ...any) *Table {
	row := make([]string, len(cells))
	for i, c := range cells {
		row[i] = cell(c)
	}
	t.rows = append(t.rows, row)
	return t
}

// Note adds a line of small print under the table and returns t.
func (t *Table) Note(note string) *Table {
	t.notes = append(t.notes, note)
	return t
}

// Table returns the contents as text, with no row left out.
func (t *Table) Table() (title string, header []string, rows [][]string, notes []string) {
	return t.title, t.header, t.rows, t.notes
}

func tableOf(v Tabular) *Table {
	title, header, rows, notes := v.Table()
	return &Table{title, header, rows, notes}
}

func cell(v any) string {
	switch v := v.(type) {
	case nil:
		return ""
	case float64:
		return chart.Number(v, 6)
	case []float64:
		return vector(v, 4)
	case time.Duration:
		unit := time.Duration(1)
		for v.Abs()/unit >= 1000 {
			unit *= 10
		}
		return v.Round(unit).String()
	default:
		return fmt.Sprint(v)
	}
}

// vector writes at most limit entries of v.
func vector(v []float64, limit int) string {
	var entries []string
	for _, x := range v[:min(len(v), limit)] {
		entries = append(entries, chart.Number(x, 6))
	}
	if len(v) > limit {
		entries = append(entries, "… "+strconv.Itoa(len(v)-limit)+" more")
	}
	return "(" + strings.Join(entries, ", ") + ")"
}

// What a reader takes in at a glance.
const (
	maxRows, firstRows, lastRows = 24, 14, 6
	maxColumns, firstColumns     = 12, 8
	lastColumns                  = 3
)

// elided stands in an index list for what is left out.
const elided = -1

// shown returns the indices to show of n.
func shown(n, limit, first, last int) []int {
	if n <= limit {
		return sketch.Count(n)
	}
	indices := append(sketch.Count(first), elided)
	for i := n - last; i < n; i++ {
		indices = append(indices, i)
	}
	return indices
}

// shortened returns t with rows of one length, and without its middle if it is
// long or wide.
func (t *Table) shortened() *Table {
	width := len(t.header)
	for _, row := range t.rows {
		width = max(width, len(row))
	}
	columns := shown(width, maxColumns+2, firstColumns+1, lastColumns) // with room for a column of labels
	pick := func(row []string, filler string) []string {
		out := make([]string, len(columns))
		for i, j := range columns {
			if out[i] = filler; j == elided {
				out[i] = "…"
			} else if j < len(row) {
				out[i] = row[j]
			}
		}
		return out
	}
	out := &Table{title: t.title, notes: slices.Clone(t.notes)}
	if len(t.header) > 0 {
		out.header = pick(t.header, "")
	}
	for _, i := range shown(len(t.rows), maxRows, firstRows, lastRows) {
		if i == elided {
			out.rows = append(out.rows, pick(nil, "⋮"))
			out.Note(fmt.Sprintf("%d of %d rows are shown.", firstRows+lastRows, len(t.rows)))
		} else {
			out.rows = append(out.rows, pick(t.rows[i], ""))
		}
	}
	return out
}

// String returns the table as aligned text.
func (t *Table) String() string {
	t = t.shortened()
	var b strings.Builder
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for _, row := range slices.Concat([][]string{t.header}, t.rows) {
		_, _ = io.WriteString(w, strings.Join(row, "\t")+"\n") // a Builder does not fail
	}
	_ = w.Flush()
	var lines []string
	for _, line := range slices.Concat([]string{t.title}, strings.Split(b.String(), "\n"), t.notes) {
		if line = strings.TrimRight(line, " "); line != "" {
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, "\n")
}
