package theory_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/optlab/optlab/opt/theory"
)

// printedBy returns what f prints, and whether it panics.
func printedBy(t *testing.T, f func()) (text string, panicked bool) {
	t.Helper()
	file, err := os.Create(filepath.Join(t.TempDir(), "stdout"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	defer func(stdout *os.File) {
		os.Stdout, panicked = stdout, recover() != nil
		raw, _ := os.ReadFile(file.Name())
		text = string(raw)
	}(os.Stdout)
	os.Stdout = file
	f()
	return "", false
}

func TestChecksGoOnOnlyUnderAnInteractiveKernel(t *testing.T) {
	for want, check := range map[string]func(){
		"rate = 0.5\n":         func() { theory.Stated("rate", 0.5, "0.669") },
		"steps = 1234567\n":    func() { theory.Stated("steps", 1234567, "5") },
		"rate = NaN\n":         func() { theory.Stated("rate", math.NaN(), "1") },
		"x = (1, 0.333333)\n":  func() { theory.Stated("x", []float64{1, 1.0 / 3}, "(1, 1)") },
		"x = ()\n":             func() { theory.Stated("x", []float64{}, "(1, 1)") },
		"x = 1.000000002\n":    func() { theory.Stated("x", 1.000000002, "1.000000000") },
		"x = 1\n":              func() { theory.Stated("x", 1.0, "one") },
		"in this run: 2 < 1\n": func() { theory.Assert(false, "%d < %d", 2, 1) },
		"Wolfe conditions":     func() { theory.Wolfe(stall(), 0.1, 0.9).Expect(theory.Holds).Inequality("curvature") },
		"the trace is nil":     func() { theory.Wolfe(nil, 0.1, 0.9).Expect(theory.NotMet) },
	} {
		for _, c := range []struct {
			pipe, strict string
			panics       bool
		}{{"", "", true}, {"pipe", "1", true}, {"pipe", "", false}} {
			t.Setenv("GONB_PIPE", c.pipe)
			t.Setenv("OPTLAB_STRICT", c.strict)
			text, panicked := printedBy(t, check)
			said := strings.Contains(text, want) && strings.Contains(text, "differs from the text")
			if panicked != c.panics || !panicked && !said {
				t.Errorf("%+v: panicked: %t; want %q in:\n%s", c, panicked, want, text)
			}
		}
	}
}
