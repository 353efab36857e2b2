package formula

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/internal/expr"
)

// Parameters returns the variables that are not among the columns, in natural
// order. A fit lists its parameters in this order.
func (f *Formula) Parameters(columns map[string][]float64) []string {
	return slices.DeleteFunc(f.Variables(), func(name string) bool {
		_, isColumn := columns[name]
		return isColumn
	})
}

// Residuals returns the problem of fitting the formula to y, with an exact
// Jacobian. Residual i is the formula at row i of the columns, less y[i]; the
// other names are the [Formula.Parameters]. The data are copied, and columns
// that the formula does not name are ignored.
func (f *Formula) Residuals(columns map[string][]float64, y []float64) (opt.Residuals, error) {
	if len(y) == 0 {
		return opt.Residuals{}, errorf("y is empty: there is nothing to fit")
	}
	if err := checkFinite("y", y); err != nil {
		return opt.Residuals{}, err
	}
	c, err := f.newCurve(columns, len(y))
	if err != nil {
		return opt.Residuals{}, err
	}
	if len(c.unknowns) == 0 {
		return opt.Residuals{}, errorf("%q has no parameter to fit: every name in it is a column", f.src)
	}
	y = slices.Clone(y)
	values, slopes := c.evaluator(f.result), c.evaluator(c.tape.Gradient(f.result, c.tape.Lookup(c.unknowns))...)
	return opt.Residuals{
		Name: f.src,
		Dim:  len(c.unknowns),
		M:    len(y),
		Func: func(r, x []float64) {
			r = r[:len(y)] // so that a short r panics on the caller's goroutine
			values(x, func(first int, out [][]float64) {
				end := first + len(out[0])
				simd.AxpyTo(r[first:end], -1, y[first:end], out[0])
			})
		},
		Jac: func(jac *mat.Dense, x []float64) {
			raw := jac.RawMatrix()
			data := raw.Data[:(len(y)-1)*raw.Stride+len(x)]
			slopes(x, func(first int, out [][]float64) {
				simd.SetColumns(data[first*raw.Stride:], raw.Stride, out)
			})
		},
	}, nil
}

// Predict evaluates the formula at each row of the columns, with the given
// values of its [Formula.Parameters]. It draws a fitted curve.
func (f *Formula) Predict(columns map[string][]float64, parameters []float64) ([]float64, error) {
	rows := 0
	for _, name := range f.names {
		rows = max(rows, len(columns[name]))
	}
	c, err := f.newCurve(columns, rows)
	if err != nil {
		return nil, err
	}
	if len(parameters) != len(c.unknowns) {
		return nil, errorf("%d values were given for the parameters %v", len(parameters), c.unknowns)
	}
	if len(c.columns) == 0 { // a constant model: any column says how many rows
		for _, column := range columns {
			c.rows = max(c.rows, len(column))
		}
	}
	out := make([]float64, c.rows)
	c.evaluator(f.result)(parameters, func(first int, block [][]float64) { copy(out[first:], block[0]) })
	return out, nil
}

// curve is a formula in which some variables range over rows of data.
type curve struct {
	tape     *expr.Tape
	unknowns []string
	rows     int
	names    []string // of the columns
	columns  [][]float64
}

func (f *Formula) newCurve(columns map[string][]float64, rows int) (*curve, error) {
	c := &curve{tape: f.tape.Clone(), unknowns: f.Parameters(columns), rows: rows}
	for _, name := range f.names {
		values, isColumn := columns[name]
		if !isColumn {
			continue
		}
		if len(values) != rows {
			return nil, errorf("column %s has %d rows, where %d are needed", name, len(values), rows)
		}
		if err := checkFinite(name, values); err != nil {
			return nil, err
		}
		c.names, c.columns = append(c.names, name), append(c.columns, slices.Clone(values))
	}
	return c, nil
}

// evaluator returns a function that passes visit the outputs at x, a block of
// rows at a time.
func (c *curve) evaluator(outputs ...int) func(x []float64, visit func(first int, out [][]float64)) {
	p := c.tape.Compile(outputs, c.tape.Lookup(c.unknowns), c.tape.Lookup(c.names))
	return func(x []float64, visit func(int, [][]float64)) {
		checkPoint(x, c.unknowns)
		p.Blocks(x, c.columns, c.rows, visit)
	}
}

func checkFinite(name string, values []float64) error {
	for i, v := range values {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return errorf("%s[%d] is %g: drop that row, or fill it in", name, i, v)
		}
	}
	return nil
}
