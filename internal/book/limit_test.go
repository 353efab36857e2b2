package book

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestNotebooksAreReadUnderALimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.ipynb")
	refusal := func(content string, size int64, maxMiB int) string {
		if err := errors.Join(os.WriteFile(path, []byte(content), 0o600), os.Truncate(path, max(size, int64(len(content))))); err != nil {
			t.Fatal(err)
		}
		if _, err := plan(Options{Notebooks: []string{path}, MaxMiB: maxMiB}); err != nil {
			return err.Error()
		}
		return ""
	}
	padded := `{"nbformat":4,"cells":[]}` + strings.Repeat(" ", 1<<20)
	if got := refusal(padded, 0, 2); got != "" {
		t.Errorf("under the limit: %s", got)
	}
	for _, got := range []string{refusal(padded, 0, 1), refusal("{", 257<<20, 0)} {
		if !strings.Contains(got, "-max-mib") {
			t.Errorf("over the limit: %q", got)
		}
	}
	if got := refusal(`{"nbformat":4,"cells":[`+strings.Repeat("{},", 100_000)+`{}]}`, 0, 0); !strings.Contains(got, "too many") {
		t.Errorf("empty cells: %q", got)
	}
}
