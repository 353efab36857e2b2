package refdata

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// spy notes how Path ends a test, in place of ending the real one.
type spy struct {
	testing.TB
	outcome string
}

func (s *spy) Skipf(string, ...any)  { s.outcome = "skip"; runtime.Goexit() }
func (s *spy) Fatalf(string, ...any) { s.outcome = "fail"; runtime.Goexit() }

func TestPath(t *testing.T) {
	top := t.TempDir()
	in := func(name string) string { return filepath.Join(top, name) }
	for _, name := range []string{"clone/go.mod", "clone/pkg/a.go", "shared/data/csv/a", "mine/csv/a", "mine/nist/b", "mine/nist-linear/c", "old/b"} {
		if err := os.MkdirAll(filepath.Dir(in(name)), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(in(name), nil, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	t.Chdir(in("clone/pkg"))
	for _, c := range []struct{ data, nist, name, want string }{
		{"", "", "csv/a", in("shared/data/csv/a")},
		{"", "", "nist/b", "skip"},
		{in("mine"), "", "nist/b", in("mine/nist/b")},
		{"../mine", "", "csv/a", in("mine/csv/a")},
		{in("mine"), "", "mtx/d", "skip"},
		{in("mistyped"), "", "csv/a", "fail"},
		{in("mine/csv/a"), "", "csv/a", "fail"},
		{in("mine"), in("old"), "nist/b", in("old/b")},
		{in("mine"), in("old"), "nist", in("old")},
		{in("mine"), in("old"), "nist-linear/c", in("mine/nist-linear/c")},
		{"", in("mistyped"), "nist/b", "fail"},
	} {
		t.Setenv("OPTLAB_DATA", c.data)
		t.Setenv("OPTLAB_NIST", c.nist)
		s, done := &spy{TB: t}, make(chan struct{})
		go func() {
			defer close(done)
			s.outcome = Path(s, c.name)
		}()
		if <-done; s.outcome != c.want {
			t.Errorf("%+v: got %s", c, s.outcome)
		}
	}
}
