// Package rescue looks for a better point when a run has followed a valley to
// infinity, or come to rest on a plateau. It is for a nil method.
//
// Most such runs are fits from a careless start, in which some parameters enter
// linearly. For given values of the others those can be solved for, which is the
// variable projection of Golub and Pereyra, SIAM J. Numer. Anal. 10 (1973). What is
// left has few variables and no valley to infinity, so each can be tried at every scale.
package rescue

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/opt/internal/box"
)

// Problem is a function to search. It has Value, or else M Residuals.
type Problem struct {
	Value     func(x []float64) float64
	M         int
	Residuals func(r, x []float64)
	Box       box.Box
	// Descend runs a local method from x, and returns where it ended.
	Descend func(x []float64) ([]float64, float64)
}

// At returns f(x).
func (p Problem) At(x []float64) float64 {
	return (&searcher{Problem: p, r: make([]float64, p.M)}).value(x)
}

// MaxDim is the most variables for which the search is worth its cost, which is
// some hundreds of evaluations for each. Without a linear one it is maxPlainDim.
const MaxDim, maxPlainDim = 12, 3

const (
	// A variable is tried at its start times each power of coarse, with both signs, over
	// decades powers of ten either way. One with no effect may matter only in a
	// narrow window, and is tried at each power of fine.
	coarse, fine, decades = 2.5, 1.04, 9
	// maxCandidates is the number of the scan's dips that are followed down.
	maxCandidates = 3
	// refinements is the number of golden sections of a dip.
	refinements = 10
)

// Search returns a point with a value below f, or nil. It begins at the start of the run.
func Search(p Problem, start []float64, f float64) []float64 {
	s := &searcher{Problem: p, r: make([]float64, p.M)}
	x := slices.Clone(start)
	s.wake(x)
	s.findLinear(x)

	if len(s.linear) == 0 && len(x) > maxPlainDim { // nothing guides a scan
		if slices.Equal(x, start) {
			return nil
		}
		return s.descend([]candidate{{x: x}}, f)
	}
	var dips []candidate
	for i := range x {
		if lo, hi := s.Box.Bounds(i); slices.Contains(s.linear, i) || lo == hi {
			continue
		}
		dips = append(dips, s.scan(x, i)...)
		slices.SortStableFunc(dips, func(a, b candidate) int { return cmp.Compare(a.f, b.f) })
		if len(dips) > 0 { // the next variable is tried with the best of this one
			copy(x, dips[0].x)
		}
	}
	return s.descend(dips[:min(len(dips), maxCandidates)], f)
}

// descend follows each candidate down, until one ends below f.
func (s *searcher) descend(candidates []candidate, f float64) []float64 {
	for _, dip := range candidates {
		if x, fx := s.Descend(dip.x); fx < f {
			return x
		}
	}
	return nil
}

type searcher struct {
	Problem
	linear []int
	r      []float64
}

// candidate is a point whose linear variables have been solved for.
type candidate struct {
	x []float64
	f float64
}

func (s *searcher) value(x []float64) float64 {
	if s.Value != nil {
		return s.Value(x)
	}
	s.Residuals(s.r, x)
	return floats.Dot(s.r, s.r) / 2
}

// grid returns the values at which to try variable i, in rising order.
func (s *searcher) grid(i int, from, ratio float64) (values []float64) {
	steps := int(decades * math.Ln10 / math.Log(ratio))
	for k := -steps; k <= steps; k++ {
		v := cmp.Or(math.Abs(from), 1) * math.Pow(ratio, float64(k))
		values = append(values, s.Box.Clamp(i, v), s.Box.Clamp(i, -v))
	}
	slices.Sort(values)
	return slices.Compact(values)
}

// wake moves x off a plateau. Each variable that has no effect goes to the value
// at which it has most.
func (s *searcher) wake(x []float64) {
	for i, from := range x {
		f := s.value(x)
		effect := func(v float64) float64 {
			x[i] = v
			if change := s.value(x) - f; change < 0 {
				return math.MaxFloat64 * min(1, -change/math.Abs(f)) // a fall beats any rise
			} else if change < math.Abs(f) {
				return change
			}
			return 0
		}
		x[i] = s.Box.Clamp(i, from+cmp.Or(from, 1)/10)
		if s.value(x) != f {
			x[i] = from
			continue
		}
		best, most := from, 0.0
		for _, v := range s.grid(i, from, fine) {
			if e := effect(v); e > most {
				best, most = v, e
			}
		}
		x[i] = best
	}
}

// scan tries variable i at every scale, and returns the dips that it finds.
func (s *searcher) scan(x []float64, i int) (dips []candidate) {
	at := func(v float64) candidate {
		y := slices.Clone(x)
		y[i] = v
		return candidate{y, s.project(y)}
	}
	var tried []candidate
	for _, v := range s.grid(i, x[i], coarse) {
		tried = append(tried, at(v))
	}
	for k, c := range tried {
		left, right := tried[max(k-1, 0)], tried[min(k+1, len(tried)-1)]
		// A dip must be more than the wobble of a level stretch.
		if c.f <= left.f && c.f <= right.f && max(left.f, right.f)-c.f > 1e-12*math.Abs(c.f) {
			dips = append(dips, refine(at, left.x[i], c, right.x[i], i))
		}
	}
	return dips
}

// refine narrows the dip c between lo and hi by golden sections.
func refine(at func(v float64) candidate, lo float64, c candidate, hi float64, i int) candidate {
	for range refinements {
		middle, far := c.x[i], lo
		if hi-middle > middle-lo {
			far = hi
		}
		next := at(middle + (2-math.Phi)*(far-middle))
		if next.f < c.f {
			c, next = next, c
		}
		if next.x[i] < c.x[i] {
			lo = next.x[i]
		} else {
			hi = next.x[i]
		}
	}
	return c
}
