package page

import (
	"encoding/base64"
	"fmt"
	"html"
	"html/template"
	"regexp"
	"strings"

	"github.com/alecthomas/chroma/v2"
	"github.com/alecthomas/chroma/v2/lexers"

	"github.com/optlab/optlab/internal/book/notebook"
)

// specialLine matches a line that is addressed to GoNB and is not Go.
var specialLine = regexp.MustCompile(`(?m)^[%!].*$`)

// highlight returns a code block whose tokens carry the style sheet's classes.
func highlight(language, src string) template.HTML {
	var b strings.Builder
	src = strings.Trim(strings.ReplaceAll(src, "\r\n", "\n"), "\n")
	done := 0
	if language == "go" {
		for _, m := range specialLine.FindAllStringIndex(src, -1) {
			writeTokens(&b, language, src[done:m[0]])
			writeToken(&b, "special", src[m[0]:m[1]])
			done = m[1]
		}
	}
	writeTokens(&b, language, src[done:])
	return template.HTML(`<pre class="code"><code>` + hangLines(b.String(), src) + "</code></pre>\n")
}

// hangLines makes each line of markup a block that knows the depth of its line
// of src, so that what wraps can hang under it.
func hangLines(markup, src string) string {
	var b strings.Builder
	lines := strings.SplitAfter(markup, "\n")
	for i, line := range strings.Split(src, "\n") {
		style := ""
		if depth := len(line) - len(strings.TrimLeft(line, "\t")); depth > 0 {
			style = fmt.Sprintf(` style="--depth:%d"`, depth)
		}
		b.WriteString(`<span class="line"` + style + ">" + lines[i] + "</span>")
	}
	return b.String()
}

func writeTokens(b *strings.Builder, language, src string) {
	if lexer := lexers.Get(language); lexer != nil && src != "" {
		if tokens, err := chroma.Tokenise(chroma.Coalesce(lexer), nil, src); err == nil {
			for _, t := range tokens {
				n := min(len(t.Value), len(src)) // a lexer may add a final newline
				writeToken(b, tokenClass(t.Type), src[:n])
				src = src[n:]
			}
		}
	}
	writeToken(b, "", src)
}

// writeToken lets no element cross the end of a line.
func writeToken(b *strings.Builder, class, text string) {
	for i, line := range strings.Split(html.EscapeString(text), "\n") {
		if i > 0 {
			b.WriteByte('\n')
		}
		if class != "" && line != "" {
			line = `<span class="` + class + `">` + line + "</span>"
		}
		b.WriteString(line)
	}
}

func tokenClass(t chroma.TokenType) string {
	switch {
	case t.InCategory(chroma.Comment):
		return "comment"
	case t.InCategory(chroma.Keyword):
		return "keyword"
	case t.InSubCategory(chroma.LiteralString):
		return "string"
	case t.InSubCategory(chroma.LiteralNumber):
		return "number"
	case t == chroma.NameFunction || t == chroma.NameBuiltin:
		return "function"
	}
	return ""
}

// terminalCodes matches the colour codes that some programs print.
var terminalCodes = regexp.MustCompile("\x1b\\[[0-9;]*[A-Za-z]")

// overwritten matches the part of a line that a progress counter prints over.
var overwritten = regexp.MustCompile(`(?m)^.*\r([^\r\n])`)

func printed(class, text string) template.HTML {
	text = strings.ReplaceAll(overwritten.ReplaceAllString(text, "$1"), "\r", "")
	text = strings.ToValidUTF8(terminalCodes.ReplaceAllString(text, ""), "\uFFFD")
	// Text that is set in columns scrolls sideways; any other may wrap.
	if !strings.Contains(text, "  ") && !strings.Contains(text, "\t") {
		class += " sentences"
	}
	return template.HTML(`<pre class="printed ` + html.EscapeString(class) + `" tabindex="0">` + html.EscapeString(strings.Trim(text, "\n")) + "</pre>")
}

// output renders an output in the richest form that it offers.
func (p *prose) output(o notebook.Output) template.HTML {
	if o.Data == nil {
		return printed(o.Name, string(o.Text))
	}
	if markup := o.Data.Text("text/html"); markup != "" {
		return template.HTML(markup)
	}
	if src := pictureURL(o.Data); src != "" {
		return template.HTML(`<img src="` + html.EscapeString(src) + `" alt="` + html.EscapeString(o.Data.Text("text/plain")) + `">`)
	}
	if src := o.Data.Text("text/markdown") + o.Data.Text("text/latex"); src != "" {
		return p.render(src, nil)
	}
	return printed("stdout", o.Data.Text("text/plain"))
}

// pictureURL returns the bundle's picture as a data URL, or "" if it has none.
func pictureURL(b notebook.Bundle) string {
	if svg := b.Text("image/svg+xml"); svg != "" {
		if strings.Contains(svg, "<") { // outputs hold SVG as text, attachments as base64
			svg = base64.StdEncoding.EncodeToString([]byte(svg))
		}
		return "data:image/svg+xml;base64," + svg
	}
	for _, mime := range []string{"image/png", "image/jpeg", "image/gif", "image/webp"} {
		if data := b.Text(mime); data != "" {
			return "data:" + mime + ";base64," + strings.ReplaceAll(data, "\n", "")
		}
	}
	return ""
}
