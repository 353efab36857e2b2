package cells

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// module is the path of the temporary module that holds the cells.
const module = "notebook"

// A Workspace is a temporary Go workspace in which cells can import the library.
// It is safe for concurrent use.
type Workspace struct {
	dir, library string
	extra        []string // patterns of the packages that "go get" has added

	mu       sync.Mutex
	packages map[string]goPackage   // by import path
	byName   map[string][]goPackage // see catalogue
}

// goPackage is an entry printed by "go list".
type goPackage struct {
	ImportPath, Name string
	Export           string // the file with its type information; empty if it does not compile
	Standard         bool
}

// NewWorkspace creates a workspace that uses the module in libraryDir.
func NewWorkspace(ctx context.Context, libraryDir string) (*Workspace, error) {
	if _, err := exec.LookPath("go"); err != nil {
		return nil, errors.New("cells are compiled by the go command, which is not on PATH: install Go from https://go.dev/dl")
	}
	return newWorkspace(ctx, libraryDir, "")
}

func newWorkspace(ctx context.Context, libraryDir, parent string) (*Workspace, error) {
	dir, err := os.MkdirTemp(parent, "optlab-")
	if err != nil {
		return nil, err
	}
	w := &Workspace{dir: dir, library: libraryDir, packages: map[string]goPackage{}}
	// The go command compares real paths, and the temporary folder is a link on macOS.
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		w.dir = resolved
	}
	// Starting in the library gives the go command that module's choice of toolchain.
	version, err := output(ctx, libraryDir, []string{"GOWORK=off"}, "env", "GOVERSION")
	if err == nil {
		goLine := "go " + releaseOf(string(version)) + "\n"
		err = errors.Join(
			os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module "+module+"\n"+goLine), 0o600),
			os.WriteFile(filepath.Join(dir, "go.work"), fmt.Appendf(nil, "%suse .\nuse %q\n", goLine, libraryDir), 0o600))
	}
	if err != nil {
		return nil, errors.Join(err, w.Close())
	}
	return w, nil
}

// releaseOf returns "1.26.8" for "go1.26.8", whatever follows it.
func releaseOf(version string) string {
	_, release, _ := strings.Cut(version, "go")
	if end := strings.IndexAny(release, " -\r\n"); end >= 0 {
		return release[:end]
	}
	return release
}

// Close removes the workspace and every program compiled in it.
func (w *Workspace) Close() error { return os.RemoveAll(w.dir) }

// goCommand runs "go verb args..." in the workspace.
func (w *Workspace) goCommand(ctx context.Context, verb string, args ...string) ([]byte, error) {
	return output(ctx, w.dir, w.env(), append([]string{verb, "-mod=readonly", "-buildvcs=false"}, args...)...)
}

func (w *Workspace) env() []string {
	return []string{"GOWORK=" + filepath.Join(w.dir, "go.work"), "GOTMPDIR=" + w.dir, "GOOS=", "GOARCH="}
}

// output runs the go command. If it fails, the error is what it printed.
func output(ctx context.Context, dir string, env []string, args ...string) ([]byte, error) {
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &stdout, &stderr
	cmd.Env = append(cmd.Environ(), env...)
	isolate(cmd)
	cmd.Cancel = func() error { killAll(cmd.Process); return nil }
	err := cmd.Run()
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil && stderr.Len() > 0:
		return nil, errors.New(stderr.String())
	}
	return stdout.Bytes(), err
}

func (w *Workspace) list(ctx context.Context, flag string, patterns ...string) ([]goPackage, error) {
	out, err := w.goCommand(ctx, "list", append([]string{"-e", flag, "-json=ImportPath,Name,Export,Standard", "--"}, patterns...)...)
	if err != nil {
		return nil, fmt.Errorf("go list: %w", err)
	}
	var packages []goPackage
	for dec := json.NewDecoder(bytes.NewReader(out)); dec.More(); {
		var p goPackage
		if err := dec.Decode(&p); err != nil {
			return nil, fmt.Errorf("go list: %w", err)
		}
		packages = append(packages, p)
	}
	return packages, nil
}

// load compiles the packages, each once in the workspace's life, and describes them.
func (w *Workspace) load(ctx context.Context, paths []string) (map[string]goPackage, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	unknown := slices.DeleteFunc(slices.Clone(paths), func(path string) bool {
		_, known := w.packages[path]
		return known
	})
	if len(unknown) > 0 {
		listed, err := w.list(ctx, "-export", unknown...)
		if err != nil {
			return nil, err
		}
		for _, p := range listed {
			w.packages[p.ImportPath] = p
		}
	}
	loaded := map[string]goPackage{}
	for _, path := range paths {
		loaded[path] = w.packages[path]
	}
	return loaded, nil
}

// catalogue returns, by name, the packages that a cell may use without importing
// them: the standard library's first, then optlab's and the notebook's own, then gonum's.
func (w *Workspace) catalogue(ctx context.Context) (map[string][]goPackage, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.byName != nil {
		return w.byName, nil
	}
	patterns := []string{"std", "github.com/optlab/optlab/...", "gonum.org/v1/gonum/...", "gonum.org/v1/plot/..."}
	listed, err := w.list(ctx, "-find", append(patterns, w.extra...)...)
	if err != nil {
		return nil, err
	}
	rank := func(p goPackage) int {
		switch {
		case p.Standard:
			return 0
		case strings.HasPrefix(p.ImportPath, "gonum.org/"):
			return 1 + len(p.ImportPath)
		}
		return 1
	}
	slices.SortStableFunc(listed, func(a, b goPackage) int { return cmp.Compare(rank(a), rank(b)) })
	w.byName = map[string][]goPackage{}
	for _, p := range listed {
		if !hidden(p.ImportPath) {
			w.byName[p.Name] = append(w.byName[p.Name], p)
		}
	}
	return w.byName, nil
}

// hidden reports whether cells are barred from importing the package.
func hidden(path string) bool {
	elements := strings.Split(path, "/")
	return slices.Contains(elements, "internal") || slices.Contains(elements, "vendor")
}
