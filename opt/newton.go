package opt

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/linalg"
	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/fault"
	"github.com/optlab/optlab/opt/internal/search"
	"github.com/optlab/optlab/opt/internal/vec"
	"github.com/optlab/optlab/opt/linesearch"
)

// Newton searches along the step to the minimum of the quadratic model:
//
//	(∇²f(x) + μI) d = −∇f(x),   λ² = −∇f(x)ᵀd
//
// μ is zero where the Hessian is positive definite, and elsewhere is raised
// until the sum is; steps record it as Damping. Near a minimum convergence is
// quadratic, whatever the conditioning. [DecrementTol] stops on the decrement λ.
//
// A dense system costs n³/3 operations, and one from [Problem.StructuredHess]
// only what its structure needs. Beyond that use [NewtonCG]. Newton can end at a
// saddle, and then says so; [TrustRegion] leaves one.
//
// See Boyd and Vandenberghe, Convex Optimization, Algorithm 9.5, and for the shift
// Nocedal and Wright, Numerical Optimization, 2nd ed., Algorithm 3.3.
type Newton struct {
	// Pure takes the full step with the Hessian as it is, definite or not. Far
	// from a minimum that may diverge, or find a maximum.
	Pure bool
	// Shift is the least μ. It defaults to 0.
	Shift float64
	// Search defaults to Backtracking{}. Pure does without.
	Search linesearch.Search
}

// Start implements [Method].
func (m Newton) Start(s *State) (func() error, error) {
	if err := m.check(s); err != nil {
		return nil, err
	}
	system := &newtonSystem{Newton: m, s: s}
	vec.Make(len(s.X), &system.d, &system.shift)
	s.method = methodTraits{usesHessian: true, decrement: func() float64 {
		_, decrement, _ := system.solve()
		return decrement
	}}
	search := searchOr(m.Search, linesearch.Backtracking{})
	return func() error {
		d, decrement, err := system.solve()
		switch {
		case err != nil:
			return err
		case decrement*decrement/2 <= s.set.decrementTol:
			return errSmallDecrement
		case m.Pure:
			return s.Move(d, 1)
		}
		return s.searchFrom(1, d, search)
	}, nil
}

func (m Newton) check(s *State) error {
	switch {
	case m.Pure && m.Search != nil:
		return errorf(ErrArgument, "Newton has both Pure and Search, but pure Newton searches no line; set one")
	case !(m.Shift >= 0) || !vec.Finite(m.Shift):
		return errorf(ErrArgument, "Newton.Shift is %g; it must be finite and not negative", m.Shift)
	case s.at.Eval.StructuredHess == nil:
		return fault.CheckDense("Newton", len(s.X))
	}
	return nil
}

// String names the method.
func (m Newton) String() string {
	if m.Pure {
		return "Pure Newton"
	}
	return withSearch("Newton", m.Search)
}

// newtonSystem solves for Newton's direction.
type newtonSystem struct {
	Newton
	s        *State
	d, shift []float64
	mu       float64 // the last μ that was needed

	h linalg.Symmetric
}

// solve returns the direction and the decrement, which is NaN if there is none.
// A direction of zeros leaves the line search to restart along the gradient.
func (n *newtonSystem) solve() (d []float64, decrement float64, err error) {
	s := n.s
	if n.h, err = s.at.Eval.Factorable(s.at.X, s.at.FullGrad); err != nil {
		return nil, 0, err
	}
	if !n.factor(n.Shift) {
		s.Details.Event |= NegativeCurvature
		if n.Pure {
			return n.d, math.NaN(), n.solveIndefinite()
		}
		if !n.regularize() {
			clear(n.d)
			return n.d, math.NaN(), nil
		}
	}
	simd.ScaleTo(n.d, -1, s.Grad)
	n.h.Solve(n.d)
	decrement = math.Sqrt(max(0, -simd.Dot(s.Grad, n.d)))
	s.trace.Steps[s.Iter].Decrement = decrement
	return n.d, decrement, nil
}

func (n *newtonSystem) factor(mu float64) bool {
	n.s.Details.Damping = mu
	if mu == 0 {
		return n.h.Factor(nil, n.s.at.Held)
	}
	for i := range n.shift {
		n.shift[i] = mu
	}
	return n.h.Factor(n.shift, n.s.at.Held)
}

// regularize finds the least μ that makes ∇²f + μI positive definite, to within a
// factor of about two, and factors with shiftMargin times that, so that the sum is
// not next to singular. A larger μ would only shorten the step.
func (n *newtonSystem) regularize() bool {
	const shiftMargin, stride, maxTries = 1.5, 10, 60
	at := &n.s.at
	n.h.Diagonal(n.shift)
	vec.ZeroWhere(n.shift, at.Held)
	size := vec.MaxAbs(n.shift)
	if size == 0 { // only the gradient gives a scale
		size = at.GradNorm / at.FirstLength()
	}
	// No μ up to fails will do. A diagonal entry of zero leaves that open downwards.
	fails, works := max(n.Shift, -slices.Min(n.shift)), math.Inf(1)
	mu := max(1.01*fails, cmp.Or(n.mu, size/1000))
	for tries := 0; tries < maxTries && vec.Finite(mu) && works > 2*fails && works > vec.Eps*vec.Eps*size; tries++ {
		if n.factor(mu) {
			works = mu
		} else {
			fails = mu
		}
		mu = min(max(math.Sqrt(fails)*math.Sqrt(works), works/stride), stride*mu)
		if math.IsInf(works, 1) {
			mu = stride * fails
		}
	}
	if n.mu = works; vec.Finite(works) && n.factor(shiftMargin*works) {
		return true
	}
	n.mu, n.s.Details.Damping = 0, 0
	return false
}

// solveIndefinite gives pure Newton its step by LU, where Cholesky has failed.
func (n *newtonSystem) solveIndefinite() error {
	s, size := n.s, len(n.d)
	if s.at.Eval.StructuredHess != nil && size > denseNewtonDim {
		return errorf(ErrNotPositiveDefinite, "pure Newton cannot solve with this structured Hessian at iteration %d; leave Pure unset", s.Iter)
	}
	a, unit := mat.NewDense(size, size, nil), n.shift
	clear(unit)
	for i := range size {
		unit[i] = 1
		row := a.RawRowView(i)
		n.h.MulVec(row, unit)
		row[i] += n.Shift
		if vec.ZeroWhere(row, s.at.Held); s.at.Held != nil && s.at.Held[i] {
			copy(row, unit)
		}
		unit[i] = 0
	}
	var lu mat.LU
	lu.Factorize(a)
	d := mat.NewVecDense(size, n.d)
	clear(n.d)
	// A warning of ill conditioning is no reason to refuse the step.
	_ = lu.SolveVecTo(d, false, mat.NewVecDense(size, s.Grad))
	if largest := vec.MaxAbs(n.d); largest == 0 || !vec.Finite(largest) {
		if s.at.Best.Behind {
			return search.ErrDiverged
		}
		return errorf(ErrNotPositiveDefinite, "the Hessian is singular at iteration %d, so pure Newton has no step; leave Pure unset", s.Iter)
	}
	d.ScaleVec(-1, d)
	return nil
}
