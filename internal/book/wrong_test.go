package book

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/optlab/optlab/internal/book/cells"
	"github.com/optlab/optlab/internal/book/notebook"
	"github.com/optlab/optlab/internal/lab/source"
)

const (
	// The underscore keeps the folder out of the copy that the command carries.
	wrongAnswers = "testdata/_wrong"
	// everyChapter makes it a failure for a chapter to have no wrong answers.
	everyChapter = false
)

// A wrongAnswer is a change to an exercise's solution. docs/notebooks.md has the format.
type wrongAnswer struct {
	check, mistake string
	edits          [][2]string // old and new text
	declarations   string
}

func parseWrongAnswers(text string) ([]*wrongAnswer, error) {
	var all []*wrongAnswer
	w := &wrongAnswer{} // takes any remarks before the first heading
	for line := range strings.Lines(text) {
		rest := strings.TrimSpace(line[1:])
		switch {
		case strings.HasPrefix(line, "== "):
			w = &wrongAnswer{}
			w.check, w.mistake, _ = strings.Cut(strings.TrimSpace(line[3:]), ": ")
			all = append(all, w)
		case line[0] == '-':
			w.edits = append(w.edits, [2]string{rest, ""})
		case line[0] == '+' && len(w.edits) == 0:
			return nil, fmt.Errorf("%q follows no line with a minus", line)
		case line[0] == '+':
			edit := &w.edits[len(w.edits)-1]
			edit[1] = strings.TrimPrefix(edit[1]+"\n"+rest, "\n")
		default:
			w.declarations += line
		}
	}
	return all, nil
}

var (
	mainLine    = regexp.MustCompile(`(?m)^%%.*\n`)
	importLines = regexp.MustCompile(`(?m)^import (\([^)]*\)|.*)\n`)
)

// program returns the blocks of a solution as one cell, with the mistake made.
func (w *wrongAnswer) program(solution []*step) (string, error) {
	var declarations, mains string
	for _, block := range solution {
		parts := append(mainLine.Split(block.Source, 2), "")
		declarations += parts[0] + "\n"
		mains += "func() {\n" + parts[1] + "\n}()\n"
	}
	for _, edit := range w.edits {
		if n := strings.Count(declarations, edit[0]); n != 1 {
			return "", fmt.Errorf("the solution's declarations have %q %s, and must have it once", edit[0], count(n, "time"))
		}
		declarations = strings.Replace(declarations, edit[0], edit[1], 1)
	}
	declarations += w.declarations
	imports := strings.Join(importLines.FindAllString(declarations, -1), "")
	return imports + importLines.ReplaceAllString(declarations, "") + "\n%%\n" + mains, nil
}

// solutionOf returns where the solution of a self-check lies among the steps.
func solutionOf(steps []*step, check string) (from, to int) {
	next := func(i int, is func(*step) bool) int {
		for i < len(steps) && !is(steps[i]) {
			i++
		}
		return i
	}
	named := next(0, func(s *step) bool { return strings.Contains(s.Source, strconv.Quote(check)) })
	from = next(next(named, (*step).isStarter), func(s *step) bool { return s.Aside })
	return from, next(from, func(s *step) bool { return !s.Aside })
}

func TestWrongAnswersAreRefused(t *testing.T) {
	library := must(filepath.Abs("../.."))
	workspace := must(cells.NewWorkspace(t.Context(), library))
	defer workspace.Close()
	unused := must(filepath.Glob(filepath.Join(wrongAnswers, "*")))
	for _, path := range must(source.Course(library)) {
		name := strings.TrimSuffix(filepath.Base(path), ".ipynb")
		file := filepath.Join(wrongAnswers, name+".txt")
		unused = slices.DeleteFunc(unused, func(other string) bool { return other == file })
		t.Run(name, func(t *testing.T) {
			text, err := os.ReadFile(file)
			if errors.Is(err, os.ErrNotExist) && !everyChapter {
				t.Skip("it has no wrong answers")
			}
			answers, parseErr := parseWrongAnswers(string(text))
			if err := errors.Join(err, parseErr); err != nil {
				t.Fatal(err)
			}
			tryWrongAnswers(t, workspace, path, answers)
		})
	}
	if len(unused) > 0 {
		t.Errorf("no chapter goes with %v", unused)
	}
}

// withWrongAnswers puts each wrong answer after its exercise's solution. Its cell
// is numbered from firstWrong, in the order of the file.
func withWrongAnswers(t *testing.T, steps []*step, answers []*wrongAnswer) (all []*step) {
	after := map[int][]*step{}
	for i, w := range answers {
		from, to := solutionOf(steps, w.check)
		if from == to {
			t.Fatalf("no exercise with a solution has the self-check %q", w.check)
		}
		program, err := w.program(steps[from:to])
		if err != nil {
			t.Fatalf("%s: %s: %v", w.check, w.mistake, err)
		}
		// An empty cell that is not aside forgets the answer before.
		after[to-1] = append(after[to-1], &step{Cell: cells.Cell{Number: 1, Line: 1}, owner: &notebook.Cell{}},
			&step{Cell: cells.Cell{Number: firstWrong + i, Line: 1, Source: program, Aside: true}})
	}
	for i, s := range steps {
		all = append(append(all, s), after[i]...)
	}
	return all
}

const firstWrong = 1000

func tryWrongAnswers(t *testing.T, workspace *cells.Workspace, path string, answers []*wrongAnswer) {
	steps := stepsOf(must(notebook.Read(path)))
	all := withWrongAnswers(t, steps, answers)
	stopAt := func(err error) {
		if e, ok := errors.AsType[*cells.Error](err); ok && e.Cell >= firstWrong {
			w := answers[e.Cell-firstWrong]
			t.Fatalf("%s: %s: a wrong answer must compile and run: %s", w.check, w.mistake, e.Message)
		} else if err != nil {
			t.Fatal(err)
		}
	}
	programs, err := workspace.Compile(t.Context(), sourcesOf(all))
	stopAt(err)
	for i, s := range all {
		if programs[i] == nil || !s.Aside && !s.isStarter() {
			continue
		}
		s.outputs, err = programs[i].Run(t.Context(), cells.RunOptions{Dir: filepath.Dir(path), Timeout: time.Minute})
		stopAt(err)
		passed, notYet := s.verdicts()
		if s.Number >= firstWrong {
			w := answers[s.Number-firstWrong]
			if !slices.Contains(notYet, w.check) || slices.Contains(passed, w.check) {
				t.Errorf("%s does not refuse the answer that %s", w.check, w.mistake)
			}
			t.Logf("%s\n%s", w.mistake, s.verdictOf(w.check))
			continue
		}
		for _, check := range notYet {
			if !slices.ContainsFunc(answers, func(w *wrongAnswer) bool { return w.check == check }) {
				t.Errorf("%s has no wrong answer", check)
			}
		}
	}
	stopAt(checkExercises(steps))
}

// verdictOf returns the line that a self-check printed.
func (s *step) verdictOf(check string) string {
	for _, o := range s.outputs {
		for line := range strings.Lines(string(o.Text)) {
			if strings.HasPrefix(line, check+": ") {
				return strings.TrimSpace(line)
			}
		}
	}
	return "no verdict"
}
