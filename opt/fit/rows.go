package fit

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// rows is the data, or a sample of them.
type rows struct {
	n int
	x [][]float64 // the model's columns
	y []float64   // nil for a likelihood
	w []float64   // the square roots of the weights, or nil for ones
}

// chunkRows is how many rows are worked on at once where memory matters.
const chunkRows = 1 << 14

// eachChunk calls visit with views of the rows in turn, and the first row of each.
func (r *rows) eachChunk(visit func(first int, chunk *rows)) {
	for first := 0; first < r.n; first += chunkRows {
		end := min(first+chunkRows, r.n)
		visit(first, r.mapped(end-first, func(v []float64) []float64 { return v[first:end] }))
	}
}

// mapped returns the n rows that fn makes of each vector.
func (r *rows) mapped(n int, fn func([]float64) []float64) *rows {
	out := &rows{n: n}
	for _, column := range r.x {
		out.x = append(out.x, fn(column))
	}
	if r.y != nil {
		out.y = fn(r.y)
	}
	if r.w != nil {
		out.w = fn(r.w)
	}
	return out
}

func (r *rows) subset(places []int) *rows {
	return r.mapped(len(places), func(v []float64) []float64 { return pick(v, places) })
}

// spread returns at most n rows, at even steps.
func (r *rows) spread(n int) *rows {
	places := make([]int, min(n, r.n))
	for k := range places {
		places[k] = k * (r.n / len(places))
	}
	return r.subset(places)
}

// sample returns about n rows, one at random from each stretch of the data, or r
// itself if it is no larger. If there are residuals, half of the sample goes where
// they are large, with weights that make up for that. The rows where a column is
// least and greatest are always in, since a model's domain ends there first.
func (r *rows) sample(n int, rng *rand.Rand, residuals []float64) *rows {
	if r.n <= n {
		return r
	}
	total := floats.Dot(residuals, residuals)
	var places []int
	var factors []float64
	var ends []int
	for _, column := range r.x {
		ends = append(ends, floats.MinIdx(column), floats.MaxIdx(column))
	}
	slices.Sort(ends)
	ends = slices.Compact(ends)
	taken, next, sum := 0, rng.Float64(), 0.0
	for i := range r.n {
		share := float64(n) / float64(r.n)
		if total > 0 {
			share = min(share/2+float64(n)/2*residuals[i]*residuals[i]/total, 1)
		}
		sum += share
		drawn, end := sum > next, len(ends) > 0 && ends[0] == i
		if drawn {
			taken++
			next = float64(taken) + rng.Float64()
		}
		if end {
			ends = ends[1:]
		}
		if drawn || end {
			places, factors = append(places, i), append(factors, math.Sqrt(float64(n)/float64(r.n)/share))
		}
	}
	if total > 0 {
		return r.subset(places).reweighted(factors)
	}
	return r.subset(places)
}

// reweighted returns the rows with their residuals multiplied by the factors,
// which it takes over.
func (r *rows) reweighted(factors []float64) *rows {
	r.weigh(factors)
	return &rows{r.n, r.x, r.y, factors}
}

// weigh multiplies each entry of v by the root of its row's weight.
func (r *rows) weigh(v []float64) {
	if r.w != nil {
		floats.Mul(v, r.w)
	}
}

// toResiduals turns the model's values into weighted residuals, model less data.
func (r *rows) toResiduals(v []float64) {
	floats.Sub(v, r.y)
	r.weigh(v)
}

// size returns the sum of squares of the weighted response.
func (r *rows) size() (sum float64) {
	for i, y := range r.y {
		if r.w != nil {
			y *= r.w[i]
		}
		sum += y * y
	}
	return sum
}
