package fit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Many points can give the same fitted values: a width of either sign, a phase a
// turn further on, two terms exchanged, a frequency and its aliases. This file
// picks the one that a person would write down.

// shortlist returns the plainest point of each minimum that could be the best,
// given that costs up to slack margins above the lowest may be.
func (s *search) shortlist(slack float64) (list []minimum) {
	const mostMinima, mostTwins = 6, 4
	if len(s.minima) == 0 {
		return nil
	}
	limit := s.minima[0].cost + slack*s.margin(s.rows, s.minima[0].cost)
	left := slices.DeleteFunc(slices.Clone(s.minima), func(m minimum) bool { return m.cost > limit || m.proper != s.minima[0].proper })
	for len(left) > 0 && len(list) < mostMinima {
		best, same := left[0], s.sameFit(s.rows, left[0])
		twins := [][]float64{s.unwound(best.x)}
		left = slices.DeleteFunc(left[1:], func(m minimum) bool {
			if !same(m) {
				return false
			}
			if y := s.unwound(m.x); !slices.ContainsFunc(twins, func(x []float64) bool { return near(x, y) }) {
				twins = append(twins, y)
			}
			return true
		})
		twins = s.smoothest(twins)
		slices.SortStableFunc(twins, s.plainer)
		twins = twins[:min(len(twins), mostTwins)]
		for k, x := range twins {
			twins[k] = s.tidy(x)
		}
		slices.SortStableFunc(twins, s.plainer)
		best.x = twins[0]
		if k := slices.IndexFunc(twins, func(x []float64) bool { return !near(x, best.x) }); k > 0 {
			best.twin = twins[k]
		}
		list = append(list, best)
	}
	return list
}

// sameFit returns a test of whether a minimum has the fitted values of m.
func (p *problem) sameFit(r *rows, m minimum) func(minimum) bool {
	fitted, tie := p.fitted(r, m.x), p.tie(r, m.cost)
	// Descents that stop short differ by far less than the noise can show.
	allowed := max(10*tie, p.margin(r, m.cost)/300)
	return func(other minimum) bool {
		if math.Abs(other.cost-m.cost) > allowed {
			return false
		}
		change := p.fitted(r, other.x)
		floats.Sub(change, fitted)
		r.weigh(change)
		return floats.Dot(change, change) <= allowed
	}
}

// near reports whether two points agree to about two digits.
func near(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(u, v float64) bool { return math.Abs(u-v) <= 0.02*max(math.Abs(u), math.Abs(v)) })
}

// steepness is the sum of the squared slopes of the curve at some of the rows. Of
// aliased frequencies the lowest has the least.
func (p *problem) steepness(r *rows, x []float64) (sum float64) {
	if p.likelihood() {
		return 0
	}
	const probeRows = 200
	r = r.spread(probeRows)
	fitted := p.fitted(r, x)
	for _, column := range r.x {
		saved, lo, hi := slices.Clone(column), slices.Min(column), slices.Max(column)
		for i, v := range column {
			column[i] += math.Copysign(1e-3*(hi-lo)/float64(p.data.n), (lo+hi)/2-v)
		}
		for i, v := range p.fitted(r, x) {
			if change := v - fitted[i]; finite(change) {
				sum += change * change
			}
		}
		copy(column, saved)
	}
	return sum
}

// sameSteepness allows for descents that stop short.
const sameSteepness = 1.01

// smoothest keeps the twins of least steepness.
func (s *search) smoothest(twins [][]float64) (kept [][]float64) {
	steepness := make([]float64, len(twins))
	for k, x := range twins {
		steepness[k] = s.steepness(s.rows, x)
	}
	for k, x := range twins {
		if steepness[k] <= sameSteepness*slices.Min(steepness) {
			kept = append(kept, x)
		}
	}
	return kept
}

// plainer orders twins: by the signs of their starts, then with the fewest negative
// parameters, and then with smaller curved parameters first.
func (s *search) plainer(a, b []float64) int {
	oddness := func(x []float64) (sum int) {
		for j, v := range x {
			switch {
			case v*s.start[j] < 0:
				sum += 4
			case v >= 0 || slices.Contains(s.phases, j):
			case slices.Contains(s.linear, j):
				sum++
			default:
				sum += 2
			}
		}
		return sum
	}
	return cmp.Or(oddness(a)-oddness(b), slices.CompareFunc(pick(a, s.curved), pick(b, s.curved), func(u, v float64) int {
		if near([]float64{u}, []float64{v}) {
			return 0
		}
		return cmp.Compare(u, v)
	}))
}

// keeps returns a test of whether a point gives the curve that x does. The test
// solves for the point's linear parameters.
func (s *search) keeps(x []float64) func(y []float64) bool {
	cost, steepness := s.score(slices.Clone(x)), s.steepness(s.rows, x)
	same, tie := s.sameFit(s.rows, minimum{x: x, cost: cost}), s.tie(s.rows, cost)
	return func(y []float64) bool {
		for _, j := range s.linear {
			y[j] = s.clamp(j, 0)
		}
		if !s.contains(y) {
			return false
		}
		other := s.score(y)
		return other <= cost+tie/1000 && same(minimum{x: y, cost: other}) && s.steepness(s.rows, y) <= sameSteepness*steepness
	}
}

// findPhases notes the parameters that can move by 2π, though not by 1, and leave the curve as it is.
func (s *search) findPhases(x []float64) {
	keeps := s.keeps(x)
	for _, j := range s.curved {
		shifted := func(by float64) bool {
			y := slices.Clone(x)
			y[j] += by
			return keeps(y)
		}
		side := 1.0
		if x[j]+2*math.Pi > s.upper[j] {
			side = -1
		}
		if !slices.Contains(s.phases, j) && shifted(side*2*math.Pi) && !shifted(side) {
			s.phases = append(s.phases, j)
		}
	}
}

// unwound returns x with its phases between −π and π, where their bounds allow.
func (s *search) unwound(x []float64) []float64 {
	x = slices.Clone(x)
	for _, j := range s.phases {
		if v := math.Remainder(x[j], 2*math.Pi); v == s.clamp(j, v) {
			x[j] = v
		}
	}
	return x
}

// tidy makes x plainer by changes of sign, half turns and exchanges of terms.
func (s *search) tidy(x []float64) []float64 {
	keeps := s.keeps(x)
	for pass, changed := 0, true; changed && pass <= len(x); pass++ {
		changed = false
		for _, move := range s.moves(x) {
			y := slices.Clone(x)
			move(y)
			if y = s.unwound(y); keeps(y) && s.plainer(y, x) < 0 {
				x, changed = y, true
			}
		}
	}
	return x
}

func (s *search) moves(x []float64) (moves []func(y []float64)) {
	for _, j := range s.curved {
		if slices.Contains(s.phases, j) {
			moves = append(moves, func(y []float64) { y[j] += math.Pi })
		}
		if !(x[j] < 0) {
			continue
		}
		for _, i := range s.curved { // alone, or with one other
			moves = append(moves, func(y []float64) { y[i], y[j] = -y[i], -y[j] })
		}
	}
	groups := s.terms(x)
	for k, a := range groups {
		for _, b := range groups[:k] {
			if len(a) == len(b) {
				moves = append(moves, func(y []float64) { exchange(y, a, b) })
			}
		}
	}
	return moves
}

// exchange swaps the entries of x at the places a with those at the places b.
func exchange(x []float64, a, b []int) {
	for i := range a {
		x[a[i]], x[b[i]] = x[b[i]], x[a[i]]
	}
}
