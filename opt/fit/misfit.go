package fit

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/optlab/optlab/opt/fit/internal/guess"
)

// A pattern's score, in standard deviations, at which a search goes on, and at
// which the result warns. Noise reaches the second once in some thousand fits.
const suspicious, patterned = 1.5, 3.1

// pattern is the strongest likeness between residuals that are neighbours in a column.
type pattern struct {
	column             string
	correlation, score float64
}

// pattern looks for what a curve has missed. A missed bend makes neighbouring
// residuals alike, and a missed oscillation makes them alike or opposed, at a
// distance of one row or of two.
func (p *problem) pattern(r *rows, residuals []float64) (worst pattern) {
	total := floats.Dot(residuals, residuals)
	if total <= negligible*negligible*r.size() {
		return worst
	}
	n := float64(r.n)
	for c, column := range r.x {
		order := guess.Order(column)
		for lag := 1; lag <= 2; lag++ {
			sum := 0.0
			for k := lag; k < r.n; k++ {
				sum += residuals[order[k]] * residuals[order[k-lag]]
			}
			// Fitting a parameter makes neighbours less alike, by about 1/n.
			correlation, bias := sum/total, float64(len(p.free()))/n
			score := (correlation + bias/2) * math.Sqrt(n)
			if correlation < 0 || lag > 1 {
				score = -(correlation+bias)*math.Sqrt(n) - 1 // the rarer kind needs more evidence
			}
			if score > worst.score {
				worst = pattern{p.columns[c], correlation, score}
			}
		}
	}
	return worst
}

// variation returns the weighted sum of squares of the response about its mean.
func (r *rows) variation() (sum float64) {
	var weights []float64
	if r.w != nil {
		weights = floats.MulTo(make([]float64, r.n), r.w, r.w)
	}
	mean := stat.Mean(r.y, weights)
	for i, y := range r.y {
		if y -= mean; r.w != nil {
			y *= r.w[i]
		}
		sum += y * y
	}
	return sum
}

// explains reports whether the curve is clearly better than a constant, by an F
// test. It is true where that test cannot be made.
func (p *problem) explains(r *rows, residuals []float64) bool {
	const chance = 0.01
	k, rss := float64(len(p.free())), floats.Dot(residuals, residuals)
	if k < 2 || float64(r.n) <= k || rss <= negligible*negligible*r.size() {
		return true
	}
	f := distuv.F{D1: k - 1, D2: float64(r.n) - k}
	ratio := (r.variation() - rss) / f.D1 / (rss / f.D2)
	return ratio > 0 && f.Survival(ratio) < chance
}
