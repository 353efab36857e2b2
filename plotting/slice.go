package plotting

import (
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/plotting/internal/chart"
	"github.com/optlab/optlab/plotting/internal/sketch"
)

// Slice draws φ(t) for t from 0 to end, with its tangent at 0. A bar under the
// curve shows the steps that each condition accepts, and the last condition's
// are also shaded. slope is φ′; if it is nil, differences stand in.
func Slice(phi, slope func(t float64) float64, end float64, conditions ...Condition) *Figure {
	f := New("")
	if phi == nil || !(end > 0) || !finite(end) {
		return f.fail("a slice needs a function and a positive, finite end, not %g", end)
	}
	var rules []sketch.Condition
	for _, c := range conditions {
		if !c.made {
			return f.fail("make each Condition with Armijo, Goldstein, Wolfe or StrongWolfe")
		}
		rules = append(rules, c.rule)
	}
	if slope == nil {
		slope = sketch.Differenced(phi, end)
	}
	s := &sketch.Slice{Phi: phi, Slope: slope, Phi0: phi(0), Slope0: slope(0)}
	if !finite(s.Phi0) || !finite(s.Slope0) {
		return f.fail("a slice needs finite φ(0) and φ′(0), not %g and %g", s.Phi0, s.Slope0)
	}
	return f.edit(func(p *chart.Panel) { *p = s.Panel(end, rules) })
}

// Ray is [Slice] for φ(t) = f(x + t·dir), projected on the problem's box.
func Ray(p opt.Problem, x, dir []float64, end float64, conditions ...Condition) *Figure {
	if !callable(p) || len(x) == 0 || len(x) != len(dir) || p.Dim != 0 && p.Dim != len(x) {
		return New("").fail("a slice needs a problem with its function, and a point and a direction of its size")
	}
	phi, slope := sketch.Ray(p, x, dir)
	return Slice(phi, slope, end, conditions...)
}
