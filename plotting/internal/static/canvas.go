package static

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
)

// surface is what a picture is drawn on. Coordinates are pixels, y downwards.
type surface interface {
	stroke(lines [][]vg.Point, c color.NRGBA, width float64, dashes []float64)
	fill(rings [][]vg.Point, c color.NRGBA)
	dots(centres []vg.Point, c color.NRGBA, diameter float64)
	// text puts s on a baseline; align is the fraction of it left of at.
	text(s string, at vg.Point, align float64, t typeface, c color.NRGBA)
}

func pt(x, y float64) vg.Point { return vg.Point{X: vg.Length(x), Y: vg.Length(y)} }

// circle returns a polygon that passes for a circle at a marker's size.
func circle(centre vg.Point, radius float64) []vg.Point {
	const sides = 20
	ring := make([]vg.Point, sides+1)
	for i := range ring {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / sides)
		ring[i] = centre.Add(pt(radius*cos, radius*sin))
	}
	return ring
}

// canvas draws on one of gonum/plot's canvases.
type canvas struct {
	vg.Canvas
	corner vg.Point  // where the picture's top left goes
	scale  vg.Length // points to the pixel
	// straight passes colours without premultiplying them, as vgpdf expects.
	straight bool
}

func (c canvas) use(clr color.NRGBA) {
	if c.straight {
		c.SetColor(color.RGBA(clr))
	} else {
		c.SetColor(clr)
	}
}

func (c canvas) flip(p vg.Point) vg.Point {
	return c.corner.Add(vg.Point{X: p.X, Y: -p.Y}.Scale(c.scale))
}

func (c canvas) path(lines [][]vg.Point) vg.Path {
	var path vg.Path
	for _, line := range lines {
		for i, p := range line {
			if i == 0 {
				path.Move(c.flip(p))
			} else {
				path.Line(c.flip(p))
			}
		}
	}
	return path
}

func (c canvas) stroke(lines [][]vg.Point, clr color.NRGBA, width float64, dashes []float64) {
	var pattern []vg.Length
	for _, d := range dashes {
		pattern = append(pattern, c.scale*vg.Length(d))
	}
	c.use(clr)
	c.SetLineWidth(c.scale * vg.Length(width))
	c.SetLineDash(pattern, 0)
	c.Stroke(c.path(lines))
}

func (c canvas) fill(rings [][]vg.Point, clr color.NRGBA) {
	c.use(clr)
	c.Fill(c.path(rings))
}

func (c canvas) dots(centres []vg.Point, clr color.NRGBA, diameter float64) {
	rings := make([][]vg.Point, len(centres))
	for i, p := range centres {
		rings[i] = circle(p, diameter/2)
	}
	c.fill(rings, clr)
}

func (c canvas) text(s string, at vg.Point, align float64, t typeface, clr color.NRGBA) {
	c.use(clr)
	t.size *= float64(c.scale)
	c.Fill(t.outline(s, c.flip(at).Sub(pt(align*t.width(s), 0))))
}
