package fit

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/optlab/optlab/opt/formula"
	"github.com/optlab/optlab/opt/internal/expr"
)

// derived is a column, or a formula in columns alone.
type derived struct {
	text    string
	names   []string
	program *expr.Program // nil for a column
}

func columnAlone(name string) *derived { return &derived{text: name, names: []string{name}} }

func newDerived(role, text string, tape *expr.Tape, root int, data map[string][]float64) (*derived, error) {
	names := namesUsed(tape, root)
	for _, name := range names {
		if _, ok := data[name]; !ok {
			return nil, noColumn(role, name, data)
		}
	}
	if tape.Nodes[root].Op == expr.Variable {
		return columnAlone(names[0]), nil
	}
	return &derived{text, names, tape.Compile([]int{root}, nil, tape.Lookup(names))}, nil
}

func parseDerived(role, text string, data map[string][]float64) (*derived, error) {
	if _, ok := data[text]; ok {
		return columnAlone(text), nil
	}
	tape, root, syntax := expr.Parse(text)
	if syntax != nil {
		return nil, fmt.Errorf("fit: %s, %q, is neither a column nor a formula; %s: %w", role, text, listColumns(data), (*formula.SyntaxError)(syntax))
	}
	return newDerived(role, text, tape, root, data)
}

// values returns a new slice with an entry for each of the n rows.
func (d *derived) values(data map[string][]float64, n int) []float64 {
	if d.program == nil {
		return slices.Clone(data[d.names[0]])
	}
	out := make([]float64, n)
	d.program.Blocks(nil, lookUp(data, d.names), n, func(first int, block [][]float64) { copy(out[first:], block[0]) })
	return out
}

func lookUp(data map[string][]float64, names []string) [][]float64 {
	columns := make([][]float64, len(names))
	for c, name := range names {
		columns[c] = data[name]
	}
	return columns
}

// countRows returns the length that the named columns must share.
func countRows(data map[string][]float64, names []string) (int, error) {
	n := len(data[names[0]])
	for _, name := range names {
		if len(data[name]) != n {
			return 0, errorf("column %q has %d rows, but %q has %d", name, len(data[name]), names[0], n)
		}
	}
	return n, nil
}

// gather copies the rows that the fit can use, and counts the others.
func (p *problem) gather(data map[string][]float64, used []string, y, weights *derived) error {
	n, err := countRows(data, used)
	if err != nil {
		return err
	}
	keep := slices.Repeat([]bool{true}, n)
	for _, name := range used {
		for i, v := range data[name] {
			if math.IsInf(v, 0) {
				return errorf("column %q is %g in row %d; correct it, or make it NaN to leave the row out", name, v, i+1)
			}
			if math.IsNaN(v) && keep[i] {
				keep[i] = false
				p.missing++
			}
		}
	}
	r := &rows{}
	if weights != nil {
		r.w = weights.values(data, n)
		if err := p.takeRoots(r.w, keep, weights.text); err != nil {
			return err
		}
	}
	if y != nil {
		r.y = y.values(data, n)
		for i, v := range r.y {
			if keep[i] && !finite(v) {
				return errorf("%s is %g in row %d; leave that row out, or fit the column as it is", y.text, v, i+1)
			}
		}
	}
	for _, name := range p.columns {
		r.x = append(r.x, retain(slices.Clone(data[name]), keep))
	}
	r.y, r.w, r.n = retain(r.y, keep), retain(r.w, keep), n-p.missing-p.weightless
	p.data = r
	return nil
}

// takeRoots turns weights or known errors into the factors of the residuals.
func (p *problem) takeRoots(w []float64, keep []bool, text string) error {
	for i, v := range w {
		switch {
		case !keep[i]:
		case p.absolute && !(v > 0 && finite(v) && finite(1/v)):
			return errorf("the error %s is %g in row %d; known errors must be positive", text, v, i+1)
		case p.absolute:
			w[i] = 1 / v
		case !(v >= 0 && finite(v)):
			return errorf("the weight %s is %g in row %d; weights must be finite and not negative", text, v, i+1)
		case v == 0:
			keep[i] = false
			p.weightless++
		default:
			w[i] = math.Sqrt(v)
		}
	}
	return nil
}

