package static

import (
	"fmt"
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/optlab/optlab/plotting/internal/chart"
)

var (
	titleFace = typeface{size: 15, bold: true}
	panelFace = typeface{size: 13, bold: true}
	labelFace = typeface{size: 13}
	smallFace = typeface{size: 12}
)

// margin keeps text off the edge of the picture.
const margin = 6

// picture draws a frame from the top down.
type picture struct {
	surface
	Theme
	step    int
	stretch float64 // of the panels, from their usual height
}

// render draws the opening frame of s and returns its height.
func render(on surface, s *chart.Scene, width, stretch float64, theme Theme) float64 {
	p, f := picture{on, theme, s.Step, stretch}, s.Frames[s.Start()]
	inner := width - 2*margin
	y := p.paragraph(f.Title, margin, margin, inner, 0, titleFace, p.ink)
	y = p.legend(f.Legend, y+2, width)
	columns := s.Columns
	if width < Wide {
		columns = 1
	}
	each := inner / float64(columns)
	for row := 0; row < len(f.Views); row += columns {
		top := y + 4
		for i, v := range f.Views[row:min(row+columns, len(f.Views))] {
			left, right := gutters(f.Views, i, columns)
			y = max(y, p.panel(v, margin+float64(i)*each, top, each, left, right))
		}
	}
	y = p.paragraph(settings(s, f), margin, y, inner, 0, labelFace, p.ink)
	return math.Ceil(p.paragraph(f.Note, margin, y+2, inner, 0, smallFace, p.muted) + margin)
}

// settings says where the sliders stand, since a picture has none.
func settings(s *chart.Scene, f chart.SceneFrame) string {
	var parts []string
	for _, slider := range s.Sliders {
		parts = append(parts, slider.Label+" = "+chart.Number(slider.Values[slider.Start], 4))
	}
	if s.Step != chart.LastStep && s.Step < f.Steps {
		parts = append(parts, fmt.Sprintf("step %d of %d", s.Step, f.Steps))
	}
	return strings.Join(parts, ", ")
}

// paragraph draws wrapped text below y and returns its bottom.
func (p picture) paragraph(s string, x, y, width, align float64, t typeface, c color.NRGBA) float64 {
	for _, line := range t.wrap(s, width) {
		p.text(line, pt(x+align*width, y+t.size), align, t, c)
		y += 1.4 * t.size
	}
	return y
}

func (p picture) legend(entries []chart.Layer, y, width float64) float64 {
	const key, space = 26, 16
	x, bottom := float64(margin), y
	for _, l := range entries {
		need := key + smallFace.width(l.Name)
		if x > margin && x+need > width-margin {
			x, y = margin, bottom+1
		}
		p.key(l, pt(x, y+8))
		bottom = max(bottom, p.paragraph(l.Name, x+key, y, width-margin-x-key, 0, smallFace, p.ink))
		x += need + space
	}
	return bottom
}

// key draws a sample of l, starting at left.
func (p picture) key(l chart.Layer, left vg.Point) {
	at := func(x, y float64) vg.Point { return left.Add(pt(x, y)) }
	if l.Kind == chart.Area {
		box := [][]vg.Point{{at(3, -5), at(19, -5), at(19, 5), at(3, 5), at(3, -5)}}
		p.fill(box, p.color(l.Color, min(2*l.Fill, 0.9)))
		p.stroke(box, p.color(l.Color, 1), 1, l.Dash.Pattern())
		return
	}
	if l.Kind != chart.Points {
		p.stroke([][]vg.Point{{at(0, 0), at(21, 0)}}, p.color(l.Color, 1), max(l.Width, 1.5), l.Dash.Pattern())
		return
	}
	l.Size, l.Fade = 8, 0
	p.markers(l, []vg.Point{at(11, 0)})
}

// gutters returns the room for the y ticks and for half of the last x tick. It
// is the same for all views of a column, so that they line up.
func gutters(views []chart.View, column, columns int) (left, right float64) {
	left, right = 20, 16
	for i := column; i < len(views); i += columns {
		for _, t := range views[i].Y.Ticks {
			left = max(left, smallFace.width(t.Label)+10)
		}
		for _, t := range views[i].X.Ticks {
			right = max(right, smallFace.width(t.Label)/2)
			left = max(left, smallFace.width(t.Label)/2)
		}
	}
	return left, right
}

// panel draws v in a column and returns its bottom.
func (p picture) panel(v chart.View, x, y, width, gutter, right float64) float64 {
	w, h := v.Size(width - gutter - right)
	if v.Equal {
		grown := min(p.stretch, (width-gutter-right)/w)
		w, h = grown*w, grown*h
	} else {
		h *= p.stretch
	}
	x += (width - gutter - right - w) / 2
	y = p.paragraph(v.Title, x, y, w+gutter, 0, panelFace, p.ink)
	y = p.paragraph(v.Y.Caption(), x, y, w+gutter, 0, labelFace, p.ink) + 8
	box := vg.Rectangle{Min: pt(x+gutter, y), Max: pt(x+gutter+w, y+h)}
	p.axes(v, box)
	for _, l := range v.Layers {
		p.layer(l.Until(p.step), v.Window, box)
	}
	return p.paragraph(v.X.Caption(), x+gutter, y+h+22, w, 0.5, labelFace, p.ink) + 4
}

func (p picture) axes(v chart.View, box vg.Rectangle) {
	var grid, rules [][]vg.Point
	for _, t := range v.X.Ticks {
		at := place(v.Window, box, t.At, v.Y.Min)
		rules = append(rules, []vg.Point{at, at.Add(pt(0, 4))})
		p.text(t.Label, at.Add(pt(0, 18)), 0.5, smallFace, p.muted)
	}
	for _, t := range v.Y.Ticks {
		at := place(v.Window, box, v.X.Min, t.At)
		rules = append(rules, []vg.Point{at, at.Sub(pt(4, 0))})
		grid = append(grid, []vg.Point{at, {X: box.Max.X, Y: at.Y}})
		p.text(t.Label, at.Add(pt(-8, 4)), 1, smallFace, p.muted)
	}
	if !v.Equal && len(grid) > 0 {
		p.stroke(grid, p.color(chart.Gray, 0.2), 1, nil)
	}
	rules = append(rules, []vg.Point{box.Min, {X: box.Min.X, Y: box.Max.Y}, box.Max})
	p.stroke(rules, p.color(chart.Gray, 0.7), 1, nil)
}

// place returns the pixel of a pair of coordinates.
func place(w chart.Window, box vg.Rectangle, x, y float64) vg.Point {
	size := box.Size()
	return box.Min.Add(pt(w.X.Fraction(x)*float64(size.X), (1-w.Y.Fraction(y))*float64(size.Y)))
}
