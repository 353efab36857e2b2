package page

import (
	"cmp"
	"html/template"
	"slices"
	"strings"

	"github.com/optlab/optlab/internal/book/notebook"
)

type chapterView struct {
	Frame          frame
	Chapter        *chapter
	Previous, Next *chapter
	Headings       []heading
	Blocks         []block
	HasFolds       bool
}

// A block is a cell as the page shows it.
type block struct {
	Kind    string // prose, code, setup, exercise or solution
	Number  int    // the cell's position, as in error messages
	Content template.HTML
	// Folded is the code that follows Content behind the summary FoldLabel.
	Folded    template.HTML
	FoldLabel string
	Outputs   []template.HTML
	Parts     []block // of a solution
}

func (b *Book) chapterView(i int) chapterView {
	c := b.chapters[i]
	v := chapterView{Frame: b.frame(c.PlainTitle()+" · optlab", plainText(string(inline(c.Summary)))), Chapter: c}
	if i > 0 {
		v.Previous = b.chapters[i-1]
	}
	if i+1 < len(b.chapters) {
		v.Next = b.chapters[i+1]
	}
	p := &prose{book: b}
	for j, cell := range c.cells {
		if strings.TrimSpace(string(cell.Source)) != "" {
			shown := p.block(cell, c.Part != "")
			shown.Number = j + 1
			v.Blocks, v.HasFolds = append(v.Blocks, shown), v.HasFolds || shown.Folded != ""
		}
	}
	v.Headings = p.headings
	return v
}

func (p *prose) block(cell *notebook.Cell, inCourse bool) block {
	src := string(cell.Source)
	switch {
	case cell.IsSolution():
		return p.solution(cell)
	case cell.Type == notebook.Markdown:
		return block{Kind: "prose", Content: p.render(src, cell.Attachments)}
	case cell.Type != notebook.Code:
		return block{Kind: "prose", Content: highlight("", src)}
	case cell.HasTag(notebook.TagExercise):
		return p.code("exercise", src, cell.Outputs)
	case strings.Contains(src, "go work init") && len(cell.Outputs) == 0:
		return p.code("setup", src, nil)
	}
	shown, folded := fold(cell, inCourse)
	b := p.code("code", shown, cell.Outputs)
	if folded != "" {
		b.Folded, b.FoldLabel = highlight("go", folded), foldLabel(folded)
	}
	return b
}

func (p *prose) code(kind, src string, outputs []notebook.Output) block {
	b := block{Kind: kind}
	if strings.TrimSpace(src) != "" {
		b.Content = highlight("go", src)
	}
	for _, o := range outputs {
		b.Outputs = append(b.Outputs, p.output(o))
	}
	return b
}

func (p *prose) solution(cell *notebook.Cell) block {
	b := block{Kind: "solution"}
	listed, runs := len(p.headings), cell.SolutionOutputs()
	for _, s := range cell.Solution() {
		if !s.IsCode {
			b.Parts = append(b.Parts, block{Kind: "prose", Content: p.render(s.Text, cell.Attachments)})
			continue
		}
		var outputs []notebook.Output
		if len(runs) > 0 {
			outputs, runs = runs[0], runs[1:]
		}
		b.Parts = append(b.Parts, p.code("code", s.Text, outputs))
	}
	p.headings = p.headings[:listed] // the contents give no answers away
	return b
}

type indexView struct {
	Frame frame
	Parts []part
	Map   *courseMap
	First *chapter // where the course starts; nil if the book holds none of it
	// Opening is a figure to put one's hands on, if the book holds the course.
	Opening template.HTML
}

// A part is a run of chapters under one heading.
type part struct {
	Name     string
	Chapters []*chapter
}

// hues is the number of colours that book.css has for parts.
const hues = 6

// Hue returns the colour of the part that holds c.
func (v indexView) Hue(c *chapter) int {
	return slices.IndexFunc(v.Parts, func(p part) bool { return slices.Contains(p.Chapters, c) }) % hues
}

func (b *Book) indexView() (indexView, error) {
	v := indexView{
		Frame: b.frame("optlab · unconstrained optimization", "A course in unconstrained optimization that runs, draws and checks every result, in Go."),
		Map:   newCourseMap(b.chapters),
	}
	for _, c := range b.chapters {
		if v.First == nil && c.Part != "" {
			v.First = c
		}
		name := cmp.Or(c.Part, "Your notebooks")
		if len(v.Parts) == 0 || v.Parts[len(v.Parts)-1].Name != name {
			v.Parts = append(v.Parts, part{Name: name})
		}
		last := &v.Parts[len(v.Parts)-1]
		last.Chapters = append(last.Chapters, c)
	}
	var err error
	if v.First != nil {
		v.Opening, err = openingFigure()
	}
	return v, err
}
