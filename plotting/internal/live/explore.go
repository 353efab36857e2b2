package live

import (
	"encoding/json"
	"sync"

	"github.com/optlab/optlab/internal/book/assets"
	"github.com/optlab/optlab/plotting/internal/chart"
	"github.com/optlab/optlab/plotting/internal/explore"
)

// Exploration is a figure that the browser solves again as the reader changes it.
type Exploration struct {
	Title   string          `json:"title"`
	Note    string          `json:"note"`
	Request explore.Request `json:"request"`
	// Reply answers Request, so that the figure needs no solver until it is touched.
	Reply explore.Reply `json:"reply"`
	// Sliders are the constants on offer. With a Menu, all settings are.
	Sliders []explore.Constant `json:"sliders"`
	Menu    *explore.Menu      `json:"menu,omitempty"`
}

// exploreConfig tells the script where the solver may be; see [assets.SolverPath].
type exploreConfig struct {
	SolverMeta     string `json:"solverMeta"`
	PlaygroundMeta string `json:"playgroundMeta"`
	Jupyter        string `json:"jupyter"`
	Cache          string `json:"cache"`
	CSS            string `json:"css"`
}

var exploreScript = sync.OnceValue(func() string {
	return joined(".js", "dom", "load", "slider", "explore/solver", "explore/address", "explore/draw", "explore/side",
		"explore/plane", "explore/constants", "explore/results", "explore/form", "explore/page", "explore/explorer")
})

// HTML returns e as a figure element, and the picture that it holds as SVG. The
// picture stays where scripts or the solver cannot run.
func (e *Exploration) HTML(picture *chart.Scene, o Options) (fragment, svg string, err error) {
	data, err := json.Marshal(e)
	if err != nil {
		return "", "", err
	}
	c := exploreConfig{SolverMeta: assets.SolverMeta, PlaygroundMeta: assets.PlaygroundMeta,
		Jupyter: assets.JupyterPath + assets.SolverPath, CSS: joined(".css", "explore/explore", "slider")}
	if path, ok := assets.FindSolver(); ok && o.NameCache {
		c.Cache = fileURL(path)
	}
	width := "760px"
	if e.Menu != nil {
		width = "none"
	}
	opening, svg := openFigure(picture, "optlab-explore", width)
	closing, err := closeFigure(data, exploreScript(), c)
	return opening + closing, svg, err
}
