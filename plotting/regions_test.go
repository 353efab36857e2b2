package plotting

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/problems"
)

func TestRegionsAndSimplices(t *testing.T) {
	trust := opt.Must(problems.Rosenbrock().Minimize(opt.TrustRegion{}))
	refused := slices.IndexFunc(trust.Steps, func(s opt.Step) bool { return s.Event.Has(opt.Rejected) })
	ring, from := firstView(t, New("").TrustRegions(trust, refused)).Layers[0], trust.Steps[refused-1].X
	for i, x := range ring.X {
		if r := math.Hypot(x-from[0], ring.Y[i]-from[1]); math.Abs(r-trust.Steps[refused].Radius) > 1e-12 || ring.Name != "step refused" {
			t.Fatalf("%q has the radius %g, want a refused step's %g", ring.Name, r, trust.Steps[refused].Radius)
		}
	}
	walk := opt.Must(problems.Rosenbrock().From(0, 0).Minimize(opt.NelderMead{Radius: 2}))
	if l := firstView(t, New("").Simplices(walk, 0)).Layers[0]; !slices.Equal(l.X, []float64{0, 0, 2, 0}) || !slices.Equal(l.Y, []float64{0, 2, 0, 0}) {
		t.Errorf("the first simplex is %v, %v", l.X, l.Y)
	}
	for says, f := range map[string]*Figure{
		"not made in a trust region": Path(walk).TrustRegions(walk),
		"has no simplex":             Path(trust).Simplices(trust),
		"steps 1 to":                 Path(trust).TrustRegions(trust, 0),
		"is nil":                     New("").Simplices(nil),
	} {
		if err := f.Err(); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("want an error that says %q, got %v", says, err)
		}
	}
}
