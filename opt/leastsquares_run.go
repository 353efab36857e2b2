package opt

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/box"
	"github.com/optlab/optlab/opt/internal/lsq"
	"github.com/optlab/optlab/opt/internal/rescue"
	"github.com/optlab/optlab/opt/internal/vec"
	"github.com/optlab/optlab/opt/internal/verdict"
	"github.com/optlab/optlab/opt/sparse"
)

// fitting is one call of LeastSquares, as the loop's solver.
type fitting struct {
	loop
	*lsq.Fitter
	method   LeastSquaresMethod
	takeStep func() error
	last     Step      // the record in the making
	from     []float64 // the point before the last move
}

func (run *fitting) prepare(r Residuals, x0 []float64, options []Option) error {
	set, err := newSettings(options)
	if err != nil {
		return err
	}
	if err := cmp.Or(r.validate(x0), set.checkScales(len(x0))); err != nil {
		return err
	}
	run.init(set, r.Problem(), len(x0), lsMaxIter)
	run.Fitter, err = lsq.New(lsq.Problem{
		M: r.M, Func: r.Func, Jac: r.Jac, SparseJac: r.SparseJac, Sparsity: r.Sparsity, Box: box.Full(r.Lower, r.Upper, len(x0)),
		Guard: &run.guard, StatedNoise: max(set.noise, 0), Scales: set.scales,
	}, x0)
	return err
}

func (run *fitting) begin() error {
	if err := run.Begin(); err != nil {
		return err
	}
	run.watch.Begin(slices.Clone(run.At.X), run.move(), run.set.scales)
	if run.set.noise > 0 {
		run.Retune(run.watch.Sizes(run.At.X))
	}
	run.takeStep = run.method.start(run)
	return nil
}

// finish fills in the trace from the best point, or returns nil if the run never began.
func (run *fitting) finish(err error) *Trace {
	t := run.trace
	if !run.began(run.At.X, run.At.F, err) {
		return nil
	}
	t.X, t.F, t.Fit = run.Best.X, run.Best.F, (*FitStats)(run.Statistics(run.Best))
	return t
}

func (run *fitting) step() error { return run.takeStep() }

// propose starts the record of a step along dir, as one that is refused.
func (run *fitting) propose(dir []float64, confined bool) {
	run.last = Step{Dir: dir, DirNorm: simd.Norm2(dir), Slope: floats.Dot(run.At.Grad, dir)}
	if run.last.Event = Rejected; confined {
		run.last.Event |= Projected
	}
}

// accept moves to the trial point, which is at the step t.
func (run *fitting) accept(t float64) {
	run.last.Size, run.last.Event, run.from = t, run.last.Event&^Rejected, run.Accept()
}

func (run *fitting) record() bool {
	s := &run.last
	s.X, s.F, s.Grad, s.GradNorm = run.At.X, run.At.F, run.At.Grad, run.Model.GradNorm
	return run.recorder.add(s)
}

func (run *fitting) moved() (from, to []float64) { return run.from, run.At.X }

func (run *fitting) move() verdict.Move {
	return verdict.Move{Iter: run.trace.Iterations(), X: run.At.X, F: run.At.F, Grad: run.At.Grad, GradNorm: run.Model.GradNorm, Resolution: 8 * vec.Eps * run.At.F}
}

func (run *fitting) occasion() verdict.Occasion {
	run.watch.Eager = run.trace.Choice != "" && run.watch.RanAway(run.At.X)
	lost := run.watch.Lost(run.move(), !run.ownTolerance)
	switch {
	case run.Model.GradNorm <= run.set.gradTol:
		return verdict.Claimed
	case run.Spent(run.ownTolerance):
		return verdict.Stuck
	}
	return lost
}

func (run *fitting) examine(why verdict.Occasion, mayRetry bool) verdict.Ruling {
	if why == verdict.Claimed && !run.watch.Suspicious(false) {
		return verdict.Ruling{Finding: verdict.Minimum}
	}
	return run.Examine(&run.watch.History, why, mayRetry)
}

func (run *fitting) retry(*verdict.Ruling) {
	run.Retune(run.watch.Sizes(run.At.X))
	run.Forgive()
	run.takeStep = run.method.start(run)
}

func (run *fitting) leaveSaddle(*verdict.Ruling) bool { return false }

func (run *fitting) jump(x []float64, _ *verdict.Ruling) bool {
	copy(run.Trial.X, x)
	if run.Evaluate(run.Trial); !run.Differentiate(run.Trial) {
		return false
	}
	run.propose(floats.SubTo(make([]float64, len(x)), x, run.At.X), false)
	run.last.Event = Rescued
	run.accept(1)
	run.Forgive()
	run.takeStep = run.method.start(run)
	return true
}

func (run *fitting) landscape() rescue.Problem {
	r := Residuals{M: run.M, Func: run.Residuals, Lower: run.Lower, Upper: run.Upper}
	if run.SparseJac != nil {
		r.SparseJac = func(x []float64) *sparse.CSR { run.guard.Charge(0, 1, 0); return run.SparseJac(x) }
	} else if run.Jac != nil {
		r.Jac = func(jac *mat.Dense, x []float64) { run.guard.Charge(0, 1, 0); run.Jac(jac, x) }
	}
	return rescue.Problem{M: run.M, Residuals: run.Residuals, Box: run.Box, Descend: func(x []float64) ([]float64, float64) {
		return endOf(LeastSquares(r, x, LevenbergMarquardt{}, sideRun(len(x))...))
	}}
}

func (run *fitting) aboveBest() bool {
	if run.Best == run.At {
		return false
	}
	run.MeasureNoise(run.watch.Sizes(run.At.X))
	above := run.At.F-run.Best.F > 4*run.ValueNoise()
	if !above && run.At.F <= run.trace.Steps[0].F {
		run.Best = run.At
	}
	return above
}
