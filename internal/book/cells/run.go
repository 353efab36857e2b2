package cells

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/optlab/optlab/internal/book/notebook"
	"github.com/optlab/optlab/internal/lab/gonb"
)

const (
	// maxPrinted stops a runaway loop before it fills the disk. No page could show as much.
	maxPrinted = 16 << 20
	// pollInterval is how often the printed size is looked at.
	pollInterval = 100 * time.Millisecond
	// dumpTime is how long an overrunning cell gets to say where it is.
	dumpTime = 2 * time.Second
	// shownLines is how much of a failed cell's standard error is quoted.
	shownLines = 24
)

// RunOptions says how to run a program.
type RunOptions struct {
	Dir       string        // the working directory
	Timeout   time.Duration // must be positive
	PlainFile bool          // collect displays as on a system without named pipes
}

// Run runs the program in a new process and returns its outputs in order. A
// failure of the cell is returned as an [*Error]. Stopping a cell also stops
// the processes that it started.
func (p *Program) Run(ctx context.Context, o RunOptions) ([]notebook.Output, error) {
	if p.noGo {
		return p.said, nil
	}
	dir, err := os.MkdirTemp(filepath.Dir(p.executable), "run")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)

	// With files in place of pipes, each display can note how much was printed before it.
	var streams [2]*os.File
	for i, name := range []string{"stdout", "stderr"} {
		if streams[i], err = os.Create(filepath.Join(dir, name)); err != nil {
			return nil, err
		}
		defer streams[i].Close()
	}
	listener, err := gonb.Listen(dir, o.PlainFile)
	if err != nil {
		return nil, err
	}
	cmd := exec.Command(p.executable, p.args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = o.Dir, streams[0], streams[1]
	cmd.Env = slices.Concat(cmd.Environ(), []string{"GONB_DIR=" + o.Dir, "GONB_TMP_DIR=" + dir, "OPTLAB_STRICT=1"},
		p.env, listener.Env(), []string{envEntry + "=" + p.entry})

	failure := supervise(ctx, cmd, o.Timeout, streams[:])
	displays, err := listener.Close()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	stdout, stderr := readBack(streams[0]), readBack(streams[1])
	if failure != nil || err != nil {
		return nil, p.runError(errors.Join(failure, err), stderr)
	}
	return slices.Concat(p.said, interleave(stdout, stderr, displays)), nil
}

var errPrintedTooMuch = fmt.Errorf("it printed more than %d MB", maxPrinted>>20)

// supervise runs cmd to its end or its limits, and says why it failed.
func supervise(ctx context.Context, cmd *exec.Cmd, timeout time.Duration, streams []*os.File) error {
	isolate(cmd)
	if err := cmd.Start(); err != nil {
		return err
	}
	var exit error
	exited := make(chan struct{})
	go func() { exit = cmd.Wait(); close(exited) }()
	defer func() { killAll(cmd.Process); <-exited }()

	deadline, poll := time.After(timeout), time.Tick(pollInterval)
	for !overfull(streams) {
		select {
		case <-poll:
		case <-ctx.Done():
			return ctx.Err()
		case <-exited:
			if !overfull(streams) {
				return exit
			}
		case <-deadline:
			if requestStacks(cmd.Process) {
				select {
				case <-exited:
				case <-time.After(dumpTime):
				}
			}
			return fmt.Errorf("it overran its time limit of %v (-timeout sets the limit)", timeout)
		}
	}
	return errPrintedTooMuch
}

func overfull(streams []*os.File) bool {
	for _, f := range streams {
		if info, err := f.Stat(); err == nil && info.Size() > maxPrinted {
			return true
		}
	}
	return false
}

func readBack(f *os.File) string {
	text, _ := io.ReadAll(io.NewSectionReader(f, 0, maxPrinted)) // what could be read is still of use
	return string(text)
}

// interleave puts each display at its place in the printed text.
func interleave(stdout, stderr string, displays []gonb.Output) []notebook.Output {
	var outputs []notebook.Output
	add := func(stream, text string) {
		if text != "" {
			outputs = append(outputs, notebook.Stream(stream, text))
		}
	}
	done := 0
	for _, d := range displays {
		next := min(max(done, int(d.StdoutOffset)), len(stdout))
		add("stdout", stdout[done:next])
		outputs, done = append(outputs, notebook.Display(d.Data)), next
	}
	add("stdout", stdout[done:])
	add("stderr", stderr)
	return outputs
}

// stackStart matches where the runtime begins to list goroutines.
var stackStart = regexp.MustCompile(`(?m)^(SIGQUIT: |goroutine \d+ .*\]:$|runtime stack:$)`)

// runError reports what the cell said, and the cells' own frames of its stack.
func (p *Program) runError(cause error, stderr string) *Error {
	said, stack := stderr, ""
	if m := stackStart.FindStringIndex(stderr); m != nil {
		said, stack = stderr[:m[0]], stderr[m[0]:]
	}
	lines := []string{"the cell failed: " + cause.Error()}
	if said = inWords(said); said != "" && !errors.Is(cause, errPrintedTooMuch) {
		all := strings.Split(said, "\n")
		lines = append(lines, all[max(0, len(all)-shownLines):]...)
	}
	at := firstPosition(stack, p.mainAt)
	last := at
	for _, frame := range positionText.FindAllString(stack, shownLines) {
		if from := firstPosition(frame, at); from != last && from != p.mainAt {
			lines, last = append(lines, "called from "+inWords(frame)), from
		}
	}
	return &Error{Cell: p.cell, At: at, Message: strings.Join(lines, "\n")}
}
