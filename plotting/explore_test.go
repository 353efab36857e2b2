package plotting

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/linesearch"
)

func TestExploreCarriesItsFirstRuns(t *testing.T) {
	const hostile = `</script><img src=x onerror=alert(1)>`
	e := Explore("(x^2 + γ*y^2)/2", []float64{10, 1}, opt.GradientDescent{Search: linesearch.Exact{}}).
		Slider("γ", 1, 100, 10).MaxIter(2).WithSearch().WithConvergence().WithChecks("KantorovichRate").Title(hostile).Note(hostile)
	out := opt.Must(render(e))
	// After two steps, the zigzag is at (γ, 1)·(9/11)².
	for _, want := range []string{"x = 6.6942, y = 0.66942", `"check":"KantorovichRate"`, `"key":"let.γ"`, "<picture>"} {
		if !strings.Contains(out.html, want) {
			t.Errorf("the figure lacks %s", want)
		}
	}
	if strings.Contains(out.html, hostile) || strings.Contains(out.html, `"check":"LinearRate"`) || !strings.Contains(out.svg, "γ = 10.") {
		t.Error("want the title escaped, only the check asked for, and the slider's value in the picture")
	}
	for name, want := range map[string]string{"a.svg": "<svg", "a.HTML": "optlab-explore"} {
		path := filepath.Join(t.TempDir(), name)
		if err := e.Save(path); err != nil || !strings.Contains(string(opt.Must(os.ReadFile(path))), want) {
			t.Errorf("%s: %v, or no %s in it", name, err, want)
		}
	}
}

func TestExploreNamesEachMistake(t *testing.T) {
	const f = "x^2 + y^2"
	at, wolfe := []float64{1, 2}, linesearch.Wolfe{C2: 0.5}
	for want, e := range map[string]*Explorer{
		"column 3":            Explore("x+*y", at),
		"has 3":               Explore("x+y+z", at),
		"two numbers":         Explore(f, []float64{1}),
		"column 1":            new(Explorer).MaxIter(3),
		"as a value":          Explore(f, at, nil),
		"*opt.BFGS":           Explore(f, at, &opt.BFGS{}),
		"cannot run in the":   Explore(f, at, opt.Descent{Name: "mine"}),
		"these fields":        Explore(f, at, opt.Newton{Shift: 1}),
		"*linesearch.Wolfe":   Explore(f, at, opt.BFGS{Search: &wolfe}),
		"share one line":      Explore(f, at, opt.BFGS{Search: wolfe}, opt.DFP{}),
		"given twice":         Explore(f, at, opt.BFGS{}, opt.BFGS{}),
		"could not run":       Explore("log(-x) + y", at),
		"smaller number":      Explore(f, at).Window(1, 0, 0, 1),
		"such a constant":     Explore(f, at, opt.BFGS{Search: wolfe}).Slider("Shrink", 0.1, 0.9, 0.5),
		"holds its start":     Explore(f, at, opt.BFGS{Search: wolfe}).Slider("C2", 0.1, 0.9, 2),
		`"Wolfe" "Zoutendijk`: Explore(f, at, opt.BFGS{Search: wolfe}).WithChecks("Armijo"),
	} {
		if _, err := e.HTML(); !errors.Is(err, opt.ErrArgument) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
