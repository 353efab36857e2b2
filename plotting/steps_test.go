package plotting

import (
	"testing"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/problems"
	"github.com/optlab/optlab/opt/theory"
	"github.com/optlab/optlab/plotting/internal/chart"
)

func TestEveryPanelFollowsTheStepSlider(t *testing.T) {
	run := minimize(problems.Rosenbrock(), opt.BFGS{})
	var u, v []float64
	for _, s := range run.Steps {
		u, v = append(u, 2*s.X[0]), append(v, s.X[1])
	}
	wolfe := theory.Wolfe(run, 1e-4, 0.9)
	scene := opt.Must(Row(
		Path(run).NormBall("ball", run.Steps[5].X, 2, 0.1),
		New("").Line("BFGS", u, v).Line("data", u, v),
		New("").Labels("step k", "").Line("mine", nil, v),
		Bound(wolfe)).scene())
	for _, c := range []struct {
		view  int
		name  string
		kind  chart.Kind
		shown int
	}{{0, "ball", chart.Area, 0}, {1, "BFGS", chart.Line, 4}, {1, "data", chart.Line, len(u)}, {2, "mine", chart.Line, 4}, {3, wolfe.Inequalities[0].Left, chart.Line, 4}} {
		if got := len(named(scene.Frames[0].Views[c.view], c.name, c.kind)[0].Until(3).X); got != c.shown {
			t.Errorf("at step 3, %s shows %d points, want %d", c.name, got, c.shown)
		}
	}
}
