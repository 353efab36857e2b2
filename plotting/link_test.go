package plotting

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// TestACellLinksLittle guards the delay of every cell, most of which is linking.
func TestACellLinksLittle(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), "go", "build", "-ldflags=-s -dumpdep", "-o", filepath.Join(t.TempDir(), "cell"), "./testdata/cell").CombinedOutput()
	if err != nil || !strings.Contains(string(out), "plotting.Show") {
		t.Fatalf("%v\n%.2000s", err, out)
	}
	for symbol, harm := range map[string]string{
		"<ReflectMethod>":     "a method is called by name, as in a template, so every exported method is kept",
		"static.PDF ->":       "the writers of files are kept",
		"gonum.org/v1/plot..": "gonum's plot package brings a dozen fonts",
	} {
		if strings.Contains(string(out), symbol) {
			t.Errorf("a cell links %s: %s", symbol, harm)
		}
	}
}
