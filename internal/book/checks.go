package book

import (
	"fmt"
	"html"
	"regexp"
	"slices"
	"strings"

	"github.com/optlab/optlab/internal/book/cells"
	"github.com/optlab/optlab/internal/book/notebook"
)

// The course is held to more than running: its checks must end as it says they
// do, and its exercises must be unsolved and solvable.

var (
	reportOutcome = regexp.MustCompile(`data-optlab-check="([^"]*)"`)
	showFailure   = regexp.MustCompile(`data-optlab-error="([^"]*)"`)
	verdictLine   = regexp.MustCompile(`(?m)^(.+?): (passed|not yet)\.`)
)

func (s *step) fault(format string, args ...any) error {
	return &cells.Error{Cell: s.Number, At: cells.Position{Cell: s.Number, Line: s.Line}, Message: fmt.Sprintf(format, args...)}
}

func (s *step) isStarter() bool { return !s.Aside && s.owner.HasTag(notebook.TagExercise) }

// checkDisplays refuses an item that could not be shown, and a report that does
// not hold unless the cell says what it expects. A starter is unfinished and may have both.
func checkDisplays(s *step) error {
	if s.isStarter() {
		return nil
	}
	for _, o := range s.outputs {
		markup := o.Data.Text("text/html")
		if m := showFailure.FindStringSubmatch(markup); m != nil {
			return s.fault("an item could not be shown: %s", html.UnescapeString(m[1]))
		}
		for _, m := range reportOutcome.FindAllStringSubmatch(markup, -1) {
			if m[1] != "holds" && !strings.Contains(s.Source, ".Expect(") {
				return s.fault("a check ended as %q; if that is the point, call Expect on its report in this cell\n%s",
					m[1], strings.TrimSpace(o.Data.Text("text/plain")))
			}
		}
	}
	return nil
}

// verdicts returns the names of the self-checks that printed each verdict.
func (s *step) verdicts() (passed, notYet []string) {
	for _, o := range s.outputs {
		for _, m := range verdictLine.FindAllStringSubmatch(string(o.Text), -1) {
			if m[2] == "passed" {
				passed = append(passed, m[1])
			} else {
				notYet = append(notYet, m[1])
			}
		}
	}
	return passed, notYet
}

// checkExercises requires each starter to say "not yet", and a solution before
// the next starter to pass the same self-checks.
func checkExercises(steps []*step) error {
	var starter *step
	var open []string // the starter's self-checks that no solution has passed
	unsolved := func() error {
		if len(open) == 0 {
			return nil
		}
		return starter.fault("no solution after this exercise prints %q", open[0]+": passed.")
	}
	for _, s := range steps {
		passed, notYet := s.verdicts()
		switch {
		case s.isStarter():
			if err := unsolved(); err != nil {
				return err
			}
			if len(notYet) == 0 || len(passed) > 0 {
				return s.fault(`the self-checks of an exercise in the course must print "NAME: not yet."; to build it with your own answers, copy the notebook to another folder`)
			}
			starter, open = s, notYet
		case len(notYet) > 0 && s.Aside:
			return s.fault("the solution does not pass %q", notYet[0])
		case len(notYet) > 0:
			return s.fault("the cell says %q but is not tagged %q", notYet[0]+": not yet.", notebook.TagExercise)
		case s.Aside:
			open = slices.DeleteFunc(open, func(name string) bool { return slices.Contains(passed, name) })
		}
	}
	return unsolved()
}
