package explore

import (
	"encoding/json"

	"github.com/optlab/optlab/plotting/internal/chart"
)

// panel is a resolved view as the page draws it; types.d.ts in the page's
// script describes it from that side.
type panel struct {
	Title  string  `json:"title"`
	Note   string  `json:"note"`
	Equal  bool    `json:"equal"`
	X      axis    `json:"x"`
	Y      axis    `json:"y"`
	Layers []layer `json:"layers"`
	Legend []layer `json:"legend"`
}

type axis struct {
	Caption string    `json:"caption"`
	Min     float64   `json:"min"`
	Max     float64   `json:"max"`
	Ticks   []float64 `json:"ticks"`
	Labels  []string  `json:"labels"`
}

type layer struct {
	Kind   chart.Kind      `json:"kind"`
	Name   string          `json:"name,omitempty"`
	Text   string          `json:"text,omitempty"`
	Side   [2]int          `json:"side,omitzero"`
	Color  chart.Color     `json:"color"`
	Width  float64         `json:"width,omitempty"`
	Dash   []float64       `json:"dash,omitempty"`
	Marker chart.Marker    `json:"marker,omitempty"`
	Size   float64         `json:"size,omitempty"`
	Fill   float64         `json:"fill,omitempty"`
	Fade   float64         `json:"fade,omitempty"`
	Back   bool            `json:"back,omitempty"`
	XY     json.RawMessage `json:"xy,omitempty"`
}

// encode lays out a frame of one panel, as far as the given step.
func encode(f chart.Frame, step int) *panel {
	frame := chart.Resolve(chart.Chart{Frames: []chart.Frame{f}}).Frames[0]
	v := frame.Views[0]
	p := &panel{Title: v.Title, Note: frame.Note, Equal: v.Equal, X: newAxis(v.X), Y: newAxis(v.Y), Layers: []layer{}, Legend: []layer{}}
	for _, l := range v.Layers {
		out := newLayer(l)
		out.XY = l.Until(step).Coordinates(v.Window)
		p.Layers = append(p.Layers, out)
	}
	for _, l := range frame.Legend {
		p.Legend = append(p.Legend, newLayer(l))
	}
	return p
}

func newAxis(s chart.Scale) axis {
	a := axis{Caption: s.Caption(), Min: s.Min, Max: s.Max, Ticks: []float64{}, Labels: []string{}}
	for _, t := range s.Ticks {
		a.Ticks, a.Labels = append(a.Ticks, t.At), append(a.Labels, t.Label)
	}
	return a
}

func newLayer(l chart.Layer) layer {
	return layer{Kind: l.Kind, Name: l.Name, Text: l.Text, Side: l.Side, Color: l.Color, Width: l.Width, Dash: l.Dash.Pattern(),
		Marker: l.Marker, Size: l.Size, Fill: l.Fill, Fade: l.Fade, Back: l.Back}
}

func (p *panel) colorOf(name string) chart.Color {
	for _, l := range p.Legend {
		if l.Name == name {
			return l.Color
		}
	}
	return chart.Ink
}
