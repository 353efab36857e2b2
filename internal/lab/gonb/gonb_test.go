package gonb

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"
)

const envActAsCell = "GONB_TEST_CELL"

// large exceeds a pipe's buffer many times over.
var large = strings.Repeat("x", 1<<20)

func TestMain(m *testing.M) {
	if os.Getenv(envActAsCell) == "" {
		os.Exit(m.Run())
	}
	fmt.Print("one")
	err := Display(map[string]any{"text/plain": "0%"}, "progress")
	fmt.Print("two")
	err = errors.Join(err,
		Display(map[string]any{"text/html": large, "image/png": []byte{1, 2}}, ""),
		Display(map[string]any{"text/plain": "100%"}, "progress"))
	if err != nil {
		panic(err)
	}
}

func TestDisplaysArriveInOrderOnEitherTransport(t *testing.T) {
	for _, plainFile := range []bool{false, true} {
		t.Run(fmt.Sprint("plainFile=", plainFile), func(t *testing.T) {
			l, err := Listen(t.TempDir(), plainFile)
			if err != nil {
				t.Fatal(err)
			}
			stdout, err := os.Create(filepath.Join(t.TempDir(), "stdout"))
			if err != nil {
				t.Fatal(err)
			}
			cmd := exec.CommandContext(t.Context(), os.Args[0])
			cmd.Env = append(append(os.Environ(), envActAsCell+"=1"), l.Env()...)
			cmd.Stdout, cmd.Stderr = stdout, os.Stderr
			runErr := cmd.Run()
			got, err := l.Close()
			if err := errors.Join(runErr, err, stdout.Close()); err != nil {
				t.Fatal(err)
			}
			want := []Output{
				{Data: map[string]any{"text/plain": "100%"}, StdoutOffset: 3},
				{Data: map[string]any{"text/html": large, "image/png": []byte{1, 2}}, StdoutOffset: 6},
			}
			if !reflect.DeepEqual(got, want) {
				t.Errorf("got %.200s", fmt.Sprint(got))
			}
		})
	}
}

func TestCloseReturnsWhenNobodyConnected(t *testing.T) {
	l, err := Listen(t.TempDir(), false)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := l.Close(); len(got) != 0 || err != nil {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestDisplayGivesUpOnASilentKernel(t *testing.T) {
	dir := t.TempDir()
	c := &client{path: filepath.Join(dir, "a"), backPath: filepath.Join(dir, "b"), timeout: 20 * time.Millisecond}
	for _, path := range []string{c.path, c.backPath} {
		f, err := openPipe(path)
		if err != nil {
			t.Skip("no named pipes here:", err)
		}
		t.Cleanup(func() { _ = f.Close() })
	}
	for range 2 {
		if err := c.display(map[string]any{"text/plain": "x"}, ""); err == nil || !strings.Contains(err.Error(), "did not answer") {
			t.Errorf("got %v", err)
		}
	}
}

func TestDisplayErrors(t *testing.T) {
	t.Setenv(envPipe, "")
	if err := Display(nil, ""); Active() || !errors.Is(err, ErrInactive) {
		t.Errorf("outside a notebook: %v", err)
	}
	c := &client{path: filepath.Join(t.TempDir(), "gone"), timeout: patience}
	if err := c.display(map[string]any{"text/plain": 1}, ""); err == nil || !strings.Contains(err.Error(), "int") {
		t.Errorf("wrong type: %v", err)
	}
	if err := c.display(map[string]any{"text/plain": "x"}, ""); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("missing pipe: %v", err)
	}
}
