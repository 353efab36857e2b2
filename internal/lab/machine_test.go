//go:build unix

package lab

import (
	"bytes"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Stand-ins for the programs that the lab runs. Each logs its command line to
// $LOG, and fails if that matches the pattern $FAIL. None uses a network.
const (
	mockStart = `#!/bin/sh
line="${0##*/} $*"; echo "$line" >>"$LOG"
case $line in $FAIL) echo "no route to host" >&2; exit 1;; esac
`
	mockGo = `case $1 in
env) echo "{\"GOVERSION\": \"$GO_VERSION\", \"GOTOOLCHAIN\": \"$GO_SWITCH\", \"GOPATH\": \"$HOME/go\", \"GOFLAGS\": \"-mod=vendor -tags=purego\"}";;
install) case $2 in *gopls*) while [ -n "$SLOW" ]; do sleep 0.05; done;; esac
	name=${2%@*}; mkdir -p "$GOBIN"; cp "$MOCKS/tool" "$GOBIN/${name##*/}";;
build) echo "GOGC=$GOGC for $*" >>"$LOG";;
esac`
	mockPython = `case $* in
*version_info*) echo "$PYTHON_SAYS";;
*"-m venv"*) mkdir -p "$5/bin"; cp "$MOCKS/python3" "$5/bin/python";;
*"-m pip"*) cp "$MOCKS/jupyter-lab" "${0%/*}";;
esac`
	// This one keeps what it was given in $SEEN, and with $SERVE waits to be stopped.
	mockJupyter = `if [ "$1" = --version ]; then echo 4.7.0; exit; fi
run=${JUPYTER_PATH%%:*}
cp "$run/jupyter_server_config.json" "$run/kernels/gonb/kernel.json" "$run"/labconfig/* "$SEEN"
env >"$SEEN/env"
goimports from the kernel
trap 'echo "jupyter got SIGTERM" >>"$LOG"; exit' TERM
go build from the kernel
GONB_TMP_DIR=$PWD go get
if [ -n "$INFO" ]; then mkdir -p "$JUPYTER_RUNTIME_DIR"; echo "$INFO" >"$JUPYTER_RUNTIME_DIR/jpserver-1.json"; fi
if [ -n "$SERVE" ]; then echo serving; while :; do sleep 0.05; done; fi`
)

// A machine is a home folder and a PATH that holds only mocks and a few utilities.
type machine struct {
	t                    *testing.T
	home, bin, seen, log string
	options              Options
	out                  bytes.Buffer
}

func newMachine(t *testing.T, programs ...string) *machine {
	t.Helper()
	root := filepath.Join(t.TempDir(), "a folder")
	in := func(name string) string { return filepath.Join(root, name) }
	m := &machine{t: t, home: in("home"), bin: in("bin"), seen: in("seen"), log: in("log")}
	m.options = Options{Stdout: &m.out, Stderr: &m.out}
	mocks := map[string]string{"go": mockGo, "python3": mockPython, "jupyter-lab": mockJupyter, "jupyterhub-singleuser": mockJupyter, "tool": ""}
	for name, script := range mocks {
		write(t, in("mocks/"+name), mockStart+script)
	}
	for _, name := range programs {
		write(t, in("bin/"+name), mockStart+mocks[name])
	}
	for _, name := range []string{"cp", "env", "mkdir", "sleep"} {
		path, err := exec.LookPath(name)
		if err != nil {
			t.Skipf("the mocks are shell scripts: %v", err)
		}
		write(t, in("bin/"+name), "#!/bin/sh\nexec '"+path+`' "$@"`)
	}
	write(t, in("home/.jupyter/jupyter_server_config.py"), "# the user's own")
	write(t, in("seen/env"), "")
	write(t, in("clone/go.mod"), "module github.com/optlab/optlab\n")
	write(t, in("clone/notebooks/01_tour.ipynb"), "the tour")
	t.Chdir(in("clone"))
	for name, value := range map[string]string{
		"PATH": m.bin, "HOME": m.home, "XDG_CACHE_HOME": "", "XDG_CONFIG_HOME": "", "OPTLAB_ASSETS": "",
		"JUPYTER_CONFIG_DIR": in("home/.jupyter"), "JUPYTER_PATH": "", "JUPYTER_CONFIG_PATH": "",
		"MOCKS": in("mocks"), "LOG": m.log, "SEEN": m.seen, "FAIL": "nothing", "SERVE": "", "SLOW": "", "INFO": "", "JUPYTER_TOKEN": "", "JUPYTER_TOKEN_FILE": "",
		"GO_VERSION": "go1.26.0", "GO_SWITCH": "local", "PYTHON_SAYS": "11 True",
	} {
		t.Setenv(name, value)
	}
	return m
}

// everything is the programs of a machine on which nothing need be installed.
var everything = []string{"go", "jupyter-lab", "gonb", "goimports", "gopls"}

// do runs Run, Prepare or Check, and returns the commands that it ran.
func (m *machine) do(action func(context.Context, Options) error) (commands string, err error) {
	write(m.t, m.log, "")
	m.out.Reset()
	err = action(m.t.Context(), m.options)
	return string(must(os.ReadFile(m.log))), err
}

func (m *machine) mustDo(action func(context.Context, Options) error) (commands string) {
	m.t.Helper()
	commands, err := m.do(action)
	if err != nil {
		m.t.Fatalf("%v\n%s", err, &m.out)
	}
	return commands
}

// wantText requires each phrase in text, or its absence if it starts with "!".
func wantText(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if rest, not := strings.CutPrefix(phrase, "!"); strings.Contains(text, rest) == not {
			t.Errorf("want %q in:\n%s", phrase, text)
		}
	}
}

func wantError(t *testing.T, err error, phrases ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("want an error with %q", phrases)
	}
	wantText(t, err.Error(), phrases...)
}
