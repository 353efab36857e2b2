package simplex

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt/internal/cursor"
	"github.com/optlab/optlab/opt/internal/fault"
	"github.com/optlab/optlab/opt/internal/vec"
)

const (
	// edgeShare is the default edge, as a share of its variable's size.
	edgeShare = 0.1
	// maxDim keeps the vertices and their matrix within 400 MB.
	maxDim = 5000
)

// New returns the first simplex, which has a vertex at the cursor. The others are those
// given, or else lie along the axes. size gives the scale of a variable.
func New(at *cursor.Cursor, size func(i int) float64, radius float64, others [][]float64) (*Simplex, error) {
	n := len(at.X)
	if _, err := at.FirstRadius("NelderMead", radius); err != nil {
		return nil, err
	}
	switch {
	case n > maxDim:
		return nil, fault.Errorf(fault.ErrArgument, "NelderMead takes at most %d variables, not %d; use LBFGS", maxDim, n)
	case radius != 0 && others != nil:
		return nil, fault.Errorf(fault.ErrArgument, "NelderMead has both Radius and Vertices; give one")
	}
	s := &Simplex{at: at, size: size, edges: slices.Repeat([]float64{radius}, n)}
	s.matrix = mat.NewDense(len(s.free())+1, n, nil)
	if others == nil {
		s.Rebuild()
		return s, nil
	}
	if err := s.check(others); err != nil {
		return nil, err
	}
	var given []Vertex
	for _, x := range others {
		given = append(given, s.evaluate(slices.Clone(x)))
	}
	s.begin(given)
	return s, nil
}

// free lists the variables that the box does not fix.
func (s *Simplex) free() (list []int) {
	for i := range s.at.X {
		if lo, hi := s.at.Eval.Box.Bounds(i); lo < hi {
			list = append(list, i)
		}
	}
	return list
}

// Rebuild makes a new simplex at the cursor, with an edge along each axis.
func (s *Simplex) Rebuild() {
	var others []Vertex
	for _, i := range s.free() {
		others = append(others, s.alongAxis(i))
	}
	s.begin(others)
}

// alongAxis returns a new vertex that differs from the cursor in variable i. If the
// gradient is known, as after a collapse, it looks downhill for a lower point, so that
// the same collapse cannot follow; see Kelley, SIAM J. Optim. 10 (1999).
func (s *Simplex) alongAxis(i int) Vertex {
	at, edge := s.at, cmp.Or(s.edges[i], edgeShare*s.size(i))
	moved := func(by float64) Vertex {
		x := slices.Clone(at.X)
		x[i] += by
		return s.evaluate(x)
	}
	// A gradient that is NaN promises nothing.
	for by, g := edge, at.Grad[i]; by*math.Abs(g) > at.Resolution() && by > collapsedSize*s.size(i); by /= 4 {
		if v := moved(-math.Copysign(by, g)); v.F < at.F {
			return v
		}
	}
	if lo, hi := at.Eval.Box.Bounds(i); at.X[i]+edge > hi && at.X[i]-lo > hi-at.X[i] {
		return moved(-edge) // to the side with more room
	}
	return moved(edge)
}

func (s *Simplex) begin(others []Vertex) {
	s.Vertices = append([]Vertex{{X: slices.Clone(s.at.X), F: s.at.F}}, others...)
	s.sort()
	s.level, s.lookedAt = 0, s.Radius()
}

// check makes sure that the caller's vertices span the free variables. Their extents
// become the edges of later simplices.
func (s *Simplex) check(others [][]float64) error {
	x0, free := s.at.X, s.free()
	bad := func(format string, args ...any) error {
		return fault.Errorf(fault.ErrArgument, "NelderMead.Vertices"+format, args...)
	}
	if len(others) != len(free) {
		return bad(" has %d points; with x0 as the first vertex, %d free variables need %[2]d more", len(others), len(free))
	}
	for j, x := range others {
		switch {
		case len(x) != len(x0):
			return bad("[%d] has %d entries for %d variables", j, len(x), len(x0))
		case vec.FirstNonFinite(x) >= 0 || !s.at.Eval.Box.Contains(x):
			return bad("[%d] = %s must be finite and within the bounds", j, fault.Abridge(x))
		}
	}
	if len(free) == 0 {
		return nil
	}
	spans := mat.NewDense(len(free), len(free), nil)
	for k, i := range free {
		row := spans.RawRowView(k)
		for j, x := range others {
			row[j] = x[i] - x0[i]
		}
		if s.edges[i] = vec.MaxAbs(row); s.edges[i] > 0 {
			floats.Scale(1/s.edges[i], row)
		}
	}
	if !(mat.Cond(spans, 1) < 0.01/vec.Eps) {
		return bad(" and x0 make a flat simplex, which could never leave its plane; move a vertex")
	}
	return nil
}
