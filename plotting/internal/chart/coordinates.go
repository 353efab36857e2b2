package chart

import (
	"math"
	"strconv"
)

// Coordinates returns the JSON array x₀, y₀, x₁, y₁, … with null for a gap. Data keeps
// six digits of the window, for tooltips and zooming; sampled shapes keep four.
func (l Layer) Coordinates(w Window) []byte {
	digits := 6.0
	if l.Smooth {
		digits = 4
	}
	out := []byte{'['}
	for i := range l.X {
		if i > 0 {
			out = append(out, ',')
		}
		out = append(appendRounded(out, l.X[i], w.X, digits), ',')
		out = appendRounded(out, l.Y[i], w.Y, digits)
	}
	return append(out, ']')
}

func appendRounded(out []byte, c float64, s Scale, digits float64) []byte {
	switch {
	case math.IsNaN(c):
		return append(out, "null"...)
	case c == 0 || s.Floored && c == s.Floor:
		return strconv.AppendFloat(out, c, 'g', -1, 64)
	}
	digits += max(0, math.Floor(math.Log10(math.Abs(c)/(s.Max-s.Min))))
	return strconv.AppendFloat(out, c, 'g', int(min(digits, 17)), 64)
}
