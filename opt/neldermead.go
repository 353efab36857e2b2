package opt

import (
	"math"

	"github.com/optlab/optlab/opt/internal/search"
	"github.com/optlab/optlab/opt/internal/simplex"
)

// NelderMead compares values of f at the n + 1 vertices of a simplex, and needs no
// derivatives. A step tries one or two points on the line from the worst vertex w
// through the centroid c of the others,
//
//	x(τ) = c + τ(c − w),
//
// and puts one of them in the place of w. If neither will do, the simplex shrinks
// towards its best vertex. Trials are projected on the box. It suits a noisy or
// rough f in up to about ten variables.
//
// A simplex can collapse at a point that is no minimum. So when it has collapsed the
// point is examined like the end of any run, with a gradient, and if it fails a new
// simplex is made there, in a step marked [Restart]. [GradTol] also takes a gradient
// each time the simplex has become ten times smaller. At other steps GradNorm is NaN.
// Steps record the Simplex, and its Radius about the best vertex.
//
// See Lagarias, Reeds, Wright and Wright, SIAM J. Optim. 9 (1998), section 2, and for
// the coefficients Gao and Han, Comput. Optim. Appl. 51 (2012).
type NelderMead struct {
	// Radius is the length of the first simplex's edges from x0, one along each axis.
	// By default each is a tenth of its variable's size; see [Scales].
	Radius float64
	// Vertices, if given, make the first simplex together with x0. There must be one
	// for each variable that the box does not fix.
	Vertices [][]float64
}

// Start implements [Method].
func (m NelderMead) Start(s *State) (func() error, error) {
	v, err := simplex.New(&s.at, s.size, m.Radius, m.Vertices)
	if err != nil {
		return nil, err
	}
	s.Details.Simplex, s.Details.Radius = v.Matrix(), v.Radius()
	return func() error {
		switch {
		case s.at.Restart:
			v.Rebuild()
			s.Details.Event = Restart
		case v.Collapsed():
			return search.ErrNoProgress
		default:
			nelderMeadStep(v)
		}
		s.Details.Simplex, s.Details.Radius = v.Matrix(), v.Radius()
		return v.MoveToBest(s.set.gradTol != unset)
	}, nil
}

func nelderMeadStep(v *simplex.Simplex) {
	n := len(v.Vertices) - 1
	best, nextWorst, worst := v.Vertices[0].F, v.Vertices[n-1].F, v.Vertices[n].F
	// These are the classic 2, ½ and ½ in one or two variables, and milder in more.
	dim := math.Max(float64(n), 2)
	expand, contract, shrink := 1+2/dim, 0.75-0.5/dim, 1-1/dim

	switch reflected := v.Try(1); {
	case reflected.F < best:
		if expanded := v.Try(expand); expanded.F < reflected.F {
			v.ReplaceWorst(expanded)
		} else {
			v.ReplaceWorst(reflected)
		}
	case reflected.F < nextWorst:
		v.ReplaceWorst(reflected)
	case reflected.F < worst:
		if outside := v.Try(contract); outside.F <= reflected.F {
			v.ReplaceWorst(outside)
		} else {
			v.Shrink(shrink)
		}
	default:
		if inside := v.Try(-contract); inside.F < worst {
			v.ReplaceWorst(inside)
		} else {
			v.Shrink(shrink)
		}
	}
}

// valuesOnly tells the run not to take a gradient at each point.
func (NelderMead) valuesOnly() {}

// String names the method.
func (NelderMead) String() string { return "Nelder–Mead" }
