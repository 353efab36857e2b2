package sketch

import (
	"math"

	"github.com/optlab/optlab/plotting/internal/chart"
)

// Condition is a rule for accepting a step length, to be shaded on a slice.
type Condition struct {
	name  string
	color chart.Color
	// φ(t) must lie on or under the line of slope upper·φ′(0) through (0, φ(0)),
	// and, if twoSided, on or over that of slope (1 − upper)·φ′(0).
	upper    float64
	twoSided bool
	// curvature, if set, tests φ′(t) against φ′(0).
	curvature func(slope, slope0 float64) bool
}

// Armijo accepts t if φ(t) ≤ φ(0) + c₁tφ′(0).
func Armijo(c1 float64) Condition { return Condition{name: "Armijo", color: chart.Gold, upper: c1} }

// Goldstein accepts t if φ(0) + (1 − c)tφ′(0) ≤ φ(t) ≤ φ(0) + ctφ′(0).
func Goldstein(c float64) Condition {
	return Condition{name: "Goldstein", color: chart.Pink, upper: c, twoSided: true}
}

// Wolfe accepts t if it meets [Armijo] and φ′(t) ≥ c₂φ′(0).
func Wolfe(c1, c2 float64) Condition {
	return Condition{name: "Wolfe", color: chart.Green, upper: c1,
		curvature: func(slope, slope0 float64) bool { return slope >= c2*slope0 }}
}

// StrongWolfe accepts t if it meets [Armijo] and |φ′(t)| ≤ c₂|φ′(0)|.
func StrongWolfe(c1, c2 float64) Condition {
	return Condition{name: "strong Wolfe", color: chart.Violet, upper: c1,
		curvature: func(slope, slope0 float64) bool { return math.Abs(slope) <= c2*math.Abs(slope0) }}
}

func (c Condition) accepts(s *Slice, t float64) bool {
	phi := s.Phi(t)
	return phi <= s.line(c.upper, t) &&
		(!c.twoSided || phi >= s.line(1-c.upper, t)) &&
		(c.curvature == nil || c.curvature(s.Slope(t), s.Slope0))
}

// intervals returns the stretches of (0, end] that c accepts. One narrower than
// a thousandth of that may be missed.
func (c Condition) intervals(s *Slice, end float64) [][2]float64 {
	const samples, halvings = 1000, 20
	var out [][2]float64
	last, was := 0.0, false
	for i := 1; i <= samples; i++ {
		t := end * float64(i) / samples
		if is := c.accepts(s, t); is != was {
			a, b := last, t
			for range halvings {
				if mid := (a + b) / 2; c.accepts(s, mid) == was {
					a = mid
				} else {
					b = mid
				}
			}
			if was = is; is {
				out = append(out, [2]float64{b, end})
			} else {
				out[len(out)-1][1] = a
			}
		}
		last = t
	}
	return out
}

// stripHeight is the share of a panel's height that each condition's bar takes.
const stripHeight = 0.05

// layers draws c as a bar in the given row from the bottom, as shading if it is
// the last condition, and by the lines that define it.
func (c Condition) layers(s *Slice, w chart.Window, row int) []chart.Layer {
	bar := chart.Layer{Kind: chart.Area, Name: c.name, Color: c.color, Fill: 0.8, Smooth: true}
	end, bottom := w.X.At(1), stripHeight*(float64(row)+0.3)
	intervals := c.intervals(s, end)
	if len(intervals) == 0 {
		bar.Name += " (no step)"
	}
	shade := bar
	shade.Fill, shade.Back = 0.12, true
	for _, in := range intervals {
		lo := max(in[0], w.X.At(0))
		AddRectangle(&bar, lo, in[1], w.Y.At(bottom), w.Y.At(bottom+0.6*stripHeight))
		AddRectangle(&shade, lo, in[1], w.Y.At(0), w.Y.At(1))
	}
	layers := []chart.Layer{bar, s.guide(bar.Name, c.upper, c.color, chart.Dashed, w)}
	if c.twoSided {
		layers = append(layers, s.guide(bar.Name, 1-c.upper, c.color, chart.Dashed, w))
	}
	if row == 0 {
		layers = append(layers, shade)
	}
	return layers
}
