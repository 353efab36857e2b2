package fit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/optlab/optlab/opt/fit/internal/guess"
)

// landscape is the cost on a sample, as a search sees it.
type landscape interface {
	// score returns the cost at x, after setting any parameters that it can solve for.
	score(x []float64) float64
	// descend moves x downhill.
	descend(x []float64) minimum
	// terms returns sets of parameters that belong together at x.
	terms(x []float64) [][]int
	spent() float64
}

// minimum is where a descent ended.
type minimum struct {
	x    []float64
	cost float64
	// proper is false if the descent is known not to have converged.
	proper bool
	// twin is another point with the same fitted values, or nil.
	twin []float64
}

// before orders minima from the best.
func before(a, b minimum) int {
	switch {
	case a.proper && !b.proper, a.proper == b.proper && a.cost < b.cost:
		return -1
	case a.proper != b.proper, a.cost > b.cost:
		return 1
	}
	return 0
}

// meter counts work, in entries of vectors computed. A budget of work, unlike one
// of time, gives the same result on every run.
type meter struct{ work float64 }

func (m *meter) charge(rows, vectors int) {
	const overhead = 100 // of a call, in rows
	m.work += float64((rows + overhead) * vectors)
}

func (m *meter) spent() float64 { return m.work }

const (
	// searchRows is the size of the sample that is searched.
	searchRows = 1000
	// searchBudget is the work of a search that never feels sure. From five curved
	// parameters to twenty it grows as their square.
	searchBudget = 5e7
	// stepCost is the work of a solver's step, for each column of the Jacobian.
	stepCost = 4
	// descentSteps is the budget of one descent.
	descentSteps = 60
	// A search may end early once its best minimum has been reached this many
	// times, and has stood for this many descents for each curved parameter. It
	// waits several times as long if that minimum looks like a poor fit.
	confirmations, patience = 4, 12
)

// search looks for the lowest minima on a sample. It goes downhill from the best
// of a batch of draws, again and again. Most batches draw only some of the
// parameters and keep the rest from a good minimum, which lets it find the peaks
// or frequencies of a sum one at a time.
type search struct {
	*problem
	landscape
	rows           *rows
	rng            *rand.Rand
	source         *guess.Source
	draw           func(x []float64)
	linear, curved []int

	minima []minimum // from the best
	groups [][]int   // the terms of the best
	phases []int     // the parameters that have been seen to repeat every 2π
	// hits counts the descents that reached the best, and stood those since it was found.
	hits, stood int
	// doubt says that the best leaves a pattern in the residuals.
	doubt bool
}

// newSearch prepares a search on the sample, for what the signal holds: the
// response, or the residuals of an earlier fit, at all the rows of the data.
func (p *problem) newSearch(sample *rows, rng *rand.Rand, signal []float64) *search {
	var frequencies [][]float64
	if signal != nil && p.effort > 0 && p.model.periodic() {
		frequencies = guess.Frequencies(p.data.x, signal)
	}
	s := &search{problem: p, rows: sample, rng: rng, curved: p.free()}
	s.source = guess.New(rng, sample.n, sample.x, sample.y, p.lower, p.upper, frequencies)
	if p.likelihood() {
		s.landscape = &density{problem: p, rows: sample, objective: p.negativeLogLikelihood(sample)}
	} else {
		s.linear = linearSet(s.curved, p.model.affine(sample, s.source, p.box))
		s.curved = slices.DeleteFunc(s.curved, func(j int) bool { return slices.Contains(s.linear, j) })
		s.landscape = p.newProjection(sample, s.linear, s.curved)
	}
	s.draw = p.model.guesser(s.source, s.linear)
	return s
}

// run searches, first from the given points.
func (s *search) run(from ...[]float64) error {
	for _, x := range from {
		s.try(x, 1)
	}
	if len(s.curved) == 0 {
		s.try(s.blank(), 1)
		return s.ctx.Err()
	}
	budget := s.effort * searchBudget * math.Pow(max(1, min(float64(len(s.curved))/5, 4)), 2)
	for round := 0; s.spent() < budget && !s.sure() && s.ctx.Err() == nil; round++ {
		const mostDraws = 7 // as a power of 2. Small batches keep the starts varied.
		draws := 2 << s.rng.IntN(mostDraws)
		if round%max(2, len(s.groups)) > 0 && len(s.minima) > 0 {
			s.try(s.loosened(), draws*max(1, len(s.groups)-1))
		} else {
			s.try(s.assembled(draws), 1)
		}
		s.progress(fmt.Sprintf("searching: %.0f%% of the budget", min(100*s.spent()/budget, 100)))
	}
	return s.ctx.Err()
}

