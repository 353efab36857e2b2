package plotting

import (
	"strings"
	"testing"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/problems"
	"github.com/optlab/optlab/opt/theory"
)

func TestAReportFoldsOnlyWhatHolds(t *testing.T) {
	run := minimize(problems.Rosenbrock(), opt.BFGS{})
	for _, c := range []struct {
		report         *theory.Report
		inView, folded string
	}{
		{theory.Wolfe(run, 1e-4, 0.9), "tightest at k = ", "Given: "},
		{theory.Wolfe(run, 1e-4, 1e-3), "c₂φ′(0) <span style=\"opacity:0.75\">(false at ", "allowance"},
		{theory.Wolfe(run, 0.9, 0.1), "✗</span> Given: ", "✓</span> Given: "},
		{theory.Wolfe(nil, 1e-4, 0.9), "could not be made", "not a proof"},
	} {
		inView, folded, _ := strings.Cut(opt.Must(render(c.report)).html, "<details")
		if !strings.Contains(inView, c.inView) || strings.Contains(inView, c.folded) || !strings.Contains(folded, c.folded) {
			t.Errorf("want %q in view and %q folded, in\n%s", c.inView, c.folded, inView)
		}
	}
}
