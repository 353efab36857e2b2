package expr

import (
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// Function is a function of one variable.
type Function struct {
	Shape Shape

	value func(x float64) float64
	// slope is the derivative, as a formula in the argument x and the value v.
	slope string
	// kernel, if there is one, gives the values of a whole block.
	kernel func(dst, x []float64)
}

// Shape says what a function does with the size of its argument, for those who
// must guess at that size.
type Shape uint8

// The shapes.
const (
	Bend         Shape = iota // it bends where the argument is of order 1
	Exponential               // a Bend that grows as eˣ
	Periodic                  // it repeats every 2π
	Logarithmic               // scaling the argument only shifts it
	Proportional              // scaling the argument scales it alike
	Root                      // scaling the argument scales it by the square root
	Step                      // only the argument's sign matters
)

var (
	negation = &Function{Proportional, func(x float64) float64 { return -x }, "-1", func(dst, x []float64) { simd.ScaleTo(dst, -1, x) }}

	log    = &Function{Logarithmic, math.Log, "1/x", simd.Log}
	asin   = &Function{Bend, math.Asin, "1/sqrt((1-x)*(1+x))", nil}
	acos   = &Function{Bend, math.Acos, "-1/sqrt((1-x)*(1+x))", nil}
	atan   = &Function{Bend, math.Atan, "1/(1+x*x)", nil}
	lgamma = &Function{Bend, func(x float64) float64 { v, _ := math.Lgamma(x); return v }, "digamma(x)", nil}
)

// functions holds the functions whose names cannot be those of variables.
var functions = map[string]*Function{
	"log": log, "ln": log,
	"asin": asin, "arcsin": asin,
	"acos": acos, "arccos": acos,
	"atan": atan, "arctan": atan,

	"exp":   {Exponential, math.Exp, "v", simd.Exp},
	"expm1": {Exponential, math.Expm1, "exp(x)", nil},
	"log1p": {Bend, math.Log1p, "1/(1+x)", nil},
	"log2":  {Logarithmic, math.Log2, "1/log(2)/x", nil},
	"log10": {Logarithmic, math.Log10, "log10(exp(1))/x", nil},
	"sqrt":  {Root, math.Sqrt, "0.5/v", nil},
	"sin":   {Periodic, math.Sin, "cos(x)", nil},
	"cos":   {Periodic, math.Cos, "-sin(x)", nil},
	"tan":   {Periodic, math.Tan, "1+v*v", nil},
	"sinh":  {Exponential, math.Sinh, "cosh(x)", nil},
	"cosh":  {Exponential, math.Cosh, "sinh(x)", nil},
	"tanh":  {Bend, math.Tanh, "(1/cosh(x))^2", nil}, // 1 − v² would cancel far from 0
	"erf":   {Bend, math.Erf, "2/sqrt(pi)*exp(-x*x)", nil},
	"abs":   {Proportional, math.Abs, "sign(x)", nil},
}

// unreserved holds the functions whose names are variables unless a bracket
// follows, as are the names of forms.
var unreserved = map[string]*Function{
	"sign":   {Step, sign, "0", nil},
	"lgamma": lgamma,
}

// auxiliary holds the functions that only slopes may call. Nothing takes a
// third derivative, so trigamma needs no slope.
var auxiliary = map[string]*Function{
	"digamma":  {Bend, digamma, "trigamma(x)", nil},
	"trigamma": {Bend, trigamma, "0/0", nil},
}

// form is a function of several arguments, made of simpler operations.
type form struct {
	usage       string
	least, most int
	build       func(t *Tape, args []int) int
}

var conditional = form{"(condition, then, otherwise)", 3, 3, func(t *Tape, a []int) int { return t.choose(a[0], a[1], a[2]) }}

var forms = map[string]form{
	"if": conditional, "ifelse": conditional, "where": conditional,

	"pow": {"(base, exponent)", 2, 2, func(t *Tape, a []int) int { return t.apply(Power, a[0], a[1]) }},
	"min": extreme(func(t *Tape, a, b int) int { return t.apply(LessEqual, a, b) }),
	"max": extreme(func(t *Tape, a, b int) int { return t.apply(LessEqual, b, a) }),
}

// extreme is the form that picks the first argument to beat all the others.
func extreme(beats func(t *Tape, a, b int) int) form {
	return form{"(a, b, …)", 2, math.MaxInt, func(t *Tape, args []int) int {
		best := args[0]
		for _, next := range args[1:] {
			best = t.choose(beats(t, best, next), best, next)
		}
		return best
	}}
}

// RestrictGamma makes lgamma NaN below 0. In a density, a negative argument
// means that a parameter has left its domain.
func (t *Tape) RestrictGamma() {
	restricted := *lgamma
	restricted.value = func(x float64) float64 {
		if x < 0 {
			return math.NaN()
		}
		return lgamma.value(x)
	}
	for i, n := range t.Nodes {
		if n.Fn == lgamma {
			t.Nodes[i].Fn = &restricted
		}
	}
}

func sign(x float64) float64 {
	if x == 0 || math.IsNaN(x) {
		return x
	}
	return math.Copysign(1, x)
}

// asymptotic is where the series of digamma and trigamma reach full precision,
// which a derivative needs and gonum's Digamma lacks.
const asymptotic = 15

// digamma is the derivative of lgamma.
func digamma(x float64) (sum float64) {
	if x < 0 {
		return digamma(1-x) - math.Pi/math.Tan(math.Pi*x)
	}
	for ; x < asymptotic; x++ {
		sum -= 1 / x
	}
	z := 1 / (x * x)
	return sum + math.Log(x) - 0.5/x - z*(1.0/12-z*(1.0/120-z*(1.0/252-z*(1.0/240-z/132))))
}

// trigamma is the derivative of digamma.
func trigamma(x float64) (sum float64) {
	if x < 0 {
		s := math.Pi / math.Sin(math.Pi*x)
		return s*s - trigamma(1-x)
	}
	for ; x < asymptotic; x++ {
		sum += 1 / (x * x)
	}
	z := 1 / (x * x)
	return sum + z/2 + (1+z*(1.0/6-z*(1.0/30-z*(1.0/42-z*(1.0/30-z*5/66)))))/x
}
