package sweeps

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/formula"
)

const epsilon = 0x1p-52

// A problem is stated and judged in its natural variables u, where it is easy to
// reason about. The solver sees it through a disguise.
type problem struct {
	// objective is the formula for f(u).
	objective string
	// direct, if set, computes the same f faster than the formula does.
	direct *opt.Problem
	// If f is a sum of squares, its residuals are model − y, row by row of columns.
	model   string
	columns map[string][]float64
	y       []float64

	start []float64
	// size is a typical change in f.
	size float64
	// gap says how far u is from a local minimum: by the excess of f, free of noise,
	// unless the kind says otherwise. It is nil if there is no minimum.
	gap func(u []float64) float64
	// tolerance is the largest gap that counts as a minimum.
	tolerance float64

	// spoil, if set, adds noise to value i at u, which is f or a row of the model.
	spoil   func(value float64, u []float64, i int) float64
	spoiled string // how, in words

	disguise
}

// A disguise changes the variables to x = units·u and the function to
// scale·(f + offset). Residuals are multiplied by √scale, and have no offset.
type disguise struct {
	units         []float64
	scale, offset float64
}

// plain returns p with no disguise.
func plain(p problem) problem {
	p.disguise = disguise{units: ones(len(p.start)), scale: 1}
	return p
}

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }

func (d disguise) natural(x []float64) []float64 {
	u := make([]float64, len(x))
	for i := range u {
		u[i] = x[i] / d.units[i]
	}
	return u
}

func (p problem) x0() []float64 {
	x := make([]float64, len(p.start))
	for i := range x {
		x[i] = p.start[i] * p.units[i]
	}
	return x
}

// A form is a solver, and the derivatives that it is given.
type form string

const (
	values    form = "values"
	gradient  form = "gradient"
	hessian   form = "Hessian"
	residuals form = "residuals"
	jacobian  form = "Jacobian"
)

var (
	minimizeForms     = []form{values, gradient, hessian}
	leastSquaresForms = []form{residuals, jacobian}
	allForms          = slices.Concat(minimizeForms, leastSquaresForms)
)

func (f form) leastSquares() bool { return slices.Contains(leastSquaresForms, f) }

// function returns the disguised problem for Minimize.
func (p problem) function(f form) opt.Problem {
	exact := p.direct
	if exact == nil {
		exact = new(opt.Must(formula.Parse(p.objective)).Problem())
	}
	out := opt.Problem{Func: func(x []float64) float64 {
		u := p.natural(x)
		value := exact.Func(u)
		if p.spoil != nil {
			value = p.spoil(value, u, 0)
		}
		return p.scale * (value + p.offset)
	}}
	if f != values {
		out.Grad = func(grad, x []float64) {
			exact.Grad(grad, p.natural(x))
			for i := range grad {
				grad[i] *= p.scale / p.units[i]
			}
		}
	}
	if f == hessian {
		out.Hess = func(hess *mat.SymDense, x []float64) {
			exact.Hess(hess, p.natural(x))
			for i := range x {
				for j := range i + 1 {
					hess.SetSym(i, j, hess.At(i, j)*p.scale/p.units[i]/p.units[j])
				}
			}
		}
	}
	return out
}

// residuals returns the disguised problem for LeastSquares.
func (p problem) residuals(f form) opt.Residuals {
	model := opt.Must(opt.Must(formula.Parse(p.model)).Residuals(p.columns, make([]float64, len(p.y))))
	scale := math.Sqrt(p.scale)
	out := opt.Residuals{M: len(p.y), Func: func(r, x []float64) {
		u := p.natural(x)
		model.Func(r, u)
		for i := range r {
			if p.spoil != nil {
				r[i] = p.spoil(r[i], u, i)
			}
			r[i] = scale * (r[i] - p.y[i])
		}
	}}
	if f == jacobian {
		out.Jac = func(jac *mat.Dense, x []float64) {
			model.Jac(jac, p.natural(x))
			jac.Apply(func(_, j int, v float64) float64 { return v * scale / p.units[j] }, jac)
		}
	}
	return out
}

// solve runs a method, which is nil, an opt.Method or an opt.LeastSquaresMethod.
func (p problem) solve(f form, method any, o ...opt.Option) (*opt.Trace, error) {
	if f.leastSquares() {
		m, _ := method.(opt.LeastSquaresMethod)
		return opt.LeastSquares(p.residuals(f), p.x0(), m, o...)
	}
	m, _ := method.(opt.Method)
	return opt.Minimize(p.function(f), p.x0(), m, o...)
}

// allowance is the tolerance, with the rounding error that an offset brings.
func (p problem) allowance(f form) float64 {
	if f.leastSquares() {
		return p.tolerance
	}
	return p.tolerance + noiseMultiple*epsilon*math.Abs(p.offset)
}

// describe gives every number of a problem, and how a run on it ended.
func (p problem) describe(f form, tr *opt.Trace) string {
	var b strings.Builder
	if f.leastSquares() || len(p.columns["t"]) > 0 {
		fmt.Fprintf(&b, "f(u) = Σ (%s − y)², with %v and y = %v\n", p.model, p.columns, p.y)
	} else {
		fmt.Fprintf(&b, "f(u) = %s\n", p.objective)
	}
	if p.spoil != nil {
		fmt.Fprintln(&b, p.spoiled)
	}
	fmt.Fprintf(&b, "from u = %v; the solver sees x = %v·u and ", p.start, p.units)
	if f.leastSquares() {
		fmt.Fprintf(&b, "%v·r", math.Sqrt(p.scale))
	} else {
		fmt.Fprintf(&b, "%v·(f + %v)", p.scale, p.offset)
	}
	if tr == nil {
		return b.String()
	}
	u := p.natural(tr.X)
	fmt.Fprintf(&b, "\n%s, %d iterations, calls %+v: %v\nended at u = %v, F = %g", tr.Method, tr.Iterations(), tr.Evals, tr.Status, u, tr.F)
	if p.gap != nil {
		fmt.Fprintf(&b, "; the gap to a minimum is %.3g, and %.3g is allowed", p.gap(u), p.allowance(f))
	}
	return b.String()
}

// text is fmt.Sprintf for formulas: it puts each float64 in brackets, with all its digits.
func text(pattern string, args ...any) string {
	for i, arg := range args {
		if v, ok := arg.(float64); ok {
			args[i] = fmt.Sprintf("(%v)", v)
		}
	}
	return fmt.Sprintf(pattern, args...)
}

var nameT = regexp.MustCompile(`\bt\b`)

// fitting returns the problem of fitting a model in t to y.
func fitting(model string, t, y, start []float64) problem {
	terms := make([]string, len(t))
	for i := range t {
		terms[i] = text("(%v - %v)^2", nameT.ReplaceAllString(model, text("%v", t[i])), y[i])
	}
	return problem{
		objective: strings.Join(terms, " + "), model: model, columns: map[string][]float64{"t": t}, y: y,
		start: start, size: sumSquares(centred(y)),
	}
}

// equations returns the problem of making each term zero. Column kᵢ picks out term i.
func equations(start []float64, terms ...string) problem {
	p := problem{columns: map[string][]float64{}, y: make([]float64, len(terms)), start: start, size: 1, tolerance: closeEnough}
	var squares, picked []string
	for i, term := range terms {
		k := fmt.Sprint("k", i)
		p.columns[k] = make([]float64, len(terms))
		p.columns[k][i] = 1
		squares, picked = append(squares, "("+term+")^2"), append(picked, k+"*("+term+")")
	}
	p.objective, p.model = strings.Join(squares, " + "), strings.Join(picked, " + ")
	return p
}
