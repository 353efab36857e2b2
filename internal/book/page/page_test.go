package page

import (
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/optlab/optlab/internal/book/notebook"
)

func contains(t *testing.T, got string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if want, absent := strings.CutPrefix(want, "NOT "); strings.Contains(got, want) == absent {
			t.Errorf("contains %q: %v, in\n%s", want, absent, got[max(0, strings.Index(got, "<main")):])
		}
	}
}

func TestMathsIsKeptFromMarkdown(t *testing.T) {
	for src, want := range map[string]string{
		`$a_1 * b_2 * c<d$`:                        `<span class="math">$a_1 * b_2 * c&lt;d$</span>`,
		"$$\na \\\\\n- b\n=\n$$":                   "<span class=\"math display\">$$\na \\\\\n- b\n=\n$$</span>",
		"> $$\n> a > b\n> $$":                      "$$\na &gt; b\n$$</span>",
		"| a |\n|---|\n| $|x|$ |":                  `<td><span class="math">$|x|$</span></td>`,
		`**so $x$ is**`:                            `<strong>so <span class="math">$x$</span> is</strong>`,
		`$f'(x) -- \text{if $y$}$`:                 `<span class="math">$f&#39;(x) -- \text{if $y$}$</span>`,
		"\\begin{align*}a_1\\\\b_1\\end{align*}":   `<span class="math display">\begin{align*}a_1\\b_1\end{align*}</span>`,
		"`$a` and `b$`":                            "<code>$a</code> and <code>b$</code>",
		"```\n$a\n```\n$b$":                        "$a</span></code></pre>\n<p><span class=\"math\">$b$</span>",
		"    $a$":                                  "<code>$a$\n</code>",
		`![$a$](p.png)`:                            `alt="$a$"`,
		`from $5 to $10, or \$x\$`:                 `<p>from $5 to $10, or $x$</p>`,
		"an open $ sign\n\nand *another* $ sign\\": "<em>another</em>",
	} {
		contains(t, string(new(prose).render(src, nil)), want)
	}
}

func TestPricesAreNotMaths(t *testing.T) {
	for src, want := range map[string]string{
		`$5-$10 for each $x$`:  `<p>$5-$10 for each <span class="math">$x$</span></p>`,
		`$5 ($\alpha$ more)`:   `<p>$5 (<span class="math">$\alpha$</span> more)</p>`,
		`$2x + 1 $, $2$ or $3`: `<p><span class="math">$2x + 1 $</span>, <span class="math">$2$</span> or $3</p>`,
	} {
		contains(t, string(new(prose).render(src, nil)), want)
	}
}

func TestTagsStayInTheirCell(t *testing.T) {
	const whole = `<div title="a>b"><!-- <c> --><svg><path d=""/></svg><br><script>"<q>"</script></div>`
	for src, want := range map[string]string{
		"a List<T> in <file name>": "<p>a List&lt;T&gt; in &lt;file name&gt;</p>",
		"<script> and </title>":    "&lt;script&gt; and &lt;/title&gt;",
		"<!-- open":                "&lt;!-- open",
		"<center><font size=5>big": "big</font></center>",
		"</div>after":              "NOT </div>",
		whole:                      whole,
	} {
		contains(t, string(new(prose).render(src, nil)), want)
	}
	if got := inline("List<T> <b>bold"); got != "List&lt;T&gt; <b>bold</b>" {
		t.Errorf("got the title %q", got)
	}
}

func TestProgressCounterShowsItsLastState(t *testing.T) {
	contains(t, string(printed("stdout", "a\r\n10%\r50%\r100%\r\nb\r")), ">a\n100%\nb</pre>")
}

func TestHighlightingKeepsTheText(t *testing.T) {
	src := "// a <b>\nfunc f() string { return \"</code>\" }\n\n%%\nf()"
	got := string(highlight("go", src))
	if plainText(got) != src {
		t.Errorf("got %q", plainText(got))
	}
	contains(t, got, `<span class="keyword">func</span>`, `<span class="special">%%</span>`)
}

func chapterOf(t *testing.T, src string, prerequisites ...string) *notebook.Notebook {
	t.Helper()
	nb := &notebook.Notebook{Cells: []*notebook.Cell{{Type: notebook.Markdown, Source: notebook.Text(src)}}}
	if err := nb.Metadata.Set("optlab", notebook.Info{Part: "Part", Prerequisites: prerequisites}); err != nil {
		t.Fatal(err)
	}
	return nb
}

