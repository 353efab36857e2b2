package plotting

import (
	"fmt"
	"html"
	"slices"
	"strings"

	"github.com/optlab/optlab/opt/theory"
	"github.com/optlab/optlab/plotting/internal/chart"
	"github.com/optlab/optlab/plotting/internal/sketch"
)

// outcomeColors never stand alone: the verdict is also in words and a symbol.
var outcomeColors = map[theory.Outcome]chart.Color{theory.Holds: chart.Green, theory.Fails: chart.Orange, theory.NotMet: chart.Gold}

// scripts marks up the subscripts and powers that Unicode lacks, and that the
// checks therefore spell as in ‖x‖_A and P^−½.
var scripts = strings.NewReplacer(
	"‖_A", "‖<sub>A</sub>", "‖_B", "‖<sub>B</sub>", "‖_F", "‖<sub>F</sub>", "‖_W", "‖<sub>W</sub>",
	"^½", "<sup>1/2</sup>", "^−½", "<sup>−1/2</sup>", "ⱼ&lt;ₖ", "<sub>j&lt;k</sub>", "ⱼ≤ₖ", "<sub>j≤k</sub>",
)

// reportWriter uses no template. Templates call methods by name, so the linker
// would keep every exported method in every cell, and each cell would start later.
type reportWriter struct{ strings.Builder }

const reportRow = `<div style="margin-top:4px">`

// put writes markup with texts in it.
func (w *reportWriter) put(markup string, texts ...any) {
	for i, text := range texts {
		texts[i] = html.EscapeString(fmt.Sprint(text))
	}
	fmt.Fprintf(w, markup, texts...)
}

// putAny is put, unless the text is empty.
func (w *reportWriter) putAny(markup, text string) {
	if text != "" {
		w.put(markup, text)
	}
}

// startRow opens a row with a tick or a cross.
func (w *reportWriter) startRow(ok bool) {
	color, mark := chart.Orange, "✗"
	if ok {
		color, mark = chart.Green, "✓"
	}
	w.put(reportRow+`<span style="font-weight:700;color:%s">%s</span> `, color, mark)
}

// hypotheses writes those that are met, or those that are not.
func (w *reportWriter) hypotheses(r *theory.Report, met bool) {
	for _, h := range r.Hypotheses {
		if h.Met == met {
			w.startRow(met)
			w.put(`Given: %s`, h.Statement)
			w.putAny(` <span style="opacity:0.75">(%s)</span>`, h.Detail)
			w.put(`</div>`)
		}
	}
}

// verdict writes what is always in view: the statement, the outcome, the
// tightest case of the main result, and whatever is false.
func (w *reportWriter) verdict(r *theory.Report) {
	w.put(`<div><b>%s</b>`, r.Name)
	w.putAny(` (%s)`, r.Subject)
	w.put(`: <b style="color:%s">%s</b></div>`, outcomeColors[r.Outcome], r.Outcome)
	if r.Claim != r.Name {
		w.putAny(`<div>%s</div>`, r.Claim)
	}
	// The reason would only repeat a false hypothesis or conclusion, if there is one.
	crossed := slices.ContainsFunc(r.Hypotheses, func(h theory.Hypothesis) bool { return !h.Met }) ||
		slices.ContainsFunc(r.Inequalities, func(q theory.Inequality) bool { return q.Violations() > 0 })
	if !r.Holds() && (r.Err != nil || !crossed) {
		w.putAny(reportRow+`<i>%s</i></div>`, r.Reason)
	}
	w.hypotheses(r, false)
	for i, q := range r.Inequalities {
		if q.Violations() > 0 || i == 0 && r.Holds() {
			w.startRow(q.Violations() == 0)
			w.put(`%s <span style="opacity:0.75">(%s)</span></div>`, q.Statement(), sketch.Tightest(q))
		}
	}
	w.putAny(reportRow+`Finding: <b>%s</b></div>`, r.Finding)
}

// details writes what unfolds.
func (w *reportWriter) details(r *theory.Report) {
	w.hypotheses(r, true)
	for _, q := range r.Inequalities {
		w.startRow(q.Holds())
		w.putAny(`%s: `, q.Name)
		w.put(`%s<div style="font-size:0.9em;opacity:0.75;margin-left:1.2em">%s</div></div>`, q.Statement(), q.Summary())
	}
	var values []string
	for _, v := range r.Values {
		values = append(values, v.Name+"\u00a0=\u00a0"+chart.Number(v.Value, 6))
	}
	w.putAny(reportRow+`%s</div>`, strings.Join(values, ", "))
	w.put(`<div style="font-size:0.85em;opacity:0.7;margin-top:6px">`)
	w.putAny(`Allowance for rounding: %s. `, strings.TrimSuffix(r.Allowance, "."))
	w.put(`%s</div>`, theory.Remark)
}

func reportOutput(r *theory.Report) output {
	var w reportWriter
	w.put(`<div class="optlab-report %s" data-optlab-check="%s" style="border-left:4px solid %s;background-color:rgba(128,128,128,0.07);`+
		`padding:8px 14px;margin:0.8em 0;max-width:730px;font-size:0.93em;line-height:1.5;overflow-wrap:anywhere">`,
		plain, strings.ReplaceAll(r.Outcome.String(), " ", "-"), outcomeColors[r.Outcome])
	w.verdict(r)
	w.put(`<details style="margin-top:2px"><summary style="cursor:pointer;font-size:0.88em;opacity:0.7">Details</summary>`)
	w.details(r)
	w.put(`</details></div>`)
	return output{html: scripts.Replace(w.String()), text: r.String()}
}
