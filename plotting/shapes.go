package plotting

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/plotting/internal/chart"
	"github.com/optlab/optlab/plotting/internal/sketch"
)

// NormBall draws {x : ‖x − center‖ₚ ≤ radius}. p may be math.Inf(1).
func (f *Figure) NormBall(name string, center []float64, p, radius float64, styles ...Style) *Figure {
	if len(center) != 2 || !(p > 0) || !(radius > 0) {
		return f.fail("NormBall(%q) needs a centre of 2 entries, p > 0 and a positive radius", name)
	}
	return f.addAround(center, styled(sketch.Ring(name, func(cos, sin float64) (x, y float64) {
		r := radius / floats.Norm([]float64{cos, sin}, p)
		return center[0] + r*cos, center[1] + r*sin
	}), styles))
}

// Ellipse draws {x : (x − center)ᵀP(x − center) ≤ radius²}, the ball of the
// quadratic norm of a positive definite 2 × 2 matrix P.
func (f *Figure) Ellipse(name string, center []float64, p mat.Matrix, radius float64, styles ...Style) *Figure {
	if p == nil || isNil(p) || len(center) != 2 || !(radius > 0) {
		return f.fail("Ellipse(%q) needs a centre of 2 entries, a matrix and a positive radius", name)
	}
	if r, c := p.Dims(); r != 2 || c != 2 {
		return f.fail("Ellipse(%q) needs a 2 × 2 matrix, not %d × %d", name, r, c)
	}
	l, ok := formOf(p).ellipse(name, center, radius)
	if !ok {
		return f.fail("Ellipse(%q) needs a positive definite matrix", name)
	}
	return f.addAround(center, styled(l, styles))
}

// ModelEllipses draws, at the given steps of a run in two variables, the level
// set through xₖ of the quadratic model
//
//	m(x) = fₖ + ∇fₖᵀ(x − xₖ) + ½(x − xₖ)ᵀBₖ(x − xₖ),
//
// whose centre is where a full step lands. Bₖ is a dense quasi-Newton method's
// estimate, and otherwise the Hessian. A step at which it is not positive
// definite has no ellipse. With no steps given, the first eight are drawn.
func (f *Figure) ModelEllipses(t *opt.Trace, steps ...int) *Figure {
	return f.alongPath("ModelEllipses", t, steps, func(s opt.Step) (chart.Layer, bool) {
		var b form
		switch {
		case s.InvHess != nil:
			b = formOf(s.InvHess).inverse()
		case t.InvHess != nil:
			f.unrecorded("ModelEllipses", "the method's matrices", "Matrices")
		case f.planar("ModelEllipses", t.Problem):
			b = formOf(t.Problem.Hessian(s.X))
		}
		step := b.inverse().times(s.Grad)
		l, ok := b.ellipse("quadratic model", []float64{s.X[0] - step[0], s.X[1] - step[1]}, math.Sqrt(floats.Dot(step, s.Grad)))
		l.Loose = true // a nearly flat model is huge
		return l, ok
	})
}

// DikinEllipses draws {x : (x − xₖ)ᵀ∇²f(xₖ)(x − xₖ) ≤ 1} at the given steps of
// a run in two variables; by default, the first eight. If f is self-concordant,
// each lies within its domain.
func (f *Figure) DikinEllipses(t *opt.Trace, steps ...int) *Figure {
	return f.alongPath("DikinEllipses", t, steps, func(s opt.Step) (chart.Layer, bool) {
		if !f.planar("DikinEllipses", t.Problem) {
			return chart.Layer{}, false
		}
		return formOf(t.Problem.Hessian(s.X)).ellipse("Dikin ellipse", s.X, 1)
	})
}

// alongPath adds a shape for each step, which appears with it under the step slider.
func (f *Figure) alongPath(caller string, t *opt.Trace, steps []int, shape func(opt.Step) (chart.Layer, bool)) *Figure {
	if !f.haveIterates(caller, []*opt.Trace{t}) {
		return f
	}
	if len(steps) == 0 {
		steps = sketch.Count(min(8, len(t.Steps)))
	}
	for _, k := range steps {
		switch {
		case k < 0 || k >= len(t.Steps):
			return f.fail("%s: the run has steps 0 to %d, not %d", caller, t.Iterations(), k)
		case t.Steps[k].X == nil || t.Steps[k].Grad == nil:
			return f.unrecorded(caller, "the iterates and gradients", "Vectors")
		case len(t.Steps[k].X) != 2:
			return f.fail("%s needs a run in 2 variables, not %d", caller, len(t.Steps[k].X))
		}
		if l, ok := shape(t.Steps[k]); ok {
			l.Steps, l.Fill, l.Width = []int{k}, 0.06, thinWidth
			f.add(l)
		}
	}
	return f
}

// HessianEstimates shows a dense quasi-Newton method learning the curvature of a
// problem in two variables. A slider over k compares the ellipse vᵀBₖv = 1 of
// its estimate with that of the Hessian at the run's answer. It covers the last
// 60 steps.
func HessianEstimates(t *opt.Trace) *Figure {
	f := New("")
	switch {
	case !f.haveSteps("HessianEstimates", []*opt.Trace{t}) || !f.planar("HessianEstimates", t.Problem):
		return f
	case t.InvHess == nil || len(t.X) != 2:
		return f.fail("HessianEstimates needs a run of Broyden, SR1, DFP or BFGS in 2 variables")
	case t.Last().InvHess == nil:
		return f.unrecorded("HessianEstimates", "the method's matrices", "Matrices")
	}
	var ks []float64
	for k := max(0, len(t.Steps)-60); k < len(t.Steps); k++ {
		if t.Steps[k].InvHess != nil {
			ks = append(ks, float64(k))
		}
	}
	origin, hessian := []float64{0, 0}, t.Problem.Hessian(t.X)
	return Slider("k", ks, func(k float64) *Figure {
		frame := plane().Labels("v₁", "v₂").Ellipse("vᵀ∇²f(x*)v = 1", origin, hessian, 1, Gray, Dashed)
		l, ok := formOf(t.Steps[int(k)].InvHess).inverse().ellipse("vᵀBₖv = 1", origin, 1)
		if l.Loose = true; !ok {
			return frame.Note("Bₖ is not positive definite at this step, so it has no ellipse.")
		}
		return frame.add(l)
	})
}

// form is the symmetric matrix [[a, b], [b, c]].
type form struct{ a, b, c float64 }

// formOf returns the symmetric part of a 2 × 2 matrix.
func formOf(m mat.Matrix) form { return form{m.At(0, 0), (m.At(0, 1) + m.At(1, 0)) / 2, m.At(1, 1)} }

func (q form) inverse() form {
	det := q.a*q.c - q.b*q.b
	return form{q.c / det, -q.b / det, q.a / det}
}

func (q form) times(v []float64) []float64 {
	return []float64{q.a*v[0] + q.b*v[1], q.b*v[0] + q.c*v[1]}
}

// ellipse maps the circle by the inverse of q's Cholesky factor, if q has one.
func (q form) ellipse(name string, center []float64, radius float64) (l chart.Layer, ok bool) {
	u11 := math.Sqrt(q.a)
	u12 := q.b / u11
	u22 := math.Sqrt(q.c - u12*u12)
	if !(u11 > 0 && u22 > 0 && radius > 0) {
		return l, false
	}
	return sketch.Ring(name, func(cos, sin float64) (x, y float64) {
		y = radius * sin / u22
		return center[0] + (radius*cos-u12*y)/u11, center[1] + y
	}), true
}
