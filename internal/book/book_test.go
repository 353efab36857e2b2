package book

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/optlab/optlab/internal/book/notebook"
)

// cell returns a cell of the kind "markdown", "code", "exercise" or "solution".
func cell(kind, source string) *notebook.Cell {
	c := &notebook.Cell{Type: notebook.Code, Source: notebook.Text(source)}
	if kind == notebook.Markdown || kind == notebook.TagSolution {
		c.Type = notebook.Markdown
	}
	if kind != c.Type {
		c.Metadata = notebook.Metadata{"tags": []byte(`["` + kind + `"]`)}
	}
	return c
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func writeFile(t *testing.T, path, content string) string {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(content), 0o600)); err != nil {
		t.Fatal(err)
	}
	return path
}

func writeNotebook(t *testing.T, path string, cells ...*notebook.Cell) string {
	t.Helper()
	return writeFile(t, path, string(must((&notebook.Notebook{Format: 4, Minor: 4, Cells: cells}).Bytes())))
}

// options builds as on a machine without npm.
func options(out string, notebooks ...string) Options {
	return Options{
		Library: must(filepath.Abs("../..")), Notebooks: notebooks, Out: out, Timeout: DefaultTimeout, Progress: io.Discard,
		Assets: func(context.Context) (string, error) { return "", errors.New("no npm") },
	}
}

func build(t *testing.T, o Options) map[string]string {
	t.Helper()
	if _, err := Build(t.Context(), o); err != nil {
		t.Fatal(err)
	}
	return contents(o.Out)
}

// contents returns the files in dir, by name.
func contents(dir string) map[string]string {
	files := map[string]string{}
	for _, name := range must(fs.Glob(os.DirFS(dir), "*")) {
		content, _ := os.ReadFile(filepath.Join(dir, name)) // a folder counts as empty
		files[name] = string(content)
	}
	return files
}

func wantInOrder(t *testing.T, page string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		var found bool
		if _, page, found = strings.Cut(page, part); !found {
			t.Errorf("%q is missing or out of order", part)
			return
		}
	}
}

func TestOwnNotebookAnywhere(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "my work")
	writeFile(t, filepath.Join(dir, "data.txt"), "<42>")
	writeFile(t, filepath.Join(dir, "a b.png"), "PNG")
	path := writeNotebook(t, filepath.Join(dir, "index.ipynb"),
		cell("markdown", "# Mine\n![](a%20b.png)"),
		cell("code", "%%\ndata, _ := os.ReadFile(`data.txt`)\nfmt.Printf(`%s`, data)"),
		cell("exercise", "func answer() int { return 1 }"),
		cell("solution", "<details><summary>S</summary>\n\n```go\nfunc answer() int { return 2 }\n%%\nfmt.Print(`solved `, answer())\n```\n</details>"),
		cell("timing", "%%\nfmt.Print(`mine `, answer())"))
	before := contents(dir)
	files := build(t, options(t.TempDir(), path))
	wantInOrder(t, files["index_notebook.html"], "<h1>Mine</h1>", "data:image/png;base64,UE5H", "&lt;42&gt;",
		`<details class="solution"`, "solved 2", "</details>", "mine 1")
	wantInOrder(t, files["index_notebook.ipynb"], "<42>", "mine 1")
	if !maps.Equal(before, contents(dir)) {
		t.Error("the build changed the notebook's folder")
	}
}

func TestPicturesTravelWithThePage(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "img", "a b.png"), "PNG")
	c := cell("markdown", `![](<img/a b.png>) <img width=9 src="img/a b.png"> <IMG SRC='img/a%20b.png'> <img src="attachment:p.png">`)
	c.Attachments = map[string]notebook.Bundle{"p.png": {"image/png": "UE5H"}}
	page := build(t, options(t.TempDir(), writeNotebook(t, filepath.Join(dir, "a.ipynb"), c)))["a.html"]
	if n := strings.Count(page, `"data:image/png;base64,UE5H"`); n != 4 {
		t.Errorf("the page holds %d of the 4 pictures", n)
	}
}

