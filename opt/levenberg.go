package opt

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/search"
	"github.com/optlab/optlab/opt/internal/vec"
)

// LevenbergMarquardt is the method of choice for least squares. Its step solves
//
//	(JᵀJ + λD²) p = −Jᵀr,
//
// which is the Gauss–Newton step at λ = 0 and turns into a short step down the
// scaled gradient as λ grows. As in Moré's version, λ is the least that keeps
// ‖Dp‖ within a radius, and the radius follows the gain ratio ρ: the decrease in
// f over the decrease that the linear model predicted. A step with ρ ≤ 10⁻⁴ is
// rejected. Each step records λ as Damping, with Radius and GainRatio.
//
// See Nocedal and Wright, Numerical Optimization, 2nd ed., section 10.3.
type LevenbergMarquardt struct {
	// Identity selects Levenberg's damping λI, for variables of like scale. The
	// default is Marquardt's λ·diag(JᵀJ), with each entry at its largest so far,
	// which makes the run independent of the units of x.
	Identity bool
}

// String returns the name of the method.
func (m LevenbergMarquardt) String() string {
	if m.Identity {
		return "Levenberg–Marquardt (λI)"
	}
	return "Levenberg–Marquardt"
}

const (
	// The gain ratios above which a step is accepted, the radius is not cut,
	// and the radius grows. They are Moré's.
	lmAccept, lmPoor, lmGood = 1e-4, 0.25, 0.75
	// lmLinear is so close to a gain ratio of 1 that the radius may grow tenfold.
	lmLinear = 1e-3
	// lmHidden is the predicted decrease, in rounding errors of f, below which
	// values of f cannot give a gain ratio.
	lmHidden = 10
)

// lmState is one run of LevenbergMarquardt.
type lmState struct {
	LevenbergMarquardt
	*fitting
	scale          []float64 // the diagonal of D
	scaled         []float64 // room for Dp
	radius, lambda float64
}

func (m LevenbergMarquardt) start(run *fitting) func() error {
	s := &lmState{LevenbergMarquardt: m, fitting: run}
	vec.Make(len(run.At.X), &s.scale, &s.scaled)
	return s.step
}

func (s *lmState) step() error {
	s.rescale()
	p := s.boundedStep()
	confined := s.Confine(p, s.solve)
	predicted := s.Model.Decrease(p)
	if !(predicted > 0) || s.radius < vec.Tiny || !s.Place(1, p) {
		return search.ErrNoProgress
	}
	s.Evaluate(s.Trial)
	s.propose(p, confined)
	rho, hidden := s.gainRatio(p, predicted)
	s.last.Damping, s.last.Radius, s.last.GainRatio = s.lambda, s.radius, rho
	if rho > lmAccept && s.Differentiate(s.Trial) {
		s.resize(rho, s.length(p))
		s.accept(1)
		return nil
	}
	s.resize(math.Inf(-1), s.length(p))
	if hidden {
		s.NoteRefusal()
	}
	return nil
}

// rescale updates D. The first radius lets x change by about its own size: a
// bolder step can leap onto a plateau, where a parameter has no more effect.
func (s *lmState) rescale() {
	for j, norm := range s.Model.Norms {
		if s.scale[j] = max(s.scale[j], norm, vec.Tiny); s.Identity {
			s.scale[j] = 1
		}
	}
	if s.radius > 0 {
		return
	}
	full := s.length(s.Model.Newton)
	if s.radius = s.length(s.At.X); s.radius < lmNegligible*full {
		s.radius = full
	}
}

// lmNegligible is the size of x, beside the Gauss–Newton step, at which x is as
// good as zero and says nothing of the scale.
const lmNegligible = 1e-12

// length returns ‖Dp‖ over the free variables.
func (s *lmState) length(p []float64) float64 {
	for k, j := range s.Model.Free {
		s.scaled[k] = s.scale[j] * p[j]
	}
	return simd.Norm2(s.scaled[:len(s.Model.Free)])
}

func (s *lmState) solve(p []float64, free []int) {
	if s.lambda == 0 {
		s.Model.Solve(p, free)
	} else {
		s.Model.SolveDamped(p, free, s.scale, s.lambda)
	}
}

// boundedStep sets λ so that ‖Dp‖ is within a tenth of the radius, or to 0 if the
// Gauss–Newton step is shorter, and returns p. It applies Newton's method to
// 1/‖Dp(λ)‖, which is nearly linear, and so needs two or three rounds as a rule.
func (s *lmState) boundedStep() []float64 {
	const slack, maxRounds = 0.1, 30
	p := make([]float64, len(s.scale))
	if s.length(s.Model.Newton) <= (1+slack)*s.radius {
		s.lambda = 0
		copy(p, s.Model.Newton)
		return p
	}
	low, high := 0.0, 0.0 // ‖D⁻¹g‖/radius is always enough
	for _, j := range s.Model.Free {
		high = math.Hypot(high, s.At.Grad[j]/s.scale[j]/s.radius)
	}
	for range maxRounds {
		if !(low < s.lambda && s.lambda < high) {
			s.lambda = max(high/1000, math.Sqrt(low)*math.Sqrt(high), vec.Tiny)
		}
		length, rate := s.Model.SolveDamped(p, s.Model.Free, s.scale, s.lambda)
		excess := length/s.radius - 1
		switch {
		case math.Abs(excess) <= slack:
			return p
		case excess < 0:
			high = s.lambda
		default:
			low = s.lambda
		}
		s.lambda += excess / rate
	}
	s.lambda = high
	s.solve(p, s.Model.Free)
	return p
}

// gainRatio returns ρ for the step p to the trial point. Where rounding hides
// the decrease (hidden), it comes from the gradients at both ends instead: the
// trapezoidal rule is exact for a parabola, and carries a fit on from half the
// digits of a float64 to nearly all.
func (s *lmState) gainRatio(p []float64, predicted float64) (rho float64, hidden bool) {
	actual, _ := s.Compare(s.At.R)
	if predicted > lmHidden*s.ValueNoise() || predicted > lmHidden*s.StepNoise(p) {
		return actual / predicted, false
	}
	if s.NoWorse() && s.Differentiate(s.Trial) {
		actual = -(floats.Dot(s.At.Grad, p) + floats.Dot(s.Trial.Grad, p)) / 2
	} else {
		actual = min(actual, 0)
	}
	return actual / predicted, true
}

// resize sets the next radius, after a step of the given length.
func (s *lmState) resize(rho, length float64) {
	switch {
	case math.Abs(rho-1) < lmLinear:
		s.radius = max(s.radius, 10*length)
	case rho > lmGood:
		s.radius = max(s.radius, 2*length)
	case rho > lmAccept && rho < lmPoor:
		s.radius = min(s.radius, length) / 2
	case rho <= lmAccept:
		s.radius = min(s.radius, length) / 4
	}
}
