package plotting

import (
	"math"
	"slices"

	"github.com/optlab/optlab/plotting/internal/chart"
	"github.com/optlab/optlab/plotting/internal/sketch"
)

// stepLabels are the names of an axis that counts steps.
var stepLabels = []string{"k", "step", "step k", "iteration", costLabels[Iterations]}

// followSteps ties to the step slider, if the panels have one, the data that the
// user drew by hand: whatever is drawn against the step, and any other view of a
// path, known by its name and its length.
func followSteps(panels []chart.Panel) {
	walks := map[string]int{}
	for _, p := range panels {
		for _, l := range p.Layers {
			if l.Walk {
				walks[l.Name] = len(l.X)
			}
		}
	}
	if len(walks) == 0 {
		return
	}
	for _, p := range panels {
		for i, l := range p.Layers {
			switch {
			case l.Steps != nil || l.Func != nil || l.Field != nil || len(l.X) < 2 || l.Kind != chart.Line && l.Kind != chart.Points:
			case slices.Contains(stepLabels, p.X.Label):
				p.Layers[i].Steps = stepsAt(l.X)
			case walks[l.Name] == len(l.X):
				p.Layers[i].Steps = sketch.Count(len(l.X))
			}
		}
	}
}

// stepsAt returns x as steps, or nil unless they are whole and in order.
func stepsAt(x []float64) []int {
	steps := make([]int, len(x))
	for i, v := range x {
		if !(v >= 0 && v <= math.MaxInt32 && v == math.Round(v)) || i > 0 && v < x[i-1] {
			return nil
		}
		steps[i] = int(v)
	}
	return steps
}

// addAround adds a shape. If its centre is an iterate of a path, it appears with that step.
func (f *Figure) addAround(center []float64, shape chart.Layer) *Figure {
	return f.edit(func(p *chart.Panel) {
		l := shape
		for _, path := range p.Layers {
			for k := 0; path.Walk && k < len(path.X) && l.Steps == nil; k++ {
				if path.X[k] == center[0] && path.Y[k] == center[1] {
					l.Steps = []int{k}
				}
			}
		}
		p.Layers = append(p.Layers, l)
	})
}
