package explore

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/linesearch"
	"github.com/optlab/optlab/plotting/internal/chart"
	"github.com/optlab/optlab/plotting/internal/sketch"
)

// shape is the height of a fitted window, as a fraction of its width.
const shape = 0.75

// fitView returns a window on the start and the paths, with room to drag in.
func fitView(start []float64, runs []run) []float64 {
	xs, ys := []float64{start[0]}, []float64{start[1]}
	// A point this far from the start would shrink all else to a dot.
	reach := 100 * (1 + floats.Norm(start, 2))
	for _, r := range runs {
		if r.trace == nil {
			continue
		}
		l := sketch.Iterates(r.trace)
		if sketch.RanAway(r.trace) {
			l = sketch.FirstSteps(l)
		}
		for i, x := range l.X {
			near := math.Hypot(x-start[0], l.Y[i]-start[1]) <= reach
			if answer := r.trace.Converged() && i == len(l.X)-1; (near || answer) && max(math.Abs(x), math.Abs(l.Y[i])) < farthest {
				xs, ys = append(xs, x), append(ys, l.Y[i])
			}
		}
	}
	x, y := (floats.Min(xs)+floats.Max(xs))/2, (floats.Min(ys)+floats.Max(ys))/2
	half := 0.8 * max(floats.Max(xs)-floats.Min(xs), (floats.Max(ys)-floats.Min(ys))/shape)
	if size := math.Hypot(x, y); half <= max(1e-9*size, 1e-90) {
		half = max(2, size/10)
	}
	view, exponent := []float64{x - half, x + half, y - shape*half, y + shape*half}, int(math.Floor(math.Log10(half)))-2
	for i, v := range view { // to three digits of its size, for a short address
		if exponent < 0 {
			v = math.Round(v*math.Pow10(-exponent)) / math.Pow10(-exponent)
		} else {
			v = math.Round(v/math.Pow10(exponent)) * math.Pow10(exponent)
		}
		view[i] = max(-farthest, min(v, farthest))
	}
	return view
}

func (set *setup) plane(layers ...chart.Layer) chart.Frame { return set.planeIn(set.view, layers) }

func (set *setup) planeIn(view []float64, layers []chart.Layer) chart.Frame {
	return chart.Frame{Panels: []chart.Panel{{
		X:     chart.Axis{Label: set.variables[0], Fixed: true, Min: view[0], Max: view[1]},
		Y:     chart.Axis{Label: set.variables[1], Fixed: true, Min: view[2], Max: view[3]},
		Equal: true, Layers: layers,
	}}}
}

// paths draws each run, with a larger dot where it stands at the current step.
func (set *setup) paths(runs []run) chart.Frame {
	var layers []chart.Layer
	for i, r := range runs {
		if r.trace == nil {
			continue
		}
		l := sketch.Iterates(r.trace)
		l.Name = r.result.Name
		k := len(l.X) - 1
		if set.step != chart.LastStep {
			k = min(k, set.step)
			if s := r.trace.Steps[k]; s.Simplex != nil {
				layers = append(layers, sketch.Simplex(s.Simplex))
			} else if i == set.follow && k > 0 && s.Radius > 0 {
				layers = append(layers, sketch.TrustRegion(r.trace.Steps[k-1].X, s.Radius))
			}
		}
		layers = append(layers, l, chart.Layer{Kind: chart.Points, Name: l.Name, X: l.X[k : k+1], Y: l.Y[k : k+1], Marker: chart.Dot, Size: 9})
	}
	return set.plane(layers...)
}

// convergence draws the gradient norms, far enough to show the run that is
// followed. A much longer one would press it against the axis.
func (set *setup) convergence(runs []run) chart.Frame {
	p := chart.Panel{Title: "Convergence", X: chart.Axis{Label: "step k", Whole: true, Fixed: true}, Y: chart.Axis{Label: "‖∇f(xₖ)‖", Log: true}}
	longest, enough := 1, max(40, set.step)
	for i, r := range runs {
		if r.trace == nil {
			continue
		}
		l := chart.Layer{Kind: chart.Line, Name: r.result.Name, Width: 2, Marker: chart.Dot, Size: 4, Steps: sketch.Count(len(r.trace.Steps))}
		for k := range r.trace.Steps {
			l.X, l.Y = append(l.X, float64(k)), append(l.Y, r.trace.Steps[k].GradNorm)
		}
		p.Layers, longest = append(p.Layers, l), max(longest, r.trace.Iterations())
		if i == set.follow {
			enough = max(enough, 2*r.trace.Iterations())
		}
	}
	p.X.Max = 1.02 * float64(min(longest, enough))
	return chart.Frame{Panels: []chart.Panel{p}}
}

