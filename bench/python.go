package main

import (
	"context"
	_ "embed"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"time"
)

//go:embed peers.py
var peersScript []byte

// python runs peers.py, which answers each line of JSON with another. Arrays
// go both ways as files. It starts when first needed, and again after a run
// that had to be stopped.
type python struct {
	interpreter string
	versions    string

	dir      string
	coreType string // the OpenBLAS kernel, if OpenBLAS must be told
	written  *work  // whose arrays are in dir
	loaded   *work  // whose arrays the process holds
	process  *exec.Cmd
	requests io.Writer
	replies  *json.Decoder
}

type reply struct {
	Versions   string
	CoreType   string
	Seconds    float64
	Iterations int
}

func (py *python) solve(ctx context.Context, w *work, p peer, s setting, limit time.Duration) (answer, error) {
	if err := py.load(ctx, w); err != nil {
		return answer{}, err
	}
	if p.library != "" {
		if err := compile(ctx, py.dir, p.library); err != nil {
			return answer{}, err
		}
	}
	batch := max(w.batch, 1)
	// The allowance is for what is not timed: copying inputs and saving the answer.
	r, err := py.ask(time.Duration(batch)*limit+time.Second/2, map[string]any{
		"do": "solve", "task": p.task, "options": p.options, "tol": s.tol, "threads": s.threads, "batch": batch,
	})
	if err != nil {
		return answer{}, err
	}
	raw, err := os.ReadFile(filepath.Join(py.dir, "answer"))
	if err != nil {
		return answer{}, err
	}
	a := answer{x: make([]float64, len(raw)/8), iterations: r.Iterations, elapsed: time.Duration(r.Seconds * 1e9)}
	_, err = binary.Decode(raw, binary.NativeEndian, a.x)
	return a, err
}

// load has a running process hold the arrays of w.
func (py *python) load(ctx context.Context, w *work) error {
	if py.process == nil {
		if err := py.start(ctx); err != nil {
			return err
		}
	}
	if py.loaded == w {
		return nil
	}
	types := map[string]string{}
	for name, array := range w.arrays {
		types[name] = fmt.Sprintf("%T", array)[len("[]"):] // NumPy has the same names
		if py.written == w {
			continue
		}
		raw, err := binary.Append(nil, binary.NativeEndian, array)
		if err == nil {
			err = os.WriteFile(filepath.Join(py.dir, name), raw, 0o600)
		}
		if err != nil {
			return err
		}
	}
	py.written, py.loaded = w, w
	_, err := py.ask(firstLimit, map[string]any{"do": "load", "arrays": types})
	return err
}

func (py *python) start(ctx context.Context) (err error) {
	if py.dir == "" {
		if err := py.setUp(ctx); err != nil {
			return err
		}
	}
	cmd := exec.CommandContext(ctx, py.interpreter, "peers.py")
	cmd.Dir, cmd.Stderr = py.dir, os.Stderr
	threads := fmt.Sprint(runtime.GOMAXPROCS(0))
	cmd.Env = append(os.Environ(), "OPENBLAS_NUM_THREADS="+threads, "OMP_NUM_THREADS="+threads)
	if py.coreType != "" {
		cmd.Env = append(cmd.Env, "OPENBLAS_CORETYPE="+py.coreType)
	}
	requests, errIn := cmd.StdinPipe()
	replies, errOut := cmd.StdoutPipe()
	if err := errors.Join(errIn, errOut, cmd.Start()); err != nil {
		return err
	}
	py.process, py.requests, py.replies = cmd, requests, json.NewDecoder(replies)

	r, err := py.ask(firstLimit, map[string]any{"do": "describe"})
	if err == nil && r.CoreType != "" && py.coreType == "" {
		py.stop()
		py.coreType = r.CoreType
		return py.start(ctx)
	}
	py.versions = r.Versions
	return err
}

func (py *python) setUp(ctx context.Context) (err error) {
	if py.interpreter == "" {
		py.interpreter, err = installPeers(ctx)
	} else if py.interpreter, err = exec.LookPath(py.interpreter); err == nil {
		py.interpreter, err = filepath.Abs(py.interpreter)
	}
	if err != nil {
		return err
	}
	if py.dir, err = os.MkdirTemp("", "optlab-bench"); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(py.dir, "peers.py"), peersScript, 0o600)
}

// ask sends a request, and ends the process if no reply comes within limit.
func (py *python) ask(limit time.Duration, request map[string]any) (r reply, err error) {
	process := py.process.Process
	timer := time.AfterFunc(limit, func() { _ = process.Kill() })
	if err = json.NewEncoder(py.requests).Encode(request); err == nil {
		err = py.replies.Decode(&r)
	}
	if !timer.Stop() {
		py.stop()
		return r, errTooSlow
	}
	if err != nil {
		return r, fmt.Errorf("%s gave no reply (its own message, if any, is above): %w", py.interpreter, err)
	}
	return r, nil
}

func (py *python) stop() {
	if py.process != nil {
		_ = py.process.Process.Kill()
		_ = py.process.Wait() // reports only that it was killed
	}
	py.process, py.loaded = nil, nil
}

func (py *python) close() {
	py.stop()
	if py.dir != "" {
		_ = os.RemoveAll(py.dir)
	}
}
