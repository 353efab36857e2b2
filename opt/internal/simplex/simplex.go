// Package simplex keeps the vertices of the Nelder–Mead method: in order, in the box,
// and in step with the run's cursor.
package simplex

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt/internal/cursor"
	"github.com/optlab/optlab/opt/internal/search"
)

// Vertex is a point and its value, which is +Inf outside the domain.
type Vertex struct {
	X []float64
	F float64

	projected bool
}

// Simplex has one vertex more than there are variables that can move.
type Simplex struct {
	// Vertices are in order of value. Of two equal ones the older is first.
	Vertices []Vertex

	at     *cursor.Cursor
	size   func(i int) float64
	edges  []float64 // of a new simplex along each axis
	matrix *mat.Dense

	level    int     // steps in a row after which f was the same at all vertices
	lookedAt float64 // the radius when a gradient was last taken
}

const (
	// collapsedSize is the extent of a collapsed simplex, as a share of each variable's
	// size. It is a tenth of the distance that the test of convergence allows.
	collapsedSize = 1e-10
	// A simplex can be level by chance, astride a valley, but not for levelSteps in a row.
	levelSteps = 3
)

// Try evaluates c + τ(c − w), where w is the worst vertex and c the centroid of the rest.
func (s *Simplex) Try(tau float64) Vertex {
	n := len(s.Vertices) - 1
	best, worst := s.Vertices[0].X, s.Vertices[n].X
	x := make([]float64, len(best))
	for i := range x {
		// Offsets from the best vertex leave a variable exactly on a bound that all share.
		var c float64
		for _, v := range s.Vertices[1:n] {
			c += v.X[i] - best[i]
		}
		c /= float64(n)
		x[i] = best[i] + (c + tau*(c-(worst[i]-best[i])))
	}
	return s.evaluate(x)
}

// evaluate projects x on the box, and makes it a vertex.
func (s *Simplex) evaluate(x []float64) Vertex {
	e := &s.at.Eval
	v := Vertex{X: x, projected: !e.Box.Contains(x)}
	e.Box.Project(x)
	if v.F = e.Value(x); math.IsNaN(v.F) {
		v.F = math.Inf(1)
	}
	return v
}

// ReplaceWorst puts v in the place of the worst vertex.
func (s *Simplex) ReplaceWorst(v Vertex) {
	s.Vertices[len(s.Vertices)-1], s.at.Move.Projected = v, v.projected
	s.sort()
}

// Shrink multiplies each vertex's distance from the best by factor.
func (s *Simplex) Shrink(factor float64) {
	best := s.Vertices[0].X
	for j, v := range s.Vertices[1:] {
		for i := range v.X {
			v.X[i] = best[i] + factor*(v.X[i]-best[i])
		}
		s.Vertices[j+1] = s.evaluate(v.X)
	}
	s.sort()
}

func (s *Simplex) sort() {
	slices.SortStableFunc(s.Vertices, func(a, b Vertex) int { return cmp.Compare(a.F, b.F) })
}

// Radius returns the greatest distance from the best vertex to another.
func (s *Simplex) Radius() (r float64) {
	for _, v := range s.Vertices[1:] {
		r = max(r, floats.Distance(v.X, s.Vertices[0].X, 2))
	}
	return r
}

// Matrix returns the vertices as rows. It is good until the next call.
func (s *Simplex) Matrix() *mat.Dense {
	for j, v := range s.Vertices {
		s.matrix.SetRow(j, v.X)
	}
	return s.matrix
}

// Collapsed reports whether the vertices have become one point, or have one value.
func (s *Simplex) Collapsed() bool {
	for i, xi := range s.Vertices[0].X {
		near := collapsedSize * s.size(i)
		if slices.ContainsFunc(s.Vertices, func(v Vertex) bool { return math.Abs(v.X[i]-xi) > near }) {
			return s.level >= levelSteps
		}
	}
	return true
}

// MoveToBest ends a step by moving the cursor to the best vertex. It takes the gradient
// there if the simplex has collapsed or, if watchGradient is set, has become ten times smaller.
func (s *Simplex) MoveToBest(watchGradient bool) error {
	best, worst := s.Vertices[0], s.Vertices[len(s.Vertices)-1]
	if math.IsInf(best.F, -1) {
		return search.ErrUnbounded
	}
	s.at.Visit(best.X, best.F)
	if s.level++; worst.F-best.F > s.at.Resolution()/4 {
		s.level = 0
	}
	if s.Collapsed() || watchGradient && s.Radius() < s.lookedAt/10 {
		s.lookedAt = s.Radius()
		s.at.Differentiate()
	}
	return nil
}
