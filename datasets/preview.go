package datasets

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/optlab/optlab/opt/sparse"
)

// The size of a preview, which fits a notebook page without scrolling.
const (
	previewRows    = 5
	previewColumns = 8
)

// Table describes d for display: its name and size, its first rows and columns
// with the target first, and its notes, labels and credit. plotting.Show draws it.
func (d *Dataset) Table() (title string, header []string, rows [][]string, notes []string) {
	m, n, err := d.dims()
	if err != nil {
		return "Data", nil, nil, []string{err.Error()}
	}
	title = fmt.Sprintf("%s: %s × %s", cmp.Or(d.Name, "Data"), count(m, "row"), count(n, "feature"))
	if csr, ok := d.X.(*sparse.CSR); ok {
		title += fmt.Sprintf(", sparse with %s", count(csr.NNZ(), "value"))
	}
	header = previewRow(n, func(j int) string {
		if j < len(d.Features) {
			return d.Features[j]
		}
		return "x" + strconv.Itoa(j+1)
	})
	if d.Y != nil {
		header = slices.Insert(header, 0, cmp.Or(d.Target, "y")+" (target)")
	}
	for i := range min(m, previewRows) {
		row := previewRow(n, func(j int) string { return previewNumber(d.X.At(i, j)) })
		switch {
		case d.Y != nil && d.Classes != nil:
			row = slices.Insert(row, 0, d.Label(d.Y[i]))
		case d.Y != nil:
			row = slices.Insert(row, 0, previewNumber(d.Y[i]))
		}
		rows = append(rows, row)
	}
	return title, header, rows, d.allNotes()
}

func previewRow(cols int, cell func(j int) string) []string {
	var row []string
	for j := range min(cols, previewColumns) {
		row = append(row, cell(j))
	}
	if cols > previewColumns {
		row = append(row, "…")
	}
	return row
}

// previewNumber shows whole numbers in full and others to six digits.
func previewNumber(v float64) string {
	if whole := int64(v); float64(whole) == v && max(v, -v) < 1e15 {
		return strconv.FormatInt(whole, 10)
	}
	return strconv.FormatFloat(v, 'g', 6, 64)
}

func (d *Dataset) allNotes() []string {
	notes := append([]string(nil), d.Notes...)
	if len(d.Classes) > 0 {
		sizes := make(map[float64]int)
		for _, y := range d.Y {
			sizes[y]++
		}
		labels := make([]string, len(d.Classes))
		for k, class := range d.Classes {
			labels[k] = fmt.Sprintf("%d (%s)", k, count(sizes[float64(k)], "row"))
			if class != strconv.Itoa(k) {
				labels[k] = class + " = " + labels[k]
			}
		}
		notes = append(notes, "Labels: "+list(labels)+".")
	}
	if d.Credit != "" {
		notes = append(notes, fmt.Sprintf("Credit: %s. Licence: %s.", d.Credit, d.License))
	}
	return notes
}

// String returns [Dataset.Table] as aligned text.
func (d *Dataset) String() string {
	return alignedText(d.Table())
}

// Table describes t for display: its name and size, its first rows and columns,
// and its notes. plotting.Show draws it.
func (t *Table) Table() (title string, header []string, rows [][]string, notes []string) {
	length := 0
	for _, column := range t.Columns {
		length = max(length, len(column))
	}
	title = fmt.Sprintf("%s: %s × %s", cmp.Or(t.Name, "Table"), count(length, "row"), count(len(t.Names), "column"))
	header = previewRow(len(t.Names), func(j int) string { return t.Names[j] })
	for i := range min(length, previewRows) {
		rows = append(rows, previewRow(len(t.Names), func(j int) string {
			if column := t.Columns[t.Names[j]]; i < len(column) {
				return previewNumber(column[i])
			}
			return ""
		}))
	}
	return title, header, rows, slices.Clone(t.Notes)
}

// String returns [Table.Table] as aligned text.
func (t *Table) String() string { return alignedText(t.Table()) }

func alignedText(title string, header []string, rows [][]string, notes []string) string {
	var b strings.Builder
	b.WriteString(printable(title) + "\n")
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for _, row := range append([][]string{header}, rows...) {
		for j, cell := range row {
			row[j] = printable(cell)
		}
		_, _ = fmt.Fprintln(w, strings.Join(row, "\t")) // a strings.Builder cannot fail
	}
	_ = w.Flush()
	for _, note := range notes {
		b.WriteString(printable(note) + "\n")
	}
	return strings.TrimRight(b.String(), "\n")
}

// printable keeps a file's control characters from acting on a terminal.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s)
}

// count returns "1 row", "2 rows" and the like.
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// listed is how many items of a list a message shows.
const listed = 12

// list joins the first few items with commas, and counts the rest.
func list(items []string) string {
	if len(items) > listed {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:listed], ", "), len(items)-listed)
	}
	return strings.Join(items, ", ")
}
