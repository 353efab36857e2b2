// Package live turns a scene into HTML: a static picture, and a script that
// replaces it with an ECharts chart once the library has loaded. Where scripts
// are stripped, as in an untrusted notebook, the picture stays.
package live

import (
	"embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"net/url"
	"path/filepath"
	"regexp"
	"strings"
	"sync"

	"github.com/optlab/optlab/internal/book/assets"
	"github.com/optlab/optlab/plotting/internal/chart"
	"github.com/optlab/optlab/plotting/internal/static"
)

//go:embed js/*.js js/*.css js/explore/*.js js/explore/*.css
var files embed.FS

var (
	// moduleSyntax matches the imports and exports by which tsc sees the files
	// as modules. Joined in one function, they need none.
	moduleSyntax = regexp.MustCompile(`(?m)^import .*$|^export `)
	// padding matches whole-line comments, indentation and blank lines.
	padding = regexp.MustCompile(`(?m)^[ \t]*(/\*(?s:.*?)\*/|//.*)?\n*`)
)

// script returns the body of a function that defines start.
var script = sync.OnceValue(func() string {
	return joined(".js", "dom", "format", "load", "series", "panel", "pointer", "controls", "slider", "figure")
})

// joined returns embedded scripts or style sheets as one.
func joined(extension string, names ...string) string {
	var b strings.Builder
	for _, name := range names {
		b.WriteString(padding.ReplaceAllString(moduleSyntax.ReplaceAllString(embedded(name+extension), ""), ""))
	}
	return b.String()
}

func embedded(name string) string {
	data, err := files.ReadFile("js/" + name)
	if err != nil {
		panic(err) // the names are this package's own
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

// config tells the script where ECharts may be; see package assets.
type config struct {
	Path      string `json:"path"`
	Meta      string `json:"meta"`
	Jupyter   string `json:"jupyter"`
	Cache     string `json:"cache"`
	CDN       string `json:"cdn"`
	Integrity string `json:"integrity"`
	CSS       string `json:"css"`
}

func echartsConfig(o Options) config {
	c := config{Path: assets.ECharts.Path(), Meta: assets.MetaName, Jupyter: assets.JupyterPath,
		CDN: assets.ECharts.CDN(), Integrity: assets.ECharts.Integrity}
	if o.NameCache {
		c.Cache = cacheURL()
	}
	return c
}

// Options say how much of the HTML to make.
type Options struct {
	// Still leaves out the script.
	Still bool
	// NameCache writes the path of the local copy of ECharts into the HTML, for
	// a page that will be opened from a file on this machine.
	NameCache bool
}

// HTML returns s as a figure element, and the picture that it holds as SVG.
func HTML(s *chart.Scene, o Options) (fragment, svg string, err error) {
	class := "optlab-figure"
	if o.Still {
		class = "optlab-picture"
	}
	opening, svg := openFigure(s, class, "760px")
	if o.Still {
		return opening + "</figure>", svg, nil
	}
	data, err := encode(s)
	if err != nil {
		return "", "", err
	}
	c := echartsConfig(o)
	c.CSS = joined(".css", "figure", "slider")
	closing, err := closeFigure(data, script(), c)
	return opening + closing, svg, err
}

// openFigure starts a figure element with the picture of s, which it also returns as SVG.
func openFigure(s *chart.Scene, class, maxWidth string) (opening, svg string) {
	svg = static.SVG(s, static.Wide, static.AnyPage)
	// The last two classes keep MathJax 2 and 3 from reading $ in a label.
	return fmt.Sprintf(`<figure class="%s tex2jax_ignore mathjax_ignore" style="margin:1em 0 1.4em;max-width:%s">`+
		`<picture><source media="(max-width:520px)" srcset="%s"><img src="%s" alt="%s" style="max-width:100%%;height:auto"></picture>`,
		class, maxWidth, dataURI(static.SVG(s, static.Narrow, static.AnyPage)), dataURI(svg), html.EscapeString(Describe(s))), svg
}

// closeFigure ends a figure element with its data, and calls the script's start with config.
func closeFigure(data []byte, script string, config any) (string, error) {
	settings, err := json.Marshal(config)
	return fmt.Sprintf(`<script type="application/json">%s</script></figure><script>(()=>{"use strict";%sstart(%s)})()</script>`,
		data, script, settings), err
}

func dataURI(svg string) string {
	return "data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString([]byte(svg))
}

func cacheURL() string {
	dir, ok := assets.Find()
	if !ok {
		return ""
	}
	return fileURL(dir) + "/"
}

func fileURL(path string) string {
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}

// Describe says in a sentence what s shows, for readers who cannot see it.
func Describe(s *chart.Scene) string {
	f := s.Frames[s.Start()]
	parts := []string{"Figure"}
	if f.Title != "" {
		parts[0] += ": " + f.Title
	}
	for _, v := range f.Views {
		if v.X.Label != "" && v.Y.Label != "" {
			parts = append(parts, v.Y.Label+" against "+v.X.Label)
		}
	}
	var names []string
	for _, l := range f.Legend {
		names = append(names, l.Name)
	}
	if names != nil {
		parts = append(parts, "showing "+strings.Join(names, ", "))
	}
	return strings.Join(parts, "; ")
}

// Page wraps fragments in a document that follows the reader's colour scheme.
func Page(title, body string) string {
	return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<title>` + html.EscapeString(title) + `</title>
<style>:root{color-scheme:light dark}body{font:15px/1.5 system-ui,sans-serif;max-width:760px;margin:2em auto;padding:0 16px}</style>
</head><body>
` + body + "\n</body></html>\n"
}
