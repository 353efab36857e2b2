// Package assets pins the browser libraries that optlab's pages load, ECharts
// and KaTeX, and keeps a copy of them in the user's cache.
//
// A folder of assets is laid out like node_modules, so [File.Path] names a file
// in any of them. A chart looks for ECharts in these places, in order, and
// keeps its static picture if none has it:
//
//  1. the folder that the page names in <meta name="optlab-assets" content="URL">;
//  2. on a Jupyter page, [JupyterPath] under the server's base URL;
//  3. on a file:// page saved from a figure or exported from Jupyter, the
//     folder that [Find] returned when the figure was drawn;
//  4. [File.CDN], checked against [File.Integrity].
package assets

import (
	"crypto/sha512"
	"encoding/base64"
	"fmt"
	"os"
	"path/filepath"
)

// The pinned versions, which package.json repeats. ECharts stays on major
// version 5, whose options go-echarts v2.6 describes.
const (
	EChartsVersion = "5.6.0"
	KaTeXVersion   = "0.19.1"
)

const (
	// MetaName is the name of the <meta> element by which a page gives the URL
	// of its folder of assets.
	MetaName = "optlab-assets"
	// JupyterPath is where charts look under a Jupyter server's base URL. The
	// server offers DIR/optlab there if DIR is in ServerApp.extra_static_paths.
	JupyterPath = "static/optlab/"
	// EnvDir is the environment variable that names a folder of assets to use
	// in place of the cache.
	EnvDir = "OPTLAB_ASSETS"
)

// File is one pinned file of an npm package.
type File struct {
	pkg, version, name string
	// Integrity is the file's Subresource Integrity hash. Browsers refuse the
	// attribute on file:// URLs, so local copies are checked on disk instead.
	Integrity string
}

// The files that pages load.
var (
	ECharts  = File{"echarts", EChartsVersion, "dist/echarts.min.js", "sha384-pPi0zxBAoDu6+JXW/C68UZLvBUUtU+7zonhif43rqj7pxsGyqyqzcian2Rj37Rss"}
	KaTeX    = File{"katex", KaTeXVersion, "dist/katex.min.js", "sha384-a1WQdjRj162i159OYq041X6I4K8NenkrI09LlPmiHg0YOb7CR+wJOraXwK9abpnE"}
	KaTeXCSS = File{"katex", KaTeXVersion, "dist/katex.min.css", "sha384-WwGtaC6ywCHxA5cstpj/3+xIZvTez8dq2IcBQaXRkenHZ7FVVq1ZROtURwfbtTlG"}
)

var pinned = []File{ECharts, KaTeX, KaTeXCSS}

// Path returns the file's slash-separated path within a folder of assets.
func (f File) Path() string { return f.pkg + "/" + f.name }

// CDN returns the URL of the file's public copy.
func (f File) CDN() string {
	return "https://cdn.jsdelivr.net/npm/" + f.pkg + "@" + f.version + "/" + f.name
}

// verify checks that dir holds exactly the pinned files.
func verify(dir string) error {
	for _, f := range pinned {
		path := filepath.Join(dir, filepath.FromSlash(f.Path()))
		data, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		sum := sha512.Sum384(data)
		if "sha384-"+base64.StdEncoding.EncodeToString(sum[:]) != f.Integrity {
			return fmt.Errorf("%s is not the file of %s %s", path, f.pkg, f.version)
		}
	}
	return nil
}
