//go:build unix

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// envGoNBSource names a folder with GoNB's source, for cells that import its widgets.
const envGoNBSource = "OPTLAB_GONB_SOURCE"

const (
	endlessSolve = `%%
f := opt.Must(formula.Parse("100*(x2 - x1^2)^2 + (1 - x1)^2")).Problem()
slow := opt.Problem{Func: func(x []float64) float64 { time.Sleep(20 * time.Millisecond); return f.Func(x) }}
opt.Must(opt.Minimize(slow, []float64{-1.2, 1}, opt.GradientDescent{}, opt.MaxIter(1e6), plotting.Progress()))`

	otherLibraries = `import (
	"image"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/optlab/optlab/plotting"
)
%%
p := plot.New()
p.Add(plotter.NewFunction(math.Sin))
p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, 7, -1, 1
bar := charts.NewBar()
bar.SetXAxis([]string{"__f__window.ran = true__f__"}).AddSeries("a", []opts.BarData{{Value: 21}},
	charts.WithLabelOpts(opts.Label{Show: opts.Bool(true), Formatter: string(opts.FuncOpts("p => window.doubled = 2 * p.value"))}))
plotting.Show(p, image.NewGray(image.Rect(0, 0, 80, 60)), bar)`

	widgetCell = `import (
	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/widgets"
)
func note(text string) { gonbui.DisplayHTML(text) }
%%
plotting.Show("before")
note("theirs")
slider := widgets.Slider(0, 10, 3).Done()
values := slider.Listen()
plotting.Show("listening")
for v := range values.C {
	if v != 3 {
		plotting.Show(plotting.New(fmt.Sprint("moved to ", v)).Line("", []float64{0, 1}, []float64{0, float64(v)}))
		break
	}
}`
)

// wantOutput runs a new cell at the end of the notebook, and requires the phrases in its outputs.
func (b *tab) wantOutput(source string, phrases ...string) {
	b.t.Helper()
	b.wantPhrases(eval[string](b, fmt.Sprintf("runCell(%q)", source)), phrases...)
}

func (b *tab) wantPhrases(outputs string, phrases ...string) {
	b.t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(outputs, phrase) {
			b.t.Errorf("want %q in %s", phrase, outputs[max(0, len(outputs)-1500):])
		}
	}
}

func TestGoNBInJupyterLab(t *testing.T) {
	bookPages(t) // for its copy of ECharts
	needOnPath(t, "jupyter-lab", "gonb", "goimports", "gopls")
	address, folder := startLab(t)
	browser := startBrowser(t)
	for _, c := range []struct {
		name, notebook string // "" is a new one
		work           func(b *tab)
	}{
		{"scratch", "scratch.ipynb", (*tab).workScratch},
		{"first Tab", "", (*tab).completeAtOnce},
		{"other libraries", "", (*tab).showOtherLibraries},
		{"widgets", "scratch.ipynb", (*tab).useWidgets},
		{"changed number", "02_wolfe.ipynb", (*tab).changeANumber},
		{"merely opened", "03_global_convergence.ipynb", func(b *tab) { b.saveUnedited(folder, "03_global_convergence.ipynb") }},
	} {
		t.Run(c.name, func(t *testing.T) {
			b := newTab(browser, t, desktopWidth)
			b.openLab(address)
			b.call("openNotebook(%q, true)", c.notebook)
			c.work(b)
			b.wantCleanConsole()
			b.call("panel().sessionContext.shutdown()")
			eval[bool](b, "panel().context.model.dirty = false")
		})
	}
}

func (b *tab) workScratch() {
	b.call(`app().commands.execute("notebook:run-all-cells")`)
	b.wantFigures(true)
	b.wantControls()
	b.wantPhrases(eval[string](b, fmt.Sprintf("interruptSolve(%q)", endlessSolve)), "signal: interrupt")
	b.wantOutput(`var data = opt.Must(os.ReadFile("no-such-file.csv"))`, "panic")
	b.wantOutput("%%\nfmt.Print(6 * 7)", "panic")
	b.wantOutput("%rm data\n%%\nfmt.Print(6 * 7)", "removed var data", "42")
}

func (b *tab) completeAtOnce() {
	b.call("typeCell(%q)", "import \"github.com/optlab/optlab/opt\"\n%%\nopt.M")
	b.do(chromedp.KeyEvent(kb.Tab))
	b.wantPhrases(eval[string](b, "completions()"), "Minimize", "MaxIter")
}

func (b *tab) showOtherLibraries() {
	b.wantOutput(otherLibraries, "image/svg+xml", "image/png", "go-echarts")
	if !eval[bool](b, "othersAreDrawn()") || !eval[bool](b, "window.doubled === 42 && !window.ran") {
		b.t.Error("the three are not drawn, or the chart ran the wrong code")
	}
}

func (b *tab) useWidgets() {
	source := os.Getenv(envGoNBSource)
	if source == "" {
		b.t.Skip(envGoNBSource, "is not set")
	}
	b.call(`app().commands.execute("notebook:run-all-cells")`)
	b.wantOutput(fmt.Sprintf("!*go work use %q", source))
	b.wantPhrases(eval[string](b, fmt.Sprintf("moveWidget(%q, 7)", widgetCell)), "before", "theirs", "Figure: moved to 7")
	b.wantOutput("%%\nplotting.Show(`a later cell`)", "a later cell")
}

func (b *tab) changeANumber() {
	outputs := eval[string](b, `runChanged(/Shrink: [\d.]+/, "Shrink: 0.5")`)
	b.wantPhrases(outputs, "differs from the text", "data-optlab-check")
	if strings.Contains(outputs, "panic") {
		b.t.Error("the cell panics")
	}
}

// saveUnedited saves a chapter as autosave does, and asks the lab whether it is still the course's.
func (b *tab) saveUnedited(folder, name string) {
	read := func() string {
		content, err := os.ReadFile(filepath.Join(folder, name))
		b.check(err)
		return string(content)
	}
	delivered := read()
	b.call("browse()")
	b.call("panel().context.save()")
	saved, alone := read(), b.t.TempDir()
	if saved == delivered {
		b.t.Fatal("saving changed nothing, so this test shows nothing")
	}
	b.check(os.WriteFile(filepath.Join(alone, name), []byte(saved), 0o600))
	out, err := exec.CommandContext(b.ctx, filepath.Join(folder, "..", "bin", "optlab"), "lab", "-check", alone).CombinedOutput()
	if err != nil || !strings.Contains(string(out), "to copy") || strings.Contains(string(out), "edited") {
		b.t.Errorf("%v\n%s", err, out)
	}
}
