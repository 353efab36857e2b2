package plotting

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate"

	"github.com/optlab/optlab/opt/fit"
	"github.com/optlab/optlab/plotting/internal/chart"
)

// Fitted draws the result of a fit: the data, the curve with its confidence band,
// and under them the residuals. A model in several columns has no one curve, so it
// draws the data against the fitted values. A likelihood that is a density in one
// column is drawn over that column's histogram.
func Fitted(r *fit.Result) *Figure {
	if r == nil || r.Trace == nil {
		return New("").fail("Fitted needs the result of a fit; check the error that came with it")
	}
	d := r.Data()
	if d.Y == nil {
		return fittedDensity(r, d)
	}
	var x []float64
	label, f := "fitted "+d.Response, New("")
	if len(d.Names) == 1 {
		x, label = d.Columns[d.Names[0]], d.Names[0]
		f.fittedCurve(r, label, x)
	} else {
		d.Columns[""] = d.Y // says how many rows a constant model has
		x, _ = r.Predict(d.Columns)
		ends := []float64{slices.Min(x), slices.Max(x)}
		f.add(chart.Layer{Kind: chart.Line, Name: "fit", X: ends, Y: ends, Color: chart.Orange, Width: 1.6, Front: true})
	}
	if len(x) > curvePoints {
		// A cloud is thinned to the first point in each cell, which makes stripes of sorted rows.
		x = slices.Clone(x)
		rand.New(rand.NewPCG(1, 1)).Shuffle(len(x), func(i, j int) {
			x[i], x[j], d.Y[i], d.Y[j], d.Residuals[i], d.Residuals[j] = x[j], x[i], d.Y[j], d.Y[i], d.Residuals[j], d.Residuals[i]
		})
	}
	f.Labels(label, d.Response).errorBars(x, d.Y, d.Errors).Scatter("data", x, d.Y, Blue)
	below := New("").Labels("", "residual").Scatter("data", x, d.Residuals, Blue).HLine("", 0)
	if reach := floats.Norm(d.Residuals, math.Inf(1)); reach > 0 && finite(reach) {
		// Round ends put ticks on both sides of 0, even in so low a strip.
		reach = 1.08 * roundedUp(reach)
		below.YRange(-reach, reach)
	}
	if d.Weighted {
		below.Labels("", "weighted residual")
	}
	if len(d.Names) == 1 && logSpaced(x) {
		f.LogX()
		below.LogX()
	}
	return Column(f, below.edit(func(p *chart.Panel) { p.Short = true }))
}

// roundedUp returns the least of 1, 2 and 5 times a power of ten that is at least v.
func roundedUp(v float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(v)))
	for _, k := range []float64{1, 2, 5} {
		if k*unit >= v {
			return k * unit
		}
	}
	return 10 * unit
}

// logSpaced reports whether x suits a logarithmic axis, as a dilution series does.
func logSpaced(x []float64) bool {
	lo, hi, low := slices.Min(x), slices.Max(x), 0
	for _, v := range x {
		if v < hi/10 {
			low++
		}
	}
	return lo > 0 && hi > 100*lo && 2*low >= len(x)
}

// curvePoints is about the width of a panel in pixels.
const curvePoints = 600

// curveGrid returns points at even steps over x, and at most some of x itself, so
// that no feature that the data show falls between them.
func curveGrid(x []float64, some int) []float64 {
	grid := floats.Span(make([]float64, curvePoints), slices.Min(x), slices.Max(x))
	if logSpaced(x) {
		floats.LogSpan(grid, slices.Min(x), slices.Max(x))
	}
	for i := 0; i < len(x); i += 1 + len(x)/some {
		grid = append(grid, x[i])
	}
	slices.Sort(grid)
	return slices.Compact(grid)
}

