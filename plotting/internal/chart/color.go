package chart

import "slices"

// Color is "#rrggbb", [Ink], or empty for the next of the palette.
type Color string

// The palette follows Okabe and Ito's, whose hues stay apart under the common
// kinds of colour blindness. The blue is lightened and the yellow replaced, so
// that each shows on white and on near-black.
const (
	Blue   Color = "#1479c0"
	Orange Color = "#d55e00"
	Green  Color = "#009e73"
	Pink   Color = "#cc79a7"
	Gold   Color = "#e69f00"
	Sky    Color = "#56b4e9"
	Violet Color = "#8661c9"
	Gray   Color = "#868b94"
	// Ink is the colour of the page's text.
	Ink Color = "ink"
	// Slate is for contours, which must not compete with the data.
	Slate Color = "#6f93b3"
)

// Palette is the order in which colours are handed out.
var Palette = []Color{Blue, Orange, Green, Pink, Gold, Sky, Violet}

// painter hands out colours within one frame.
type painter struct {
	named map[string]look
	taken map[Color]bool
	next  int
}

type look struct {
	color Color
	dash  Dash
}

func newPainter(f Frame) *painter {
	p := &painter{named: map[string]look{}, taken: map[Color]bool{}}
	runs := map[Color][]string{} // the names that claim each method's colour
	for _, panel := range f.Panels {
		for _, l := range panel.Layers {
			p.taken[l.Color] = true
			if c := MethodColor(l.Name); c != "" && l.Color == "" && !slices.Contains(runs[c], l.Name) {
				runs[c] = append(runs[c], l.Name)
			}
		}
	}
	for c, names := range runs {
		looks := variants(c)
		if len(names) > len(looks) { // too many for shades to tell apart
			names = names[:1]
		}
		for i, name := range names {
			p.named[name], p.taken[c] = looks[i], true
		}
	}
	return p
}

// paint gives l the colour of its name, or else one not yet used. When the
// palette runs out it starts again with dashes.
func (p *painter) paint(l *Layer) {
	lk, known := p.named[l.Name]
	switch {
	case l.Color != "":
		lk = look{color: l.Color}
	case !known:
		for p.next < len(Palette) && p.taken[Palette[p.next]] {
			p.next++
		}
		lk = look{Palette[p.next%len(Palette)], Dash(p.next / len(Palette) % 3)}
		p.next++
	}
	if l.Name != "" && !known {
		p.named[l.Name] = lk
	}
	l.Color = lk.color
	if l.Dash == Solid {
		l.Dash = lk.dash
	}
}
