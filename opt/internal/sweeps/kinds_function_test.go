package sweeps

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
)

// The kinds in this file are functions whose minima are known by construction.

// bowl is 1 + Σ wᵢzᵢ² along random axes z, with wᵢ from 1 to 30.
func bowl(d draw) problem {
	axes := d.axes(2 + d.IntN(3))
	p := problem{objective: "1", start: d.carelessStart(len(axes)), size: 1, tolerance: 30 * closeEnough}
	weights := make([]float64, len(axes))
	for i, z := range axes {
		weights[i] = d.decades(0, 1.5)
		p.objective += text(" + %v*%v^2", weights[i], z)
	}
	p.gap = func(u []float64) (sum float64) {
		for i, z := range axes {
			sum += weights[i] * square(z.at(u))
		}
		return sum
	}
	return p
}

// banana is 1 plus a curved valley like Rosenbrock's.
func banana(d draw) problem {
	c, w := d.between(0.5, 2), d.decades(0.5, 2)
	return problem{
		objective: text("1 + (x - %v)^2 + %v*(y - x^2)^2", c, w),
		start:     d.carelessStart(2), size: 1, tolerance: w * closeEnough,
		gap: func(u []float64) float64 { return square(u[0]-c) + w*square(u[1]-u[0]*u[0]) },
	}
}

// withNoise adds noise to the values of a kind whose least value is 1. Its
// derivatives stay exact.
func withNoise(kind func(draw) problem) func(draw) problem {
	return func(d draw) problem {
		p := kind(d)
		p.tolerance += noiseMultiple * d.noisy(&p)
		return p
	}
}

// rounded rounds the values of p, whose least is 1, to some decimal digits, or to
// float32 if digits is 0.
func rounded(p problem, digits int) problem {
	if digits == 0 {
		p.spoiled = "each value is rounded to float32"
		p.spoil = func(v float64, _ []float64, _ int) float64 { return float64(float32(v)) }
		p.tolerance += noiseMultiple * 0x1p-24
		return p
	}
	p.spoiled = fmt.Sprintf("each value is rounded to %d digits", digits)
	p.spoil = func(v float64, _ []float64, _ int) float64 {
		v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64) // always a number
		return v
	}
	p.tolerance += noiseMultiple * 5 * math.Pow10(-digits)
	return p
}

func fewDigits(d draw) problem { return rounded(bowl(d), pick(d, 0, 0, 4, 4, 6, 8, 10)) }

// badUnits has variables whose units differ by up to 10²⁴.
func badUnits(d draw) problem {
	p := pick(d, bowl, banana)(d)
	p.units = sample(p.start, func(float64) float64 { return pick(d, 1, d.decades(-12, -6), d.decades(6, 12)) })
	return p
}

// endlessValley falls for ever along one slanting axis, between walls that are even powers.
func endlessValley(d draw) problem {
	axes := d.axes(2 + d.IntN(3))
	p := problem{objective: axes[0].String(), start: pick(d, ones(len(axes)), sample(d.point(len(axes)), func(v float64) float64 { return 4 * v })), size: 1}
	for _, z := range axes[1:] {
		p.objective += text(" + %v^%d", z, pick(d, 2, 4, 4, 6, 10))
	}
	return p
}

// underflow falls towards a limit, which it reaches only by rounding.
func underflow(d draw) problem {
	tail := pick(d, "exp(-%v)", "log(1 + exp(-%v))", "1/(1 + exp(%v))")
	if d.oneIn(2) {
		return problem{objective: text(tail, text("(%v*x)", d.sign()*d.decades(-0.5, 0.5))), start: d.carelessStart(1), size: 1}
	}
	z := d.axes(2)
	if d.oneIn(2) {
		z[0].row, z[1].row = []float64{1, 0}, []float64{0, 1}
	}
	return problem{objective: text(tail+" + %v^2", z[0], z[1]), start: d.carelessStart(2), size: 1}
}

// fadingResidual is the same for least squares: one residual only tends to zero.
func fadingResidual(d draw) problem {
	return equations(d.carelessStart(2), text("exp(%v*x)", d.sign()*d.decades(-0.5, 0.5)), text("y - %v", d.between(1, 3)))
}

// twoRootsOf asks for the numbers a and b from their sum and their sum of squares.
// From x = y, descent keeps x = y and leads to a saddle. Every local minimum is a root.
func twoRootsOf(a, b, start float64) problem {
	p := equations([]float64{start, start}, text("x + y - %v", a+b), text("x^2 + y^2 - %v", a*a+b*b))
	p.tolerance *= 100
	p.gap = func(u []float64) float64 { return square(u[0]+u[1]-a-b) + square(sumSquares(u)-a*a-b*b) }
	return p
}

func twoRoots(d draw) problem {
	a := d.between(0.5, 2)
	return twoRootsOf(a, a+d.between(0.5, 2), pick(d, 1, d.between(0.5, 4)))
}

