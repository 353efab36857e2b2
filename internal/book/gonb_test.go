package book

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/optlab/optlab/internal/book/notebook"
	"github.com/optlab/optlab/internal/lab/source"
)

// envGoNB chooses the notebooks to compare: "all", or names separated by commas.
const envGoNB = "OPTLAB_GONB"

// TestRealGoNBAgrees runs notebooks under nbclient and under Build, and compares
// what each cell printed and displayed.
func TestRealGoNBAgrees(t *testing.T) {
	if testing.Short() {
		t.Skip("GoNB links a program for every cell, which takes minutes")
	}
	for _, tool := range []string{"gonb", "goimports", "jupyter-execute"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skipf("%s is not on PATH", tool)
		}
	}
	for _, path := range chosenNotebooks() {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".ipynb"), func(t *testing.T) {
			t.Parallel()
			o := options(t.TempDir(), path)
			build(t, o)
			ours := withSolutionsAsCode(must(notebook.Read(filepath.Join(o.Out, filepath.Base(path)))))
			theirs := runInGoNB(t, ours, o.Library)
			for i, c := range ours.Cells {
				want, got := transcript(c), transcript(theirs.Cells[i])
				if got != want {
					t.Errorf("%s\nbook:\n%s\nGoNB:\n%s", c.Source, want, got)
				}
			}
		})
	}
}

func chosenNotebooks() []string {
	const rules = "testdata/rules.ipynb"
	choice := os.Getenv(envGoNB)
	switch choice {
	case "all":
		return append(must(source.Course("../..")), rules)
	case "":
		choice = "rules,02_wolfe,07_cg_ridge,13_bfgs_newton_logistic"
	}
	var paths []string
	for name := range strings.SplitSeq(choice, ",") {
		if name == "rules" {
			paths = append(paths, rules)
		} else {
			paths = append(paths, filepath.Join(source.CourseDir("../.."), name+".ipynb"))
		}
	}
	return paths
}

// withSolutionsAsCode returns the code cells of an executed notebook, and each
// solution as a learner would paste it. The starter then runs again, so that
// later cells see what they see in the book.
func withSolutionsAsCode(nb *notebook.Notebook) *notebook.Notebook {
	flat := &notebook.Notebook{Format: 4, Minor: 4}
	add := func(c *notebook.Cell, src string, outputs []notebook.Output) {
		flat.Cells = append(flat.Cells, &notebook.Cell{Type: notebook.Code, Metadata: c.Metadata, Source: notebook.Text(src), Outputs: outputs})
	}
	var starter *notebook.Cell
	for _, c := range nb.Cells {
		if c.Type == notebook.Code {
			add(c, string(c.Source), c.Outputs)
			if starter = nil; c.HasTag(notebook.TagExercise) {
				starter = c
			}
		}
		runs := c.SolutionOutputs()
		for i, s := range stepsOf(&notebook.Notebook{Cells: []*notebook.Cell{c}}) {
			if s.Aside {
				add(c, s.Source, runs[i])
			}
		}
		if len(runs) > 0 && starter != nil {
			add(starter, string(starter.Source), starter.Outputs)
		}
	}
	return flat
}

// runInGoNB executes a copy of nb with a kernel and Jupyter folders of its own.
func runInGoNB(t *testing.T, nb *notebook.Notebook, library string) *notebook.Notebook {
	t.Helper()
	dir := t.TempDir()
	kernel := map[string]any{
		"argv":         []string{must(exec.LookPath("gonb")), "--kernel", "{connection_file}", "--raw_error"},
		"display_name": "Go (gonb)", "language": "go",
	}
	writeFile(t, filepath.Join(dir, "kernels", "gonb", "kernel.json"), string(must(json.Marshal(kernel))))
	blank := &notebook.Notebook{Format: nb.Format, Minor: nb.Minor}
	for _, c := range nb.Cells {
		blank.Cells = append(blank.Cells, &notebook.Cell{Type: c.Type, Metadata: c.Metadata, Source: c.Source})
	}
	path := writeFile(t, filepath.Join(dir, "work", "run.ipynb"), string(must(blank.Bytes())))

	cmd := exec.CommandContext(t.Context(), "jupyter-execute", "--inplace", "--kernel_name=gonb", "--timeout=600", path)
	// The course must run with no network once the library's modules are there.
	cmd.Env = append(os.Environ(), "JUPYTER_PATH="+dir, "JUPYTER_RUNTIME_DIR="+dir, "OPTLAB_DIR="+library, "GOPROXY=off")
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return must(notebook.Read(path))
}

// transcript returns what a cell printed and then the text of each display, as
// GoNB keeps no order between the two. Of a timing cell it returns only counts.
func transcript(c *notebook.Cell) string {
	streams := map[string]string{}
	var displays []string
	for _, o := range c.Outputs {
		if o.Data == nil {
			streams[o.Name] += string(o.Text)
		} else {
			displays = append(displays, fmt.Sprintf("[%d forms] %s", len(o.Data), o.Data.Text("text/plain")))
		}
	}
	if c.HasTag(notebook.TagTiming) {
		return fmt.Sprintf("%d streams, %d displays", len(streams), len(displays))
	}
	return strings.Join(append([]string{streams["stdout"], streams["stderr"]}, displays...), "\n")
}
