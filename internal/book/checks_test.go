package book

import (
	"fmt"
	"strings"
	"testing"

	"github.com/optlab/optlab/internal/book/cells"
	"github.com/optlab/optlab/internal/book/notebook"
)

// ran returns a step of the kind "code", "exercise" or "solution" that has these outputs.
func ran(kind, source string, outputs ...notebook.Output) *step {
	return &step{Cell: cells.Cell{Source: source, Aside: kind == "solution"}, owner: cell(kind, source), outputs: outputs}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if (err == nil) != (want == "") || !strings.Contains(fmt.Sprint(err), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestExercisesMustBeUnsolvedAndSolvable(t *testing.T) {
	const notYet, passed = "exercise=A: not yet. Hint.", "solution=A: passed."
	for _, c := range []struct {
		steps []string // kind=printed
		want  string
	}{
		{[]string{notYet, "code=", passed, notYet, "solution=", passed}, ""},
		{[]string{"exercise=A: passed.", passed}, "must print"},
		{[]string{"exercise=", passed}, "must print"},
		{[]string{notYet}, `prints "A: passed."`},
		{[]string{notYet, "code=A: passed."}, `prints "A: passed."`},
		{[]string{notYet, notYet, passed}, `prints "A: passed."`},
		{[]string{notYet + "\nB: not yet.", passed}, `prints "B: passed."`},
		{[]string{notYet, "solution=A: not yet. Hint."}, "does not pass"},
		{[]string{"code=A: not yet. Hint."}, "not tagged"},
	} {
		var steps []*step
		for _, s := range c.steps {
			kind, printed, _ := strings.Cut(s, "=")
			steps = append(steps, ran(kind, "", notebook.Stream("stdout", printed)))
		}
		wantError(t, checkExercises(steps), c.want)
	}
}

func TestReportsMustHoldUnlessExpected(t *testing.T) {
	report := func(outcome string) notebook.Output {
		return notebook.Display(map[string]any{"text/html": `<div data-optlab-check="` + outcome + `">`})
	}
	wantError(t, checkDisplays(ran("code", "", report("holds"))), "")
	wantError(t, checkDisplays(ran("code", "", report("holds"), report("fails"))), `"fails"`)
	wantError(t, checkDisplays(ran("solution", "", report("hypothesis-not-met"))), "hypothesis-not-met")
	wantError(t, checkDisplays(ran("code", "r.Expect(theory.Fails)", report("fails"))), "")
	wantError(t, checkDisplays(ran("exercise", "", report("fails"))), "")
}
