// Package page renders executed notebooks as the HTML pages of a book.
//
// A page holds its own style and script, and works from a file:// URL. It loads
// KaTeX and ECharts from [AssetsDir] if the book has them, and else from a CDN.
package page

import (
	"bytes"
	"cmp"
	"embed"
	"html/template"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/optlab/optlab/internal/book/assets"
	"github.com/optlab/optlab/internal/book/notebook"
)

// AssetsDir is the folder, beside the pages, in which they look for libraries.
const AssetsDir = "assets"

// generator is in the head of every page.
const generator = `<meta name="generator" content="optlab book">`

var (
	//go:embed *.html
	templateFiles embed.FS
	//go:embed book.css
	styleSheet string
	//go:embed theme.js
	themeScript string
	//go:embed maths.js
	mathsScript string
	//go:embed reading.js
	readingScript string

	templates = template.Must(template.New("").Funcs(template.FuncMap{
		"generator":  func() template.HTML { return generator },
		"styleSheet": func() template.CSS { return template.CSS(styleSheet) },
		"headScript": func() template.JS { return template.JS(themeScript) },
		"bodyScript": func() template.JS { return template.JS(mathsScript + readingScript) },
		"katex":      func() assets.File { return assets.KaTeX },
		"katexCSS":   func() assets.File { return assets.KaTeXCSS },
		"inline":     inline,
	}).ParseFS(templateFiles, "*.html"))
)

// IsGenerated reports whether this package wrote the page.
func IsGenerated(page []byte) bool { return bytes.Contains(page, []byte(generator)) }

// A Book is a set of chapters that link to each other.
type Book struct {
	chapters  []*chapter
	hasAssets bool
}

// A chapter is one notebook. Its exported members are for the templates.
type chapter struct {
	notebook.Info
	Name      string // the file name without its extension
	Number    string // from a name such as 02_wolfe; may be empty
	Title     template.HTML
	Needs     []*chapter // the prerequisites that are in the book
	Exercises int

	cells []*notebook.Cell // without the title
}

var (
	numbered  = regexp.MustCompile(`^0*(\d{1,3})_`)
	titleLine = regexp.MustCompile(`^\s*# +(.+)`)
)

// NewBook makes a book of executed notebooks, given by name. Those that belong
// to a part of the course come first. hasAssets says whether [AssetsDir] is filled.
func NewBook(notebooks map[string]*notebook.Notebook, hasAssets bool) *Book {
	b := &Book{hasAssets: hasAssets}
	for name, nb := range notebooks {
		b.chapters = append(b.chapters, newChapter(name, nb))
	}
	slices.SortFunc(b.chapters, func(x, y *chapter) int {
		return cmp.Or(cmp.Compare(min(len(y.Part), 1), min(len(x.Part), 1)), cmp.Compare(x.Name, y.Name))
	})
	for _, c := range b.chapters {
		for _, name := range c.Prerequisites {
			if need := b.find(name); need != nil && need != c {
				c.Needs = append(c.Needs, need)
			}
		}
	}
	return b
}

func newChapter(name string, nb *notebook.Notebook) *chapter {
	c := &chapter{Info: nb.Info(), Name: name, Title: template.HTML(template.HTMLEscapeString(name)), cells: slices.Clone(nb.Cells)}
	if m := numbered.FindStringSubmatch(name); m != nil {
		c.Number = m[1]
	}
	if i := slices.IndexFunc(c.cells, func(cell *notebook.Cell) bool { return cell.Type == notebook.Markdown }); i >= 0 {
		first := *c.cells[i]
		if m := titleLine.FindStringSubmatch(string(first.Source)); m != nil {
			c.Title, first.Source = inline(m[1]), first.Source[len(m[0]):]
			c.cells[i] = &first
		}
	}
	for _, cell := range c.cells {
		if cell.IsSolution() {
			c.Exercises++
		}
	}
	return c
}

// Page returns the URL of the chapter's page.
func (c *chapter) Page() string { return (&url.URL{Path: c.Name + ".html"}).String() }

// Download returns the URL of the executed notebook.
func (c *chapter) Download() string { return strings.TrimSuffix(c.Page(), ".html") + ".ipynb" }

// PlainTitle returns the title without markup.
func (c *chapter) PlainTitle() string { return plainText(string(c.Title)) }

// ShortTitle returns the plain title up to any colon.
func (c *chapter) ShortTitle() string {
	title, _, _ := strings.Cut(c.PlainTitle(), ":")
	return title
}

func (b *Book) find(name string) *chapter {
	for _, c := range b.chapters {
		if c.Name == name {
			return c
		}
	}
	return nil
}

// frame is what every page's head needs.
type frame struct {
	Title, Description string
	Assets             string // the URL of the local libraries; empty if there are none
}

func (b *Book) frame(title, description string) frame {
	f := frame{Title: title, Description: description}
	if b.hasAssets {
		f.Assets = AssetsDir + "/"
	}
	return f
}

// Pages renders the book, by file name.
func (b *Book) Pages() (map[string][]byte, error) {
	pages := map[string][]byte{}
	render := func(file, layout string, view any) error {
		var buf bytes.Buffer
		err := templates.ExecuteTemplate(&buf, layout, view)
		pages[file] = buf.Bytes()
		return err
	}
	for i, c := range b.chapters {
		if err := render(c.Name+".html", "chapter.html", b.chapterView(i)); err != nil {
			return nil, err
		}
	}
	return pages, render("index.html", "index.html", b.indexView())
}
