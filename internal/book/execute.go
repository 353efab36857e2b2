package book

import (
	"context"
	"fmt"
	"path/filepath"
	"sync"
	"time"

	"github.com/optlab/optlab/internal/book/cells"
	"github.com/optlab/optlab/internal/book/notebook"
)

// An executor runs the notebooks of one build.
type executor struct {
	workspace *cells.Workspace
	timeout   time.Duration
	// machine is held alone by a cell that measures time, and shared by all other work.
	machine sync.RWMutex
}

// A step is a code cell, or one program of a solution.
type step struct {
	cells.Cell
	owner   *notebook.Cell
	outputs []notebook.Output
}

func stepsOf(nb *notebook.Notebook) []*step {
	var steps []*step
	for i, c := range nb.Cells {
		if c.Type == notebook.Code {
			steps = append(steps, &step{Cell: cells.Cell{Number: i + 1, Line: 1, Source: string(c.Source)}, owner: c})
		}
		if !c.IsSolution() {
			continue
		}
		for _, s := range c.Solution() {
			if s.IsCode {
				steps = append(steps, &step{Cell: cells.Cell{Number: i + 1, Line: s.Line, Source: s.Text, Aside: true}, owner: c})
			}
		}
	}
	return steps
}

func sourcesOf(steps []*step) []cells.Cell {
	sources := make([]cells.Cell, len(steps))
	for i, s := range steps {
		sources[i] = s.Cell
	}
	return sources
}

// execute fills in the notebook's outputs, and says how long that took.
func (e *executor) execute(ctx context.Context, j *job) (report string, err error) {
	steps := stepsOf(j.nb)
	var programs []*cells.Program
	compiling := e.timed(false, func() { programs, err = e.workspace.Compile(ctx, sourcesOf(steps)) })
	if err != nil {
		return "", err
	}

	var running, longest time.Duration
	slowest := 0
	for i, s := range steps {
		if programs[i] == nil {
			continue
		}
		took := e.timed(s.owner.HasTag(notebook.TagTiming), func() {
			s.outputs, err = programs[i].Run(ctx, cells.RunOptions{Dir: filepath.Dir(j.path), Timeout: e.timeout})
		})
		if err == nil && j.inCourse {
			err = checkDisplays(s)
		}
		if err != nil {
			return "", err
		}
		if running += took; took > longest {
			longest, slowest = took, s.Number
		}
	}
	if j.inCourse {
		if err := checkExercises(steps); err != nil {
			return "", err
		}
	}
	report = fmt.Sprintf("%s, compiled in %.1f s, ran in %.1f s", count(len(steps), "cell"), compiling.Seconds(), running.Seconds())
	if longest > time.Second {
		report += fmt.Sprintf(" (cell %d: %.1f s)", slowest, longest.Seconds())
	}
	return report, record(j, steps)
}

// timed runs work once the machine is free for it, and returns the time it took from then.
func (e *executor) timed(alone bool, work func()) time.Duration {
	lock := e.machine.RLocker()
	if alone {
		lock = &e.machine
	}
	lock.Lock()
	defer lock.Unlock()
	start := time.Now()
	work()
	return time.Since(start)
}

// record makes j.nb the executed notebook, which holds all that its page needs.
func record(j *job, steps []*step) error {
	solutions := map[*notebook.Cell][][]notebook.Output{}
	executed := 0
	for _, s := range steps {
		if s.Aside {
			solutions[s.owner] = append(solutions[s.owner], s.outputs)
			continue
		}
		executed++
		s.owner.Outputs, s.owner.ExecutionCount = s.outputs, new(executed)
	}
	for cell, outputs := range solutions {
		if err := cell.SetSolutionOutputs(outputs); err != nil {
			return err
		}
	}
	for _, cell := range j.nb.Cells {
		cell.AttachPictures(filepath.Dir(j.path))
	}
	return j.nb.Metadata.Set(executedKey, true)
}
