package opt

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/diff"
	"github.com/optlab/optlab/internal/numerics/simd"
)

// lsRun is the state of one call of LeastSquares.
type lsRun struct {
	res    Residuals
	set    *settings
	trace  *Trace
	rec    recorder
	differ diff.Differ
	box    // neither side is nil

	// best is at, unless a step has gone uphill.
	at, trial, best *lsPoint
	lowest          []float64 // the residuals of least norm so far
	model           *lsModel  // of r around at
	// noise is the rounding error of each residual at the current point, and
	// measured is the part of it that was found by experiment.
	noise, measured []float64
	// curvature holds √(∂²f/∂xⱼ²) where a probe has found it, and else 0.
	curvature []float64
	// extent holds the largest size that each variable has had, up to 1.
	extent []float64

	lsProgress
}

// lsPoint is a point with its residuals and, if hasJac, its derivatives.
type lsPoint struct {
	x, r     []float64
	f        float64
	hasJac   bool
	jac      *mat.Dense
	jacNoise []float64 // the error of each column, if it is a difference
	grad     []float64
}

func newLSPoint(m, n int) *lsPoint {
	return &lsPoint{
		x: make([]float64, n), r: make([]float64, m),
		jac: mat.NewDense(m, n, nil), jacNoise: make([]float64, n), grad: make([]float64, n),
	}
}

func newLSRun(r Residuals, x0 []float64, set *settings) (*lsRun, error) {
	if err := r.validate(x0); err != nil {
		return nil, err
	}
	m, n := r.M, len(x0)
	run := &lsRun{
		res: r, set: set, trace: &Trace{Problem: r.Problem()},
		box: fullBox(r.Lower, r.Upper, n),
		at:  newLSPoint(m, n), trial: newLSPoint(m, n), lowest: make([]float64, m),
		noise: make([]float64, m), measured: make([]float64, m),
		curvature: make([]float64, n), extent: make([]float64, n),
	}
	run.best, run.rec = run.at, newRecorder(run.trace, set, n)
	run.differ = diff.Differ{Lower: run.lower, Upper: run.upper}
	copy(run.at.x, x0)
	run.project(run.at.x)
	return run, nil
}

// residuals is the only caller of Func. Once the budget is spent it gives NaN.
func (run *lsRun) residuals(r, x []float64) {
	if run.trace.Evals.Func == run.set.maxEvals {
		run.exhausted = true
	}
	if run.exhausted || firstNonFinite(x) >= 0 {
		floats.AddConst(math.NaN(), r)
		return
	}
	run.trace.Evals.Func++
	clear(r)
	run.res.Func(r, x)
}

func (run *lsRun) evaluate(p *lsPoint) {
	run.residuals(p.r, p.x)
	p.f, p.hasJac = floats.Dot(p.r, p.r)/2, false
}

// place puts the trial point at x + t·dir, projected on the box, and reports
// whether that differs from x. A step that reaches a bound lands exactly on it.
func (run *lsRun) place(t float64, dir []float64) (moved bool) {
	run.along(run.trial.x, run.at.x, dir, t)
	return !slices.Equal(run.trial.x, run.at.x)
}

// differentiate gives p its Jacobian and gradient, and reports whether they are finite.
func (run *lsRun) differentiate(p *lsPoint) bool {
	if p.hasJac || !finite(p.f) {
		return p.hasJac
	}
	if run.res.Jac != nil {
		run.trace.Evals.Grad++
		p.jac.Zero()
		clear(p.jacNoise)
		run.res.Jac(p.jac, p.x)
	} else {
		for j := range p.x {
			run.differenceColumn(p, j)
		}
	}
	simd.MulTransVec(p.grad, p.jac.RawMatrix(), p.r)
	for j, g := range p.grad {
		if finite(g) {
			continue
		}
		if run.res.Jac != nil && run.touches(j, p.x[j]) && !run.holds(j, p.x[j], g) {
			// Infinite slopes of both signs hide which way f goes. A chord shows it.
			run.differenceColumn(p, j)
			if p.grad[j] = mat.Dot(p.jac.ColView(j), mat.NewVecDense(len(p.r), p.r)); finite(p.grad[j]) {
				continue
			}
		}
		if !run.holds(j, p.x[j], g) {
			return false
		}
		// An infinite slope against a bound, as of √x at 0, is harmless.
		p.jac.SetCol(j, make([]float64, len(p.r)))
		p.grad[j] = 0
	}
	p.hasJac = true
	return true
}

// differenceColumn estimates column j of the Jacobian. A residual is a small
// difference of large terms, so its size says little of its rounding error. The
// differ is therefore given the changes in r, and one more output: a constant as
// large as the terms of the residuals that the variable affects.
func (run *lsRun) differenceColumn(p *lsPoint, j int) {
	m := len(p.r)
	base, column := make([]float64, m+1), make([]float64, m+1)
	changes := func(out, x []float64) {
		run.residuals(out[:m:m], x)
		floats.Sub(out[:m], p.r)
		out[m] = base[m]
	}
	expected := run.columnNoise(p.r, run.at.jac, j) // by the last Jacobian
	base[m] = expected / eps
	noise := run.differ.Partial(column, changes, p.x, base, j)
	p.jac.SetCol(j, column[:m])
	p.jacNoise[j] = max(noise*(run.columnNoise(p.r, p.jac, j)/expected), lsTiny)
}

// linearise builds the model around the current point.
func (run *lsRun) linearise() {
	at := run.at
	if !at.hasJac {
		run.model = nil
		return
	}
	var free []int
	for j, x := range at.x {
		run.extent[j] = max(run.extent[j], min(math.Abs(x), 1))
		if !run.holds(j, x, at.grad[j]) {
			free = append(free, j)
		}
	}
	run.model = newLSModel(at, free)
	run.estimateNoise()
}

// accept moves to the trial point and records the step.
func (run *lsRun) accept(s *Step) {
	decrease, noise := run.compare(run.lowest)
	run.testChange()
	run.at, run.trial = run.trial, run.at
	if decrease > 0 {
		copy(run.lowest, run.at.r)
	}
	if decrease >= -noise && run.at.f <= run.trace.Steps[0].F {
		run.best = run.at
	} else if run.trial == run.best {
		run.trial = newLSPoint(len(run.at.r), len(run.at.x))
	}
	run.linearise()
	run.noteProgress(math.Abs(decrease) > noise)
	run.record(s)
}

// reject records a step that was not taken.
func (run *lsRun) reject(s *Step) {
	s.Size, s.Event = 0, s.Event|Rejected
	run.record(s)
}

// proposal starts the record of a step along dir from the current point.
func (run *lsRun) proposal(dir []float64) *Step {
	return &Step{Size: 1, Dir: dir, DirNorm: simd.Norm2(dir), Slope: floats.Dot(run.at.grad, dir)}
}

func (run *lsRun) record(s *Step) {
	s.X, s.F, s.GradNorm = run.at.x, run.at.f, math.NaN()
	if run.model != nil {
		s.Grad, s.GradNorm = run.at.grad, run.model.gradNorm
	}
	if !run.rec.add(s) {
		run.halt = Stopped
	}
}
