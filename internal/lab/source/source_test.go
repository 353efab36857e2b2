package source

import (
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"
)

func TestUnpackSeparatesVersionsAndRepairs(t *testing.T) {
	parent := t.TempDir()
	unpacked := func(content string) string {
		t.Helper()
		dir, err := unpack(fstest.MapFS{"opt/a.go": {Data: []byte(content)}}, parent)
		if err != nil {
			t.Fatal(err)
		}
		path := filepath.Join(dir, "opt", "a.go")
		if got, err := os.ReadFile(path); string(got) != content {
			t.Fatalf("read %q, %v; want %q", got, err, content)
		}
		return path
	}
	first := unpacked("one")
	if unpacked("two") == first {
		t.Error("two versions share a folder")
	}
	if err := os.Remove(first); err != nil {
		t.Fatal(err)
	}
	if again := unpacked("one"); again != first {
		t.Errorf("the same version moved from %s to %s", first, again)
	}
}

func TestCheckoutIsFoundOnlyFromInside(t *testing.T) {
	want, _ := filepath.Abs("../../..")
	if dir, ok := Checkout(); !ok || dir != want {
		t.Errorf("got %q, want %q", dir, want)
	}
	t.Chdir(t.TempDir())
	if dir, ok := Checkout(); ok {
		t.Errorf("found %q from outside", dir)
	}
}
