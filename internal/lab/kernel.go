package lab

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/optlab/optlab/internal/lab/relay"
)

// goWrapper stands for the go command on the lab's PATH.
//
// Building a cell takes under a second and little memory, so collecting garbage
// meanwhile is time lost. Set for the kernel, GOGC would reach cells and gopls too.
//
// Without %noautoget, GoNB runs "go get" before each cell. That overlooks the
// workspace, so it would ask the network about gonum each time, and take a newer one.
const goWrapper = `#!/bin/sh
go=%s
if [ "$1" = build ]; then export GOGC=off GOMEMLIMIT=400MiB; fi
if [ "$*" = get ] && [ "$(pwd -P)" = "$(cd "${GONB_TMP_DIR:-/}" && pwd -P)" ] && "$go" list -deps . >/dev/null 2>&1; then exit; fi
exec "$go" "$@"
`

// EnvRelay is set, to the process number of gopls, when the lab's command is run as the relay to it.
const EnvRelay = "OPTLAB_RELAY"

// goplsWrapper puts package relay between GoNB and gopls. It becomes gopls itself,
// since GoNB stops that by killing the process that it started. gopls mostly waits,
// and each notebook has one, so it collects garbage early.
const goplsWrapper = `#!/bin/sh
gopls=%s
case "$1 $2" in "-listen unix;"*)
  ` + EnvRelay + `=$$ %s lab "${2#unix;}" &
  GOGC=${GOGC:-50} exec "$gopls" -listen "$2` + relay.Suffix + `"
esac
exec "$gopls" "$@"
`

// writeTools gathers the programs that GoNB and set-up cells look for on PATH.
// Their own folders might hide other programs of the user's.
func (s *session) writeTools(bin string) error {
	if err := os.Mkdir(bin, 0o700); err != nil {
		return err
	}
	self, _ := os.Executable() // if it is unknown, the user's PATH decides
	for _, t := range append([]tool{{name: "optlab", path: self}}, s.tools...) {
		if err := t.linkInto(bin); err != nil {
			return err
		}
	}
	return writeScript(filepath.Join(bin, "go"), goWrapper, s.golang.path)
}

func (t tool) linkInto(bin string) error {
	if t.missing() {
		return nil
	}
	if self, err := os.Executable(); err == nil && t.name == "gopls" {
		return writeScript(filepath.Join(bin, t.name), goplsWrapper, t.path, self)
	}
	return os.Symlink(t.path, filepath.Join(bin, t.name))
}

// writeScript writes a shell script, with each path quoted in its place in format.
func writeScript(file, format string, paths ...string) error {
	var quoted []any
	for _, path := range paths {
		quoted = append(quoted, "'"+strings.ReplaceAll(path, "'", `'\''`)+"'")
	}
	return os.WriteFile(file, fmt.Appendf(nil, format, quoted...), 0o700)
}

func (s *session) kernelSpec(run string) object {
	// GoNB logs every cell, which would push the lab's address off the terminal.
	argv := []string{s.tools[0].path, "--kernel", "{connection_file}",
		"--extra_log", filepath.Join(run, "gonb.log"), "--log_dir", run, "--logtostderr=false", "--stderrthreshold=FATAL"}
	if library, ok := s.libraryWithoutCommas(run); ok {
		argv = append(argv, "--go_work", library) // so that a new notebook needs no set-up cell
	} else {
		s.sayf("Warning: new notebooks need the set-up cell of scratch.ipynb, since the path %s has a comma.", s.library)
	}
	return object{
		"argv":           argv,
		"display_name":   "Go (gonb)",
		"language":       "go",
		"interrupt_mode": "message",
		// Each cell is linked anew, and is linked faster without debugging tables.
		// Stack traces do not need them. A later -ldflags of the user's wins.
		"env": object{"GOFLAGS": strings.TrimSpace("-ldflags=-s -buildvcs=false " + s.golang.flags)},
	}
}

// libraryWithoutCommas returns a path to the library that GoNB will not split.
func (s *session) libraryWithoutCommas(run string) (path string, ok bool) {
	if !strings.Contains(s.library, ",") {
		return s.library, true
	}
	link := filepath.Join(run, "library")
	return link, !strings.Contains(link, ",") && os.Symlink(s.library, link) == nil
}
