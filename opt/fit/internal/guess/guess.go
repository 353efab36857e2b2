// Package guess draws values for a model's parameters at the scales of its data.
//
// A draw picks two rows, and asks what each parameter must be for the model to do
// something visible between them. It knows no models, only what each operation
// does to sizes. Most draws are poor; a search needs only that a fair share are not.
package guess

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// Source draws from a sample of the data.
type Source struct {
	rng          *rand.Rand
	x            [][]float64
	y            []float64 // nil for a likelihood
	lower, upper []float64
	rows         int

	order [][]int // for each column, the rows from its least value to its greatest
	rank  [][]int // the inverse of order
	// misfit holds running sums of the squared residuals of the best fit so far.
	misfit []float64
	// given and found hold, for each column, the angular frequencies that stand
	// out in the data and in those residuals.
	given, found [][]float64
}

// New returns a source for the columns x and the response y, whose draws lie
// between lower and upper. frequencies is what [Frequencies] gave, or nil if the
// model cannot oscillate.
func New(rng *rand.Rand, rows int, x [][]float64, y, lower, upper []float64, frequencies [][]float64) *Source {
	s := &Source{rng: rng, rows: rows, x: x, y: y, lower: lower, upper: upper, given: frequencies}
	for _, column := range x {
		order, rank := Order(column), make([]int, rows)
		for k, i := range order {
			rank[i] = k
		}
		s.order, s.rank = append(s.order, order), append(s.rank, rank)
	}
	return s
}

// Order returns the rows of a column from its least value to its greatest.
func Order(column []float64) []int {
	order := make([]int, len(column))
	for i := range order {
		order[i] = i
	}
	if !slices.IsSorted(column) {
		slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(column[i], column[j]), i-j) })
	}
	return order
}

// Focus aims later draws at what these residuals leave unexplained.
func (s *Source) Focus(residuals []float64) {
	s.misfit = make([]float64, len(residuals))
	sum := 0.0
	for i, r := range residuals {
		sum += r * r
		s.misfit[i] = sum
	}
	if s.given != nil {
		s.found = Frequencies(s.x, residuals)
	}
}

// pair is two rows, and the column along which they were chosen.
type pair struct{ a, b, column int }

// pair draws two rows. Half the time their distance is drawn on a logarithmic
// scale, so that narrow features are met as well as broad ones.
func (s *Source) pair() pair {
	p := pair{a: s.rng.IntN(s.rows), b: s.rng.IntN(s.rows)}
	if s.misfit != nil && s.chance(0.5) {
		i, _ := slices.BinarySearch(s.misfit, s.rng.Float64()*s.misfit[s.rows-1])
		p.a = min(i, s.rows-1)
	}
	if len(s.x) == 0 {
		return p
	}
	p.column = s.rng.IntN(len(s.x))
	if s.chance(0.5) {
		distance, rank := int(math.Pow(float64(s.rows), s.rng.Float64())), s.rank[p.column][p.a]
		if rank+distance >= s.rows || rank >= distance && s.chance(0.5) {
			distance = -distance
		}
		p.b = s.order[p.column][max(rank+distance, 0)]
	}
	const tries = 8
	for k := 0; k < tries && s.x[p.column][p.a] == s.x[p.column][p.b]; k++ {
		p.b = s.rng.IntN(s.rows)
	}
	return p
}

// phase draws how far an oscillation turns between the two rows: as far as one
// that stands out in the data, or else at most half a turn.
func (s *Source) phase(p pair) float64 {
	peaks := s.given
	if s.found != nil && s.chance(0.5) {
		peaks = s.found
	}
	if len(peaks) == 0 || len(peaks[p.column]) == 0 || s.chance(0.4) {
		return math.Pi * s.decades(-1, 0)
	}
	list, x := peaks[p.column], s.x[p.column]
	return list[s.rng.IntN(1+s.rng.IntN(len(list)))] * math.Abs(x[p.a]-x[p.b])
}

// Blind fills the NaN entries of x for a model that cannot be looked into. Each
// becomes a place, a width, a rate, a period, a height or a pure number.
func (s *Source) Blind(x []float64) {
	p := s.pair()
	for j := range x {
		if math.IsNaN(x[j]) {
			x[j] = s.admit(j, s.blind(p))
		}
	}
}

func (s *Source) blind(p pair) float64 {
	place, width, height := 1.0, 1.0, 1.0
	if len(s.x) > 0 {
		place, width = s.x[p.column][p.a], math.Abs(s.x[p.column][p.a]-s.x[p.column][p.b])
	}
	if s.y != nil {
		height = math.Abs(s.y[p.a])
	}
	turn := []float64{1, 2 * math.Pi}[s.rng.IntN(2)] // frequencies come in radians and in cycles
	switch s.rng.IntN(12) {
	case 0, 1, 2:
		return place
	case 3:
		return s.phase(p) / width / turn
	case 4:
		return width * turn / s.phase(p)
	}
	sizes := []float64{1, 1, 1, width, width, width, 1 / width, 1 / width, 1 / width, place, 1 / place, width * width,
		1 / (width * width), height, height / width, 1 / height, s.decades(-6, 6)}
	return s.signed(sizes[s.rng.IntN(len(sizes))] * s.decades(-0.8, 0.8))
}

// admit returns v if it is within parameter j's bounds, and else a value that is.
// Two finite bounds are also a hint of the scale.
func (s *Source) admit(j int, v float64) float64 {
	lo, hi := s.lower[j], s.upper[j]
	if math.IsNaN(v) || math.IsInf(v, 0) {
		v = s.signed(s.decades(-2, 2))
	}
	boxed := !math.IsInf(hi-lo, 0)
	switch {
	case boxed && s.chance(0.2):
	case lo <= v && v <= hi:
		return v
	case lo <= -v && -v <= hi:
		return -v
	}
	switch {
	case boxed && lo > 0 && s.chance(0.5):
		v = lo * math.Pow(hi/lo, s.rng.Float64())
	case boxed:
		v = lo + (hi-lo)*s.rng.Float64()
	case math.IsInf(hi, 1):
		v = lo + math.Abs(lo)*s.decades(-2, 1)
	default:
		v = hi - math.Abs(hi)*s.decades(-2, 1)
	}
	return max(lo, min(v, hi))
}

func (s *Source) chance(p float64) bool { return s.rng.Float64() < p }

// decades draws 10ᵘ, with u uniform between lo and hi.
func (s *Source) decades(lo, hi float64) float64 {
	return math.Exp(math.Ln10 * (lo + (hi-lo)*s.rng.Float64()))
}

// signed gives v a sign. People mostly write models whose parameters are positive.
func (s *Source) signed(v float64) float64 {
	if s.chance(0.25) {
		return -math.Abs(v)
	}
	return math.Abs(v)
}