func pagesOf(t *testing.T, notebooks map[string]*notebook.Notebook) map[string][]byte {
	t.Helper()
	return pagesIn(t, notebooks, Folder{})
}

func pagesIn(t *testing.T, notebooks map[string]*notebook.Notebook, folder Folder) map[string][]byte {
	t.Helper()
	pages, err := NewBook(notebooks, folder).Pages()
	if err != nil {
		t.Fatal(err)
	}
	return pages
}

func TestPagesLinkToEachOther(t *testing.T) {
	pages := pagesOf(t, map[string]*notebook.Notebook{
		"01_a":    chapterOf(t, "# First $x$\n## Newton's step\n## Newton's step"),
		"02_b":    chapterOf(t, "# Second\n[back](01_a.ipynb#Newton's-step), [gone](03_c.ipynb), [web](https://example.org/x.ipynb)", "01_a", "00_missing"),
		"0 #<i>?": {},
	})
	contains(t, string(pages["01_a.html"]), `id="Newton's-step"`, `id="Newton's-step-2"`, `rel="next" href="02_b.html"`, `NOT rel="prev"`, "<title>First $x$ · optlab")
	contains(t, string(pages["02_b.html"]), `href="01_a.html#Newton`, ", gone, ", "https://example.org/x.ipynb", `rel="prev" href="01_a.html"`, `Builds on <a href="01_a.html"`, "NOT 00_missing")
	contains(t, string(pages["index.html"]), "Your notebooks", `href="0%20%23%3Ci%3E%3F.html">0 #&lt;i&gt;?<`, `NOT <meta name="optlab-assets"`)
}

func TestPrintedTextStaysText(t *testing.T) {
	p := new(prose)
	contains(t, string(p.output(notebook.Stream("stdout", "\x1b[1m</pre><script>"))), ">&lt;/pre&gt;&lt;script&gt;<")
	contains(t, string(p.output(notebook.Display(map[string]any{"image/png": []byte{1}, "text/plain": `"a"`}))), `src="data:image/png;base64,AQ==" alt="&#34;a&#34;"`)
}

func TestMapDrawsOnlyDirectPrerequisites(t *testing.T) {
	index := pagesOf(t, map[string]*notebook.Notebook{
		"a": chapterOf(t, "# A", "d"), // a cycle
		"b": chapterOf(t, "# B", "a"),
		"c": chapterOf(t, "# C", "a", "b"),
		"d": chapterOf(t, "# D", "a"),
		"e": chapterOf(t, "# E", "c", "d"), // d's arrow passes c's row
	})["index.html"]
	var arrows []string
	for _, m := range regexp.MustCompile(`data-from="(\w)" data-to="(\w)"`).FindAllStringSubmatch(string(index), -1) {
		arrows = append(arrows, m[1]+m[2])
	}
	if got := strings.Join(arrows, " "); got != "ab bc ad ce de" {
		t.Errorf("arrows: %s", got)
	}
}

func TestMapFitsAPhone(t *testing.T) {
	chapters := []*chapter{{}}
	chapters[0].Part = "All"
	for range 3*rowBoxes + 1 {
		chapters = append(chapters, &chapter{Title: "Nonlinear conjugate gradients", Needs: chapters[:1]})
	}
	m := newCourseMap(chapters)
	// The arrows that pass a row share one lane.
	if want := rowBoxes*(boxWidth+columnGap) + laneWidth; m.Width != want || len(m.Arrows) != len(chapters)-1 {
		t.Errorf("%d arrows in a width of %g, want %d in %g", len(m.Arrows), m.Width, len(chapters)-1, want)
	}
	for i, a := range m.Boxes {
		for _, b := range m.Boxes[:i] {
			if math.Abs(a.X-b.X) < boxWidth && a.Y < b.Y+b.Height && b.Y < a.Y+a.Height {
				t.Errorf("the boxes at (%g, %g) and (%g, %g) overlap", a.X, a.Y, b.X, b.Y)
			}
		}
	}
}

func TestOnlySentencesWrap(t *testing.T) {
	for text, want := range map[string]bool{
		"Exercise 1: not yet. Use the power rule.\n": true,
		"k  f\n0  12.25\n":                           false,
		"k\tf\n":                                     false,
	} {
		if got := strings.Contains(string(printed("stdout", text)), "sentences"); got != want {
			t.Errorf("%q: wraps = %v, want %v", text, got, want)
		}
	}
}
