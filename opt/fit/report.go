package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Table returns the report as a table of the parameters, with lines of statistics
// and notes under it. It leaves out the Warnings, which deserve a place of their own.
func (r *Result) Table() (title string, header []string, rows [][]string, notes []string) {
	header = []string{"parameter", "value", "std. error", strconv.FormatFloat(100*r.Level, 'g', 6, 64) + "% interval"}
	for _, p := range r.Parameters {
		row := []string{p.Name, rounded(p.Value, p.StdErr), "fixed", ""}
		if !p.Fixed {
			row[2], row[3] = number(p.StdErr, 3), rounded(p.Lower, p.StdErr)+" to "+rounded(p.Upper, p.StdErr)
		}
		rows = append(rows, row)
	}
	if r.problem != nil {
		notes = slices.Concat(r.statistics(), r.correlations(), r.Notes)
	}
	return r.Model, header, rows, notes
}

// String returns the report, with any warnings at its end.
func (r *Result) String() string {
	title, header, rows, notes := r.Table()
	rows = append([][]string{header}, rows...)
	widths := make([]int, len(header))
	for _, row := range rows {
		for c, cell := range row {
			widths[c] = max(widths[c], utf8.RuneCountInString(cell))
		}
	}
	lines := []string{title, ""}
	for _, row := range rows {
		line := fmt.Sprintf("%-*s  %*s  %*s  %s", widths[0], row[0], widths[1], row[1], widths[2], row[2], row[3])
		lines = append(lines, strings.TrimRight(line, " "))
	}
	lines = append(append(lines, ""), notes...)
	for _, w := range r.Warnings {
		lines = append(lines, "Warning: "+w)
	}
	return strings.Join(lines, "\n")
}

func (r *Result) statistics() []string {
	p, verdict := r.problem, "Converged"
	if !r.Converged() {
		verdict = "Not converged"
	}
	first := fmt.Sprintf("%s, on %s", verdict, count(r.Rows, "row"))
	if len(p.columns) > 0 {
		quoted := make([]string, len(p.columns))
		for c, name := range p.columns {
			quoted[c] = quote(name)
		}
		first += " of " + list(quoted)
	}
	if p.absolute {
		first += ", with the known errors " + p.weights
	} else if p.weights != "" {
		first += ", with the weights " + p.weights
	}
	criteria := fmt.Sprintf("AIC %s, BIC %s.", rounded(r.AIC, 1), rounded(r.BIC, 1))
	freedom := count(r.DOF, "degree") + " of freedom"
	var second string
	switch {
	case p.likelihood():
		second = fmt.Sprintf("Log-likelihood %s, %s", rounded(r.LogLikelihood, 0.1), criteria)
	case p.loss != nil:
		second = fmt.Sprintf("%s loss at a scale of %s. Residual error %s, from the median, on %s.", p.loss.name, number(p.scale, 4), number(r.Sigma, 4), freedom)
	case p.absolute:
		second = fmt.Sprintf("χ² %s on %s. R² %s, %s", number(r.RSS, 5), freedom, rounded(r.RSquared, 1-r.RSquared), criteria)
	default:
		second = fmt.Sprintf("Residual error %s on %s. RSS %s, R² %s, %s", number(r.Sigma, 4), freedom, number(r.RSS, 6), rounded(r.RSquared, 1-r.RSquared), criteria)
	}
	return []string{first + ".", second}
}

// correlations lists the strongest correlations.
func (r *Result) correlations() []string {
	const most = 6
	type pair struct {
		names string
		value float64
	}
	var pairs []pair
	for j, b := range r.Parameters {
		for i, a := range r.Parameters[:j] {
			if c := r.correlation(i, j); !math.IsNaN(c) {
				pairs = append(pairs, pair{a.Name + " with " + b.Name, c})
			}
		}
	}
	if len(pairs) == 0 {
		return nil
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(math.Abs(b.value), math.Abs(a.value)) })
	heading := "Correlations: "
	if len(pairs) > most {
		heading, pairs = "Strongest correlations: ", pairs[:most]
	}
	texts := make([]string, len(pairs))
	for k, p := range pairs {
		texts[k] = fmt.Sprintf("%s %.3f", p.names, p.value)
	}
	return []string{heading + strings.Join(texts, ", ") + "."}
}

// number writes v to some significant digits, zeros at the end included.
func number(v float64, digits int) string {
	if !finite(v) || v == 0 {
		return strings.NewReplacer("+Inf", "∞", "Inf", "∞").Replace(fmt.Sprint(v))
	}
	if size := math.Abs(v); size >= 1 && size < 1e7 {
		digits = max(digits, 1+int(math.Log10(size)))
	}
	return strings.TrimSuffix(fmt.Sprintf("%#.*g", digits, v), ".")
}

// rounded writes v as far as the third digit of its error.
func rounded(v, err float64) string {
	digits := 3 + math.Floor(math.Log10(math.Abs(v))) - math.Floor(math.Log10(err))
	if !finite(digits) {
		return strings.NewReplacer("+Inf", "∞", "Inf", "∞").Replace(strconv.FormatFloat(v, 'g', 8, 64))
	}
	return number(v, int(max(3, min(digits, 13))))
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}

// list joins words as in "a, b and c".
func list(words []string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " and " + words[len(words)-1]
}

// assignments writes a point as in "a = 1, b = 2".
func assignments(names []string, x []float64) string {
	parts := make([]string, len(names))
	for j, name := range names {
		parts[j] = name + " = " + strconv.FormatFloat(x[j], 'g', 5, 64)
	}
	return strings.Join(parts, ", ")
}
