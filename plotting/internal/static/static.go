// Package static draws the opening frame of a scene as a picture, with
// gonum/plot's vector graphics.
package static

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"strconv"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"

	"github.com/optlab/optlab/plotting/internal/chart"
)

// The widths of a picture in pixels: a column of text, and a phone.
const (
	Wide   = 700
	Narrow = 350
)

// Theme is the colours of everything but the data.
type Theme struct{ ink, muted, paper color.NRGBA }

var (
	// Paper is dark on white, for files.
	Paper = Theme{color.NRGBA{0x22, 0x26, 0x2b, 255}, color.NRGBA{0x55, 0x5b, 0x64, 255}, color.NRGBA{255, 255, 255, 255}}
	// AnyPage has no background, and a grey whose contrast is over 4:1 against
	// both white and near-black: a picture cannot know its page's theme.
	AnyPage = Theme{ink: color.NRGBA{0x78, 0x7d, 0x85, 255}, muted: color.NRGBA{0x78, 0x7d, 0x85, 255}}
)

func (t Theme) color(c chart.Color, opacity float64) color.NRGBA {
	out := t.ink
	if c != chart.Ink {
		rgb, _ := strconv.ParseUint(string(c[1:]), 16, 32) // chart's own constants
		out = color.NRGBA{R: uint8(rgb >> 16), G: uint8(rgb >> 8), B: uint8(rgb)}
	}
	out.A = uint8(math.Round(255 * opacity))
	return out
}

// SVG returns the picture at the given width.
func SVG(s *chart.Scene, width float64, theme Theme) string {
	var body svg
	height := render(&body, s, width, 1, theme)
	background := ""
	if theme.paper.A > 0 {
		background = `<rect width="100%" height="100%"` + paint("fill", theme.paper) + "/>"
	}
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="0 0 %.0f %.0f" `+
		`fill="none" stroke-linejoin="round" font-family="Helvetica,Arial,'Liberation Sans','DejaVu Sans',sans-serif">%s%s</svg>`,
		width, height, 10*width, 10*height, background, body.String())
}

// PNG writes the picture at twice its nominal size, for dense screens.
func PNG(w io.Writer, s *chart.Scene) error {
	height := vg.Length(measure(s, Wide, 1))
	c := vgimg.NewWith(vgimg.UseWH(Wide, height), vgimg.UseDPI(2*72), vgimg.UseBackgroundColor(Paper.paper))
	render(canvas{Canvas: c, corner: vg.Point{Y: height}, scale: 1}, s, Wide, 1, Paper)
	_, err := vgimg.PngCanvas{Canvas: c}.WriteTo(w)
	return err
}

// PDF writes the picture as one page.
func PDF(w io.Writer, s *chart.Scene) error {
	height := vg.Length(measure(s, Wide, 1))
	c := vgpdf.New(Wide, height)
	render(canvas{Canvas: c, corner: vg.Point{Y: height}, scale: 1, straight: true}, s, Wide, 1, Paper)
	_, err := c.WriteTo(w)
	return err
}

// measure finds a picture's height by drawing it.
func measure(s *chart.Scene, width, stretch float64) float64 {
	return render(&svg{}, s, width, stretch, Paper)
}
