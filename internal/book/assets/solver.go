package assets

import (
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	_ "embed" // for the worker's script
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/optlab/optlab/internal/atomicfile"
)

const (
	// SolverPath is the solver's file within a folder of assets. A page looks for
	// it where [SolverMeta] says, or under [JupyterPath], or if it is a saved file
	// where [FindSolver] said. The number changes when replies change their form,
	// so that figures made by an earlier release keep the solver that they know.
	SolverPath = "solver/v1.js"
	// SolverMeta names the <meta> element by which a page gives the solver's URL.
	SolverMeta = "optlab-solver"
	// PlaygroundMeta does the same for the playground, which figures link to.
	PlaygroundMeta = "optlab-playground"

	solverPackage = "./plotting/internal/explore/wasm"
)

//go:embed worker.js
var workerScript string

// FindSolver returns the path of the solver that [Solver] last built, if there is one.
func FindSolver() (path string, ok bool) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", false
	}
	path = filepath.Join(cache, "optlab", filepath.FromSlash(SolverPath))
	_, err = os.Stat(path)
	return path, err == nil
}

// Solver returns the file that pages load to run the library in the given folder:
// a script that holds it as WebAssembly, with Go's own code to start it. Only the
// go command is needed. The last one built is kept in the user's cache.
func Solver(ctx context.Context, library string) ([]byte, error) {
	ids, err := goForBrowser(ctx, library, "list", "-trimpath", "-buildvcs=false", "-deps", "-export", "-f={{.BuildID}}", solverPackage)
	if err != nil {
		return nil, err
	}
	stamp := fmt.Appendf(nil, "// optlab's solver, build %.8x\n", sha256.Sum256([]byte(ids+workerScript)))
	cached, _ := FindSolver()
	if script, err := os.ReadFile(cached); err == nil && bytes.HasPrefix(script, stamp) {
		return script, nil
	}
	wasm, err := compileSolver(ctx, library)
	if err != nil {
		return nil, err
	}
	root, err := goForBrowser(ctx, library, "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	runtime, err := os.ReadFile(filepath.Join(root, "lib", "wasm", "wasm_exec.js"))
	if err != nil {
		return nil, fmt.Errorf("this installation of Go cannot start WebAssembly: %w", err)
	}
	file, err := json.Marshal(map[string]any{"worker": string(runtime) + workerScript, "wasm": wasm})
	if err != nil {
		return nil, err
	}
	script := fmt.Appendf(stamp, "window.optlabSolverFile = %s;\n", file)
	if cached != "" {
		_ = atomicfile.Cache(cached, script) // without it, the next build is only slower
	}
	return script, nil
}

// compileSolver returns the WebAssembly, gzipped, since a page opened from a file
// has no server to compress it.
func compileSolver(ctx context.Context, library string) ([]byte, error) {
	work, err := os.MkdirTemp("", "optlab-wasm-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(work) }()
	path := filepath.Join(work, "solver.wasm")
	if _, err := goForBrowser(ctx, library, "build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-o", path, solverPackage); err != nil {
		return nil, err
	}
	wasm, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err = w.Write(wasm)
	err = errors.Join(err, w.Close())
	return packed.Bytes(), err
}

// goForBrowser runs the go command in dir for js/wasm. The user's flags are left
// out, since those such as -race do not apply there.
func goForBrowser(ctx context.Context, dir string, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	cmd.Env = append(cmd.Environ(), "GOOS=js", "GOARCH=wasm", "GOWORK=off", "CGO_ENABLED=0", "GOFLAGS=-mod=readonly")
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("the solver could not be compiled for the browser: %w\n%s", errors.Join(ctx.Err(), err), bytes.TrimSpace(stderr.Bytes()))
	}
	return strings.TrimSpace(string(out)), nil
}
