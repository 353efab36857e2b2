package lab

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

//go:embed requirements.txt
var requirements []byte

// pinOf returns the version of a Python package in requirements.txt.
func pinOf(name string) string {
	_, rest, _ := strings.Cut(string(requirements), "\n"+name+"==")
	pin, _, _ := strings.Cut(rest, "\n")
	return strings.TrimSpace(pin)
}

func (t tool) missing() bool { return t.path == "" }

func (t tool) needed() bool { return t.missing() && !t.optional }

// installMissing installs what the survey did not find and no cell can run without.
func (s *session) installMissing(ctx context.Context) (err error) {
	if !s.jupyter.missing() && !slices.ContainsFunc(s.tools, tool.needed) {
		return nil
	}
	var python string
	if s.jupyter.missing() { // say so before any long download
		if python, err = findPython(ctx); err != nil {
			return errors.Join(remarkOn(s.jupyter), err)
		}
	}
	if err := os.MkdirAll(s.cache, 0o755); err != nil {
		return err
	}
	unlock, err := lock(filepath.Join(s.cache, "lock"))
	if err != nil {
		return err
	}
	defer unlock()

	for i := range s.tools {
		if t := &s.tools[i]; t.needed() {
			s.sayf("Installing %s %s in %s", t.name, t.pin, s.binDir(t))
			if err := s.installGoTool(ctx, t); err != nil {
				return err
			}
		}
	}
	if python == "" {
		return nil
	}
	return s.installJupyter(ctx, python)
}

// installOptional installs gopls, which takes minutes. If bin is not "", the lab is
// open meanwhile, and kernels find their programs there. It takes no lock, since
// "go install" puts a program in place whole.
func (s *session) installOptional(ctx context.Context, bin string) {
	for i := range s.tools {
		t := &s.tools[i]
		if !t.missing() {
			continue
		}
		s.sayf("Installing %s %s in %s, which may take a few minutes.", t.name, t.pin, s.binDir(t))
		if bin != "" {
			s.sayf("There is no need to wait: only completion and help need it.")
		}
		err := os.MkdirAll(s.cache, 0o755)
		if err == nil {
			err = s.installGoTool(ctx, t)
		}
		if err == nil && bin != "" {
			if err = t.linkInto(bin); err == nil {
				s.sayf("%s is installed. For completion in a notebook that is already open, restart its kernel.", t.name)
			}
		}
		if err != nil && ctx.Err() == nil {
			s.lacks = slices.Insert(s.lacks, 0, t.name)
			s.sayf("Warning: %v\nCells will run, without completion or help.", err)
		}
	}
}

func remarkOn(t tool) error {
	if t.remark == "" {
		return nil
	}
	return errors.New(t.remark)
}

func (s *session) installGoTool(ctx context.Context, t *tool) error {
	env := []string{"GOBIN=" + s.binDir(t), "GOFLAGS=" + s.golang.flags, "GOOS=", "GOARCH=", "CGO_ENABLED=0"}
	command := []string{"go", "install", t.pkg + "@" + t.pin}
	if _, err := exec.LookPath("nice"); err == nil && t.optional { // the learner's first cells come first
		command = slices.Insert(command, 0, "nice")
	}
	_, err := output(ctx, s.cache, env, command[0], command[1:]...)
	if s.findGoTool(t); err == nil && t.missing() {
		err = errors.New("go install left no program")
	}
	if err != nil {
		return fmt.Errorf("%s could not be installed: %w\nTry again with a network, or put on PATH the program from \"go install %s@%s\"",
			t.name, err, t.pkg, t.pin)
	}
	return nil
}

func (s *session) installJupyter(ctx context.Context, python string) error {
	if s.jupyter.remark != "" {
		s.sayf("%s.", s.jupyter.remark)
	}
	s.sayf("Installing JupyterLab %s in %s", s.jupyter.pin, s.venv())
	err := s.makeVenv(ctx, python)
	if err == nil {
		if s.findJupyter(ctx); s.jupyter.missing() {
			err = errors.Join(errors.New("pip left no working program"), remarkOn(s.jupyter))
		}
	}
	if err != nil {
		_ = os.RemoveAll(s.venv())
		return fmt.Errorf("JupyterLab could not be installed: %w\nTry again with a network, or put on PATH the jupyter-lab from \"pip install jupyterlab==%s\"",
			err, s.jupyter.pin)
	}
	return nil
}

// makeVenv builds the environment in its final place, as one cannot be moved.
func (k *kit) makeVenv(ctx context.Context, python string) error {
	if _, err := output(ctx, k.cache, nil, python, "-I", "-m", "venv", "--clear", k.venv()); err != nil {
		return err
	}
	list := filepath.Join(k.venv(), "requirements.txt")
	if err := os.WriteFile(list, requirements, 0o644); err != nil {
		return err
	}
	// PIP_USER, which some people set for good, is an error in a virtual environment.
	_, err := output(ctx, k.cache, []string{"PIP_USER=0"}, filepath.Join(k.venv(), "bin", "python"), "-I", "-m", "pip", "install",
		"--quiet", "--no-input", "--disable-pip-version-check", "--retries=1", "-r", list)
	if err != nil {
		return err
	}
	return os.WriteFile(k.venvDone(), nil, 0o644)
}
