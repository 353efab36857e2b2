package live

import (
	"encoding/json"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"
	"github.com/go-echarts/go-echarts/v2/types"

	"github.com/optlab/optlab/plotting/internal/chart"
)

// spec is what the script reads; js/types.d.ts describes it from that side.
// Frames refer to axes and series by index, so that what they share is sent once.
//
// A user's text never enters an ECharts option, where braces are templates. The
// script writes it as text nodes.
type spec struct {
	Sliders []slider `json:"sliders"`
	Step    int      `json:"step"`
	Columns int      `json:"columns"`
	Frames  []frame  `json:"frames"`
	Axes    pool     `json:"axes"`
	Series  pool     `json:"series"`
}

type slider struct {
	Label  string   `json:"label"`
	Values []string `json:"values"`
	Start  int      `json:"start"`
}

type frame struct {
	Title  string `json:"title,omitempty"`
	Note   string `json:"note,omitempty"`
	Steps  int    `json:"steps"`
	Legend []int  `json:"legend"`
	Views  []view `json:"views"`
}

type view struct {
	Title  string `json:"title,omitempty"`
	Equal  bool   `json:"equal,omitempty"`
	Short  bool   `json:"short,omitempty"`
	X      int    `json:"x"`
	Y      int    `json:"y"`
	Series []int  `json:"series"`
}

type axis struct {
	Option  opts.XAxis `json:"option"`
	Label   string     `json:"label"`
	Caption string     `json:"caption"`
	Log     bool       `json:"log,omitempty"`
	Flip    bool       `json:"flip,omitempty"`
	Floor   *float64   `json:"floor,omitempty"`
	Ticks   []float64  `json:"ticks"`
	Labels  []string   `json:"labels"`
}

type series struct {
	Option charts.SingleSeries `json:"option"`
	Kind   chart.Kind          `json:"kind"`
	Name   string              `json:"name,omitempty"`
	Text   string              `json:"text,omitempty"`
	Side   []int               `json:"side,omitempty"`
	Dash   []float64           `json:"dash,omitempty"`
	Steps  []int               `json:"steps,omitempty"`
	Walk   bool                `json:"walk,omitempty"`
	Quiet  bool                `json:"quiet,omitempty"` // no tooltip
	XY     json.RawMessage     `json:"xy,omitempty"`
}

// pool numbers distinct values.
type pool struct {
	items []json.RawMessage
	index map[string]int
	err   error
}

func (p *pool) add(v any) int {
	data, err := json.Marshal(v)
	if err != nil {
		p.err = err
	}
	i, ok := p.index[string(data)]
	if !ok {
		if p.index == nil {
			p.index = map[string]int{}
		}
		i = len(p.items)
		p.items, p.index[string(data)] = append(p.items, data), i
	}
	return i
}

// MarshalJSON returns the values in order, or the error from adding one.
func (p *pool) MarshalJSON() ([]byte, error) {
	if p.err != nil {
		return nil, p.err
	}
	return json.Marshal(p.items)
}

// encode returns s as JSON that is safe inside a script element. go-echarts'
// own rendering is not used: it escapes nothing and runs "__f__" as code.
func encode(s *chart.Scene) ([]byte, error) {
	out := &spec{Sliders: []slider{}, Step: s.Step, Columns: s.Columns}
	for _, sl := range s.Sliders {
		values := make([]string, len(sl.Values))
		for i, v := range sl.Values {
			values[i] = chart.Number(v, 4)
		}
		out.Sliders = append(out.Sliders, slider{sl.Label, values, sl.Start})
	}
	for _, f := range s.Frames {
		out.Frames = append(out.Frames, out.frame(f))
	}
	return json.Marshal(out)
}

func (s *spec) frame(f chart.SceneFrame) frame {
	out := frame{Title: f.Title, Note: f.Note, Steps: f.Steps, Legend: []int{}}
	for _, l := range f.Legend {
		out.Legend = append(out.Legend, s.Series.add(newSeries(l)))
	}
	for _, v := range f.Views {
		vw := view{Title: v.Title, Equal: v.Equal, Short: v.Short, Series: []int{},
			X: s.Axes.add(newAxis(v.X, false)), Y: s.Axes.add(newAxis(v.Y, !v.Equal))}
		for _, l := range v.Layers {
			sr := newSeries(l)
			if sr.XY = l.Coordinates(v.Window); f.Steps > 0 {
				sr.Steps = l.Steps
			}
			vw.Series = append(vw.Series, s.Series.add(sr))
		}
		out.Views = append(out.Views, vw)
	}
	return out
}

// newAxis makes every axis a value axis, since a scale's coordinates are linear.
func newAxis(s chart.Scale, grid bool) axis {
	rule := &opts.LineStyle{Color: string(chart.Gray), Opacity: opts.Float(0.7)}
	a := axis{Label: s.Label, Caption: s.Caption(), Log: s.Log, Flip: s.Flip, Ticks: []float64{}, Labels: []string{}, Option: opts.XAxis{
		Type: "value", Min: s.Min, Max: s.Max, SplitNumber: 4,
		AxisLine:  &opts.AxisLine{Show: opts.Bool(true), OnZero: opts.Bool(false), LineStyle: rule},
		AxisTick:  &opts.AxisTick{Show: opts.Bool(true), LineStyle: rule},
		SplitLine: &opts.SplitLine{Show: opts.Bool(grid), LineStyle: &opts.LineStyle{Color: string(chart.Gray), Opacity: opts.Float(0.2)}},
		AxisLabel: &opts.AxisLabel{FontSize: 12, HideOverlap: opts.Bool(true), ShowMinLabel: opts.Bool(true), ShowMaxLabel: opts.Bool(true)},
	}}
	if s.Floored {
		a.Floor = &s.Floor
	}
	for _, t := range s.Ticks {
		a.Ticks, a.Labels = append(a.Ticks, t.At), append(a.Labels, t.Label)
	}
	return a
}

func newSeries(l chart.Layer) series {
	s := series{Kind: l.Kind, Name: l.Name, Text: l.Text, Dash: l.Dash.Pattern(), Walk: l.Walk, Quiet: l.Back}
	o := charts.SingleSeries{Type: "custom", Color: string(l.Color), Symbol: string(l.Marker)}
	if l.Width > 0 && l.Kind != chart.Points {
		o.LineStyle = &opts.LineStyle{Width: float32(l.Width), Opacity: opts.Float(float32(1 - l.Fade))}
	}
	if l.Marker != "" {
		o.SymbolSize, o.ItemStyle = l.Size, &opts.ItemStyle{Opacity: opts.Float(float32(1 - l.Fade))}
	}
	switch l.Kind {
	case chart.Line:
		o.Type, o.ShowSymbol = types.ChartLine, opts.Bool(l.Marker != "")
	case chart.Points:
		o.Type = types.ChartScatter
	case chart.Area:
		o.AreaStyle = &opts.AreaStyle{Opacity: opts.Float(float32(l.Fill))}
	case chart.Text:
		s.Side = l.Side[:]
	}
	s.Option = o
	return s
}
