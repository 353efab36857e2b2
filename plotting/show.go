package plotting

import (
	"errors"
	"fmt"
	"html"
	"io"
	"os"
	"reflect"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/lab/gonb"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/fit"
	"github.com/optlab/optlab/opt/theory"
	"github.com/optlab/optlab/plotting/internal/live"
)

// Show displays each item under the notebook cell:
//
//   - a [*Figure] or an [*Explorer] as a live chart;
//   - a *opt.Trace as an overview: outcome, charts and iteration table;
//   - a []*opt.Trace as a comparison of the runs;
//   - a *fit.Result as its report, with the data, the curve and the residuals;
//   - a *theory.Report as its verdict, hypotheses and inequalities;
//   - a mat.Matrix, a []float64 or a [Tabular] value as a table, elided if long;
//   - a *plot.Plot of gonum/plot, one of its canvases, or an image.Image as a picture;
//   - a chart or page of go-echarts as a live chart;
//   - a slice of figures, reports, plots, charts or images, one after another;
//   - a string, an error or anything else as text. A nil error shows nothing,
//     so Show(opt.Minimize(…)) works.
//
// Outside a notebook it prints the text, and writes any charts to a temporary
// HTML file whose path it prints.
//
// An item that cannot be shown is replaced by the reason, and the others still
// appear. The returned error joins those reasons.
func Show(items ...any) error {
	explained := slices.ContainsFunc(items, func(item any) bool { _, ok := item.(error); return ok })
	var outputs []output
	var errs []error
	for _, item := range items {
		if item == nil || explained && isNil(item) {
			continue
		}
		for _, part := range parts(item) {
			out, err := render(part)
			if err != nil {
				out, errs = failure(err), append(errs, err)
			}
			outputs = append(outputs, out)
		}
	}
	if !gonb.Active() {
		return errors.Join(append(errs, showOutside(os.Stdout, outputs))...)
	}
	for i, out := range outputs {
		if err := gonb.Display(out.bundle(), ""); err != nil {
			// Cells drop the result, so it is said here too.
			fmt.Fprintf(os.Stderr, "plotting: the notebook did not take the output, so here it is as text (%v)\n", err)
			return errors.Join(append(errs, err, showOutside(os.Stdout, outputs[i:]))...)
		}
	}
	return errors.Join(errs...)
}

// output is one thing shown, in each form that a viewer may want.
type output struct {
	html, svg, text string
	png             []byte // if it is set, the HTML shows only this
	// drawn says that the text is no substitute for the HTML.
	drawn bool
}

func (o output) bundle() map[string]any {
	if o.png != nil {
		return map[string]any{"image/png": o.png, "text/plain": o.text}
	}
	b := map[string]any{"text/html": o.html, "text/plain": o.text}
	if o.svg != "" {
		b["image/svg+xml"] = o.svg
	}
	return b
}

func isNil(item any) bool {
	v := reflect.ValueOf(item)
	return v.Kind() == reflect.Pointer && v.IsNil()
}

// parts splits an item into things that each make one output.
func parts(item any) []any {
	switch v := item.(type) {
	case *opt.Trace:
		if v != nil {
			return overview(v)
		}
	case *fit.Result:
		if v != nil {
			return fitReport(v)
		}
	case []*opt.Trace:
		return comparison(v)
	case []*Figure:
		return boxed(v)
	case []*theory.Report:
		return boxed(v)
	}
	return foreignParts(item)
}

func boxed[T any](items []T) []any {
	out := make([]any, len(items))
	for i, item := range items {
		out[i] = item
	}
	return out
}

func render(item any) (output, error) {
	if isNil(item) {
		return output{}, argumentError{fmt.Sprintf("cannot show a nil %T; check the error that came with it", item)}
	}
	switch v := item.(type) {
	case output:
		return v, nil
	case drawing:
		return v.output(live.Options{NameCache: inJupyter() || !gonb.Active()})
	case *theory.Report:
		return reportOutput(v), nil
	case Tabular:
		return tableOf(v).output(), nil
	case mat.Matrix:
		return matrixTable(v).output(), nil
	case []float64:
		return textOutput(vector(v, maxColumns)), nil
	case error:
		return notice("", v.Error()), nil
	}
	if isForeign(item) {
		return foreignOutput(item)
	}
	return textOutput(fmt.Sprint(item)), nil
}

// plain keeps MathJax 2 and 3 from reading $ in a user's text.
const plain = "tex2jax_ignore mathjax_ignore"

func textOutput(text string) output {
	format := `<p class="%s">%s</p>`
	if strings.Contains(text, "\n") {
		format = `<pre class="%s" style="overflow-x:auto">%s</pre>`
	}
	return output{html: fmt.Sprintf(format, plain, html.EscapeString(text)), text: text}
}

// notice shows an error.
func notice(attributes, text string) output {
	return output{text: text, html: fmt.Sprintf(
		`<div class="%s"%s style="border-left:4px solid %s;padding:4px 12px;margin:8px 0;white-space:pre-wrap">%s</div>`,
		plain, attributes, outcomeColors[theory.Fails], html.EscapeString(text))}
}

// failure stands in for an item that could not be shown. Cells drop Show's
// result, so the attribute is how a book build learns of it.
func failure(err error) output {
	return notice(` data-optlab-error="`+html.EscapeString(err.Error())+`"`, err.Error())
}

func showOutside(w io.Writer, outputs []output) error {
	var text, body strings.Builder
	for _, out := range outputs {
		body.WriteString(out.html + "\n")
		text.WriteString(strings.TrimRight(out.text, "\n") + "\n")
	}
	if slices.ContainsFunc(outputs, func(o output) bool { return o.drawn }) {
		file, err := os.CreateTemp("", "optlab-*.html")
		if err == nil {
			_, err = file.WriteString(live.Page("optlab", body.String()))
			err = errors.Join(err, file.Close())
		}
		if err != nil {
			_, _ = io.WriteString(w, text.String())
			return fmt.Errorf("plotting: writing the charts to a file: %w", err)
		}
		text.WriteString("Open " + file.Name() + " in a browser to see the charts.\n")
	}
	_, err := io.WriteString(w, text.String())
	return err
}
