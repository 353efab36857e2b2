package fitcmd

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/optlab/optlab/opt/fit"
	"github.com/optlab/optlab/plotting"
)

// report is a fit, with whatever else was asked for.
type report struct {
	fit    *fit.Result
	tables []*plotting.Table
	extras map[string]any // the same, for JSON
}

func (r *report) add(table *plotting.Table, key string, value any) {
	if r.tables = append(r.tables, table); r.extras == nil {
		r.extras = map[string]any{}
	}
	r.extras[key] = value
}

func (r *report) level() string { return strconv.FormatFloat(100*r.fit.Level, 'g', 6, 64) + "%" }

func (r *report) profile() error {
	table, limits := plotting.NewTable(r.level()+" profile intervals", "parameter", "from", "to"), map[string]any{}
	for _, p := range r.fit.Parameters {
		if p.Fixed {
			continue
		}
		lo, hi, err := r.fit.Profile(p.Name)
		if err != nil {
			return err
		}
		table.Row(p.Name, resolved(lo, hi-lo), resolved(hi, hi-lo))
		limits[p.Name] = map[string]any{"lower": orNull(lo), "upper": orNull(hi)}
	}
	r.add(table, "profiles", limits)
	return nil
}

// predict evaluates the fit at the points. A column with one value keeps it in every row.
func (r *report) predict(points map[string][]float64, likelihood bool) error {
	names, rows := slices.Sorted(maps.Keys(points)), 0
	for _, v := range points {
		rows = max(rows, len(v))
	}
	for name, v := range points {
		if len(v) == 1 {
			points[name] = slices.Repeat(v, rows)
		} else if len(v) != rows {
			return fmt.Errorf("-predict gives %d values of %s, where another column has %d", len(v), name, rows)
		}
	}
	values, err := r.fit.Predict(points)
	if err != nil {
		return fmt.Errorf("-predict: %s", plain(err))
	}
	header, lower, upper := []string{"log-density"}, []float64(nil), []float64(nil)
	if !likelihood {
		header = []string{"fit", r.level() + " band from", "to"}
		lower, upper, _ = r.fit.Band(points) // which fails only where Predict does
	}
	table := plotting.NewTable("Predictions", slices.Concat(names, header)...)
	var list []any
	for i, v := range values {
		var cells []any
		at := map[string]float64{}
		for _, name := range names {
			cells, at[name] = append(cells, strconv.FormatFloat(points[name][i], 'g', -1, 64)), points[name][i]
		}
		row := map[string]any{"at": at, "value": orNull(v)}
		if list = append(list, row); likelihood {
			table.Row(append(cells, v)...)
			continue
		}
		width := upper[i] - lower[i]
		table.Row(append(cells, resolved(v, width), resolved(lower[i], width), resolved(upper[i], width))...)
		row["lower"], row["upper"] = orNull(lower[i]), orNull(upper[i])
	}
	r.add(table, "predictions", list)
	return nil
}

// resolved writes v with six digits, or with enough to show a difference of width.
func resolved(v, width float64) string {
	digits := 6
	if more := math.Log10(math.Abs(v)/width) + 4; more > 6 {
		digits = int(min(more, 15))
	}
	return strconv.FormatFloat(v, 'g', digits, 64)
}

func orNull(v float64) any {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return nil
	}
	return v
}

// items returns what an HTML report shows.
func (r *report) items() []any {
	items := []any{r.fit}
	for _, t := range r.tables {
		items = append(items, t)
	}
	return items
}

func (r *report) print(w io.Writer, asJSON bool) error {
	if asJSON {
		return r.printJSON(w)
	}
	var text strings.Builder
	text.WriteString(r.fit.String() + "\n")
	for _, t := range r.tables { // in full, where a table's own text leaves out its middle
		title, header, rows, _ := t.Table()
		text.WriteString("\n" + title + "\n")
		columns := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
		for _, row := range append([][]string{header}, rows...) {
			fmt.Fprintln(columns, strings.Join(row, "\t"))
		}
		_ = columns.Flush() // a Builder does not fail
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func (r *report) printJSON(w io.Writer) error {
	var object map[string]any
	text, err := json.Marshal(r.fit)
	if err == nil {
		err = json.Unmarshal(text, &object)
	}
	if err != nil {
		return err
	}
	maps.Copy(object, r.extras)
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(object)
}
