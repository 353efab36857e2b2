package opt

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/linalg"
	"github.com/optlab/optlab/internal/numerics/simd"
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
	vectors(len(s.X), &system.d, &system.shift)
	s.method = methodHooks{saddle: system.saddle, testsDecrement: true}
	search := searchOr(m.Search, linesearch.Backtracking{})
	return func() error {
		d, decrement, err := system.solve()
		switch {
		case err != nil:
			return err
		case decrement*decrement/2 <= s.set.decrementTol:
			return halt(SmallDecrement)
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
	case !(m.Shift >= 0) || !finite(m.Shift):
		return errorf(ErrArgument, "Newton.Shift is %g; it must be finite and not negative", m.Shift)
	case s.eval.p.StructuredHess == nil:
		return checkDense("Newton", len(s.X))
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

	h        linalg.Symmetric
	at       int  // h is the Hessian at the point of this iteration,
	definite bool // and factored with μ = 0
}

// solve returns the direction and the decrement, which is NaN if there is none.
// A direction of zeros leaves the line search to restart along the gradient.
func (n *newtonSystem) solve() (d []float64, decrement float64, err error) {
	s := n.s
	if n.h, err = s.hessianOperator(); err != nil {
		return nil, 0, err
	}
	factored := n.factor(n.Shift)
	n.at, n.definite = s.Iter, factored && n.Shift == 0
	if !factored {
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
		return n.h.Factor(nil, n.s.held)
	}
	for i := range n.shift {
		n.shift[i] = mu
	}
	return n.h.Factor(n.shift, n.s.held)
}

// regularize raises μ tenfold until ∇²f + μI is positive definite, then doubles
// it, so that the sum is not next to singular.
func (n *newtonSystem) regularize() bool {
	n.h.Diagonal(n.shift)
	zeroWhere(n.shift, n.s.held)
	size := maxAbs(n.shift)
	mu := max(n.Shift, 1e-13*size, min(n.mu/100, size))
	for _, v := range n.shift {
		mu = max(mu, -1.01*v) // no less will do
	}
	if size == 0 { // only the gradient gives a scale
		mu = n.s.gradNorm / n.s.firstLength()
	}
	for tries := 0; tries < 30 && finite(mu); tries, mu = tries+1, 10*mu {
		if n.factor(mu) {
			n.mu = 2 * mu
			return n.factor(n.mu)
		}
	}
	n.s.Details.Damping = 0
	return false
}

// solveIndefinite gives pure Newton its step by LU, where Cholesky has failed.
func (n *newtonSystem) solveIndefinite() error {
	s, size := n.s, len(n.d)
	if s.eval.p.StructuredHess != nil && size > denseNewtonDim {
		return errorf(ErrNotPositiveDefinite, "pure Newton cannot solve with this structured Hessian at iteration %d; leave Pure unset", s.Iter)
	}
	a, unit := mat.NewDense(size, size, nil), n.shift
	clear(unit)
	for i := range size {
		unit[i] = 1
		row := a.RawRowView(i)
		n.h.MulVec(row, unit)
		row[i] += n.Shift
		if zeroWhere(row, s.held); s.held != nil && s.held[i] {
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
	if largest := maxAbs(n.d); largest == 0 || !finite(largest) {
		if s.best.behind {
			return halt(Diverged)
		}
		return errorf(ErrNotPositiveDefinite, "the Hessian is singular at iteration %d, so pure Newton has no step; leave Pure unset", s.Iter)
	}
	d.ScaleVec(-1, d)
	return nil
}

// saddle tests the last point, and so records its decrement too.
func (n *newtonSystem) saddle() bool {
	if n.h == nil || n.at != n.s.Iter {
		details := n.s.Details
		_, _, _ = n.solve() // even if there is no step, there may be a Hessian to judge
		n.s.Details = details
	}
	return n.h != nil && !n.definite && n.s.indefinite(n.h)
}
