package sketch

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/plotting/internal/chart"
)

// Slice is a function of the step length.
type Slice struct {
	Phi, Slope   func(t float64) float64
	Phi0, Slope0 float64
}

// Differenced returns φ′ by differences that never step below t = 0.
func Differenced(phi func(float64) float64, end float64) func(float64) float64 {
	h := 1e-6 * end
	return func(t float64) float64 {
		if t < h {
			return (4*phi(t+h) - 3*phi(t) - phi(t+2*h)) / (2 * h)
		}
		return fd.Derivative(phi, t, &fd.Settings{Formula: fd.Central, Step: h})
	}
}

// line returns φ(0) + c·t·φ′(0).
func (s *Slice) line(c, t float64) float64 { return s.Phi0 + c*t*s.Slope0 }

func (s *Slice) guide(name string, c float64, color chart.Color, dash chart.Dash, w chart.Window) chart.Layer {
	l := chart.Layer{Kind: chart.Line, Name: name, Color: color, Dash: dash, Width: 1.4, Back: true, Smooth: true}
	const n = 100 // it bends on a log axis
	for i := range n + 1 {
		t := w.X.At(float64(i) / n)
		l.X, l.Y = append(l.X, t), append(l.Y, s.line(c, t))
	}
	return l
}

// extent shows the dip of φ, no more of its rise than the dip is deep, and room
// for the conditions' bars.
func (s *Slice) extent(end float64, bars int) chart.Layer {
	const n = 400
	lo, hi := s.Phi0, s.Phi0
	for i := 1; i <= n; i++ {
		if v := s.Phi(end * float64(i) / n); finite(v) {
			lo, hi = min(lo, v), max(hi, v)
		}
	}
	if lo < s.Phi0 {
		hi = max(min(hi, 2*s.Phi0-lo), s.Phi0+0.08*(s.Phi0-lo))
	}
	lo -= (hi - lo) * (0.06 + 1.4*stripHeight*float64(bars))
	return chart.Layer{X: []float64{math.NaN(), math.NaN()}, Y: []float64{lo, hi}}
}

// Panel draws φ from 0 to end, with its tangent at 0 and the steps that each
// condition accepts. The layer of φ has s as its Source.
func (s *Slice) Panel(end float64, conditions []Condition) chart.Panel {
	curve := chart.Layer{Kind: chart.Line, Name: "φ(t)", Color: chart.Blue, Width: 2.4, Func: s.Phi, Loose: true, Source: s}
	rules := chart.Layer{Field: func(w chart.Window) []chart.Layer {
		layers := []chart.Layer{s.guide("tangent at 0", 1, chart.Gray, chart.Dotted, w)}
		for i, c := range conditions {
			layers = append(layers, c.layers(s, w, len(conditions)-1-i)...)
		}
		return layers
	}}
	return chart.Panel{
		X: chart.Axis{Label: "step length t", Fixed: true, Max: end}, Y: chart.Axis{Label: "φ(t)"},
		Layers: []chart.Layer{s.extent(end, len(conditions)), curve, rules},
	}
}

// Ray returns φ(t) = f(x + t·dir), projected on the box of p, and φ′.
func Ray(p opt.Problem, x, dir []float64) (phi, slope func(t float64) float64) {
	x, dir = slices.Clone(x), slices.Clone(dir)
	at := func(t float64) []float64 {
		y := floats.AddScaledTo(make([]float64, len(x)), x, t, dir)
		IntoBox(p, y)
		return y
	}
	return func(t float64) float64 { return p.Value(at(t)) }, func(t float64) float64 {
		y, sum := at(t), 0.0
		for i, g := range gradient(p, y) {
			if lo, hi := Bounds(p, i); dir[i] < 0 && y[i] > lo || dir[i] > 0 && y[i] < hi {
				sum += g * dir[i]
			}
		}
		return sum
	}
}

// gradient is p.Gradient without the cost of preparing for differences, since a
// slice asks for a thousand gradients.
func gradient(p opt.Problem, x []float64) []float64 {
	if p.Grad == nil {
		return p.Gradient(x)
	}
	grad := make([]float64, len(x))
	p.Grad(grad, x)
	return grad
}
