// Package fit fits a model to named columns of data, with no starting values, and
// reports the parameters with their errors.
//
//	result, err := fit.Curve("y ~ a*exp(-b*t) + c", table.Columns)
//	fmt.Println(result)
//	b, se := result.Value("b"), result.StdErr("b")
//
// [Curve] fits a formula by least squares, [CurveFunc] does the same for a Go
// function, and [Likelihood] maximises a sum of log-densities. Package formula
// describes the syntax.
//
// Parameters that enter linearly are solved for. The others are searched for at
// the scales of the data, within a budget and from a fixed seed, so the same call
// gives the same result. No search can prove that it found the best minimum: read
// the result's Warnings.
//
// An error means that no fit could be made. It wraps [opt.ErrArgument],
// [opt.ErrStart] or the error of a cancelled context. A fit that did not converge
// is a result, whose Converged method returns false.
package fit

import (
	"fmt"
	"slices"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/formula"
	"github.com/optlab/optlab/opt/internal/expr"
)

// Curve fits a model such as "y ~ a*exp(-b*t) + c" by least squares. Names that
// are keys of data are columns, and the others are parameters. A column whose
// name has spaces or signs goes in quotes: "'Mass (g)' ~ a + b*day". The left
// side may be a formula in the columns, such as log(y).
//
// Rows with NaN in a column that is used are left out. The data are copied.
func Curve(model string, data map[string][]float64, o ...Option) (*Result, error) {
	tape, left, right, response, syntax := expr.ParseModel(model)
	if syntax != nil {
		return nil, (*formula.SyntaxError)(syntax)
	}
	y, err := newDerived("the left side", response, tape, left, data)
	if err != nil {
		return nil, err
	}
	if len(y.names) == 0 {
		return nil, errorf("the left side, %s, must name a column; %s", response, listColumns(data))
	}
	m, err := newFormulaModel(tape, right, data)
	if err != nil {
		return nil, err
	}
	return run(model, m, y, data, o)
}

// Likelihood finds the parameters that maximise the sum, over the rows of data, of
// the logarithm of one row's density or probability. For a normal sample that is
//
//	"-log(sigma) - (x-mu)^2/(2*sigma^2) - log(2*pi)/2"
//
// Constant terms may be left out, at the price of shifting LogLikelihood and AIC.
// The standard errors come from the Hessian. Points where the formula is NaN, or
// where lgamma has a negative argument, are outside the domain. Give [Bounds] to
// any other parameter that must stay in a range, such as a mixture's proportion.
func Likelihood(logDensity string, data map[string][]float64, o ...Option) (*Result, error) {
	tape, root, syntax := expr.Parse(logDensity)
	if syntax != nil {
		return nil, (*formula.SyntaxError)(syntax)
	}
	tape.RestrictGamma()
	m, err := newFormulaModel(tape, root, data)
	if err != nil {
		return nil, err
	}
	if len(m.columns) == 0 {
		return nil, errorf("%q names no column; %s", logDensity, listColumns(data))
	}
	return run(logDensity, m, nil, data, o)
}

// Model is a curve written in Go, for [CurveFunc].
type Model struct {
	// Y names the column to explain, and X the columns that explain it.
	Y string
	X []string
	// Parameters names the parameters.
	Parameters []string
	// Func returns the curve at one row, whose entries x and parameters p are in
	// the order of X and Parameters. It must not modify or keep them. It is
	// called on the caller's goroutine, and only within the [Bounds].
	Func func(x, p []float64) float64
}

// CurveFunc is [Curve] for a model written in Go. Derivatives come from finite
// differences, and linear parameters are found by experiment. The search calls
// Func millions of times; if that is slow, give a [Start] and lower the [Effort].
func CurveFunc(model Model, data map[string][]float64, o ...Option) (*Result, error) {
	if model.Func == nil {
		return nil, errorf("the model has no Func")
	}
	for _, name := range append([]string{model.Y}, model.X...) {
		if _, ok := data[name]; !ok {
			return nil, noColumn("the model", name, data)
		}
	}
	for j, name := range model.Parameters {
		if slices.Index(model.Parameters, name) < j {
			return nil, errorf("the model has two parameters called %q", name)
		}
	}
	m := &funcModel{signature{slices.Clone(model.Parameters), slices.Clone(model.X)}, model.Func}
	return run(m.describe(model.Y), m, columnAlone(model.Y), data, o)
}

// run does all that the three forms share. y is nil for a likelihood.
func run(title string, m model, y *derived, data map[string][]float64, o []Option) (*Result, error) {
	p, err := newProblem(m, y, data, o)
	if err != nil {
		return nil, err
	}
	e, err := p.estimate()
	if err != nil {
		return nil, err
	}
	return p.report(title, e), nil
}

// errorf returns an error that wraps [opt.ErrArgument].
func errorf(format string, args ...any) error {
	return fmt.Errorf("fit: %w: %s", opt.ErrArgument, fmt.Sprintf(format, args...))
}
