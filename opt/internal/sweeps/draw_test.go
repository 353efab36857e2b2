package sweeps

import (
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"strings"
)

// draw is the source of one problem's random numbers.
type draw struct{ *rand.Rand }

func newDraw(kind string, seed int) draw {
	h := fnv.New64a()
	h.Write([]byte(kind))
	return draw{rand.New(rand.NewPCG(h.Sum64(), uint64(seed)))}
}

func (d draw) between(low, high float64) float64 { return low + (high-low)*d.Float64() }

// decades returns a number between 10^low and 10^high, uniform in its logarithm.
func (d draw) decades(low, high float64) float64 { return math.Pow(10, d.between(low, high)) }

func (d draw) sign() float64 { return float64(2*d.IntN(2) - 1) }

func (d draw) oneIn(n int) bool { return d.IntN(n) == 0 }

func pick[T any](d draw, choices ...T) T { return choices[d.IntN(len(choices))] }

// point returns n numbers of either sign, between ½ and 3 in size.
func (d draw) point(n int) []float64 {
	u := make([]float64, n)
	for i := range u {
		u[i] = d.sign() * d.between(0.5, 3)
	}
	return u
}

// carelessStart returns ones, zeros or a random point.
func (d draw) carelessStart(n int) []float64 {
	return pick(d, ones(n), ones(n), make([]float64, n), d.point(n))
}

// disguised gives p random units, scale and offset, each with some chance of none.
// A kind that has set the units keeps them.
func (d draw) disguised(p problem) problem {
	if p.units == nil {
		p.units = ones(len(p.start))
		if !d.oneIn(3) {
			for i := range p.units {
				p.units[i] = d.decades(-6, 6)
			}
		}
	}
	p.scale = pick(d, 1, d.decades(-15, 15), d.decades(-15, 15))
	p.offset = pick(d, 0, 0, d.sign()*p.size*d.decades(0, 6))
	return p
}

// rotation returns n orthonormal rows, by Gram–Schmidt.
func (d draw) rotation(n int) [][]float64 {
	rows := make([][]float64, n)
	for i := range rows {
		row := make([]float64, n)
		for j := range row {
			row[j] = d.NormFloat64()
		}
		for _, above := range rows[:i] {
			addMultiple(row, -dot(row, above), above)
		}
		rows[i] = make([]float64, n)
		addMultiple(rows[i], 1/math.Sqrt(sumSquares(row)), row)
	}
	return rows
}

// An axis is the linear function rowᵀ(u − centre).
type axis struct{ row, centre []float64 }

// axes returns n perpendicular axes through one random point.
func (d draw) axes(n int) []axis {
	centre := d.point(n)
	var out []axis
	for _, row := range d.rotation(n) {
		out = append(out, axis{row, centre})
	}
	return out
}

func (a axis) at(u []float64) (sum float64) {
	for i := range u {
		sum += a.row[i] * (u[i] - a.centre[i])
	}
	return sum
}

func (a axis) String() string {
	terms := make([]string, len(a.row))
	for i := range terms {
		terms[i] = text("%v*(u%d - %v)", a.row[i], i+1, a.centre[i])
	}
	return "(" + strings.Join(terms, " + ") + ")"
}

// grid returns between 5 and 12 evenly spaced times from first to last.
func (d draw) grid(first, last float64) []float64 {
	t := make([]float64, 5+d.IntN(8))
	for i := range t {
		t[i] = first + (last-first)*float64(i)/float64(len(t)-1)
	}
	return t
}

// measure returns a curve at the times t. Three times in four it adds errors, of up
// to 2% of the curve's standard deviation.
func (d draw) measure(t []float64, curve func(t float64) float64) []float64 {
	y := sample(t, curve)
	sigma := pick(d, 0, d.decades(-12, -3), d.decades(-3, -1.7), d.decades(-3, -1.7))
	sigma *= math.Sqrt(sumSquares(centred(y)) / float64(len(y)))
	for i := range y {
		y[i] += sigma * d.NormFloat64()
	}
	return y
}

// noisy multiplies each value of p by a factor within a random level of 1, and
// returns that level. The same point always gets the same factor.
func (d draw) noisy(p *problem) (level float64) {
	level, salt := d.decades(-12, -3), d.Uint64()
	p.spoiled = fmt.Sprintf("each value is multiplied by 1 + %v·(a hash of u, uniform in ±1)", level)
	p.spoil = func(value float64, u []float64, i int) float64 {
		hash := rand.NewPCG(salt, uint64(i))
		for _, v := range u {
			hash.Seed(hash.Uint64(), math.Float64bits(v))
		}
		return value * (1 + level*(float64(hash.Uint64()>>11)*epsilon-1))
	}
	return level
}
