package sketch

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/linesearch"
	"github.com/optlab/optlab/plotting/internal/chart"
)

// Reach returns the step length up to which to draw the search that made step.
func Reach(step opt.Step) float64 {
	end := 2.5 * step.Size
	if end == 0 { // a rejected step
		end = 1.25
	}
	const reach = 20 // further out, the step taken would be lost against the axis
	for _, trial := range step.Trials {
		if trial.T <= reach*step.Size {
			end = max(end, 1.08*trial.T)
		}
	}
	return end
}

// MarkTrials numbers the trials. One above the panel is a ring at its top.
func MarkTrials(p *chart.Panel, trials []linesearch.Trial, taken, value float64) {
	p.Layers = append(p.Layers, chart.Layer{Field: func(w chart.Window) []chart.Layer {
		dots := chart.Layer{Kind: chart.Points, Name: "trials", Color: chart.Orange, Marker: chart.Dot, Size: 7}
		var texts []chart.Layer
		top, numbered := w.Y.At(0.97), roomForNumber(trials, taken, 0.022*w.X.At(1))
		for i, trial := range trials {
			label, y := strconv.Itoa(i+1), trial.Phi
			if y <= w.Y.At(1) {
				dots.X, dots.Y = append(dots.X, trial.T), append(dots.Y, y)
			} else {
				label, y = label+" ↑", top
				texts = append(texts, chart.Layer{Kind: chart.Points, X: []float64{trial.T}, Y: []float64{y},
					Color: chart.Orange, Marker: chart.Ring, Size: 7, Back: true})
			}
			if numbered[i] {
				texts = append(texts, Label(label, trial.T, y, chart.Orange)...)
			}
		}
		layers := append([]chart.Layer{dots}, texts...)
		if taken > 0 {
			layers = append(layers, chart.Layer{Kind: chart.Points, Name: "step taken", X: []float64{taken}, Y: []float64{value},
				Color: chart.Ink, Marker: chart.Ring, Size: 13})
		}
		return layers
	}})
}

// roomForNumber picks trials that lie at least gap apart, since an exact search
// closes in on one spot. The step taken comes first, then the earliest.
func roomForNumber(trials []linesearch.Trial, taken, gap float64) []bool {
	numbered := make([]bool, len(trials))
	var used []float64
	order := Count(len(trials))
	if i := slices.IndexFunc(trials, func(t linesearch.Trial) bool { return t.T == taken }); i >= 0 {
		order = slices.Insert(order, 0, i)
	}
	for _, i := range order {
		if !slices.ContainsFunc(used, func(t float64) bool { return math.Abs(t-trials[i].T) < gap }) {
			numbered[i], used = true, append(used, trials[i].T)
		}
	}
	return numbered
}

// Beyond says which trials lie past end.
func Beyond(trials []linesearch.Trial, end float64) string {
	var far []string
	for i, trial := range trials {
		if trial.T > end {
			far = append(far, strconv.Itoa(i+1)+" (t = "+chart.Number(trial.T, 3)+")")
		}
	}
	if len(far) > 5 {
		far = append(far[:3], "…", far[len(far)-1])
	}
	if far == nil {
		return ""
	}
	return "Trials further out: " + strings.Join(far, ", ") + "."
}
