package cells

import (
	"archive/zip"
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestEnvAndRemove(t *testing.T) {
	checkExamples(t, []example{
		{"%noautoget\n" + SetUpLine, ""},
		{"%%\nfmt.Print(os.Getenv(`WORDS`))", ""},
		{`%env WORDS "a \"b\"\tc\\n"`, `Set: WORDS="a \"b\"\tc\\n"` + "\n"},
		{"%%\nfmt.Print(os.Getenv(`WORDS`))", "a \"b\"\tc\\n"},
		{"// aside\n%env WORDS=x=y\n%%\nfmt.Print(os.Getenv(`WORDS`))", "Set: WORDS=\"x=y\"\nx=y"},
		{"%% \"two words\" \"\"\nfmt.Print(os.Getenv(`WORDS`)[:1], len(os.Args), os.Args[1])", "a3two words"},

		{"type T int\nfunc (T) String() string { return `t` }\nvar loud, _ = fmt.Print(`!`)", "!"},
		{"%rm loud T~String\n%%\nfmt.Print(T(1))", ". removed var loud\n. removed func T~String\n1"},
		{"%remove loud", ". key \"loud\" not found in any definition, not removed\n"},
		{"%rm T\nfunc T() int { return 2 }\n%%\nfmt.Print(T())", ". removed type T\n2"},
		{"import str \"strings\"\nconst (\nA = 1\nB = 2\n)", ""},
		{"%rm str B\n%%\nfmt.Print(B)", ". removed import str\n. removed const B\n2"},
		{"%rm A\nvar B = 3\n%%\nfmt.Print(B)", ". removed const A\n3"},
	})
}

func writeFiles(t *testing.T, dir string, files map[string]string) {
	t.Helper()
	for name, content := range files {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(content), 0o700)); err != nil {
			t.Fatal(err)
		}
	}
}

func TestGetAddsAModuleToOneNotebook(t *testing.T) {
	const module, mod = "example.com/go-words", "module example.com/go-words\n"
	var archive bytes.Buffer
	z := zip.NewWriter(&archive)
	for name, content := range map[string]string{"go.mod": mod, "a.go": "package speech\nconst Hello = `hello`\n"} {
		f, _ := z.Create(module + "@v1.0.0/" + name) // a Buffer does not fail
		_, _ = f.Write([]byte(content))
	}
	_ = z.Close()
	proxy, library := t.TempDir(), t.TempDir()
	writeFiles(t, filepath.Join(proxy, module, "@v"), map[string]string{
		"list": "v1.0.0\n", "v1.0.0.info": `{"Version": "v1.0.0"}`, "v1.0.0.mod": mod, "v1.0.0.zip": archive.String()})
	writeFiles(t, library, map[string]string{"go.mod": "module library\n"})
	for name, value := range map[string]string{
		"GOPROXY": "file:///" + strings.TrimPrefix(filepath.ToSlash(proxy), "/"), "GOSUMDB": "off", "GOMODCACHE": t.TempDir(), "GOFLAGS": "-modcacherw",
	} {
		t.Setenv(name, value)
	}
	w, err := NewWorkspace(t.Context(), library)
	if err != nil {
		t.Fatal(err)
	}
	defer w.Close()
	const use = "import \"" + module + "\"\n%%\nprint(speech.Hello)"
	if _, err := w.Compile(t.Context(), cellsOf("!*go get "+module+"@v1.0.0", use)); err != nil {
		t.Error(err)
	}
	_, err = w.Compile(t.Context(), cellsOf(use))
	checkError(t, err, 1, Position{1, 1}, "!*go get "+module)
	_, err = w.Compile(t.Context(), cellsOf("\n!*go get "+module+"@v1.2.3"))
	checkError(t, err, 1, Position{1, 2}, "v1.2.3")
}

// TestSetUpLineFindsTheLibrary runs the line as GoNB does: by bash, in a new module.
func TestSetUpLineFindsTheLibrary(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil || runtime.GOOS == "windows" {
		t.Skip("GoNB needs bash on Unix")
	}
	root := filepath.Join(t.TempDir(), "a, b")
	library := filepath.Join(root, "library")
	writeFiles(t, root, map[string]string{
		"go.mod": "module not.optlab\n", "library/go.mod": "module optlab\n", "library/opt/theory/a.go": "package theory\n", "library/notebooks/a": "",
		"course/.optlab-dir": library + "\n", "stale/.optlab-dir": "/gone\n",
		"installed/optlab": "#!/bin/sh\necho '" + library + "'\n", "broken/optlab": "#!/bin/sh\nexit 1\n",
	})
	for _, c := range []struct{ variable, folder, bin, want string }{
		{library, "stale", "broken", "optlab/opt/theory"},
		{"", "library/notebooks", "broken", "optlab/opt/theory"},
		{"", "course", "broken", "optlab/opt/theory"},
		{"/gone", "stale", "installed", "optlab/opt/theory"},
		{"", "stale", "broken", "optlab was not found"},
	} {
		cmd := exec.CommandContext(t.Context(), "bash", "-c", "("+SetUpLine[2:]+"); go list optlab/opt/theory")
		cmd.Dir = t.TempDir()
		writeFiles(t, cmd.Dir, map[string]string{"go.mod": "module cell\n"})
		cmd.Env = append(cmd.Environ(), "GOWORK=", "GOFLAGS=", "GOPROXY=off", "OPTLAB_DIR="+c.variable, "GONB_DIR="+filepath.Join(root, c.folder),
			"PATH="+filepath.Join(root, c.bin)+":"+os.Getenv("PATH"))
		if out, _ := cmd.CombinedOutput(); !strings.HasPrefix(string(out), c.want) || strings.Contains(string(out), "go get") {
			t.Errorf("%+v: %s", c, out)
		}
	}
}