// ridge starts on the crest between two wells.
func ridge(d draw) problem {
	z, c := d.axes(2+d.IntN(3)), d.between(0.5, 2)
	start := append([]float64(nil), z[0].centre...)
	terms := []string{text("%v^2 - %v", z[0], c)}
	for _, other := range z[1:] {
		addMultiple(start, d.between(-2, 2), other.row)
		terms = append(terms, other.String())
	}
	p := equations(start, terms...)
	p.tolerance *= 30
	p.gap = func(u []float64) float64 {
		f := square(square(z[0].at(u)) - c)
		for _, other := range z[1:] {
			f += square(other.at(u))
		}
		return f
	}
	return p
}

// stiffOf is ½Σ wᵢ(uᵢ − cᵢ)², with wᵢ geometric from 1 to kappa. Its gap is the
// largest relative error of a variable.
func stiffOf(centre []float64, kappa, tolerance float64) problem {
	terms, w := make([]string, len(centre)), make([]float64, len(centre))
	for i, c := range centre {
		w[i] = math.Pow(kappa, float64(i)/float64(len(centre)-1))
		terms[i] = text("%v*(u%d - %v)^2", w[i]/2, i+1, c)
	}
	direct := opt.Problem{
		Func: func(u []float64) (f float64) {
			for i, c := range centre {
				f += w[i] * square(u[i]-c) / 2
			}
			return f
		},
		Grad: func(grad, u []float64) {
			for i, c := range centre {
				grad[i] = w[i] * (u[i] - c)
			}
		},
		Hess: func(hess *mat.SymDense, _ []float64) {
			for i := range w {
				hess.SetSym(i, i, w[i])
			}
		},
	}
	return problem{
		objective: strings.Join(terms, " + "), direct: &direct, start: make([]float64, len(centre)), tolerance: tolerance,
		gap: func(u []float64) (worst float64) {
			for i, c := range centre {
				worst = max(worst, math.Abs(u[i]/c-1))
			}
			return worst
		},
	}
}

// stiff has more distinct curvatures than a short inner solve can resolve. It is
// allowed ten times the documented error, and having no size it gets no offset.
func stiff(d draw) problem { return stiffOf(d.point(12+d.IntN(40)), d.decades(4, 8), 1e-8) }

// flatMinimum has a Hessian that is singular at its one minimum, in a valley that may curve.
func flatMinimum(d draw) problem {
	z, power, bend := d.axes(2), pick(d, 2, 2, 3), pick(d, 0, d.between(-1, 1))
	p := equations(d.carelessStart(2), text("%v^%d", z[0], power), text("%v - %v*%v^2", z[1], bend, z[0]))
	p.gap = func(u []float64) float64 {
		along := z[0].at(u)
		return math.Pow(along, float64(2*power)) + square(z[1].at(u)-bend*along*along)
	}
	return p
}

// lineOfMinima is one equation in two variables. Each of its local minima is a root.
func lineOfMinima(d draw) problem {
	c := d.between(0.2, 1.5)
	g := pick(d, []struct {
		formula string
		at      func(x, y float64) float64
	}{
		{"sin(x) + sin(y)", func(x, y float64) float64 { return math.Sin(x) + math.Sin(y) }},
		{"x*y", func(x, y float64) float64 { return x * y }},
		{"x^2 + 2*y^2", func(x, y float64) float64 { return x*x + 2*y*y }},
		{"x - 3*y", func(x, y float64) float64 { return x - 3*y }},
	}...)
	p := equations(pick(d, ones(2), d.point(2)), text("%v - %v", g.formula, c))
	p.tolerance *= 10
	p.gap = func(u []float64) float64 { return square(g.at(u[0], u[1]) - c) }
	return p
}

// kinkOf is w‖u − p‖ + ‖u − q‖ + ‖u − r‖. For w > 2 its minimum is the kink at p,
// and f − f(p) is at least (w − 2)‖u − p‖.
func kinkOf(w float64, p, q, r, start []float64) problem {
	f := func(u []float64) float64 {
		from := func(c []float64) float64 { return math.Hypot(u[0]-c[0], u[1]-c[1]) }
		return w*from(p) + from(q) + from(r)
	}
	from := func(c []float64) string { return text("sqrt((x - %v)^2 + (y - %v)^2)", c[0], c[1]) }
	return problem{
		objective: text("%v*%v + %v + %v", w, from(p), from(q), from(r)), start: start, size: 1,
		gap: func(u []float64) float64 { return f(u) - f(p) },
		// Differences that straddle the kink place it only to about their step.
		tolerance: 1e-4 * w,
	}
}

func kink(d draw) problem {
	return kinkOf(pick(d, 6, d.between(2.5, 10)), d.point(2), d.point(2), d.point(2), d.carelessStart(2))
}
