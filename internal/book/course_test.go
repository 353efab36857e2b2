package book

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/optlab/optlab/internal/book/cells"
	"github.com/optlab/optlab/internal/book/notebook"
	"github.com/optlab/optlab/internal/lab/source"
)

const (
	setUpCell    = "%noautoget\n" + cells.SetUpLine + "\n"
	minExercises = 3
)

var quotedLine = regexp.MustCompile(`(?m)^\s*>.*`)

// TestCourseKeepsItsConventions checks what can be seen without running a chapter.
func TestCourseKeepsItsConventions(t *testing.T) {
	paths, err := source.Course("../..")
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".ipynb")
		t.Run(name, func(t *testing.T) {
			nb := must(notebook.Read(path))
			info := nb.Info()
			if info.Part == "" || info.Summary == "" || nb.Language() != "go" || !strings.HasPrefix(string(nb.Cells[0].Source), "# ") {
				t.Error("it lacks a part, a summary, the Go kernel or a title")
			}
			for _, need := range info.Prerequisites {
				if need >= name || !slices.Contains(paths, filepath.Join(filepath.Dir(path), need+".ipynb")) {
					t.Errorf("the prerequisite %s is not an earlier chapter", need)
				}
			}
			checkCells(t, nb)
		})
	}
}

func checkCells(t *testing.T, nb *notebook.Notebook) {
	t.Helper()
	steps := stepsOf(nb)
	if len(steps) == 0 || !strings.HasPrefix(steps[0].Source, setUpCell) {
		t.Error("the first code cell is not the set-up cell")
	}
	if n := len(slices.DeleteFunc(steps, func(s *step) bool { return !s.isStarter() })); n < minExercises {
		t.Errorf("it has only %d exercises with a starter", n)
	}
	for i, c := range nb.Cells {
		if len(c.Outputs) > 0 || c.ExecutionCount != nil {
			t.Errorf("cell %d was saved with its output", i+1)
		}
		if c.HasTag(notebook.TagBuild) && !c.HasTag(notebook.TagExercise) {
			t.Errorf("cell %d is tagged build, but is no exercise", i+1)
		}
		if c.IsSolution() && !strings.HasPrefix(string(c.Source), "<details>") {
			t.Errorf("the solution in cell %d is not folded", i+1)
		}
		for _, line := range quotedLine.FindAllString(string(c.Source), -1) {
			if c.Type == notebook.Markdown && strings.Count(line, "$$")%2 == 1 {
				t.Errorf("cell %d: JupyterLab garbles a formula that spans lines of a blockquote", i+1)
			}
		}
	}
}
