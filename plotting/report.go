package plotting

import (
	"fmt"
	"html"
	"strings"

	"github.com/optlab/optlab/opt/theory"
	"github.com/optlab/optlab/plotting/internal/chart"
)

// outcomeColors never stand alone: the verdict is also in words and a symbol.
var outcomeColors = map[theory.Outcome]chart.Color{theory.Holds: chart.Green, theory.Fails: chart.Orange, theory.NotMet: chart.Gold}

// scripts marks up the subscripts and powers that Unicode lacks, and that the
// checks therefore spell as in ‖x‖_A and P^−½.
var scripts = strings.NewReplacer(
	"‖_A", "‖<sub>A</sub>", "‖_B", "‖<sub>B</sub>", "‖_F", "‖<sub>F</sub>", "‖_W", "‖<sub>W</sub>",
	"^½", "<sup>1/2</sup>", "^−½", "<sup>−1/2</sup>", "ⱼ&lt;ₖ", "<sub>j&lt;k</sub>", "ⱼ≤ₖ", "<sub>j≤k</sub>",
)

// reportOutput uses no template. Templates call methods by name, so the linker
// would keep every exported method in every cell, and each cell would start later.
func reportOutput(r *theory.Report) output {
	var b strings.Builder
	// put writes markup with texts in it, and putAny does so unless the text is empty.
	put := func(markup string, texts ...any) {
		for i, text := range texts {
			texts[i] = html.EscapeString(fmt.Sprint(text))
		}
		fmt.Fprintf(&b, markup, texts...)
	}
	putAny := func(markup, text string) {
		if text != "" {
			put(markup, text)
		}
	}
	const (
		row  = `<div style="margin-top:4px">`
		mark = row + `<span style="font-weight:700;color:%s">%s</span> `
	)
	marked := func(ok bool) {
		if ok {
			put(mark, chart.Green, "✓")
		} else {
			put(mark, chart.Orange, "✗")
		}
	}

	color := outcomeColors[r.Outcome]
	put(`<div class="optlab-report %s" data-optlab-check="%s" style="border-left:4px solid %s;background-color:rgba(128,128,128,0.07);`+
		`padding:8px 14px;margin:0.8em 0;max-width:730px;font-size:0.93em;line-height:1.5;overflow-wrap:anywhere">`,
		plain, strings.ReplaceAll(r.Outcome.String(), " ", "-"), color)
	put(`<div><b>%s</b>`, r.Name)
	putAny(` (%s)`, r.Subject)
	put(`: <b style="color:%s">%s</b></div>`, color, r.Outcome)
	putAny(`<div>%s</div>`, r.Claim)
	if r.Outcome != theory.Holds {
		putAny(row+`<i>%s</i></div>`, r.Reason)
	}
	for _, h := range r.Hypotheses {
		marked(h.Met)
		put(`Given: %s`, h.Statement)
		putAny(` <span style="opacity:0.75">(%s)</span>`, h.Detail)
		put(`</div>`)
	}
	for _, q := range r.Inequalities {
		marked(q.Holds())
		putAny(`%s: `, q.Name)
		put(`%s<div style="font-size:0.9em;opacity:0.75;margin-left:1.2em">%s</div></div>`, q.Statement(), q.Summary())
	}
	before := row
	for _, v := range r.Values {
		put(before+`%s&nbsp;=&nbsp;%s`, v.Name, chart.Number(v.Value, 6))
		before = ", "
	}
	if len(r.Values) > 0 {
		put(`</div>`)
	}
	putAny(row+`Finding: <b>%s</b></div>`, r.Finding)
	put(`<div style="font-size:0.85em;opacity:0.7;margin-top:6px">`)
	putAny(`Allowance for rounding: %s. `, strings.TrimSuffix(r.Allowance, "."))
	put(`%s</div></div>`, theory.Remark)
	return output{html: scripts.Replace(b.String()), text: r.String()}
}
