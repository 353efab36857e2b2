// Package page renders executed notebooks as the HTML pages of a book.
//
// A page holds its own style and script, and works from a file:// URL. It loads
// KaTeX and ECharts from [AssetsDir] if the book has them, and else from a CDN.
package page

import (
	"bytes"
	"cmp"
	"embed"
	"errors"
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
	//go:embed search.js
	searchScript string

	templates = template.Must(template.New("").Funcs(template.FuncMap{
		"generator":  func() template.HTML { return generator },
		"styleSheet": func() template.CSS { return template.CSS(styleSheet) },
		"headScript": func() template.JS { return template.JS(themeScript) },
		"bodyScript": func() template.JS { return template.JS(mathsScript + readingScript + searchScript) },
		"katex":      func() assets.File { return assets.KaTeX },
		"katexCSS":   func() assets.File { return assets.KaTeXCSS },
		"searchFile": func() string { return searchFile },
		"inline":     inline,
	}).ParseFS(templateFiles, "*.html"))
)

// IsGenerated reports whether this package wrote the page.
func IsGenerated(page []byte) bool { return bytes.Contains(page, []byte(generator)) }

// A Book is a set of chapters that link to each other.
type Book struct {
	chapters []*chapter
	Folder
}

// Folder says what the book's folder holds apart from the pages.
type Folder struct {
	// HasLibraries and HasSolver say what is in [AssetsDir].
	HasLibraries, HasSolver bool
	// IsForeign reports whether a file is someone else's. nil means that none is.
	IsForeign func(name string) bool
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
// to a part of the course come first.
func NewBook(notebooks map[string]*notebook.Notebook, folder Folder) *Book {
	b := &Book{Folder: folder}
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

// ownPage returns the file of a page that is no chapter. It gives way to a
// chapter or a user's file of that name, which a released book may have.
func (b *Book) ownPage(name string) string {
	for slices.ContainsFunc(b.chapters, func(c *chapter) bool { return strings.EqualFold(c.Name, name) }) ||
		b.IsForeign != nil && b.IsForeign(name+".html") {
		name += "_"
	}
	return name + ".html"
}

// hasCourse reports whether any chapter belongs to a part of the course.
func (b *Book) hasCourse() bool { return len(b.chapters) > 0 && b.chapters[0].Part != "" }

// frame is what every page's head and bar need. A URL is empty if the book lacks that file.
type frame struct {
	Title, Description   string
	Assets, Solver       string
	Playground, Notation string
}

func (b *Book) frame(title, description string) frame {
	f := frame{Title: title, Description: description, Playground: b.ownPage("playground")}
	if b.HasLibraries {
		f.Assets = AssetsDir + "/"
	}
	if b.HasSolver {
		f.Solver = AssetsDir + "/" + assets.SolverPath
	}
	if b.hasCourse() {
		f.Notation = b.ownPage("notation")
	}
	return f
}

// Pages renders the book, by slash-separated file name.
func (b *Book) Pages() (map[string][]byte, error) {
	pages := map[string][]byte{}
	var errs []error
	render := func(file, layout string, view any, err error) {
		var buf bytes.Buffer
		errs = append(errs, err, templates.ExecuteTemplate(&buf, layout, view))
		pages[file] = buf.Bytes()
	}
	var sections []section
	for i, c := range b.chapters {
		v := b.chapterView(i)
		render(c.Name+".html", "chapter.html", v, nil)
		sections = append(sections, sectionsOf(v)...)
	}
	if b.hasCourse() {
		v := b.notationView()
		render(v.Frame.Notation, "notation.html", v, nil)
		sections = append(sections, split(v.Frame.Notation, "Notation", string(v.Content))...)
	}
	playground, err := b.playgroundView()
	render(playground.Frame.Playground, "playground.html", playground, err)
	index, err := b.indexView()
	render("index.html", "index.html", index, err)
	pages[searchFile], err = searchIndex(sections)
	return pages, errors.Join(append(errs, err)...)
}
