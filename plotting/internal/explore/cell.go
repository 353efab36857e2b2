package explore

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/optlab/optlab/opt"
)

// cell returns a notebook cell that makes the same runs and shows them.
func (set *setup) cell() string {
	var list strings.Builder
	for _, m := range set.methods {
		list.WriteString("\t" + literal(m.value) + ",\n")
	}
	var imports strings.Builder
	for _, path := range []string{"opt", "opt/formula", "opt/linesearch", "plotting"} {
		if path != "opt/linesearch" || strings.Contains(list.String(), "linesearch.") {
			fmt.Fprintf(&imports, "\t\"github.com/optlab/optlab/%s\"\n", path)
		}
	}
	return fmt.Sprintf(`import (
%s)

%%%%
f := opt.Must(formula.Parse(%q))
start := []float64{%s, %s}
methods := []opt.Method{
%s}
runs := opt.Must(opt.Compare(f.Problem(), start, methods,
	opt.MaxIter(%d), opt.MaxEvals(%d)))
plotting.Show(runs)
`, &imports, set.source, Number(set.start[0]), Number(set.start[1]), &list, set.maxIter, set.maxEvals())
}

// literal writes a method, a search or a constant as Go, without its zero fields.
func literal(v any) string {
	switch v {
	case opt.L1:
		return "opt.L1"
	case opt.LInf:
		return "opt.LInf"
	case opt.FletcherReeves:
		return "opt.FletcherReeves"
	}
	value := reflect.ValueOf(v)
	if value.Kind() != reflect.Struct {
		return fmt.Sprint(v)
	}
	var fields []string
	for f, content := range value.Fields() {
		if !content.IsZero() {
			fields = append(fields, f.Name+": "+literal(content.Interface()))
		}
	}
	return value.Type().String() + "{" + strings.Join(fields, ", ") + "}"
}
