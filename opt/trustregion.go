package opt

import "github.com/optlab/optlab/opt/internal/region"

// TrustRegion minimises the quadratic model within a radius Δ,
//
//	m(p) = ∇f(x)ᵀp + ½pᵀ∇²f(x)p,   ‖p‖₂ ≤ Δ,
//
// and compares the decrease of f with the model's: ρ = (f(x) − f(x+p)) / −m(p).
// A poor ρ shrinks Δ and a good one lets it grow; steps record both, and those
// that are refused are marked [Rejected].
//
// It follows negative curvature, and so leaves a saddle even where the gradient
// is zero. Up to 200 variables (30 without Hess) the model is minimised exactly,
// and beyond that by Steihaug's conjugate gradients, with products alone.
//
// See Nocedal and Wright, Numerical Optimization, 2nd ed., Algorithms 4.1 and 7.2.
type TrustRegion struct {
	// Radius is the first Δ. It defaults to 1, or to ‖x0‖/10 if that is more.
	Radius float64
}

// The customary thresholds on ρ: take any real decrease, and change Δ only when
// the model is clearly bad or clearly good.
const acceptRatio, poorRatio, goodRatio = 1e-4, 0.25, 0.75

// Start implements [Method].
func (m TrustRegion) Start(s *State) (func() error, error) {
	at := &s.at
	radius, err := at.FirstRadius("TrustRegion", m.Radius)
	if err != nil {
		return nil, err
	}
	model := region.New(at, s.size)
	s.method = methodTraits{usesHessian: true, leaveSaddle: model.LeaveSaddle}
	return func() error {
		if model.Afresh() { // the radius may have shrunk too far to get anywhere
			radius, s.Details.Event = max(radius, at.FirstLength()/1000), Restart
		}
		step, err := model.Minimize(radius)
		if err != nil {
			return err
		}
		actual, err := model.Try(step)
		if err != nil {
			return err
		}
		rho := actual / step.Predicted
		s.describe(step, radius, rho)

		switch {
		case !(rho >= poorRatio):
			radius = min(radius, at.Move.DirNorm) / 4
		case rho > goodRatio:
			radius = max(radius, 2*at.Move.DirNorm)
		}
		if !(rho > acceptRatio) {
			return nil // the step is refused
		}
		return model.Accept()
	}, nil
}

// describe records how a trust-region step was made.
func (s *State) describe(step region.Step, radius, rho float64) {
	d := &s.Details
	d.Radius, d.GainRatio, d.Damping, d.Inner = radius, rho, step.Damping, step.Inner
	if step.Indefinite {
		d.Event |= NegativeCurvature
	}
	if step.Projected {
		d.Event |= Projected
	}
}

// String names the method.
func (TrustRegion) String() string { return "Trust region" }
