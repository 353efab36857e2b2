package fit

import (
	"math"
	"slices"

	"github.com/optlab/optlab/opt/fit/internal/guess"
)

// loss replaces z², the square of a residual in units of the scale, by ρ(z).
type loss struct {
	name string
	// tuning is the scale, in standard deviations of normal noise, at which the
	// fit is 95% as efficient as least squares.
	tuning float64
	// at returns ρ(z), the weight ψ(z)/z, and ψ′(z), where ψ = ρ′/2.
	at func(z float64) (rho, weight, slope float64)
}

var (
	huber = &loss{"Huber", 1.345, func(z float64) (float64, float64, float64) {
		if z = math.Abs(z); z > 1 {
			return 2*z - 1, 1 / z, 0
		}
		return z * z, 1, 1
	}}
	softL1 = &loss{"soft-L1", 1.287, func(z float64) (float64, float64, float64) {
		h := math.Hypot(1, z)
		return 2 * z * (z / (1 + h)), 1 / h, 1 / (h * h * h)
	}}
	cauchy = &loss{"Cauchy", 2.385, func(z float64) (float64, float64, float64) {
		w := 1 / (1 + z*z)
		return math.Log1p(z * z), w, w * (2*w - 1)
	}}
)

// root returns the number whose square is the loss of the residual r, and its
// derivative by r. With it a robust fit is a least-squares problem.
func (l *loss) root(r, scale float64) (root, slope float64) {
	z := r / scale
	rho, weight, _ := l.at(z)
	if rho == 0 {
		return r, 1
	}
	root = math.Copysign(math.Sqrt(rho), z)
	return scale * root, weight * z / root
}

// moments returns the means over the residuals of (scale·ψ)², ψ′ and ψ′².
func (l *loss) moments(residuals []float64, scale float64) (squares, slopes, squaredSlopes float64) {
	for _, r := range residuals {
		_, weight, slope := l.at(r / scale)
		squares, slopes, squaredSlopes = squares+weight*r*weight*r, slopes+slope, squaredSlopes+slope*slope
	}
	n := float64(len(residuals))
	return squares / n, slopes / n, squaredSlopes / n
}

// noise estimates the standard deviation of the residuals that are not outliers,
// from their median size. It is never zero.
func (r *rows) noise(residuals []float64) float64 {
	const quartile = 0.6744897501960817 // of the normal distribution
	sizes := make([]float64, len(residuals))
	for i, v := range residuals {
		sizes[i] = math.Abs(v)
	}
	return max(median(sizes)/quartile, negligible*math.Sqrt(r.size()/float64(r.n)), 1e-150)
}

// median sorts v and returns its middle.
func median(v []float64) float64 {
	slices.Sort(v)
	return (v[(len(v)-1)/2] + v[len(v)/2]) / 2
}

// discounting returns the rows with weights that all but remove those whose
// residuals are outliers, so that a least-squares search is not led by them.
func (r *rows) discounting(residuals []float64) *rows {
	scale := 2 * cauchy.tuning * r.noise(residuals)
	factors := make([]float64, r.n)
	for i, v := range residuals {
		_, factors[i], _ = cauchy.at(v / scale)
	}
	return r.reweighted(factors)
}

// roughResiduals stands in for residuals before there is a fit: it compares each
// row with the median of its neighbours, or of all rows if there are several columns.
func (r *rows) roughResiduals() []float64 {
	const reach = 3
	out := make([]float64, r.n)
	if len(r.x) == 1 {
		order := guess.Order(r.x[0])
		for k, i := range order {
			out[i] = median(pick(r.y, order[max(k-reach, 0):min(k+reach+1, r.n)]))
		}
	} else {
		out = slices.Repeat([]float64{median(slices.Clone(r.y))}, r.n)
	}
	r.toResiduals(out)
	return out
}
