package plotting

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/diff"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/plotting/internal/chart"
	"github.com/optlab/optlab/plotting/internal/sketch"
)

// Fit draws data with a fitted curve, and under them the residuals y − model(x).
func Fit(x, y []float64, model func(x float64) float64) *Figure {
	f := New("")
	known := slices.DeleteFunc(slices.Clone(x), func(v float64) bool { return !finite(v) })
	if len(x) != len(y) || len(known) == 0 || model == nil {
		return f.fail("Fit needs a model and as many y values as x values, not %d and %d", len(y), len(x))
	}
	residuals := make([]float64, len(y))
	for i := range y {
		residuals[i] = y[i] - model(x[i])
	}
	f.Labels("x", "y").Scatter("data", x, y, Blue)
	f.add(chart.Layer{Kind: chart.Line, Name: "fit", Color: chart.Orange, Width: 1.6, Front: true,
		Func: model, X: []float64{slices.Min(known), slices.Max(known)}})
	below := New("").Labels("", "residual").Scatter("data", x, residuals, Blue).HLine("", 0)
	return Column(f, below.edit(func(p *chart.Panel) { p.Short = true }))
}

// Damping draws Levenberg–Marquardt's λ, or Newton's shift μ, at each step of a
// run, with rejected steps ringed. An undamped step sits on the floor.
func Damping(t *opt.Trace) *Figure {
	f := History("damping", func(s opt.Step) float64 { return s.Damping }, t).LogY()
	if f.err != nil {
		return f
	}
	f.frames()[0].Panels[0].Layers[0].Y[0] = math.NaN() // no step led to the start
	var ks, values []float64
	for k, s := range t.Steps {
		if s.Event.Has(opt.Rejected) {
			ks, values = append(ks, float64(k)), append(values, s.Damping)
		}
	}
	if ks != nil {
		f.Scatter("rejected", ks, values, Hollow, Thick)
	}
	return f
}

// DampingPath draws, over the contours of ½‖r‖² in two variables, where the
// Levenberg–Marquardt step from x lands as λ falls from ∞ to 0:
//
//	(JᵀJ + λD)δ = −Jᵀr,   for D = I and for D = diag(JᵀJ).
//
// Both curves end at the Gauss–Newton step, and the first leaves x along −∇f.
func DampingPath(r opt.Residuals, x []float64) *Figure {
	f := plane()
	if r.Func == nil || r.M < 1 || len(x) != 2 || r.Dim != 0 && r.Dim != 2 {
		return f.fail("DampingPath needs residuals in 2 variables and a point of 2 entries")
	}
	res := make([]float64, r.M)
	p := opt.Problem{Lower: r.Lower, Upper: r.Upper, Func: func(x []float64) float64 {
		r.Func(res, x)
		return floats.Dot(res, res) / 2
	}}
	if x = slices.Clone(x); !finite(sketch.ValueIn(p, x[0], x[1])) {
		return f.fail("DampingPath needs a point in the box at which the residuals are finite")
	}
	jtj, grad := normalEquations(r, x, slices.Clone(res))
	f.add(sketch.Contours(p))
	f.add(dampedSteps("D = I", x, jtj, grad, form{1, 0, 1}), dampedSteps("D = diag(JᵀJ)", x, jtj, grad, form{jtj.a, 0, jtj.c}))
	step := jtj.inverse().times(grad)
	return f.Point("λ = ∞", x[0], x[1]).Point("λ = 0", x[0]-step[0], x[1]-step[1], Hollow)
}

// normalEquations returns JᵀJ and Jᵀr at x, where the residuals are res.
func normalEquations(r opt.Residuals, x, res []float64) (jtj form, grad []float64) {
	jac := mat.NewDense(r.M, 2, nil)
	if r.Jac != nil {
		r.Jac(jac, x)
	} else {
		d, column := diff.Differ{Lower: r.Lower, Upper: r.Upper}, make([]float64, r.M)
		for i := range x {
			d.Partial(column, r.Func, x, res, i)
			jac.SetCol(i, column)
		}
	}
	u, v := mat.Col(nil, 0, jac), mat.Col(nil, 1, jac)
	return form{floats.Dot(u, u), floats.Dot(u, v), floats.Dot(v, v)}, []float64{floats.Dot(u, res), floats.Dot(v, res)}
}

func dampedSteps(name string, x []float64, jtj form, grad []float64, d form) chart.Layer {
	l := chart.Layer{Kind: chart.Line, Name: name, Width: lineWidth, Smooth: true}
	scale := (jtj.a + jtj.c) / (d.a + d.c)
	for e := 4.0; e >= -14; e -= 0.05 { // from no step at all to the limit of precision
		lambda := scale * math.Pow(10, e)
		step := form{jtj.a + lambda*d.a, jtj.b, jtj.c + lambda*d.c}.inverse().times(grad)
		l.X, l.Y = append(l.X, x[0]-step[0]), append(l.Y, x[1]-step[1])
	}
	return l
}
