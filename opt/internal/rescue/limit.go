package rescue

import (
	"math"

	"github.com/optlab/optlab/opt/internal/vec"
)

// Limit returns the point that a run tends to if each step is the same multiple of the
// one before, given its last four points. It is nil if they show no such thing. On xᵖ
// the multiple of Newton's method is (p − 2)/(p − 1).
func Limit(a, b, c, d []float64) []float64 {
	const least, most, steady, lagging = 0.45, 0.95, 0.01, 1e-3
	if a == nil || d == nil {
		return nil
	}
	// The variable that moves most, for its size, sets the ratio.
	share := func(i int) float64 { return math.Abs(d[i]-c[i]) / max(math.Abs(a[i]), math.Abs(d[i]), vec.Tiny) }
	lead := 0
	for i := range d {
		if share(i) > share(lead) {
			lead = i
		}
	}
	ratio := (d[lead] - c[lead]) / (c[lead] - b[lead])
	if !(ratio > least && ratio < most) {
		return nil
	}
	for i := range d {
		first, second := (c[i]-b[i])/(b[i]-a[i]), (d[i]-c[i])/(c[i]-b[i])
		if share(i) > lagging*share(lead) && !(math.Abs(first-ratio) < steady && math.Abs(second-ratio) < steady) {
			return nil
		}
	}
	limit := make([]float64, len(d))
	for i := range d {
		limit[i] = d[i] + (d[i]-c[i])*ratio/(1-ratio)
	}
	return limit
}
