package live

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"html"
	"path"
	"reflect"
	"slices"
	"strings"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"
)

// Chart is a chart that a user has built with go-echarts.
type Chart interface {
	Validate()
	JSON() map[string]any
	RenderContent() []byte
}

// ChartHTML returns c as HTML, and a sentence on it. It has no static picture,
// so where scripts are stripped it says why there is none.
//
// A chart that needs only ECharts is drawn by our copy, and works offline. One
// that needs more is go-echarts' own page, in a frame that keeps it from ours.
func ChartHTML(c Chart, o Options) (fragment, text string, err error) {
	c.Validate()
	base := baseOf(c)
	width, height := cmp.Or(base.Initialization.Width, "900px"), cmp.Or(base.Initialization.Height, "500px")
	data, err := json.Marshal(map[string]any{"option": c.JSON(), "height": height, "theme": base.Theme})
	if _, ok := errors.AsType[*json.UnsupportedValueError](err); ok {
		return "", "", fmt.Errorf(`%w; for a gap, give the value "-"`, err)
	} else if err != nil {
		return "", "", err
	}
	if text = "Chart drawn by go-echarts"; base.Title.Title != "" {
		text += ": " + base.Title.Title
	}
	opening := `<figure class="optlab-echarts tex2jax_ignore mathjax_ignore" style="margin:1em 0;width:` + html.EscapeString(width) + `;max-width:100%">`
	if needsMore(base) {
		// The page centres the chart in margins of its own.
		const style = `<style>body,.container{margin:0!important}.item{max-width:100%}</style>`
		page := strings.Replace(string(c.RenderContent()), "</head>", style+"</head>", 1)
		return opening + `<iframe sandbox="allow-scripts" title="` + html.EscapeString(text) + `" srcdoc="` + html.EscapeString(page) +
			`" style="border:0;background-color:#fff;width:100%;height:` + html.EscapeString(height) + `"></iframe>` +
			`<figcaption>This chart loads go-echarts' own scripts: it needs a network and, in Jupyter, a trusted notebook.</figcaption></figure>`, text, nil
	}
	closing, err := closeFigure(data, joined(".js", "load", "foreign"), echartsConfig(o))
	return opening + `<figcaption>` + html.EscapeString(text) +
		`. It shows once ECharts has loaded, which in Jupyter needs a trusted notebook.</figcaption>` + closing, text, err
}

// baseOf returns the settings that every chart of go-echarts embeds, for which it has no method.
func baseOf(c Chart) *charts.BaseConfiguration {
	if v := reflect.Indirect(reflect.ValueOf(c)); v.Kind() == reflect.Struct {
		if field := v.FieldByName("BaseConfiguration"); field.IsValid() && field.CanAddr() {
			if base, ok := field.Addr().Interface().(*charts.BaseConfiguration); ok {
				return base
			}
		}
	}
	return new(charts.BaseConfiguration)
}

// needsMore reports whether the chart has scripts of its own, or uses an
// extension, a map or a theme that ECharts lacks.
func needsMore(base *charts.BaseConfiguration) bool {
	return len(base.Fns)+len(base.EventListeners)+len(base.CustomizedJSAssets.Values) > 0 ||
		slices.ContainsFunc(base.JSAssets.Values, func(url string) bool { return path.Base(url) != opts.EchartsJS })
}
