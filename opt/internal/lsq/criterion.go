package lsq

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/eval"
	"github.com/optlab/optlab/opt/internal/vec"
	"github.com/optlab/optlab/opt/internal/verdict"
)

const (
	// cosine is the default tolerance on the angle between r and the range of J. It
	// leaves an error of about cosine·√M standard errors in each parameter.
	cosine = 1e-12
	// patience is how many steps in a row may show no progress, in f or in the
	// gradient. Under GradTol, only the gradient matters, so it gets more chances.
	patience, gradTolPatience = 4, 20
	// maxHidden bounds the steps in a row that do not visibly change f. It lets a
	// rate of 0.9 gain nine digits, and ends a drift through noise.
	maxHidden = 200
	// lastDigits is a relative change in f that the rounding of its sum can make.
	lastDigits = 100 * vec.Eps
	// probeShare is the share of ‖r‖, and probeNoises the multiple of its noise, by
	// which r is changed to measure the curvature that J leaves out.
	probeShare, probeNoises = 1e-3, 50
)

// progress follows the steps that rounding hides.
type progress struct {
	idle   int // steps in a row that showed no progress
	hidden int // steps in a row that did not visibly change f
	// The least values of these since f last changed visibly.
	leastReach, leastGrad float64
	// f after the last step, and after the last that visibly changed it; 0 at first.
	lastF, shownF float64
}

// noteProgress follows a step. Once rounding hides the changes in f, a new low
// of the gradient, in either of two norms, still counts as progress.
func (f *Fitter) noteProgress(visible bool) {
	m := f.Model
	// Steps to and fro in the last digits of f could go round for ever.
	circling := f.At.F != f.lastF && f.At.F >= f.shownF && f.At.F <= f.shownF*(1+lastDigits)
	f.lastF = f.At.F
	f.hidden++
	switch {
	case visible && !circling:
		f.shownF = f.At.F
		f.idle, f.hidden, f.leastReach, f.leastGrad = 0, 0, m.reach, m.GradNorm
	case m.reach < f.leastReach || m.GradNorm < f.leastGrad:
		f.idle, f.leastReach, f.leastGrad = 0, min(m.reach, f.leastReach), min(m.GradNorm, f.leastGrad)
	default:
		f.idle++
	}
}

// NoteRefusal counts a refused step that was too short to show in f.
func (f *Fitter) NoteRefusal() { f.idle++ }

// Forgive forgets the steps without progress, once the method has a fresh start.
func (f *Fitter) Forgive() { f.idle, f.hidden = 0, 0 }

// Spent reports whether more steps are of no use: because they show no progress, or,
// unless the caller has set GradTol, because the criterion is met.
func (f *Fitter) Spent(byGradTol bool) bool {
	if f.At.F < vec.Tiny || f.hidden >= maxHidden {
		return true
	}
	if byGradTol {
		return f.idle >= gradTolPatience
	}
	return f.idle >= patience || f.orthogonal(1)
}

// orthogonal reports whether r is orthogonal to the range of J, allowing for the
// given multiple of its rounding error. Each column is also tested by itself,
// against the rows that it touches, so that large residuals do not mask small.
func (f *Fitter) orthogonal(noises float64) bool {
	at := f.At
	if f.Model.reach > cosine*simd.Norm2(at.R)+noises*simd.Norm2(f.noise) {
		return false
	}
	for i, r := range at.R {
		f.scratch[i] = cosine*math.Abs(r) + noises*f.noise[i]
	}
	allowed := make([]float64, len(at.X))
	at.jac.AbsMulTransVec(allowed, f.scratch)
	return !slices.ContainsFunc(f.Model.Free, func(j int) bool { return math.Abs(at.Grad[j]) > allowed[j] })
}

// Vanished reports whether every residual is within its noise of zero, while every
// free variable matters. No point can then be better.
func (f *Fitter) Vanished() bool {
	if f.At.F > vec.Eps*f.startF {
		return false
	}
	for i, r := range f.At.R {
		if math.Abs(r) > 4*f.noise[i] {
			return false
		}
	}
	return !slices.ContainsFunc(f.Model.Free, func(j int) bool { return f.Model.Norms[j] < math.Sqrt(vec.Tiny) })
}

