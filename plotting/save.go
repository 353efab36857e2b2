package plotting

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg/draw"

	"github.com/optlab/optlab/internal/atomicfile"
	"github.com/optlab/optlab/plotting/internal/chart"
	"github.com/optlab/optlab/plotting/internal/live"
	"github.com/optlab/optlab/plotting/internal/static"
)

// Save writes the figure in the format that the path's extension names: .svg,
// .png or .pdf for the picture of its opening frame, or .html for a page with
// the live chart.
func (f *Figure) Save(path string) error {
	s, err := f.scene()
	if err != nil {
		return err
	}
	var write func(io.Writer, *chart.Scene) error
	// A table of formats would link the writers of PNG and PDF into every cell.
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png":
		write = static.PNG
	case ".pdf":
		write = static.PDF
	case ".svg":
		write = writeSVG
	case ".html":
		write = writePage
	default:
		return argumentError{fmt.Sprintf("cannot save %q: the name must end in .html, .svg, .png or .pdf", path)}
	}
	if err := atomicfile.Write(path, func(w io.Writer) error { return write(w, s) }); err != nil {
		return fmt.Errorf("plotting: saving a figure: %w", err)
	}
	return nil
}

func writeSVG(w io.Writer, s *chart.Scene) error {
	_, err := io.WriteString(w, static.SVG(s, static.Wide, static.Paper))
	return err
}

func writePage(w io.Writer, s *chart.Scene) error {
	fragment, _, err := live.HTML(s, live.Options{NameCache: true})
	if err == nil {
		_, err = io.WriteString(w, live.Page(live.Describe(s), fragment))
	}
	return err
}

// Draw draws the figure's opening frame to fill a canvas of gonum/plot, as that
// package's Plot.Draw does, so that the two can share a page by draw.Tiles. It
// paints no background. A figure with a mistake draws the mistake.
func (f *Figure) Draw(c draw.Canvas) {
	s, err := f.scene()
	if err != nil {
		s, _ = New(err.Error()).scene() // empty axes have no mistake
	}
	static.Tile(c, s)
}

// HTML returns the figure as an HTML fragment, for a page of your own. With
// GoNB's gonbui.UpdateHTML it can replace an earlier figure, as a widget moves.
func (f *Figure) HTML() (string, error) {
	out, err := f.output(live.Options{NameCache: inJupyter()})
	return out.html, err
}

// inJupyter reports whether Jupyter started this process. Its outputs may be
// exported to a file, which can then find ECharts only by its path.
func inJupyter() bool { return os.Getenv("JPY_PARENT_PID") != "" }

func (f *Figure) output(o live.Options) (output, error) {
	s, err := f.scene()
	if err != nil {
		return output{}, err
	}
	fragment, svg, err := live.HTML(s, o)
	return output{html: fragment, svg: svg, text: live.Describe(s), drawn: true}, err
}