func (f *Figure) fittedCurve(r *fit.Result, column string, x []float64) {
	grid := curveGrid(x, curvePoints)
	lower, upper, _ := r.Band(map[string][]float64{column: grid})
	band := chart.Layer{Kind: chart.Area, Name: fmt.Sprintf("%.6g%% band", 100*r.Level), Color: chart.Orange, Fill: 0.22, Back: true, Smooth: true, Loose: true}
	for i, v := range grid {
		if finite(upper[i] - lower[i]) {
			band.X, band.Y = append(band.X, v), append(band.Y, lower[i])
		}
	}
	for i, v := range slices.Backward(grid) {
		if finite(upper[i] - lower[i]) {
			band.X, band.Y = append(band.X, v), append(band.Y, upper[i])
		}
	}
	grid = curveGrid(x, 100*curvePoints)
	curve, _ := r.Predict(map[string][]float64{column: grid})
	// Both are loose, so that a pole between two rows does not squash the data.
	f.add(chart.Layer{Kind: chart.Line, Name: "fit", X: grid, Y: curve, Color: chart.Orange, Width: 1.6, Front: true, Loose: true})
	if len(band.X) > 0 {
		band.X, band.Y = append(band.X, band.X[0]), append(band.Y, band.Y[0])
		f.add(band)
	}
	// The axes do make room for the curve at the rows.
	atRows, _ := r.Predict(map[string][]float64{column: x})
	ends := []float64{slices.Min(atRows), slices.Max(atRows)}
	f.add(chart.Layer{Kind: chart.Extent, X: []float64{x[0], x[0]}, Y: ends})
}

// errorBars draws y ± errors, unless there are too many to tell apart.
func (f *Figure) errorBars(x, y, errors []float64) *Figure {
	const most = 100
	if len(errors) == 0 || len(errors) > most {
		return f
	}
	bars := chart.Layer{Kind: chart.Line, Color: chart.Blue, Width: 1, Fade: 0.4, Back: true}
	for i, e := range errors {
		bars.X, bars.Y = append(bars.X, x[i], x[i], math.NaN()), append(bars.Y, y[i]-e, y[i]+e, math.NaN())
	}
	return f.add(bars)
}

func fittedDensity(r *fit.Result, d fit.Data) *Figure {
	const unfit = "a likelihood can be drawn only if it is a whole density in one column, with its constant terms and no weights"
	f := New("")
	if len(d.Names) != 1 || d.Weighted {
		return f.fail(unfit)
	}
	x := d.Columns[d.Names[0]]
	lo, hi := slices.Min(x), slices.Max(x)
	grid, bins := floats.Span(make([]float64, curvePoints), lo, hi), min(int(2*math.Cbrt(float64(len(x))))+2, 80)
	if counts := hi-lo < 50 && !slices.ContainsFunc(x, func(v float64) bool { return v != math.Round(v) }); counts && hi > lo {
		bins = int(hi-lo) + 1
		grid, lo, hi = floats.Span(make([]float64, bins), lo, hi), lo-0.5, hi+0.5
	}
	density, _ := r.Predict(map[string][]float64{d.Names[0]: grid})
	for i, v := range density {
		density[i] = math.Exp(v)
	}
	if mass := integrate.Trapezoidal(grid, density); !(mass > 0.5 && mass < 1.1) {
		return f.fail(unfit)
	}
	heights, width := make([]float64, bins), (hi-lo)/float64(bins)
	for _, v := range x {
		heights[min(int((v-lo)/width), bins-1)] += 1 / (float64(len(x)) * width)
	}
	bars := chart.Layer{Kind: chart.Area, Name: "data", Color: chart.Blue, Fill: 0.25, Width: 0.8, Smooth: true}
	for k, h := range heights {
		left, right := lo+float64(k)*width, lo+float64(k+1)*width
		bars.X, bars.Y = append(bars.X, left, right, right, left, left, math.NaN()), append(bars.Y, 0, 0, h, h, 0, math.NaN())
	}
	return f.Labels(d.Names[0], "density").add(bars).Line("fit", grid, density, Orange, Dots)
}

// fitReport is what Show makes of a fit.
func fitReport(r *fit.Result) []any {
	report := output{text: r.String(), html: tableOf(r).output().html}
	for _, w := range r.Warnings {
		report.html += notice("", w).html
	}
	if f := Fitted(r); f.Err() == nil {
		return []any{report, f}
	}
	return []any{report}
}
