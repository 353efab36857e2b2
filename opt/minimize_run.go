package opt

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/opt/internal/cursor"
	"github.com/optlab/optlab/opt/internal/fault"
	"github.com/optlab/optlab/opt/internal/rescue"
	"github.com/optlab/optlab/opt/internal/search"
	"github.com/optlab/optlab/opt/internal/vec"
	"github.com/optlab/optlab/opt/internal/verdict"
)

// minimization is one call of Minimize, as the loop's solver.
type minimization struct {
	loop
	state    State
	at       *cursor.Cursor
	method   Method
	takeStep func() error
	last     Step // the record in the making

	startSize     float64
	leavingSaddle bool
}

// prepare checks the arguments and sets up the state.
func (r *minimization) prepare(p Problem, x0 []float64, options []Option) error {
	set, err := newSettings(options)
	if err != nil {
		return err
	}
	if p.Func == nil && p.FuncGrad == nil {
		return errorf(ErrArgument, "the problem needs Func or FuncGrad")
	}
	b, err := fault.CheckPoint("the start x0", "x0", x0, p.Dim, p.Lower, p.Upper)
	if err == nil {
		err = set.checkScales(len(x0))
	}
	if err != nil {
		return err
	}
	r.init(set, p, len(x0), defaultMaxIter)
	r.state.set, r.state.trace, r.state.history, r.at = set, r.trace, &r.watch.History, &r.state.at
	r.at.Eval.Init(p.functions(), b, &r.guard, set.scales)
	r.at.Place(x0)
	return nil
}

// begin evaluates the start, and starts the method.
func (r *minimization) begin(m Method, x0 []float64) error {
	_, r.at.ValuesOnly = m.(interface{ valuesOnly() })
	if err := r.at.Begin(); err != nil {
		return err
	}
	if r.at.Held != nil {
		x0 = slices.Clone(r.at.X)
	}
	r.watch.Begin(x0, r.move(), r.set.scales)
	if r.startSize = max(1, vec.MaxAbs(x0)); r.set.noise != unset {
		r.learn(r.set.noise)
	}
	if r.method = m; m == nil {
		r.method, r.trace.Choice = choose(r.at, r.trace.Problem.Convex)
		r.trace.Method = nameOf(r.method)
	}
	err := r.startMethod()
	r.ownTolerance = r.ownTolerance || r.set.decrementTol != unset && r.state.method.decrement != nil
	r.watch.Eager = m == nil || r.state.method.usesHessian && !r.at.Eval.ExactGradient()
	r.watch.Enclosed = r.at.Eval.Box.Closed()
	r.watch.KeepSteps = !r.ownTolerance && r.at.Eval.ExactGradient() && len(x0) <= verdict.DenseDim
	return err
}

func (r *minimization) startMethod() (err error) {
	r.state.follow()
	r.takeStep, err = r.method.Start(&r.state)
	return err
}

// finish fills in the trace, or returns nil if the run never began.
func (r *minimization) finish(err error) *Trace {
	t, at := r.trace, r.at
	if !r.began(at.X, at.F, err) {
		return nil
	}
	if h := r.state.method.inverse; h != nil {
		h.Complete()
	}
	if t.X, t.F = at.X, at.F; at.Best.Behind {
		t.X, t.F = at.Best.X, at.Best.F
	}
	return t
}

func (r *minimization) step() error {
	r.state.Details = Details{}
	r.at.Move = cursor.Move{Trials: r.at.Move.Trials[:0]}
	r.state.follow()
	if r.at.GradNorm == 0 && !r.leavingSaddle {
		return search.ErrNoProgress
	}
	err := r.takeStep()
	if err != nil {
		return err
	}
	r.state.Iter++
	r.leavingSaddle = r.leavingSaddle && r.at.Move.Size == 0
	return nil
}