// simplices draws a step of Nelder–Mead from close by.
func (set *setup) simplices(from, step opt.Step) chart.Frame {
	before, after := sketch.Simplex(from.Simplex), sketch.Simplex(step.Simplex)
	before.Name, before.Color, before.Dash, before.Fill = "the one before", chart.Gray, chart.Dashed, 0
	x, y := step.X[0], step.X[1]
	half := max(1.2*step.Radius, 1.2*(step.DirNorm+from.Radius), 1e-12*math.Hypot(x, y))
	return set.planeIn([]float64{x - half, x + half, y - half, y + half},
		[]chart.Layer{sketch.ContoursOnGrid(set.problem, modelGrid), before, after})
}

// search draws how a run chose the current step, or its first if the whole run shows.
func (set *setup) search(r run) chart.Frame {
	if r.trace == nil || r.trace.Iterations() == 0 {
		return blank(r.result.Name + " took no step")
	}
	k := max(1, min(set.step, r.trace.Iterations()))
	from, step := r.trace.Steps[k-1], r.trace.Steps[k]
	title := fmt.Sprintf("Step %d of %s", k, r.result.Name)
	if step.Dir == nil {
		return blank(title + " has no direction")
	}
	if step.Simplex != nil {
		frame := set.simplices(from, step)
		frame.Panels[0].Title = title
		return frame
	}
	if step.Radius > 0 {
		frame := set.model(from, step)
		frame.Panels[0].Title = title + ": the model"
		return frame
	}
	phi, slope := sketch.Ray(set.problem, from.X, step.Dir)
	s, end := &sketch.Slice{Phi: phi, Slope: slope, Phi0: from.F, Slope0: slope(0)}, sketch.Reach(step)
	p := s.Panel(end, conditions(r.search))
	sketch.MarkTrials(&p, step.Trials, step.Size, step.F)
	p.Title = title + ": the line"
	return chart.Frame{Panels: []chart.Panel{p}, Note: sketch.Beyond(step.Trials, end)}
}

func blank(title string) chart.Frame {
	return chart.Frame{Panels: []chart.Panel{{Title: title, X: chart.Axis{Bare: true}, Y: chart.Axis{Bare: true}}}}
}

func conditions(search linesearch.Search) []sketch.Condition {
	c1, c2, _ := wolfeConstants(search)
	switch s := search.(type) {
	case linesearch.Backtracking:
		return []sketch.Condition{sketch.Armijo(cmp.Or(s.C1, defaultC1))}
	case linesearch.Goldstein:
		return []sketch.Condition{sketch.Goldstein(cmp.Or(s.C, defaultGoldstein))}
	case linesearch.Wolfe:
		return []sketch.Condition{sketch.Wolfe(c1, c2)}
	case linesearch.StrongWolfe:
		return []sketch.Condition{sketch.StrongWolfe(c1, c2)}
	}
	return nil
}

// modelGrid is fine enough for the contours of a quadratic.
const modelGrid = 32

// model draws the contours of the quadratic model, the region in which it was
// trusted, and the step proposed.
func (set *setup) model(from, step opt.Step) chart.Frame {
	h, x, y := set.problem.Hessian(from.X), from.X[0], from.X[1]
	model := opt.Problem{Func: func(at []float64) float64 { return modelChange(from.Grad, h, at[0]-x, at[1]-y) }}
	half := max(1.2*step.Radius, 1e-12*math.Hypot(x, y))
	frame := set.planeIn([]float64{x - 1.8*half, x + 1.8*half, y - half, y + half}, []chart.Layer{
		sketch.ContoursOnGrid(model, modelGrid), sketch.TrustRegion(from.X, step.Radius),
		{Kind: chart.Arrow, Name: "step proposed", Color: chart.Ink, Width: 2, X: []float64{x, x + step.Dir[0]}, Y: []float64{y, y + step.Dir[1]}},
	})
	outcome := "taken"
	if step.Event.Has(opt.Rejected) {
		outcome = "refused"
	}
	frame.Note = fmt.Sprintf("Radius %s, gain ratio %s: %s.", chart.Number(step.Radius, 3), chart.Number(step.GainRatio, 3), outcome)
	return frame
}

func modelChange(g []float64, h *mat.SymDense, u, v float64) float64 {
	return g[0]*u + g[1]*v + (h.At(0, 0)*u*u+h.At(1, 1)*v*v)/2 + h.At(0, 1)*u*v
}
