package opt

import (
	"fmt"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
	"github.com/optlab/optlab/opt/linesearch"
)

// BetaRule is a formula for the β of [NonlinearCG].
type BetaRule int

// The rules, with g the gradient, g₋ and d₋ the previous gradient and
// direction, and y = g − g₋. With exact searches on a quadratic they all agree.
const (
	// PolakRibierePlus is max(0, gᵀy / ‖g₋‖²).
	PolakRibierePlus BetaRule = iota
	// FletcherReeves is ‖g‖² / ‖g₋‖².
	FletcherReeves
	// PolakRibiere is gᵀy / ‖g₋‖².
	PolakRibiere
	// HestenesStiefel is gᵀy / d₋ᵀy.
	HestenesStiefel
	// DaiYuan is ‖g‖² / d₋ᵀy.
	DaiYuan
	// HagerZhang is (y − 2d₋‖y‖²/d₋ᵀy)ᵀg / d₋ᵀy.
	HagerZhang
)

var betaNames = [...]string{"PR+", "Fletcher–Reeves", "Polak–Ribière", "Hestenes–Stiefel", "Dai–Yuan", "Hager–Zhang"}

func (rule BetaRule) known() bool { return rule >= 0 && int(rule) < len(betaNames) }

// String names the rule.
func (rule BetaRule) String() string {
	if !rule.known() {
		return fmt.Sprintf("BetaRule(%d)", int(rule))
	}
	return betaNames[rule]
}

// beta applies the rule, given ‖g₋‖².
func (rule BetaRule) beta(g, y, d []float64, previous float64) float64 {
	dot := simd.Dot
	switch rule {
	case FletcherReeves:
		return dot(g, g) / previous
	case PolakRibiere:
		return dot(g, y) / previous
	case HestenesStiefel:
		return dot(g, y) / dot(d, y)
	case DaiYuan:
		return dot(g, g) / dot(d, y)
	case HagerZhang:
		dy := dot(d, y)
		return (dot(g, y) - 2*dot(g, d)*(dot(y, y)/dy)) / dy
	default:
		return max(0, dot(g, y)/previous)
	}
}

// NonlinearCG is the conjugate gradient method for a general f:
//
//	d = −∇f(x) + β·d₋
//
// It restarts with β = 0 when d would not lead downhill, after a step that meets a
// bound, and at intervals. It keeps only a few vectors; if there is room for
// twenty more, [LBFGS] needs fewer evaluations.
//
// See Nocedal and Wright, Numerical Optimization, 2nd ed., Algorithm 5.4, and
// the rest of section 5.2 for the other rules.
type NonlinearCG struct {
	// Beta defaults to PolakRibierePlus.
	Beta BetaRule
	// RestartEvery is the number of steps between restarts. The default is 6n,
	// which rescues a rule that jams and seldom spoils a good direction. A
	// negative number means never.
	RestartEvery int
	// Search defaults to StrongWolfe{C2: 0.1}: conjugacy needs accurate steps.
	Search linesearch.Search
}

// leastDescent is the share of the gradient's slope that a direction must keep.
// After a rough search some rules give one that is downhill by rounding alone.
const leastDescent = 1e-3

// Start implements [Method].
func (m NonlinearCG) Start(s *State) (func() error, error) {
	if !m.Beta.known() {
		return nil, errorf(ErrArgument, "NonlinearCG.Beta is %v; use one of the named rules", m.Beta)
	}
	period := m.RestartEvery
	if period == 0 {
		period = 6 * len(s.X)
	}
	search := searchOr(m.Search, linesearch.StrongWolfe{C2: 0.1})
	var d, y []float64
	vec.Make(len(s.X), &d, &y)
	beta, sinceRestart := 0.0, 0
	return func() error {
		if gg := s.at.GradNorm * s.at.GradNorm; -gg+beta*simd.Dot(s.Grad, d) > -leastDescent*gg {
			beta = 0
		}
		if beta == 0 && s.Iter > 0 {
			s.Details.Event |= Restart
		}
		s.Details.Beta = beta
		for i, gi := range s.Grad {
			d[i] = -gi + beta*d[i]
		}
		copy(y, s.Grad)
		previous := s.at.GradNorm * s.at.GradNorm
		if err := s.Search(d, search); err != nil {
			beta = 0
			return err
		}
		simd.AxpyTo(y, -1, y, s.Grad)
		beta = m.Beta.beta(s.Grad, y, d, previous)

		if sinceRestart++; s.Details.Event.Has(Restart) {
			sinceRestart = 1
		}
		if sinceRestart == period || !vec.Finite(beta) || s.Details.Event.Has(Projected) {
			beta = 0
		}
		return nil
	}, nil
}

// String names the method.
func (m NonlinearCG) String() string { return withSearch("CG, "+m.Beta.String(), m.Search) }
