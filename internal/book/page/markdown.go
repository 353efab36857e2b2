package page

import (
	"bytes"
	"fmt"
	"html"
	"html/template"
	"net/url"
	"path"
	"regexp"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/renderer"
	goldhtml "github.com/yuin/goldmark/renderer/html"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"github.com/optlab/optlab/internal/book/notebook"
)

// Raw HTML passes through, as in Jupyter: whoever builds a notebook already runs its code.
var markdown = goldmark.New(
	goldmark.WithExtensions(extension.GFM, extension.Typographer),
	goldmark.WithRendererOptions(goldhtml.WithUnsafe(), renderer.WithNodeRenderers(util.Prioritized(fenceRenderer{}, 0))),
)

// A heading is an entry in a page's contents.
type heading struct {
	Level int
	ID    string
	Text  template.HTML
}

// prose renders the Markdown of one page and collects its headings.
type prose struct {
	book     *Book // nil where links are not to be resolved
	headings []heading
	ids      map[string]int
}

func (p *prose) render(src string, attachments map[string]notebook.Bundle) template.HTML {
	lifted, formulas := liftMaths(strings.ReplaceAll(src, "\r\n", "\n"))
	source := []byte(lifted)
	doc := markdown.Parser().Parse(text.NewReader(source))
	toHTML := func(n ast.Node) string {
		var buf bytes.Buffer
		_ = markdown.Renderer().Render(&buf, source, n) // writing to a buffer cannot fail
		return restoreMaths(containTags(buf.String()), formulas)
	}
	for _, n := range descendants(doc) {
		switch n := n.(type) {
		case *ast.Heading:
			n.SetAttributeString("id", p.addHeading(n.Level, toHTML(n)))
		case *ast.Link:
			p.resolveLink(n)
		}
	}
	scrolling := strings.NewReplacer("<table>", `<div class="scroll"><table>`, "</table>", "</table></div>")
	return template.HTML(scrolling.Replace(embedPictures(toHTML(doc), attachments)))
}

var attachedSource = regexp.MustCompile(`(?i)(<img\s[^>]*?\bsrc\s*=\s*)(?:"attachment:([^"]*)"|'attachment:([^']*)')`)

// embedPictures puts the attachments that img elements name into the page.
func embedPictures(markup string, attachments map[string]notebook.Bundle) string {
	return attachedSource.ReplaceAllStringFunc(markup, func(img string) string {
		m := attachedSource.FindStringSubmatch(img)
		picture := attachments[unescape(html.UnescapeString(m[2]+m[3]))]
		return m[1] + `"` + html.EscapeString(pictureURL(picture)) + `"`
	})
}

// inline renders one line of Markdown without a paragraph around it.
func inline(src string) template.HTML {
	// The tag keeps a leading "1." or "#" from starting a block.
	const guard = "<wbr>"
	out := strings.TrimSpace(string(new(prose).render(guard+strings.Join(strings.Fields(src), " "), nil)))
	out = strings.NewReplacer("<p>", "", "</p>", "", "\n", "").Replace(out)
	return template.HTML(strings.TrimPrefix(out, guard))
}

func descendants(root ast.Node) []ast.Node {
	var nodes []ast.Node
	for n := root.FirstChild(); n != nil; n = n.NextSibling() {
		nodes = append(append(nodes, n), descendants(n)...)
	}
	return nodes
}

var (
	anyTag       = regexp.MustCompile(`<[^>]*>`)
	headingTags  = regexp.MustCompile(`</?(h\d|a)\b[^>]*>`)
	untypography = strings.NewReplacer("’", "'", "‘", "'", "“", `"`, "”", `"`)
)

func plainText(markup string) string {
	return strings.TrimSpace(html.UnescapeString(anyTag.ReplaceAllString(markup, "")))
}

// addHeading returns the heading's anchor. It is Jupyter's, the text with hyphens
// for spaces, so one link serves the notebook and the book.
func (p *prose) addHeading(level int, markup string) string {
	id := untypography.Replace(strings.Join(strings.Fields(plainText(markup)), "-"))
	if p.ids == nil {
		p.ids = map[string]int{}
	}
	if p.ids[id]++; p.ids[id] > 1 {
		id = fmt.Sprintf("%s-%d", id, p.ids[id])
	}
	if level == 2 || level == 3 {
		p.headings = append(p.headings, heading{level, id, template.HTML(headingTags.ReplaceAllString(markup, ""))})
	}
	return id
}

// resolveLink points a link to a notebook at its page, or leaves only the
// link's text if the book does not have that notebook.
func (p *prose) resolveLink(link *ast.Link) {
	u, err := url.Parse(string(link.Destination))
	if err != nil || p.book == nil || u.IsAbs() || path.Ext(u.Path) != ".ipynb" {
		return
	}
	if c := p.book.find(strings.TrimSuffix(path.Base(u.Path), ".ipynb")); c != nil {
		link.Destination = []byte((&url.URL{Path: c.Name + ".html", Fragment: u.Fragment}).String())
		return
	}
	parent := link.Parent()
	for link.HasChildren() {
		parent.InsertBefore(parent, link, link.FirstChild())
	}
	parent.RemoveChild(parent, link)
}

func unescape(s string) string {
	if plain, err := url.PathUnescape(s); err == nil {
		return plain
	}
	return s
}

// fenceRenderer highlights fenced code as code cells are.
type fenceRenderer struct{}

func (fenceRenderer) RegisterFuncs(r renderer.NodeRendererFuncRegisterer) {
	r.Register(ast.KindFencedCodeBlock, func(w util.BufWriter, source []byte, n ast.Node, entering bool) (ast.WalkStatus, error) {
		if !entering {
			return ast.WalkContinue, nil
		}
		language := string(n.(*ast.FencedCodeBlock).Language(source))
		_, err := w.WriteString(string(highlight(language, string(n.Lines().Value(source)))))
		return ast.WalkContinue, err
	})
}