func (r *minimization) record() bool {
	r.state.follow()
	s, at, m := &r.last, r.at, &r.at.Move
	s.X, s.F, s.Grad, s.GradNorm, s.Details = at.X, at.F, at.FullGrad, at.GradNorm, r.state.Details
	s.Dir, s.Size, s.Slope, s.DirNorm, s.Trials, s.InvHess = m.Dir, m.Size, m.Slope, m.DirNorm, m.Trials, r.trace.InvHess
	if at.NoGradient {
		s.Grad = nil
	}
	if r.state.Iter > 0 && s.Size == 0 && !at.ValuesOnly {
		s.Event |= Rejected
	}
	if h := r.state.method.inverse; h != nil && r.recorder.level == Matrices {
		h.Complete()
	}
	return r.recorder.add(s)
}

func (r *minimization) moved() (from, to []float64) { return r.at.Previous(), r.at.X }

func (r *minimization) move() verdict.Move {
	at := r.at
	return verdict.Move{
		Iter: r.state.Iter, X: at.X, F: at.F, Grad: at.FullGrad, GradNorm: at.GradNorm,
		Length: at.Last.Length, Resolution: at.Resolution(),
	}
}

func (r *minimization) occasion() verdict.Occasion {
	switch at := r.at; {
	case r.state.Iter > 0 && at.Move.Size == 0 && !at.ValuesOnly:
		return verdict.NoOccasion
	case at.Last.Length > verdict.FarAway*r.startSize || at.F < -1e290:
		return verdict.Escaped
	case at.GradNorm <= r.set.gradTol, at.GradNorm == 0 && r.ownTolerance:
		return verdict.Claimed
	case at.ValuesOnly: // the method says when it is stuck
		return r.watch.Lost(r.move(), false)
	case r.state.Iter == 0 && at.GradNorm > 0:
		return verdict.NoOccasion
	}
	return r.watch.Follow(r.move(), !r.ownTolerance)
}

func (r *minimization) examine(why verdict.Occasion, mayRetry bool) verdict.Ruling {
	at, e, traits := r.at, &r.at.Eval, &r.state.method
	if why == verdict.Claimed && !r.watch.Suspicious(traits.usesHessian && !r.trace.Problem.Convex) {
		return verdict.Ruling{Finding: verdict.Minimum}
	}
	if at.ValuesOnly && !at.Differentiate() {
		return verdict.WithoutGradient(why, mayRetry)
	}
	judge := verdict.Judge{History: &r.watch.History, Subject: verdict.Subject{
		Value: e.Value, Gradient: e.GradientAlone, ExactGradient: e.ExactGradient(), DifferenceStep: e.DifferenceStep,
		UsesHessian: traits.usesHessian, Box: e.Box, Convex: r.trace.Problem.Convex,
		MeasureNoise: func(sizes []float64) float64 { return max(e.MeasureNoise(at.X, at.F, sizes), r.set.noise) },
	}}
	if e.HessVec != nil || e.HasMatrix() && (traits.usesHessian || len(at.X) <= verdict.DenseDim) {
		judge.Hessian = r.curvature
	}
	ruling := judge.Examine(verdict.Point{
		X: at.X, F: at.F, Grad: at.FullGrad, Noise: max(at.Noise, r.set.noise), Stale: at.Noise > max(r.set.noise, 0), MayRetry: mayRetry && !r.leavingSaddle,
		Work: r.state.Iter + r.trace.Evals.Grad + r.trace.Evals.Hess,
	}, why)
	if ruling.Measured {
		at.Noise = ruling.Noise
	}
	if at.ValuesOnly && ruling.Finding == verdict.TryAgain {
		r.learn(ruling.Noise) // better differences may settle it, for far less than a new simplex
		if again := r.examine(why, false); again.IsMinimum() {
			return again
		}
	}
	if ruling.Finding == verdict.GoOn && why != verdict.Near {
		r.adopt(&ruling)
	}
	if ruling.Finding != verdict.GoOn && traits.decrement != nil && !r.trace.Problem.Convex {
		details := r.state.Details
		traits.decrement()
		r.state.Details = details
	}
	return ruling
}

