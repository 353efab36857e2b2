package assets

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestVersionsMatchPackageJSON(t *testing.T) {
	data, err := os.ReadFile("../../../package.json")
	if err != nil {
		t.Fatal(err)
	}
	var pkg struct{ Dependencies map[string]string }
	if err := json.Unmarshal(data, &pkg); err != nil {
		t.Fatal(err)
	}
	for _, f := range pinned {
		if got := pkg.Dependencies[f.pkg]; got != f.version {
			t.Errorf("package.json pins %s at %q, Go at %q", f.pkg, got, f.version)
		}
	}
}

func TestEnsureWithoutNPM(t *testing.T) {
	t.Setenv(EnvDir, t.TempDir())
	t.Setenv("PATH", "")
	if _, ok := Find(); ok {
		t.Error("Find accepted an empty folder")
	}
	if _, err := Ensure(t.Context()); !errors.Is(err, ErrNoNPM) {
		t.Errorf("got %v, want ErrNoNPM", err)
	}
}

func TestCopyIsUsableUntilDamaged(t *testing.T) {
	src := "../../../node_modules"
	if _, err := os.Stat(src); err != nil {
		t.Skip("needs the packages that `npm ci` installs")
	}
	dir := t.TempDir()
	t.Setenv(EnvDir, dir)
	t.Setenv("PATH", "")
	if err := Copy(dir, src); err != nil {
		t.Fatal(err)
	}
	if got, err := Ensure(t.Context()); err != nil || got != dir {
		t.Fatalf("Ensure = %q, %v; want %q", got, err, dir)
	}
	if err := os.WriteFile(filepath.Join(dir, ECharts.Path()), []byte("other"), 0o644); err != nil {
		t.Fatal(err)
	}
	if err := verify(dir); err == nil || !strings.Contains(err.Error(), "echarts") {
		t.Errorf("a changed file gave %v", err)
	}
}
