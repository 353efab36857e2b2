package plotting

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"html"
	"image"
	imagedraw "image/draw"
	"image/png"
	"io"
	"reflect"
	"strings"

	"github.com/go-echarts/go-echarts/v2/components"
	"gonum.org/v1/plot/vg"

	"github.com/optlab/optlab/internal/lab/gonb"
	"github.com/optlab/optlab/plotting/internal/live"
	"github.com/optlab/optlab/plotting/internal/static"
)

// Show knows what other libraries draw by their methods. Importing gonum's plot
// package would link a dozen fonts into every cell.
type (
	gonumPlot interface {
		WriterTo(w, h vg.Length, format string) (io.WriterTo, error)
	}
	rasterCanvas interface{ Image() imagedraw.Image }
)

const (
	// A plot is as wide as a figure, at 96 pixels to the inch.
	plotWidth, plotHeight = static.Wide * vg.Inch / 96, 420 * vg.Inch / 96
	// maxSVG is the size in bytes above which a plot is sent as pixels. gonum/plot
	// writes an element for each marker, or cell of a heat map.
	maxSVG = 1 << 20
	// maxPixels refuses what no browser would show, such as the endless image.Uniform.
	maxPixels = 1e8
)

func isForeign(item any) bool {
	switch item.(type) {
	case image.Image, rasterCanvas, gonumPlot, vg.CanvasWriterTo, live.Chart:
		return true
	}
	return false
}

// foreignParts splits a page or a slice of other libraries' drawings.
func foreignParts(item any) []any {
	if page, ok := item.(*components.Page); ok && page != nil {
		if len(page.Charts) == 0 {
			return []any{"A go-echarts page with no charts"}
		}
		return boxed(page.Charts)
	}
	v := reflect.ValueOf(item)
	if v.Kind() != reflect.Slice || v.Len() == 0 || isForeign(item) {
		return []any{item}
	}
	var all []any
	for i := range v.Len() {
		if all = append(all, v.Index(i).Interface()); !isForeign(all[i]) {
			return []any{item}
		}
	}
	return all
}

func foreignOutput(item any) (out output, err error) {
	defer func() {
		if cause := recover(); cause != nil { // as gonum/plot does for a zero on a log axis
			err = fmt.Errorf("%v", cause)
		}
		if err != nil {
			err = argumentError{fmt.Sprintf("cannot draw the %T: %v", item, err)}
		}
	}()
	switch v := item.(type) {
	case image.Image:
		return imageOutput(v)
	case rasterCanvas:
		return imageOutput(v.Image())
	case gonumPlot:
		if out, err = plotOutput(v, "svg"); len(out.svg) > maxSVG {
			return plotOutput(v, "png")
		}
		return out, err
	case vg.CanvasWriterTo:
		return canvasOutput(v)
	}
	fragment, text, err := live.ChartHTML(item.(live.Chart), live.Options{NameCache: inJupyter() || !gonb.Active()})
	return output{html: fragment, text: text, drawn: true}, err
}

func imageOutput(m image.Image) (output, error) {
	size := m.Bounds().Size()
	if m.Bounds().Empty() || float64(size.X)*float64(size.Y) > maxPixels {
		return output{}, fmt.Errorf("it has %d × %d pixels", size.X, size.Y)
	}
	var b bytes.Buffer
	if err := png.Encode(&b, m); err != nil {
		return output{}, err
	}
	return pictureOutput(b.Bytes(), fmt.Sprintf("Image of %d × %d pixels", size.X, size.Y))
}

func plotOutput(p gonumPlot, format string) (output, error) {
	c, err := p.WriterTo(plotWidth, plotHeight, format)
	if err != nil {
		return output{}, err
	}
	return canvasOutput(c)
}

func canvasOutput(c io.WriterTo) (output, error) {
	var b bytes.Buffer
	if _, err := c.WriteTo(&b); err != nil {
		return output{}, err
	}
	return pictureOutput(b.Bytes(), "Plot drawn by gonum/plot")
}

// fallbackFonts names fonts with the widths of gonum/plot's, which few readers have.
var fallbackFonts = strings.NewReplacer(
	"font-family:Liberation Serif;", "font-family:Liberation Serif,Times New Roman,serif;",
	"font-family:Liberation Sans;", "font-family:Liberation Sans,Arial,sans-serif;",
	"font-family:Liberation Mono;", "font-family:Liberation Mono,Courier New,monospace;")

// pictureOutput shows a file's content, which must be PNG or SVG.
func pictureOutput(content []byte, text string) (output, error) {
	out, mime := output{text: text, drawn: true}, "image/png"
	switch {
	case bytes.HasPrefix(content, []byte("\x89PNG")):
		out.png = content
	case bytes.HasPrefix(content, []byte("<?xml")), bytes.HasPrefix(content, []byte("<svg")):
		out.svg, mime = fallbackFonts.Replace(string(content)), "image/svg+xml"
		content = []byte(out.svg)
	default:
		return output{}, errors.New("a page can hold a canvas of vgsvg or vgimg, and no other")
	}
	// Such pictures are drawn in black for paper, and may have no background.
	out.html = fmt.Sprintf(`<img src="data:%s;base64,%s" alt="%s" style="max-width:100%%;height:auto;background-color:#fff">`,
		mime, base64.StdEncoding.EncodeToString(content), html.EscapeString(text))
	return out, nil
}
