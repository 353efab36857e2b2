package plotting

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/plotting/internal/chart"
	"github.com/optlab/optlab/plotting/internal/sketch"
)

const (
	// basinGrid is coarse because each point costs a run; borders are refined.
	basinGrid = 50
	// basinIterations lets gradient descent finish on a well-scaled problem.
	basinIterations = 2000
	// sameEnd is the distance, as a fraction of the window, within which two
	// runs count as ending at one point.
	sameEnd = 0.01
)

// Basins colours each start in the window by where the method ends up from it,
// and marks those ends: a dot for a minimum and a diamond for a saddle. It makes
// a few thousand runs, of at most 2,000 iterations unless the options say
// otherwise. The seven largest basins get a colour.
func Basins(p opt.Problem, m opt.Method, xlo, xhi, ylo, yhi float64, options ...opt.Option) *Figure {
	f := plane().Window(xlo, xhi, ylo, yhi)
	if !f.planar("Basins", p) {
		return f
	}
	w := chart.Window{X: chart.Scale{Min: xlo, Max: xhi}, Y: chart.Scale{Min: ylo, Max: yhi}}
	b := &basins{problem: p, method: m, radius: sameEnd * max(xhi-xlo, yhi-ylo), known: map[[2]float64]float64{},
		options: append([]opt.Option{opt.MaxIter(basinIterations)}, options...)}
	b.options = append(b.options, opt.Record(opt.Vectors))
	g := chart.NewGrid(w, basinGrid, b.classify)
	for rank, i := range b.largest(g.Values) {
		f.add(b.layers(g, i, chart.Palette[rank])...)
	}
	if slices.Contains(g.Values, noEnd) {
		f.add(basin(g, "does not converge", noEnd, chart.Gray))
	}
	if len(b.ends) > len(chart.Palette) {
		f.Note("Starts left blank lead to other points.")
	}
	return f.failWith(b.err).add(chart.Layer{Field: func(w chart.Window) []chart.Layer { return contourLines(p, w) }})
}

// contourLines returns p's contours without their shading.
func contourLines(p opt.Problem, w chart.Window) []chart.Layer {
	layers := sketch.Contours(p).Field(w)
	for i := range layers {
		if layers[i].Name == "" {
			layers[i].Fill, layers[i].Color = 0, chart.Gray
		}
	}
	return layers
}

// basins sorts starts by the point that they lead to.
type basins struct {
	problem opt.Problem
	method  opt.Method
	options []opt.Option
	radius  float64
	ends    []end
	known   map[[2]float64]float64 // neighbouring basins probe the same border
	err     error
}

// end is a point at which runs stop.
type end struct {
	x, y   float64
	saddle bool
}

// noEnd is the class of a run that reaches no stationary point.
const noEnd = -1

// classify returns an index into b.ends, noEnd, or NaN where no run can start.
func (b *basins) classify(x, y float64) float64 {
	class, ok := b.known[[2]float64{x, y}]
	if !ok {
		class = b.run(x, y)
		b.known[[2]float64{x, y}] = class
	}
	return class
}

func (b *basins) run(x, y float64) float64 {
	if b.err != nil || !finite(sketch.ValueIn(b.problem, x, y)) {
		return math.NaN()
	}
	t, err := opt.Minimize(b.problem, []float64{x, y}, b.method, b.options...)
	if errors.Is(err, opt.ErrArgument) || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		b.err = err
	}
	if err != nil || !t.Converged() && t.Status != opt.Saddle {
		return noEnd
	}
	at := t.Last().X // not t.X, since pure Newton may climb to its end
	i := slices.IndexFunc(b.ends, func(e end) bool { return math.Hypot(e.x-at[0], e.y-at[1]) <= b.radius })
	if i < 0 {
		i, b.ends = len(b.ends), append(b.ends, end{at[0], at[1], t.Status == opt.Saddle})
	}
	return float64(i)
}

// largest returns the ends with most starts, in the order in which they were
// found, so that colours do not swap on a near tie.
func (b *basins) largest(classes []float64) []int {
	size := make([]int, len(b.ends))
	for _, c := range classes {
		if c >= 0 && finite(c) {
			size[int(c)]++
		}
	}
	order := sketch.Count(len(b.ends))
	slices.SortStableFunc(order, func(i, j int) int { return size[j] - size[i] })
	order = order[:min(len(order), len(chart.Palette))]
	slices.Sort(order)
	return order
}

func (b *basins) layers(g *chart.Grid, i int, c chart.Color) []chart.Layer {
	e := b.ends[i]
	coordinate := func(v float64) string {
		if math.Abs(v) < b.radius/10 {
			v = 0
		}
		return chart.Number(v, 3)
	}
	name := fmt.Sprintf("to (%s, %s)", coordinate(e.x), coordinate(e.y))
	mark := chart.Layer{Kind: chart.Points, X: []float64{e.x}, Y: []float64{e.y}, Marker: chart.Dot, Size: 10, Color: c}
	if e.saddle {
		name, mark.Marker, mark.Size = name+", not a minimum", chart.Diamond, 13
	}
	mark.Name = name
	return []chart.Layer{basin(g, name, float64(i), c), mark}
}

func basin(g *chart.Grid, name string, class float64, c chart.Color) chart.Layer {
	l := chart.Layer{Kind: chart.Area, Name: name, Color: c, Fill: 0.25, Back: true, Smooth: true}
	l.X, l.Y = g.Region(class)
	return l
}
