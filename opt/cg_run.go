package opt

import (
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// cgRun is the state of one solve.
type cgRun struct {
	*cgSystem
	set     *settings
	trace   *Trace
	rec     recorder
	product func(dst, v []float64) float64

	// The vectors are held in units of a power of two near ‖r‖. That changes no
	// digit, and keeps rᵀr in range whatever the size of b.
	unit           float64
	x, r, z, p, ap []float64
	rhs            []float64 // b in those units
	rr, rz         float64
	fresh          bool // r is b − Ax itself, and the next direction starts anew

	reference float64 // what ResidualTol is relative to
	aim       float64 // the updated ‖r‖ at which to look at b − Ax
	confirmed float64 // ‖b − Ax‖ when it was last looked at

	step            Step
	shown           [3][]float64 // X, Grad and Dir of step, in the caller's units
	firstP, firstAp []float64
}

func (s *cgSystem) solve(options []Option) (*Trace, error) {
	set, err := newSettings(options)
	if err != nil {
		return nil, err
	}
	c := s.newRun(set)
	if err := c.start(); err != nil {
		return nil, err
	}
	c.trace.Status, err = c.run()
	simd.ScaleTo(c.x, c.unit, c.x)
	c.trace.X, c.trace.F = c.x, c.trace.Last().F
	if err == nil && firstNonFinite(c.x) >= 0 {
		c.trace.Status, err = Unfinished, errorf(ErrArgument, "the solution overflows; scale A up or b down")
	}
	return c.trace, err
}

func (s *cgSystem) newRun(set *settings) *cgRun {
	n := len(s.b)
	vector := func() []float64 { return make([]float64, n) }
	c := &cgRun{cgSystem: s, set: set, unit: 1, x: vector(), r: vector(), p: vector(), ap: vector(), rhs: vector()}
	c.trace = &Trace{Method: "CG", Problem: s.problem()}
	c.rec, c.product = newRecorder(c.trace, set, n), s.mulDot()
	if set.cg.precondition != nil {
		c.z, c.trace.Method = vector(), "Preconditioned CG"
	}
	if c.rec.level >= Vectors {
		c.shown = [3][]float64{vector(), vector(), vector()}
	}
	if set.maxIter == unset {
		set.maxIter = 10*n + 10_000 // rounding can delay CG far beyond n steps
	}
	return c
}

func (c *cgRun) start() error {
	if x0 := c.set.cg.start; x0 == nil {
		copy(c.r, c.b)
		c.step.GradNorm = simd.Norm2(c.r)
	} else {
		if len(x0) != len(c.b) {
			return errorf(ErrArgument, "StartAt has %d entries, but b has %d", len(x0), len(c.b))
		}
		if err := cgCheckFinite(ErrStart, "StartAt", x0); err != nil {
			return err
		}
		copy(c.x, x0)
		c.recomputeResidual()
	}
	if c.reference = simd.Norm2(c.b); c.reference == 0 {
		c.reference = c.step.GradNorm
	}
	if !finite(c.step.GradNorm) || !finite(c.reference) {
		return errorf(ErrStart, "‖b − Ax‖ is not finite at the start; look for NaN, Inf or huge entries in A, b and the start")
	}
	c.restart()
	return nil
}

func (c *cgRun) run() (Status, error) {
	status, err := c.tolerance(c.step.GradNorm), cgCheckDiagonal(c.diag)
	for {
		goOn := c.record()
		if err != nil {
			return Unfinished, err
		}
		if status == Unfinished {
			status, err = c.limit(goOn)
		}
		if status != Unfinished || err != nil {
			return status, err
		}
		if err := c.iterate(); err != nil {
			return Unfinished, err
		}
		if c.step.GradNorm <= c.aim && c.canMultiply() {
			status, err = c.confirm()
		}
	}
}

// limit returns what, other than convergence, ends the run before the next step.
func (c *cgRun) limit(goOn bool) (Status, error) {
	switch err := c.rec.cancelled(); {
	case err != nil:
		return Unfinished, err
	case !goOn:
		return Stopped, nil
	case c.trace.Iterations() >= c.set.maxIter:
		return IterationLimit, nil
	case !c.canMultiply():
		return EvaluationLimit, nil
	}
	return Unfinished, nil
}

func (c *cgRun) canMultiply() bool {
	return c.set.maxEvals == unset || c.trace.Evals.Func < c.set.maxEvals
}

// multiply writes A·v into dst and returns vᵀAv.
func (c *cgRun) multiply(dst, v []float64) float64 {
	n := c.trace.Evals.Func + 1
	c.trace.Evals = Evals{Func: n, Grad: n, Hess: n}
	return c.product(dst, v)
}

// describe fills in the step that was just made.
func (c *cgRun) describe(alpha, beta, pp float64) {
	s := &c.step
	s.Size, s.Beta, s.Event = alpha, beta, 0
	s.GradNorm, s.DirNorm, s.Slope = math.Sqrt(c.rr)*c.unit, math.Sqrt(pp)*c.unit, -c.rz*c.unit*c.unit
	if c.set.cg.start == nil {
		s.F -= alpha * c.rz / 2 * c.unit * c.unit // from f(0) = 0 these all have one sign, so nothing cancels
	} else {
		s.F = c.value()
	}
	if c.fresh && len(c.trace.Steps) > 1 {
		s.Event = Restart
	}
	c.fresh = false
}

// record adds the step to the trace, and reports whether the run may go on.
func (c *cgRun) record() bool {
	if s := &c.step; c.rec.level >= Vectors {
		s.X, s.Grad = c.shown[0], c.shown[1]
		simd.ScaleTo(s.X, c.unit, c.x)
		simd.ScaleTo(s.Grad, -c.unit, c.r)
		if len(c.trace.Steps) > 0 {
			s.Dir = c.shown[2]
			simd.ScaleTo(s.Dir, c.unit, c.p)
		}
	}
	return c.rec.add(&c.step)
}
