//go:build unix

package lab

import (
	"bytes"
	"context"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

const needsOnlyGo = `"optlab book" needs only Go`

func TestUsesWhatItFinds(t *testing.T) {
	m := newMachine(t, "go", "jupyter-lab", "gonb", "gopls")
	write(t, filepath.Join(m.home, "go", "bin", "goimports"), mockStart) // installed, but not on PATH
	m.options.Jupyter = []string{"--debug"}
	wantText(t, m.mustDo(Run), "!install", "go build ./datasets/...", "jupyter-lab --debug", "goimports from the kernel", "GOGC=off for build from the kernel",
		"go list -deps .", "!go get")

	seen := contents(t, m.seen)
	wantText(t, seen["jupyter_server_config.json"], `"ip": "127.0.0.1"`, "!token", "/lab/tree/01_tour.ipynb", filepath.Join(m.home, DefaultFolder))
	wantText(t, seen["kernel.json"], filepath.Join(m.bin, "gonb"), "-tags=purego", "!-mod=", "\"--go_work\",\n  \""+must(os.Getwd()))
	wantText(t, seen["default_setting_overrides.json"], "providerTimeout")
	wantText(t, seen["env"], "OPTLAB_DIR="+must(os.Getwd()), "!GOGC=off", "!"+filepath.Join(m.home, ".jupyter"))
	home := contents(t, m.home)
	if home[DefaultFolder+"/01_tour.ipynb"] != "the tour" || home[DefaultFolder+"/scratch.ipynb"] == "" {
		t.Error("the course was not copied")
	}
	wantText(t, home[DefaultFolder+"/"+pointerName], must(os.Getwd())+"\n")
	for name := range home {
		if strings.Contains(name, "run-") {
			t.Error("left behind:", name)
		}
	}

	m.mustDo(Run) // the second start returns to the learner's own layout
	wantText(t, contents(t, m.seen)["jupyter_server_config.json"], "!default_url")
}

func TestInstallsTheRestOnce(t *testing.T) {
	m := newMachine(t, "go", "python3")
	wantText(t, m.mustDo(Run), "go install github.com/janpfeifer/gonb@v0.11.4", "goimports@v", "gopls@v", "-m pip install", "goimports from the kernel")
	cache := filepath.Join(must(os.UserCacheDir()), "optlab")
	for name := range contents(t, m.home) {
		if !strings.HasPrefix(filepath.Join(m.home, name), cache) && !strings.HasPrefix(name, DefaultFolder) && name != ".jupyter/jupyter_server_config.py" {
			t.Error("written outside the cache:", name)
		}
	}
	wantText(t, m.mustDo(Run), "!install", "!python3", "goimports from the kernel")
}

func TestGetsWhatACellLacks(t *testing.T) {
	m := newMachine(t, everything...)
	t.Setenv("FAIL", "go list*")
	wantText(t, m.mustDo(Run), "go get")
}

func TestPassesOverAnOldJupyter(t *testing.T) {
	m := newMachine(t, append(everything, "python3")...)
	write(t, filepath.Join(m.bin, "jupyter-lab"), "#!/bin/sh\necho 3.6.1")
	wantText(t, m.mustDo(Run), "-m pip install", "goimports from the kernel")
	wantText(t, m.out.String(), "is version 3.6.1")
}

func TestSaysWhatIsMissing(t *testing.T) {
	for _, c := range []struct {
		programs, setting, want string
		checkKnows              bool
	}{
		{"", "", "https://go.dev/dl", true},
		{"go python3", "GO_VERSION=go1.22.5", "needs go1.26", true},
		{"go", "", "no python3 on PATH", true},
		{"go python3", "PYTHON_SAYS=9 True", "is Python 3.9", true},
		{"go python3", "PYTHON_SAYS=12 False", "lacks ensurepip", true},
		{"go python3", "FAIL=go install *gonb*", "no route to host\nTry again with a network, or put on PATH the program from \"go install", false},
		{"go python3", "FAIL=*pip install*", "pip install jupyterlab==4.", false},
	} {
		t.Run(c.programs+" "+c.setting, func(t *testing.T) {
			m := newMachine(t, strings.Fields(c.programs)...)
			if name, value, ok := strings.Cut(c.setting, "="); ok {
				t.Setenv(name, value)
			}
			_, err := m.do(Run)
			wantError(t, err, c.want, needsOnlyGo)
			if _, err := m.do(Check); (err != nil) != c.checkKnows {
				t.Errorf("Check returned %v", err)
			}
		})
	}
}

func TestAcceptsAGoThatFetchesItsToolchain(t *testing.T) {
	m := newMachine(t, everything...)
	t.Setenv("GO_VERSION", "go1.22.5")
	t.Setenv("GO_SWITCH", "auto")
	wantText(t, m.mustDo(Run), "go build")
}

func TestResumesAFailedInstall(t *testing.T) {
	m := newMachine(t, "go", "python3")
	t.Setenv("FAIL", "*pip install*")
	_, err := m.do(Run)
	wantError(t, err, "no route to host")
	t.Setenv("FAIL", "nothing")
	wantText(t, m.mustDo(Run), "!gonb@", "!goimports@", "-m pip install")
}

func TestOneInstallAtATime(t *testing.T) {
	m := newMachine(t, "go", "python3")
	path := filepath.Join(must(os.UserCacheDir()), "optlab", "lab", "lock")
	write(t, path, "")
	defer must(lock(path))()
	commands, err := m.do(Run)
	wantError(t, err, "is installing")
	wantText(t, commands, "!install")
}

func TestStartsWithoutOptionalParts(t *testing.T) {
	m := newMachine(t, "go", "jupyter-lab", "gonb", "goimports")
	t.Setenv("FAIL", "*gopls*")
	wantText(t, m.mustDo(Run), "goimports from the kernel")
	wantText(t, m.out.String(), "without completion", "npm is not on PATH")
	commands, err := m.do(Prepare)
	wantError(t, err, "without gopls and a local ECharts")
	wantText(t, commands, "!from the kernel")
}

func TestCheckChangesNothing(t *testing.T) {
	m := newMachine(t, "go", "python3", "gonb")
	before, entries := contents(t, m.home), len(must(os.ReadDir(m.home)))
	wantText(t, m.mustDo(Check), "!install", "!venv", "!go build", "!go mod")
	wantText(t, m.out.String(), filepath.Join(m.bin, "gonb"), "will install JupyterLab, goimports, gopls", "to copy: 2 new", "CDN")
	if !maps.Equal(contents(t, m.home), before) || len(must(os.ReadDir(m.home))) != entries {
		t.Errorf("the home folder now has %v", must(os.ReadDir(m.home)))
	}
	m.mustDo(Run)
	m.mustDo(Check)
	wantText(t, m.out.String(), "nothing to install", "up to date")
}

func TestOpensAFolderAsItIs(t *testing.T) {
	m := newMachine(t, everything...)
	m.options.Folder = "notebooks" // the course itself
	m.mustDo(Run)
	m.options.Folder, m.options.NoCourse = t.TempDir(), true
	m.mustDo(Run)
	if course, own := contents(t, "notebooks"), contents(t, m.options.Folder); len(course) != 1 || len(own) != 0 {
		t.Errorf("files were copied: %v, %v", course, own)
	}
	m.options.Folder = "go.mod"
	_, err := m.do(Run)
	wantError(t, err, "is a file")
}

// runUntil runs a lab that serves until it has said the phrase, and then presses Ctrl-C.
func (m *machine) runUntil(phrase string) (commands string) {
	m.t.Helper()
	m.t.Setenv("SERVE", "yes")
	return m.mustDo(func(ctx context.Context, o Options) error {
		ctx, cancel := context.WithTimeout(ctx, time.Minute)
		defer cancel()
		o.Stdout = &watcher{&m.out, phrase, cancel}
		o.Stderr = o.Stdout
		err := Run(ctx, o)
		wantText(m.t, m.out.String(), phrase)
		return err
	})
}

type watcher struct {
	out    *bytes.Buffer
	phrase string
	seen   func()
}

func (w *watcher) Write(p []byte) (int, error) {
	if w.out.Write(p); strings.Contains(w.out.String(), w.phrase) {
		w.seen()
	}
	return len(p), nil
}

func TestStopsCleanly(t *testing.T) {
	wantText(t, newMachine(t, everything...).runUntil("serving"), "jupyter got SIGTERM")
}

func TestOpensBeforeGoplsIsInstalled(t *testing.T) {
	m := newMachine(t, "go", "jupyter-lab", "gonb", "goimports")
	t.Setenv("SLOW", "yes")
	m.runUntil("serving")
	wantText(t, m.out.String(), "no need to wait", "!is installed", "!without completion")
	t.Setenv("SLOW", "")
	m.runUntil("gopls is installed")
}

func TestGivesTheAddressWhereJupyterDoesNot(t *testing.T) {
	m := newMachine(t, everything...)
	token := strings.Repeat("5e", 24)
	t.Setenv("JUPYTER_TOKEN", token)
	t.Setenv("INFO", `{"url": "http://box:8890/a/", "hostname": "0.0.0.0", "token": "`+token+`"}`)
	m.runUntil("http://127.0.0.1:8890/a/lab\nLog in with the token")
	wantText(t, m.out.String(), "!"+token)
	t.Setenv("INFO", `{"url": "http://127.0.0.2:8888/", "hostname": "127.0.0.2", "token": ""}`)
	m.runUntil("http://127.0.0.2:8888/lab")
}

func TestGivesGoNBAPathWithoutCommas(t *testing.T) {
	s := &session{library: filepath.Join(t.TempDir(), "Doe, Jo")}
	write(t, filepath.Join(s.library, "go.mod"), "")
	if path, ok := s.libraryWithoutCommas(t.TempDir()); !ok || strings.Contains(path, ",") || !sameFolder(path, s.library) {
		t.Errorf("got %s, %t", path, ok)
	}
}

func TestReportsThatJupyterFailed(t *testing.T) {
	m := newMachine(t, everything...)
	t.Setenv("FAIL", "jupyter-lab ")
	_, err := m.do(Run)
	wantError(t, err, "jupyter-lab failed")
}

func TestLeavesTheAddressToAHub(t *testing.T) {
	m := newMachine(t, everything...)
	m.options.Hub = true
	_, err := m.do(Run)
	wantError(t, err, "needs the Python package jupyterhub")
	write(t, filepath.Join(m.bin, "jupyterhub-singleuser"), mockStart+mockJupyter)
	wantText(t, m.mustDo(Run), "jupyterhub-singleuser")
	wantText(t, contents(t, m.seen)["jupyter_server_config.json"], `!"ip"`, `!"port"`, "extra_static_paths")
}
