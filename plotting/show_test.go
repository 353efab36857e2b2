package plotting

import (
	"bytes"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/problems"
	"github.com/optlab/optlab/opt/theory"
)

func outputs(t *testing.T, item any) (all []output) {
	t.Helper()
	for _, part := range parts(item) {
		out, err := render(part)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, out)
	}
	return all
}

func TestReportCarriesItsOutcome(t *testing.T) {
	for outcome, want := range map[theory.Outcome]string{theory.Holds: "holds", theory.Fails: "fails", theory.NotMet: "hypothesis-not-met"} {
		got := outputs(t, &theory.Report{Name: hostile, Outcome: outcome, Hypotheses: []theory.Hypothesis{{Statement: hostile}}})[0].html
		if root, _, _ := strings.Cut(got, ">"); !strings.Contains(root, `data-optlab-check="`+want+`"`) || strings.Contains(got, "</script>") {
			t.Errorf("%v is shown as %s", outcome, got)
		}
	}
}

func TestReportSetsSubscriptsAndPowers(t *testing.T) {
	const claim = "maxⱼ<ₖ ‖P^−½x‖_A < my_Array"
	got := outputs(t, &theory.Report{Claim: claim})[0]
	if want := "max<sub>j&lt;k</sub> ‖P<sup>−1/2</sup>x‖<sub>A</sub> &lt; my_Array"; !strings.Contains(got.html, want) {
		t.Errorf("no %s in %s", want, got.html)
	}
	if !strings.Contains(got.text, claim) {
		t.Errorf("the plain text is changed: %s", got.text)
	}
}

func TestEveryKindOfTraceHasAnOverview(t *testing.T) {
	r := problems.Rosenbrock()
	path := filepath.Join(t.TempDir(), "run.json")
	if err := minimize(r, opt.BFGS{}).Save(path); err != nil {
		t.Fatal(err)
	}
	residuals, _, _ := decay()
	for name, item := range map[string]any{
		"scalars":   minimize(r, opt.BFGS{}, opt.Record(opt.Scalars)),
		"loaded":    opt.Must(opt.LoadTrace(path)),
		"no step":   minimize(r.From(1, 1), opt.BFGS{}),
		"large":     minimize(problems.R100(), opt.Newton{}),
		"unbounded": opt.Must(opt.Minimize(opt.Problem{Func: func(x []float64) float64 { return -x[0] }}, []float64{0}, nil)),
		"fit":       opt.Must(opt.LeastSquares(residuals, []float64{1, 1}, nil)),
		"mixed":     []*opt.Trace{minimize(r, opt.BFGS{}), minimize(problems.R100(), opt.Newton{})},
	} {
		all := outputs(t, item)
		if !strings.Contains(all[0].html, "<table") || !slices.ContainsFunc(all, func(o output) bool { return o.svg != "" }) {
			t.Errorf("%s: want a table and a figure", name)
		}
	}
}

func TestLongTablesAreElided(t *testing.T) {
	table := NewTable(hostile, "i", hostile).Note(hostile)
	for i := range 1000 {
		table.Row(i, hostile, "ragged")
	}
	out := outputs(t, table)[0]
	if rows := strings.Count(out.html, "<tr>"); rows != 22 || !strings.Contains(out.text, "\n999 ") || strings.Contains(out.html, "</script>") {
		t.Errorf("%d rows:\n%s", rows, out.text)
	}
	if text := outputs(t, mat.NewDiagDense(1_000_000, nil))[0].text; len(text) > 1000 || !strings.Contains(text, "1000000 × 1000000") {
		t.Errorf("a large matrix is shown as\n%s", text)
	}
}

func TestShowOutsideANotebook(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	t.Setenv("TMP", dir)
	var text bytes.Buffer
	if err := showOutside(&text, outputs(t, minimize(problems.Rosenbrock(), opt.BFGS{}))); err != nil {
		t.Fatal(err)
	}
	files := opt.Must(filepath.Glob(filepath.Join(dir, "*.html")))
	if len(files) != 1 || !strings.Contains(text.String(), files[0]) || !strings.Contains(text.String(), "Converged") {
		t.Fatalf("wrote %v and printed\n%s", files, &text)
	}
	if !bytes.Contains(opt.Must(os.ReadFile(files[0])), []byte("optlab-figure")) {
		t.Error("the page has no figure")
	}
}

func TestShowReportsWhatItCannotShow(t *testing.T) {
	var none *opt.Trace
	for _, item := range []any{none, (*Figure)(nil), (*theory.Report)(nil), []*opt.Trace{nil}, Path()} {
		if err := Show(item); !errors.Is(err, opt.ErrArgument) {
			t.Errorf("Show(%T) = %v", item, err)
		}
	}
	if err := Show(opt.Minimize(opt.Problem{}, nil, nil)); err != nil {
		t.Errorf("showing a failed run gave %v", err)
	}
}

func TestProgressFollowsEachRunToItsEnd(t *testing.T) {
	last := map[string]int{}
	w := &watcher{interval: 1 << 62, draw: func(w *watcher) error {
		if last[w.id] = w.k; len(w.ks) > 1000 {
			t.Errorf("%d points are kept", len(w.ks))
		}
		return nil
	}}
	watch := w.option()
	residuals, _, _ := decay()
	want := []int{
		minimize(problems.Rosenbrock(), opt.GradientDescent{}, opt.MaxIter(2500), watch).Iterations(),
		minimize(problems.Rosenbrock(), opt.TrustRegion{}, watch).Iterations(),
		minimize(problems.Rosenbrock(), opt.RandomWalk{}, opt.MaxIter(77), watch).Iterations(),
		opt.Must(opt.LeastSquares(residuals, []float64{0.2, 4}, nil, watch)).Iterations(),
		opt.Must(opt.SolveCG(mat.NewDiagDense(2, []float64{1, 2}), []float64{1, 1}, watch)).Iterations(),
	}
	if got := slices.Sorted(maps.Values(last)); !slices.Equal(got, slices.Sorted(slices.Values(want))) {
		t.Errorf("the charts end at steps %v, and the runs at %v", got, want)
	}
}