// Examine puts the current point before the judge.
func (f *Fitter) Examine(history *verdict.History, why verdict.Occasion, mayRetry bool) verdict.Ruling {
	at, m := f.At, f.Model
	if why != verdict.Claimed && f.Vanished() && (m.rank == min(len(m.Free), f.M) || !history.RanAway(at.X)) {
		r := verdict.Ruling{
			Finding: verdict.MinimumToNoise, Examined: true, AtLastDigits: true,
			Distance: simd.Norm2(m.Newton), Gain: at.F, Noise: f.noiseLevel(),
		}
		if m.rank != unknownRank {
			r.Rank, r.Free = m.rank, len(m.Free)
		}
		return r
	}
	// The trial point lends its storage, but keeps its X, which is where the run came from.
	probe := &Point{R: f.Trial.R, jac: f.Trial.jac}
	vec.Make(len(at.X), &probe.X, &probe.Grad, &probe.jacNoise)
	r := probe.R
	f.Trial.hasJac = false
	judge := verdict.Judge{History: history, Subject: verdict.Subject{
		// Term by term, so that a large constant residual hides nothing.
		Value: func(x []float64) (rise float64) {
			f.Residuals(r, x)
			for i, ri := range r {
				rise += (ri - at.R[i]) * (ri + at.R[i]) / 2
			}
			return rise
		},
		Gradient: func(dst, x []float64) {
			copy(probe.X, x)
			f.Evaluate(probe)
			if f.Differentiate(probe) {
				copy(dst, probe.Grad)
			} else {
				floats.AddConst(math.NaN(), dst)
			}
		},
		ExactGradient: f.exact(), DifferenceStep: f.differ.Step, MeasureNoise: f.MeasureNoise, Box: f.Box, Squares: true,
	}}
	return judge.Examine(verdict.Point{
		X: at.X, Grad: at.Grad, Offset: at.F, Noise: f.noiseLevel(), Stale: vec.MaxAbs(f.measured) > 0, MayRetry: mayRetry, Fit: f.evidence(why, judge.Gradient),
	}, why)
}

// drowned reports whether the gain, and that of each variable by itself, is lost in
// the noise of the residuals that it changes.
func (f *Fitter) drowned(gain float64) bool {
	for i, r := range f.At.R {
		f.scratch[i] = 2 * (math.Abs(r) + f.noise[i]) * f.noise[i]
	}
	noise := f.At.jac.sumWhereSet(f.scratch)
	for _, j := range f.Model.Free {
		if own := f.At.Grad[j] / f.Model.Norms[j]; own*own/2 > 2*noise[j] {
			return false
		}
	}
	return gain <= verdict.Resolution(0, f.noiseLevel())
}

// evidence returns what the Jacobian says, if it has full rank and leaves nothing to gain.
func (f *Fitter) evidence(why verdict.Occasion, gradient func(dst, x []float64)) *verdict.Fit {
	m := f.Model
	gain := m.reach * m.reach / 2
	if why != verdict.Stuck || m.rank < len(m.Free) {
		return nil
	}
	exact := f.orthogonal(0)
	if !exact && !f.orthogonal(1) && !f.drowned(gain) {
		return nil
	}
	fit := &verdict.Fit{Step: m.Newton, Gain: gain, Exact: exact, Length: m.length}
	// The residuals that the variables reach set the length, unless they are all zero.
	fit.Probe = cmp.Or(max(probeShare*f.movingNorm(f.At.R), probeNoises*f.movingNorm(f.noise)), probeShare*simd.Norm2(f.At.R))
	if s, ok := m.system.(*sparseNormal); ok {
		if change := (eval.GradientChange{Gradient: gradient, Box: f.Box, X: f.At.X, Grad: f.At.Grad}); len(m.Free) > 0 {
			fit.Axes = s.someAxes(m.Free, func(dst, v []float64) { change.Over(dst, v, fit.Probe/s.length(v)) })
		}
		return fit
	}
	rows, _, _ := m.system.(invertible).inverseFactor(m.Free)
	for k := range m.Free {
		axis := make([]float64, len(rows))
		for _, j := range m.Free {
			axis[j] = rows[j][k]
		}
		fit.Axes = append(fit.Axes, axis)
	}
	return fit
}

// movingNorm returns the norm of v over the residuals that the variables reach.
func (f *Fitter) movingNorm(v []float64) float64 {
	inParts(f.M, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			if f.scratch[i] = 0; f.At.jac.moves(i) {
				f.scratch[i] = v[i]
			}
		}
	})
	return simd.Norm2(f.scratch)
}