// retain keeps the marked entries of v, in place.
func retain(v []float64, keep []bool) []float64 {
	out := v[:0]
	for i, x := range v {
		if keep[i] {
			out = append(out, x)
		}
	}
	return out
}

func noColumn(role, name string, data map[string][]float64) error {
	for _, column := range slices.Sorted(maps.Keys(data)) {
		if resembles(name, column) {
			return errorf("%s names %q, which is not a column; did you mean %s?", role, name, quote(column))
		}
	}
	return errorf("%s names %q, which is not a column; %s", role, name, listColumns(data))
}

func listColumns(data map[string][]float64) string {
	const most = 20
	names := slices.SortedFunc(maps.Keys(data), expr.CompareNatural)
	for i, name := range names {
		names[i] = quote(name)
	}
	switch {
	case len(names) == 0:
		return "the data have no columns"
	case len(names) > most:
		names = append(names[:most], fmt.Sprintf("%d more", len(names)-most))
	}
	return "the columns are " + list(names)
}

// quote writes a column's name as a formula must.
func quote(name string) string {
	if t, root, err := expr.Parse(name); err == nil && t.Nodes[root].Op == expr.Variable && t.Names[0] == name {
		return name
	}
	if strings.Contains(name, "'") {
		return "`" + name + "`"
	}
	return "'" + name + "'"
}

// misspellings warns of parameters that were probably meant to be columns.
func misspellings(s signature, data map[string][]float64, used []string) (warnings []string) {
	columns := slices.Sorted(maps.Keys(data))
	for _, name := range s.parameters {
		for _, column := range columns {
			// Beside a column that is used, T, temp0 and rate_a are deliberate.
			a, b := letters(name), letters(column)
			deliberate := slices.Contains(used, column) && (len(b) < 4 || len(a) > len(b) && slices.Equal(a[:len(b)], b))
			if !deliberate && resembles(name, column) {
				warnings = append(warnings, fmt.Sprintf("%s was fitted as a parameter, but is much like the column %s. Is it misspelt?", name, quote(column)))
				break
			}
		}
	}
	if len(warnings) == 0 && len(s.columns) == 0 && len(s.parameters) > 1 {
		warnings = append(warnings, fmt.Sprintf("The right side names no column, so %s were all fitted as parameters; %s.", list(s.parameters), listColumns(data)))
	}
	return warnings
}

// resembles reports whether a name could be a slip for a column's: it differs in
// case or punctuation, lacks the units, or has a letter or two wrong.
func resembles(name, column string) bool {
	bare := column
	if i := strings.IndexAny(column, "([/,"); i > 0 {
		bare = column[:i]
	}
	a := letters(name)
	for _, b := range [][]rune{letters(column), letters(bare)} {
		allowed := 0
		if longer := max(len(a), len(b)); longer >= 7 {
			allowed = 2
		} else if longer >= 3 && min(len(a), len(b)) >= 3 {
			allowed = 1
		}
		if len(a) > 0 && max(len(a)-len(b), len(b)-len(a)) <= allowed && editDistance(a, b) <= allowed {
			return true
		}
	}
	return false
}

func letters(name string) []rune {
	return slices.DeleteFunc([]rune(strings.ToLower(name)), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsNumber(r) })
}

// editDistance counts the insertions, deletions, changes and swaps of neighbours
// that turn a into b.
func editDistance(a, b []rune) int {
	before, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		before, last, row = last, row, before
		row[0] = i + 1
		for j := range b {
			row[j+1] = min(last[j+1], row[j], last[j]) + 1
			if a[i] == b[j] {
				row[j+1] = last[j]
			} else if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], before[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