// curvature returns the Hessian that was given, in the form that the method uses.
func (r *minimization) curvature(held []bool) *verdict.Curvature {
	at, e := r.at, &r.at.Eval
	var h verdict.Curvature
	if !e.HasMatrix() || e.HessVec != nil && !e.Factors() {
		h.Multiply = func(dst, v []float64) { e.Times(dst, at.X, v) }
		if e.HessDiag != nil && len(at.X) > verdict.DenseDim {
			h.Diagonal = make([]float64, len(at.X))
			_ = e.Diagonal(h.Diagonal, at.X, at.FullGrad) // which cannot fail with HessDiag
		}
		return &h
	}
	operator, err := e.Operator(at.X, at.FullGrad)
	if err != nil {
		return nil // the gradient will do, and the method will report it
	}
	h.Multiply, h.Diagonal = operator.MulVec, make([]float64, len(at.X))
	operator.Diagonal(h.Diagonal)
	h.Factor = func(shift []float64) func(b []float64) {
		if !e.Factors() {
			return nil
		}
		factors, err := e.Factorable(at.X, at.FullGrad)
		if err != nil || !factors.Factor(shift, held) {
			return nil
		}
		return factors.Solve
	}
	return &h
}

// learn tells the searches and the differences how noisy f is.
func (r *minimization) learn(noise float64) {
	if r.at.Noise = noise; !r.at.Eval.ExactGradient() {
		r.at.Retune(r.watch.Sizes(r.at.X))
	}
}

func (r *minimization) retry(ruling *verdict.Ruling) {
	r.learn(ruling.Noise)
	r.watch.Forgive(r.move())
	r.at.Restart = !r.adopt(ruling)
}

// adopt gives the BFGS of a nil method the curvature that the judge has measured.
func (r *minimization) adopt(ruling *verdict.Ruling) bool {
	if h := r.state.method.inverse; h != nil && r.trace.Choice != "" {
		if measured := ruling.InverseHessian(); measured != nil {
			h.Adopt(measured)
			return true
		}
	}
	return false
}

func (r *minimization) leaveSaddle(ruling *verdict.Ruling) bool {
	leave := r.state.method.leaveSaddle
	if leave == nil || r.leavingSaddle {
		return false
	}
	leave(floats.SubTo(make([]float64, len(r.at.X)), ruling.Better, r.at.X))
	r.leavingSaddle = true
	return true
}

func (r *minimization) jump(x []float64, measured *verdict.Ruling) bool {
	if !r.at.Jump(x) {
		return false
	}
	r.state.Details, r.state.Iter, r.leavingSaddle = Details{Event: Rescued}, r.state.Iter+1, false
	_ = r.startMethod() // it has started once, with the same settings
	if measured != nil {
		r.adopt(measured)
	}
	return true
}

func (r *minimization) landscape() rescue.Problem {
	e := &r.at.Eval
	p := Problem{Func: e.Value, Lower: e.Box.Lower, Upper: e.Box.Upper}
	if e.ExactGradient() {
		p.Grad = e.GradientAlone
	}
	return rescue.Problem{Value: e.Value, Box: e.Box, Descend: func(x []float64) ([]float64, float64) {
		return endOf(Minimize(p, x, BFGS{}, sideRun(len(x))...))
	}}
}

func (r *minimization) aboveBest() bool {
	at, b := r.at, &r.at.Best
	if !b.Behind || at.Last.Length > verdict.FarAway*r.startSize {
		return b.Behind
	}
	sizes := r.watch.Sizes(at.X)
	resolution := verdict.Resolution(at.F, max(at.Noise, at.Eval.MeasureNoise(at.X, at.F, sizes)))
	b.Behind = at.F-b.Lowest > 8*resolution+1e3*vec.Eps*(r.trace.Steps[0].F-b.Lowest)
	return b.Behind && !verdict.SamePoint(at.X, b.X, sizes)
}
