package opt

import (
	"errors"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/linesearch"
)

// denseInverse is an estimate H of the inverse Hessian, and the iteration that
// Broyden, SR1, DFP and BFGS share. They differ in how they update H.
type denseInverse struct {
	secantPair
	n         int
	h         []float64 // row by row; the upper triangle alone, if symmetric
	symmetric bool
	// H is the identity, and awaits a scale from the first step.
	unscaled bool
	hy, u, v []float64
	hg       []float64 // H·∇f
	grad     []float64
}

// denseMethod describes one of the four.
type denseMethod struct {
	name      string
	start     mat.Matrix
	search    linesearch.Search
	symmetric bool
	// indefinite allows a symmetric start that is not positive definite.
	indefinite bool
	// scale returns the γ of the first estimate, γI.
	scale func(p *secantPair) float64
	// update makes Hy = s, given hy = Hy, or reports that it is not safe to.
	update func(q *denseInverse) bool
}

func (m denseMethod) Start(s *State) (func() error, error) {
	q, err := m.newInverse(len(s.X))
	if err != nil {
		return nil, err
	}
	d := make([]float64, q.n)
	q.multiply(q.hg, s.Grad)
	q.publish(s)
	var longer stretch
	return func() error {
		simd.ScaleTo(d, -1, q.hg)
		longer.apply(d)
		guess := 1.0
		if q.unscaled {
			guess = noGuess
		}
		if err := s.searchFrom(guess, d, m.search); err != nil {
			return err
		}
		q.read(s)
		q.grad = s.Grad
		if !m.learn(q, s.Details.Event.Has(Restart)) {
			s.Details.Event |= SkippedUpdate
			q.multiply(q.hg, s.Grad)
		}
		longer.note(s, &q.secantPair)
		return nil
	}, nil
}

// learn updates H from the last step, after starting afresh if need be.
func (m denseMethod) learn(q *denseInverse, restart bool) bool {
	if restart {
		q.setIdentity(1)
		q.unscaled = true
	}
	if q.unscaled && q.curved() {
		q.setIdentity(m.scale(&q.secantPair))
		q.unscaled = false
	}
	q.multiply(q.hy, q.y)
	return !q.unscaled && m.update(q)
}

func (m denseMethod) newInverse(n int) (*denseInverse, error) {
	if err := checkDense(m.name, n); err != nil {
		return nil, err
	}
	q := &denseInverse{n: n, h: make([]float64, n*n), symmetric: m.symmetric, unscaled: m.start == nil}
	vectors(n, &q.s, &q.y, &q.hy, &q.u, &q.v, &q.hg)
	if m.start == nil {
		q.setIdentity(1)
		return q, nil
	}
	name := m.name + ".InvHess"
	if err := checkSquare(name, m.start, n); err != nil {
		return nil, err
	}
	mat.NewDense(n, n, q.h).Copy(m.start)
	if firstNonFinite(q.h) >= 0 {
		return nil, errorf(ErrArgument, "%s has an entry that is not finite", name)
	}
	return q, m.checkStart(name, n)
}

// checkStart accepts what the method's own last matrix can be, so that a run
// can always be resumed: SR1's may be indefinite, and Broyden's anything.
func (m denseMethod) checkStart(name string, n int) error {
	if !m.symmetric {
		return nil
	}
	_, err := positiveDefinite(name, m.start, n)
	if m.indefinite && errors.Is(err, ErrNotPositiveDefinite) {
		return nil
	}
	return err
}

func (q *denseInverse) setIdentity(gamma float64) {
	clear(q.h)
	for i := range q.n {
		q.h[i*q.n+i] = gamma
	}
}

// multiply sets dst = Hx.
func (q *denseInverse) multiply(dst, x []float64) {
	if q.symmetric {
		simd.SymMulVec(dst, q.h, x)
	} else {
		simd.MulVec(dst, q.general(), x)
	}
}

func (q *denseInverse) general() blas64.General {
	return blas64.General{Rows: q.n, Cols: q.n, Stride: q.n, Data: q.h}
}

// addSymmetric sets H += uvᵀ + vuᵀ, and brings H·∇f up to date in the same pass.
func (q *denseInverse) addSymmetric(u, v []float64) bool {
	if !finite(simd.Norm2(u) * simd.Norm2(v)) {
		return false
	}
	simd.SymUpdateMulVec(q.hg, q.h, u, v, q.grad)
	return true
}

// publish lets the trace see H. Its lower triangle is filled in only when the
// trace reads it, which for a large problem is once, at the end.
func (q *denseInverse) publish(s *State) {
	s.trace.InvHess = mat.NewDense(q.n, q.n, q.h)
	s.step.InvHess = s.trace.InvHess
	if !q.symmetric {
		return
	}
	s.method.completeInvHess = func() {
		for i := range q.n {
			for j := range i {
				q.h[i*q.n+j] = q.h[j*q.n+i]
			}
		}
	}
}
