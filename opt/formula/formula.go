// Package formula turns a typed formula into a problem with exact derivatives.
//
//	f, err := formula.Parse("100*(x2-x1^2)^2 + (1-x1)^2")
//	trace, err := opt.Minimize(f.Problem(), []float64{-1.2, 1}, nil)
//
// # Syntax
//
// From the loosest binding to the tightest, the operators are the comparisons
// < <= > >= == !=, then + and -, then * and /, then a sign, then the power ^ (or
// **). Powers group from the right, so -x^2 is -(x^2), 2^-x is 2^(-x) and a^b^c
// is a^(b^c). A comparison is 1 if it holds and 0 if not, and 0 < x < 1 means
// both. Round and square brackets both group, and the typeset − × · ÷ ≤ ≥ ≠ π
// are understood.
//
// The functions are exp, expm1, log (or ln), log1p, log2, log10, sqrt, sin,
// cos, tan, asin, acos, atan (or arcsin, arccos, arctan), sinh, cosh, tanh, erf,
// abs, sign, lgamma (the logarithm of |Γ|), pow(a, b), min(a, b, …) and
// max(a, b, …). The conditional if(x < 0, a, b), also spelt ifelse and where, is
// a where the condition holds and b elsewhere; the other branch may be NaN.
//
// The one named constant is pi. Any other name is a variable: a letter or
// underscore, then letters, digits and underscores. Case matters. So is sign,
// lgamma, pow, min, max or a conditional's name where no bracket follows, and any
// text in quotes: `Time (s)`, 'Time (s)' or "Time (s)".
//
// # Derivatives
//
// Derivatives come from automatic differentiation and are exact to rounding. A
// gradient or a Hessian-vector product costs a few evaluations of the formula,
// and a Hessian costs one product a variable. In the chain rule zero times
// anything is zero, so that 1/(1+exp(x)) has a slope of 0 where exp overflows.
// The slope of abs at 0 is 0, as is that of sign and of a comparison. At a tie,
// min and max have the slope of the earlier argument.
package formula

import (
	"fmt"
	"slices"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/internal/expr"
)

// The limits of [Parse]. They are far above anything typed by hand, and keep
// the memory and stack that a formula can claim small.
const (
	// MaxLength is the greatest length of a formula, in bytes.
	MaxLength = expr.MaxLength
	// MaxDepth is the deepest nesting of brackets, signs and powers.
	MaxDepth = expr.MaxDepth
)

// Formula is a parsed expression. It never changes, so it and the problems made
// from it are safe to share between goroutines.
type Formula struct {
	src    string
	tape   *expr.Tape
	result int
	names  []string // in natural order
}

// Parse reads a formula. Its error is a [*SyntaxError].
func Parse(src string) (*Formula, error) {
	t, result, err := expr.Parse(src)
	if err != nil {
		return nil, (*SyntaxError)(err)
	}
	f := &Formula{src: src, tape: t, result: result, names: slices.Clone(t.Names)}
	slices.SortFunc(f.names, expr.CompareNatural)
	return f, nil
}

// String returns the formula as it was typed.
func (f *Formula) String() string { return f.src }

// Variables returns the variables in natural order: alphabetical, with numbers
// compared by value, so that x2 comes before x10. Points list them in this order.
func (f *Formula) Variables() []string { return slices.Clone(f.names) }

// errorf returns an error that wraps [opt.ErrArgument].
func errorf(format string, args ...any) error {
	return fmt.Errorf("formula: %w: %s", opt.ErrArgument, fmt.Sprintf(format, args...))
}
