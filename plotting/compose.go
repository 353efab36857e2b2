package plotting

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/optlab/optlab/plotting/internal/chart"
)

// maxFrames keeps a slider's page to a few megabytes.
const maxFrames = 400

// Slider draws a figure for each value, now, and lets the reader move among
// them; the page needs no kernel. Axes that draw does not fix take one range
// over all frames, and what the frames have in common is stored once.
//
// draw may itself return a Slider, with the same values each time, or a
// [Path], whose step slider then keeps its place as the parameter moves. It
// must return a new figure each time; see [Figure.Clone].
func Slider(label string, values []float64, draw func(v float64) *Figure) *Figure {
	f := &Figure{}
	if len(values) == 0 || draw == nil {
		return f.fail("Slider(%q) needs values and a function", label)
	}
	var parts []*Figure
	for _, v := range values {
		part := draw(v)
		if err := part.Err(); err != nil {
			return f.failWith(err)
		}
		parts = append(parts, part)
		switch frames := part.frames(); {
		case slices.Index(parts, part) < len(parts)-1:
			return f.fail("Slider(%q) was given the same figure twice; add to base.Clone(), not to base", label)
		case !sameSliders(part, parts[0]) || len(frames[0].Panels) != len(parts[0].frames()[0].Panels):
			return f.fail("Slider(%q) needs the same panels and inner sliders at every value, and %g differs", label, v)
		case len(values)*len(frames) > maxFrames:
			return f.fail("Slider(%q) would have %d frames; the limit is %d", label, len(values)*len(frames), maxFrames)
		}
	}
	f.chart = parts[0].chart.Clone()
	f.chart.Sliders = slices.Insert(f.chart.Sliders, 0, chart.Slider{Label: label, Values: slices.Clone(values)})
	for _, part := range parts[1:] {
		f.chart.Frames = append(f.chart.Frames, part.chart.Clone().Frames...)
	}
	return f
}

func sameSliders(a, b *Figure) bool {
	return slices.EqualFunc(a.chart.Sliders, b.chart.Sliders, func(s, t chart.Slider) bool {
		return s.Label == t.Label && slices.Equal(s.Values, t.Values)
	})
}

// StartAt opens the sliders, outermost first, at the nearest of their values.
// The static picture shows that frame. By default each starts at its first.
func (f *Figure) StartAt(values ...float64) *Figure {
	if len(values) > len(f.chart.Sliders) {
		return f.fail("StartAt has %d values for %d sliders", len(values), len(f.chart.Sliders))
	}
	for i, want := range values {
		s := &f.chart.Sliders[i]
		for j, v := range s.Values {
			if v == want || math.Abs(v-want) < math.Abs(s.Values[s.Start]-want) {
				s.Start = j
			}
		}
	}
	return f
}

// AtStep opens the step slider of a path at step k, in place of the last.
func (f *Figure) AtStep(k int) *Figure {
	if k < 0 {
		return f.fail("AtStep(%d): the step must not be negative", k)
	}
	f.frames()
	f.chart.Step = k
	return f
}

// FreeAxes lets each frame of a slider fit its own ranges.
func (f *Figure) FreeAxes() *Figure {
	f.frames()
	f.chart.FreeAxes = true
	return f
}

// Row puts figures side by side, two to a row, or one above another on a narrow
// screen. Their titles head the panels. They share a legend, in which a name
// has one colour, and their sliders: a [Path]'s step slider also replays a
// [Convergence] beside it.
func Row(figures ...*Figure) *Figure { return combine("Row", figures) }

// Column is like [Row], with the figures one above another.
func Column(figures ...*Figure) *Figure {
	f := combine("Column", figures)
	f.chart.Stacked = true
	return f
}

func combine(caller string, figures []*Figure) *Figure {
	f, lead := &Figure{}, New("")
	if len(figures) == 0 {
		return f.fail("%s needs at least one figure", caller)
	}
	for _, part := range figures {
		if err := part.Err(); err != nil {
			return f.failWith(err)
		}
		if len(part.chart.Sliders) > 0 {
			if len(lead.chart.Sliders) > 0 && !sameSliders(lead, part) {
				return f.fail("%s cannot join figures with different sliders; call it inside one Slider", caller)
			}
			lead = part
		}
	}
	f.chart = chart.Chart{Sliders: slices.Clone(lead.chart.Sliders), Frames: make([]chart.Frame, len(lead.frames())), Step: chart.LastStep}
	for _, part := range figures {
		f.chart.Step, f.chart.FreeAxes = max(f.chart.Step, part.chart.Step), f.chart.FreeAxes || part.chart.FreeAxes
	}
	for i := range f.chart.Frames {
		parts := make([]chart.Frame, len(figures))
		for j, part := range figures {
			frames := part.frames()
			parts[j] = frames[i%len(frames)]
		}
		f.chart.Frames[i] = join(parts)
	}
	return f
}

// join returns a frame with copies of the panels of parts. Notes that differ
// each say which panel they are about.
func join(parts []chart.Frame) (frame chart.Frame) {
	var notes, numbered []string
	for _, part := range parts {
		if part.Note != "" {
			note := part.Note
			if len(part.Panels) == 1 {
				note = fmt.Sprintf("Panel %d: %s", len(frame.Panels)+1, note)
			}
			notes, numbered = append(notes, part.Note), append(numbered, note)
		}
		for j, p := range part.Panels {
			if p.Layers = slices.Clone(p.Layers); j == 0 && part.Title != "" {
				p.Title = part.Title
			}
			frame.Panels = append(frame.Panels, p)
		}
	}
	if notes = slices.Compact(notes); len(notes) > 1 {
		notes = numbered
	}
	frame.Note = strings.Join(notes, " ")
	followSteps(frame.Panels)
	return frame
}
