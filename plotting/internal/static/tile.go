package static

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgpdf"

	"github.com/optlab/optlab/plotting/internal/chart"
)

const (
	// tileScale makes our labels about as large as gonum/plot's.
	tileScale = 0.8
	// Below leastStretch, the labels of a vertical axis would touch.
	leastStretch, mostStretch = 0.6, 8
)

// Tile draws the picture so that it fills the rectangle of c. Panels take up
// the height that the text leaves, and in a small tile everything shrinks.
func Tile(c draw.Canvas, s *chart.Scene) {
	width, height := float64(c.Size().X), float64(c.Size().Y)
	if !(width >= 1 && height >= 1) {
		return
	}
	scale := min(tileScale, width/float64(Narrow*max(1, s.Columns))*(1-1e-9))
	fits := func(stretch float64) bool { return measure(s, width/scale, stretch) <= height/scale }
	for !fits(leastStretch) {
		scale *= 0.9
	}
	stretch, tooMuch := leastStretch, float64(mostStretch)
	for range 10 {
		if middle := (stretch + tooMuch) / 2; fits(middle) {
			stretch = middle
		} else {
			tooMuch = middle
		}
	}
	base := c.Canvas
	for inner, ok := base.(draw.Canvas); ok; inner, ok = base.(draw.Canvas) {
		base = inner.Canvas // each crop or tile may wrap the canvas again
	}
	_, isPDF := base.(*vgpdf.Canvas)
	c.Push()
	defer c.Pop()
	render(canvas{c.Canvas, vg.Point{X: c.Min.X, Y: c.Max.Y}, vg.Length(scale), isPDF}, s, width/scale, stretch, Paper)
}
