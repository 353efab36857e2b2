package lab

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// readProjectFile skips the test in the copy of the module that the command carries.
func readProjectFile(t *testing.T, name string) string {
	t.Helper()
	if _, err := os.Stat("../../docker"); err != nil {
		t.Skip("this is not a checkout")
	}
	return string(must(os.ReadFile("../../" + name)))
}

func TestPinsAgree(t *testing.T) {
	for name, phrases := range map[string][]string{
		"go.mod":            {"\ngo " + strings.TrimPrefix(minGo, "go") + "."},
		"docker/Dockerfile": {"golang:" + strings.TrimPrefix(minGo, "go") + "."},
		"docs/lab.md":       {"JupyterLab " + pinOf("jupyterlab")},
	} {
		for _, tool := range goTools {
			switch name {
			case "docker/Dockerfile":
				phrases = append(phrases, "go install "+tool.pkg+"@"+tool.pin+";")
			case "docs/lab.md":
				phrases = append(phrases, tool.pin)
			}
		}
		for _, phrase := range phrases {
			if !strings.Contains(readProjectFile(t, name), phrase) {
				t.Errorf("%s lacks %q", name, phrase)
			}
		}
	}
	pinned := regexp.MustCompile(`^(#.*|[\w.-]+==\d[\w.]*( ; .*)?)\s*$`)
	for line := range strings.Lines(string(requirements) + readProjectFile(t, "docker/requirements.txt")) {
		if !pinned.MatchString(line) {
			t.Errorf("not pinned: %s", line)
		}
	}
}

// TestBuildContextHoldsTheCommand fails when a folder is embedded that the image's build cannot see.
func TestBuildContextHoldsTheCommand(t *testing.T) {
	ignore := readProjectFile(t, ".dockerignore")
	directives := regexp.MustCompile(`(?m)^//go:embed (.*)`).FindAllStringSubmatch(readProjectFile(t, "optlab.go"), -1)
	if len(directives) == 0 {
		t.Fatal("optlab.go embeds nothing")
	}
	for _, directive := range directives {
		for pattern := range strings.FieldsSeq(directive[1]) {
			if top, _, _ := strings.Cut(pattern, "/"); !regexp.MustCompile(`(?m)^!` + regexp.QuoteMeta(top) + `(/|\s*$)`).MatchString(ignore) {
				t.Errorf(".dockerignore leaves out %s", pattern)
			}
		}
	}
}

// TestWindowsCloneKeepsLineEnds checks out the image's files as Git for Windows would.
func TestWindowsCloneKeepsLineEnds(t *testing.T) {
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip(err)
	}
	names := []string{".gitattributes", ".dockerignore", ".ci/run", "go.mod", "notebooks/01_tour.ipynb",
		"docker/Dockerfile", "docker/start.sh", "docker/warm.sh", "docker/health.py", "internal/lab/requirements.txt"}
	dir := t.TempDir()
	for _, name := range names {
		write(t, filepath.Join(dir, "origin", name), readProjectFile(t, name))
	}
	for _, args := range []string{
		"init -q origin", "-C origin add .", "-C origin -c user.name=test -c user.email=test@localhost commit -q -m test",
		"clone -q -c core.autocrlf=true -c core.eol=crlf origin clone",
	} {
		cmd := exec.CommandContext(t.Context(), "git", strings.Fields(args)...)
		cmd.Dir = dir
		cmd.Env = append(slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "GIT_") }),
			"GIT_CONFIG_NOSYSTEM=1", "GIT_CONFIG_GLOBAL="+os.DevNull)
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("git %s: %v\n%s", args, err, out)
		}
	}
	for _, name := range names {
		if bytes.Contains(must(os.ReadFile(filepath.Join(dir, "clone", name))), []byte("\r")) {
			t.Errorf("%s is checked out with CRLF", name)
		}
	}
}