func (s *search) sure() bool {
	wait := patience * (len(s.curved) + 1)
	if s.doubt {
		wait *= 2 * (len(s.curved) + 1)
	}
	return s.hits >= confirmations && float64(s.stood) >= s.effort*float64(wait)
}

// loosened returns one of the better minima, with NaN for some of its parameters
// or with two of its terms exchanged.
func (s *search) loosened() []float64 {
	x := slices.Clone(s.minima[0].x)
	if s.rng.IntN(3) == 0 {
		copy(x, s.minima[s.rng.IntN(1+s.rng.IntN(len(s.minima)))].x)
	}
	if len(s.groups) > 1 && s.rng.IntN(3) > 0 {
		a, b := s.groups[s.rng.IntN(len(s.groups))], s.groups[s.rng.IntN(len(s.groups))]
		if len(a) == len(b) && a[0] != b[0] && s.rng.IntN(3) == 0 {
			exchange(x, a, b) // terms of different shapes may each have taken the other's place
			return s.clamped(x)
		}
		return blanked(x, a)
	}
	for range 1 + s.rng.IntN(min(len(s.curved), 3)) {
		x[s.curved[s.rng.IntN(len(s.curved))]] = math.NaN()
	}
	return x
}

// bestDraw returns the best of some draws for the NaN entries of x, and its cost.
// It returns nil if none is finite.
func (s *search) bestDraw(x []float64, draws int) (best []float64, least float64) {
	if !slices.ContainsFunc(x, math.IsNaN) {
		draws = 1
	}
	least, point := math.Inf(1), make([]float64, len(x))
	for range draws {
		copy(point, x)
		for _, j := range s.linear {
			point[j] = s.clamp(j, 0)
		}
		s.draw(point)
		if cost := s.score(point); cost < least {
			least, best = cost, append(best[:0], point...)
		}
	}
	return best, least
}

// assembled draws a point, and then improves it a term at a time. In a sum of many
// terms, a draw of all at once is hardly ever right in all.
func (s *search) assembled(draws int) []float64 {
	x, cost := s.bestDraw(s.blank(), draws)
	if x == nil || len(s.groups) <= 2 {
		return x
	}
	for _, k := range s.rng.Perm(len(s.groups)) {
		s.source.Focus(s.residuals(s.rows, x))
		if y, lower := s.bestDraw(blanked(x, s.groups[k]), draws); lower < cost {
			x, cost = y, lower
		}
	}
	s.source.Focus(s.residuals(s.rows, s.minima[0].x))
	return x
}

// blanked returns a copy of x with NaN at the places.
func blanked(x []float64, places []int) []float64 {
	x = slices.Clone(x)
	for _, j := range places {
		x[j] = math.NaN()
	}
	return x
}

// try descends from the best of some draws for the NaN entries of x, which may be nil.
func (s *search) try(x []float64, draws int) {
	if x == nil {
		return
	}
	best, _ := s.bestDraw(x, draws)
	if best == nil {
		return
	}
	m := s.descend(best)
	if x := s.unwound(m.x); !slices.Equal(x, m.x) { // a phase of many turns has lost digits
		m = s.descend(x)
	}
	s.note(m)
}

func (s *search) note(m minimum) {
	if !finite(m.cost) {
		return
	}
	s.stood++
	place, _ := slices.BinarySearchFunc(s.minima, m, before)
	switch {
	case len(s.minima) > 0 && m.proper == s.minima[0].proper && math.Abs(m.cost-s.minima[0].cost) <= s.tie(s.rows, m.cost):
		s.hits++
	case place == 0:
		s.hits, s.stood, s.groups, s.doubt = 1, 0, s.terms(m.x), !m.proper
		if s.model.periodic() {
			s.findPhases(m.x)
		}
		if !s.likelihood() {
			residuals := s.residuals(s.rows, m.x)
			s.source.Focus(residuals)
			s.doubt = s.pattern(s.rows, residuals).score > suspicious || !s.explains(s.rows, residuals)
		}
	}
	s.minima = slices.Insert(s.minima, place, m)
}
