package opt_test

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/optlab/optlab/opt"
)

func TestLoadTraceRefusesInLittleMemory(t *testing.T) {
	hollow := `{"format":"optlab-trace","version":1,"status":"x","f":0,"steps":[` + strings.Repeat("{},", 1_000_000) + "{}]}"
	for _, c := range []struct {
		size int64
		want error
	}{{int64(len(hollow)), opt.ErrTraceFormat}, {1<<30 + 1, opt.ErrTraceSize}} {
		path := filepath.Join(t.TempDir(), "run.json")
		if err := errors.Join(os.WriteFile(path, []byte(hollow), 0o600), os.Truncate(path, c.size)); err != nil {
			t.Fatal(err)
		}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := opt.LoadTrace(path)
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, c.want) || used > 2*uint64(len(hollow)) {
			t.Errorf("%d bytes: allocated %d and returned %v, want %v", c.size, used, err, c.want)
		}
	}
}

func TestLoadTraceUpToTakesTheShortestRealSteps(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run.json")
	if err := (&opt.Trace{Steps: make([]opt.Step, 40_000)}).Save(path); err != nil {
		t.Fatal(err)
	}
	size := opt.Must(os.Stat(path)).Size()
	if trace, err := opt.LoadTraceUpTo(path, size); err != nil || len(trace.Steps) != 40_000 {
		t.Errorf("at the limit: %v", err)
	}
	if _, err := opt.LoadTraceUpTo(path, size-1); !errors.Is(err, opt.ErrTraceSize) || !strings.Contains(err.Error(), "LoadTraceUpTo") {
		t.Errorf("past the limit: %v", err)
	}
}