func TestBuildsAddUpAndLoseNothing(t *testing.T) {
	dir, out := t.TempDir(), t.TempDir()
	writeFile(t, filepath.Join(out, "notes.txt"), "keep")
	a := writeNotebook(t, filepath.Join(dir, "a.ipynb"), cell("markdown", "# Alpha\n[see](b.ipynb)"))
	b := writeNotebook(t, filepath.Join(dir, "b.ipynb"), cell("markdown", "# Beta"))
	build(t, options(out, a))
	good := build(t, options(out, b))
	wantInOrder(t, good["index.html"], "Alpha", "Beta")
	wantInOrder(t, good["a.html"], `<a href="b.html">see</a>`, `rel="next" href="b.html"`)
	wantInOrder(t, good["notes.txt"], "keep")

	writeNotebook(t, a, cell("markdown", "# Changed"))
	for source, want := range map[string]string{
		"%%\n\nnothing()":         "b.ipynb: cell 2, line 3: undefined: nothing\n   3 | nothing()",
		"%%\npanic(`no`)":         "b.ipynb: cell 2, line 2: the cell failed: exit status 2\n   2 | panic(`no`)\npanic: no",
		"%%\ntime.Sleep(1 << 50)": "time limit",
	} {
		writeNotebook(t, b, cell("markdown", "# Beta"), cell("code", source))
		o := options(out, dir)
		if want == "time limit" {
			o.Timeout = 100 * time.Millisecond
		}
		_, err := Build(t.Context(), o)
		wantError(t, err, want)
		if !maps.Equal(good, contents(out)) {
			t.Errorf("%q changed the earlier book", source)
		}
	}
}

func TestRefusals(t *testing.T) {
	dir, site := t.TempDir(), t.TempDir()
	a := writeNotebook(t, filepath.Join(dir, "a.ipynb"))
	other := writeNotebook(t, filepath.Join(dir, "other", "A.ipynb"))
	python := writeFile(t, filepath.Join(dir, "p.ipynb"), `{"nbformat": 4, "metadata": {"kernelspec": {"language": "python"}}}`)
	writeFile(t, filepath.Join(site, "index.html"), "my home page")
	for want, o := range map[string]Options{
		"would replace":         options(dir, a),
		"not written by optlab": options(site, a),
		"is a file":             options(a, other),
		"would both become":     options(t.TempDir(), a, other),
		"python notebook":       options(t.TempDir(), python),
		"missing.ipynb":         options(t.TempDir(), "missing.ipynb"),
		"01_tour, 02_wolfe":     options(t.TempDir(), "wolfe"),
		"holds no .ipynb":       options(t.TempDir(), site),
	} {
		_, err := Build(t.Context(), o)
		wantError(t, err, want)
	}
}

// TestChecksReadWhatPlottingWrites ties the checks to the markup of real outputs.
func TestChecksReadWhatPlottingWrites(t *testing.T) {
	dir := t.TempDir()
	o := options(t.TempDir(), writeNotebook(t, filepath.Join(dir, "a.ipynb"),
		cell("code", "func run() *opt.Trace { p := problems.Rosenbrock(); return opt.Must(opt.Minimize(p.Problem, p.Start, opt.BFGS{})) }"),
		cell("code", "%%\nplotting.Show(theory.Wolfe(run(), 1e-4, 0.9), plotting.Convergence(run()))"),
		cell("code", "%%\nplotting.Show(theory.Wolfe(run(), 1e-4, 1e-3))"),
		cell("code", "%%\nplotting.Show(plotting.LineSearch(run(), -5))")))
	build(t, o)
	executed := must(notebook.Read(filepath.Join(o.Out, "a.ipynb")))
	for i, want := range []string{"", "", `ended as "fails"`, "could not be shown"} {
		wantError(t, checkDisplays(ran("code", "", executed.Cells[i].Outputs...)), want)
	}
}

func TestOnlyTheCourseIsHeldToItsChecks(t *testing.T) {
	library := t.TempDir()
	writeFile(t, filepath.Join(library, "go.mod"), "module library\ngo 1.26\n")
	solved := cell("exercise", "import `fmt`\n%%\nfmt.Println(`A: passed.`)")
	writeNotebook(t, filepath.Join(library, "notebooks", "01_a.ipynb"), solved)
	o := options(t.TempDir())
	o.Library = library
	_, err := Build(t.Context(), o)
	wantError(t, err, "01_a.ipynb: cell 1, line 1: the self-checks")
	o.Notebooks = []string{writeNotebook(t, filepath.Join(t.TempDir(), "01_a.ipynb"), solved)}
	wantInOrder(t, build(t, o)["01_a.html"], "A: passed.")
}

func TestThePlaygroundComesWithOnlyGo(t *testing.T) {
	out := t.TempDir()
	writeFile(t, filepath.Join(out, "playground.html"), "my own page")
	files := build(t, options(out, writeNotebook(t, filepath.Join(t.TempDir(), "a.ipynb"), cell("markdown", "# Alpha"))))
	wantInOrder(t, files["playground.html"], "my own page")
	wantInOrder(t, files["a.html"], `href="playground_.html"`)
	wantInOrder(t, files["playground_.html"], `<meta name="optlab-solver" content="assets/solver/v1.js">`, "optlab-explore")
	solver := must(os.ReadFile(filepath.Join(out, "assets", "solver", "v1.js")))
	wantInOrder(t, string(solver), `"wasm":"H4sI`, "globalThis.Go =", "optlabServe")
	if len(solver) > 4_000_000 {
		t.Errorf("the solver has grown to %d bytes", len(solver))
	}
}
