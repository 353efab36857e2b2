package page

import (
	"encoding/json"
	"html"
	"net/url"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/optlab/optlab/internal/book/notebook"
)

func cellOf(kind, source string, tags ...string) *notebook.Cell {
	c := &notebook.Cell{Type: kind, Source: notebook.Text(source)}
	_ = c.Metadata.Set("tags", tags) // strings always encode
	return c
}

func TestOnlyDrawingAndCheckingAreFolded(t *testing.T) {
	const (
		algorithm = "func step(x float64) float64 { return x / 2 }\n"
		helper    = "func draw() *plotting.Figure { return plotting.New(``) }\n"
		show      = "%%\nplotting.Show(run)"
	)
	for _, c := range []struct {
		shown, folded string
		tags          []string
	}{
		{algorithm, show, nil},
		{"", helper + show, nil},
		{helper + algorithm, show, nil},
		{"", "%%\nfor _, r := range runs {\n\txs, worst = append(xs, r.F), max(worst, r.F)\n}\ntheory.Assert(worst < 1, ``)", nil},
		{"%%\nfor range 9 {\n\tx -= t * g(x)\n}\nplotting.Show(x)", "", nil},
		{"%%\nfor range 9 {\n\tx, y = y, step(x)\n}\nplotting.Show(x)", "", nil},
		{"%%\nfor k := range 9 {\n\txs = append(xs, step(xs[k]))\n}\nplotting.Show(xs)", "", nil},
		{"%%\nplotting.Show(datasets.Load(`a.csv`))", "", nil},
		{"%%\nfmt.Println(1)", "", nil},
		{algorithm, "", nil},
		{show, "", []string{tagShow}},
		{"", algorithm, []string{tagFold}},
	} {
		cell := cellOf(notebook.Code, c.shown+c.folded, c.tags...)
		if shown, folded := fold(cell, true); shown != c.shown || folded != c.folded {
			t.Errorf("of\n%s\nthis is folded:\n%s", cell.Source, folded)
		}
		if _, folded := fold(cell, false); folded != "" && c.tags == nil {
			t.Errorf("in a user's notebook, this is folded:\n%s", folded)
		}
	}
}

func TestLinesOfCodeKnowTheirDepth(t *testing.T) {
	const src = "/* a\n\n\tb */\n%%\n\t\ts := `<x>\n&`"
	markup := string(highlight("go", src))
	if got := plainText(markup); got != src {
		t.Errorf("the code became %q", got)
	}
	contains(t, markup, `<span class="line" style="--depth:1"><span class="comment">	b */</span>`, `--depth:2`)
}

func TestSearchIndexHoldsSectionsAndNoSolutions(t *testing.T) {
	pages := pagesIn(t, map[string]*notebook.Notebook{"03_a b": {Cells: []*notebook.Cell{
		cellOf(notebook.Markdown, "# Title\nFirst.\n## Past 2/L?\nIf $\\lVert g\\rVert \\le \\frac{\\kappa}{2}$, then `</script>`."),
		cellOf(notebook.Code, "func backtrack() {}"),
		cellOf(notebook.Markdown, "<details><summary>S</summary>\n\nsecret\n</details>", notebook.TagSolution),
	}}}, Folder{})
	var got []section
	_, data, _ := strings.Cut(string(pages[searchFile]), "=")
	if err := json.NewDecoder(strings.NewReader(data)).Decode(&got); err != nil {
		t.Fatal(err)
	}
	want := section{"03_a%20b.html#Past-2/L?", "3. Title", "Past 2/L?", "If ‖g‖ ≤ κ/2, then </script>.", "func backtrack() {}"}
	if len(got) != 2 || got[0].Text != "First." || got[1] != want {
		t.Errorf("the index is %q", got)
	}
}

func TestOwnPagesGiveWay(t *testing.T) {
	mine := map[string]*notebook.Notebook{"Playground": {Cells: []*notebook.Cell{cellOf(notebook.Markdown, "# Mine")}}}
	pages := pagesIn(t, mine, Folder{IsForeign: func(name string) bool { return name == "playground_.html" }})
	contains(t, string(pages["Playground.html"]), "<h1>Mine</h1>", `href="playground__.html"`)
	if pages["playground.html"] != nil || pages["playground_.html"] != nil || pages["playground__.html"] == nil {
		t.Error("the playground took a name that was in use")
	}
}

func TestNotationLeadsToHeadingsOfTheCourse(t *testing.T) {
	paths, _ := filepath.Glob("../../../notebooks/[0-9][0-9]_*.ipynb")
	course := map[string]*notebook.Notebook{}
	for _, path := range paths {
		nb, err := notebook.Read(path)
		if err != nil {
			t.Fatal(err)
		}
		course[strings.TrimSuffix(filepath.Base(path), ".ipynb")] = nb
	}
	pages := pagesIn(t, course, Folder{})
	links := regexp.MustCompile(`<td><a href="([^"]*)"`).FindAllSubmatch(pages["notation.html"], -1)
	if want := strings.Count(notation, ".ipynb"); len(links) != want {
		t.Errorf("%d of the %d links in notation.md name a chapter", len(links), want)
	}
	for _, link := range links {
		u, err := url.Parse(html.UnescapeString(string(link[1])))
		if err != nil || !strings.Contains(html.UnescapeString(string(pages[u.Path])), `id="`+u.Fragment+`"`) {
			t.Errorf("notation.md links to %s, which is no heading", link[1])
		}
	}
}
