package page

import (
	"encoding/json"
	"fmt"
	"html"
	"net/url"
	"regexp"
	"strings"
)

// searchFile is a script, since a page opened from a file can fetch nothing else.
const searchFile = AssetsDir + "/optlab-search.js"

// A section is the text from one heading to the next, as search.js reads it.
type section struct {
	URL     string `json:"url"`
	Chapter string `json:"chapter"`
	Heading string `json:"heading"`
	Text    string `json:"text"`
	Code    string `json:"code"`
}

func searchIndex(sections []section) ([]byte, error) {
	data, err := json.Marshal(append([]section{}, sections...))
	return fmt.Appendf(nil, "window.optlabSections = %s;\n", data), err
}

// sectionsOf returns a chapter's prose and code. Worked solutions are left out,
// so that a search gives no answer away.
func sectionsOf(v chapterView) []section {
	var b strings.Builder
	b.WriteString(string(inline(v.Chapter.Summary)) + " ")
	for _, block := range v.Blocks {
		if block.Kind != "solution" && block.Kind != "setup" {
			b.WriteString(string(block.Content) + " " + string(block.Folded) + " ")
		}
	}
	title := v.Chapter.PlainTitle()
	if v.Chapter.Number != "" {
		title = v.Chapter.Number + ". " + title
	}
	return split(v.Chapter.Page(), title, b.String())
}

var headingElement = regexp.MustCompile(`(?s)<h[1-4] id="([^"]*)">(.*?)</h[1-4]>`)

// split cuts a page's markup at its headings. What comes before the first goes under the title.
func split(page, title, markup string) []section {
	sections := []section{{URL: page, Heading: title}}
	for {
		m := headingElement.FindStringSubmatchIndex(markup)
		if m == nil {
			sections[len(sections)-1].fill(markup)
			return sections
		}
		sections[len(sections)-1].fill(markup[:m[0]])
		anchor := url.URL{Fragment: html.UnescapeString(markup[m[2]:m[3]])}
		sections = append(sections, section{URL: page + anchor.String(), Chapter: title, Heading: readable(markup[m[4]:m[5]])})
		markup = markup[m[1]:]
	}
}

// fill keeps the code apart, since a match in the prose counts for more.
func (s *section) fill(markup string) {
	s.Text = readable(codeElement.ReplaceAllString(markup, " "))
	s.Code = readable(strings.Join(codeElement.FindAllString(markup, -1), " "))
}

var (
	codeElement = regexp.MustCompile(`(?s)<pre class="code">.*?</pre>`)
	unread      = regexp.MustCompile(`(?is)<script.*?</script>|<style.*?</style>`)
	mathElement = regexp.MustCompile(`(?s)<span class="math[^"]*">.*?</span>`)
	texCommand  = regexp.MustCompile(`\\(begin|end|tag)\{[^}]*\}|\\[a-zA-Z]+|\\.|&amp;|[${}]`)
	texPrefixes = strings.NewReplacer(`\lVert `, "‖", `\lvert `, "|", `^\top `, "ᵀ", `^\top`, "ᵀ", `\nabla `, "∇")
	texFraction = regexp.MustCompile(`\\[td]?frac(?:\{([^{}]*)\}|(\d))(?:\{([^{}]*)\}|(\d))`)
)

// texSymbols are the commands worth keeping in an excerpt. Others are dropped.
var texSymbols = func() map[string]string {
	symbols := map[string]string{}
	for pair := range strings.FieldsSeq(`alpha:α beta:β gamma:γ delta:δ Delta:Δ epsilon:ε varepsilon:ε eta:η theta:θ kappa:κ
		lambda:λ mu:μ nu:ν pi:π rho:ρ sigma:σ tau:τ phi:φ varphi:φ psi:ψ omega:ω ell:ℓ nabla:∇ partial:∂ infty:∞ sum:Σ int:∫ sqrt:√
		le:≤ leq:≤ ge:≥ geq:≥ ne:≠ approx:≈ preceq:⪯ succeq:⪰ succ:≻ to:→ in:∈ times:× cdot:· pm:± dots:… lVert:‖ rVert:‖ |:‖
		lvert:| rvert:| log:log ln:ln exp:exp sin:sin cos:cos min:min max:max det:det`) {
		name, symbol, _ := strings.Cut(pair, ":")
		symbols[`\`+name] = symbol
	}
	return symbols
}()

// readable returns the words of markup, with formulas roughly as they look.
func readable(markup string) string {
	markup = mathElement.ReplaceAllStringFunc(unread.ReplaceAllString(markup, ""), func(tex string) string {
		tex = texFraction.ReplaceAllStringFunc(tex, func(fraction string) string {
			m := texFraction.FindStringSubmatch(fraction)
			return grouped(m[1]+m[2]) + "/" + grouped(m[3]+m[4])
		})
		return texCommand.ReplaceAllStringFunc(texPrefixes.Replace(tex), func(command string) string { return texSymbols[command] })
	})
	return strings.Join(strings.Fields(plainText(markup)), " ")
}

// grouped brackets the top or bottom of a fraction, if it is a sum.
func grouped(tex string) string {
	if strings.ContainsAny(tex, "+-") {
		return "(" + tex + ")"
	}
	return tex
}
