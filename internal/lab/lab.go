// Package lab opens the course in JupyterLab with the GoNB kernel. It uses the
// programs that it finds, and installs the rest in the user's cache. The Docker
// image runs the same code, with everything installed beforehand.
package lab

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/optlab/optlab/internal/book/assets"
	"github.com/optlab/optlab/internal/lab/source"
)

// DefaultFolder is the learner's folder, within the home folder. The course is
// copied even in a checkout, so that answers never collide with "git pull".
const DefaultFolder = "optlab-course"

// Options says what to open, and how.
type Options struct {
	Folder    string   // the learner's folder; "" means DefaultFolder
	NoCourse  bool     // do not copy the course into Folder
	NoBrowser bool     // only print the address
	IP        string   // the address to listen on; "" means 127.0.0.1
	Port      int      // 0 means Jupyter's choice: 8888, or the next that is free
	Hub       bool     // serve one user of the JupyterHub that started this process
	Jupyter   []string // more arguments for Jupyter, which override the lab's settings

	Stdout, Stderr io.Writer
}

func (o Options) sayf(format string, args ...any) { fmt.Fprintf(o.Stderr, format+"\n", args...) }

type lockedWriter struct {
	mu sync.Mutex
	w  io.Writer
}

func (l *lockedWriter) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.w.Write(p)
}

// folder returns the absolute path of the learner's folder.
func (o Options) folder() (string, error) {
	if o.Folder == "" {
		home, err := os.UserHomeDir()
		if err != nil {
			return "", fmt.Errorf("name a folder for the notebooks, since %w", err)
		}
		o.Folder = filepath.Join(home, DefaultFolder)
	}
	if info, err := os.Stat(o.Folder); err == nil && !info.IsDir() {
		return "", fmt.Errorf("%s is a file: name the folder to open", o.Folder)
	}
	return filepath.Abs(o.Folder)
}

// A session is a lab that is ready to start.
type session struct {
	Options
	*kit
	library string // the module that cells import
	assets  string // the folder of ECharts; "" if it could not be installed
	page    string // the notebook to open; "" means the learner's last layout
	lacks   []string
}

// Run prepares the lab and serves it until ctx ends or Jupyter is shut down.
func Run(ctx context.Context, o Options) error {
	s, err := prepare(ctx, o)
	if err != nil {
		return err
	}
	return s.serve(ctx)
}

// Prepare does all that needs a network, and does not start Jupyter. Unlike
// [Run], it fails if even an optional part is missing.
func Prepare(ctx context.Context, o Options) error {
	s, err := prepare(ctx, o)
	if err != nil {
		return err
	}
	if _, err := assets.Solver(ctx, s.library); err != nil {
		s.lacks = append(s.lacks, "figures that follow a drag")
		s.sayf("Warning: %v", err)
	}
	if s.installOptional(ctx, ""); ctx.Err() != nil {
		return ctx.Err()
	}
	if len(s.lacks) > 0 {
		return fmt.Errorf("the lab can start, but without %s", strings.Join(s.lacks, " and "))
	}
	o.sayf("The lab is ready, and needs no network from now on.")
	return nil
}

func prepare(ctx context.Context, o Options) (s *session, err error) {
	if _, isFile := o.Stderr.(*os.File); !isFile { // Jupyter's output is then copied to it as we write
		if shared := (&lockedWriter{w: o.Stderr}); o.Stdout == o.Stderr {
			o.Stdout, o.Stderr = shared, shared
		} else {
			o.Stderr = shared
		}
	}
	s = &session{Options: o}
	if s.Folder, err = o.folder(); err != nil {
		return nil, err
	}
	if s.kit, err = survey(ctx); err != nil {
		return nil, withoutLab(err)
	}
	if err := s.installMissing(ctx); err != nil {
		return nil, withoutLab(err)
	}
	if s.library, err = source.Dir(); err != nil {
		return nil, err
	}
	if err := s.compileLibrary(ctx); err != nil {
		return nil, err
	}
	if s.assets, err = assets.Ensure(ctx); err != nil {
		s.lacks = append(s.lacks, "a local ECharts")
		s.sayf("Warning: %v\nCharts will load from a CDN, and be still pictures when offline.", err)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return s, s.fillFolder()
}

// withoutLab adds the other ways to the course to a reason why the lab cannot start.
func withoutLab(err error) error {
	return fmt.Errorf("%w\n\n%s", err, otherWays)
}

const otherWays = `"optlab book" needs only Go: it runs the same notebooks and writes them as web pages.
With Docker, "docker compose -f docker/compose.yaml up" in a clone starts the lab.`

// cellPackages are what the course's cells import beyond the standard library, and gonum/plot.
var cellPackages = []string{
	"./datasets/...", "./opt/...", "./plotting/...",
	"gonum.org/v1/gonum/diff/fd", "gonum.org/v1/gonum/optimize/...", "gonum.org/v1/gonum/stat/distuv",
	"gonum.org/v1/plot/plotutil",
}

// compileLibrary fills Go's caches. Otherwise the first cell would, in silence.
func (s *session) compileLibrary(ctx context.Context) error {
	s.sayf("Compiling the library, which is slow only the first time.")
	env := []string{"GOWORK=off", "GOFLAGS=" + s.golang.flags}
	// The build needs fewer modules than gopls does, and may succeed where this fails.
	_, _ = output(ctx, s.library, env, "go", "mod", "download")
	if _, err := output(ctx, s.library, env, "go", append([]string{"build"}, cellPackages...)...); err != nil {
		return fmt.Errorf("cells could not import the library in %s; its first build needs a network: %w", s.library, err)
	}
	return nil
}

// fillFolder brings the learner's folder up to date with the course.
func (s *session) fillFolder() error {
	if s.NoCourse {
		if _, err := os.Stat(s.Folder); err != nil {
			return errors.Join(errors.New("-no-course opens a folder that exists"), err)
		}
		return nil
	}
	if sameFolder(s.Folder, source.CourseDir(s.library)) {
		return nil // an author is editing the course itself
	}
	course, err := readCourse(os.DirFS(s.library))
	if err != nil {
		return err
	}
	plan, err := planCopy(s.Folder, course)
	if err == nil {
		err = plan.apply()
	}
	if err == nil {
		err = pointTo(s.library, s.Folder)
	}
	if err != nil {
		return fmt.Errorf("copying the course to %s: %w", s.Folder, err)
	}
	if plan.first && len(plan.changes) > 0 {
		s.page = plan.changes[0].name
	}
	s.sayf("Your notebooks are in %s (%s).", s.Folder, cmp.Or(plan.summary(), "up to date"))
	for _, c := range plan.changes {
		if c.kind == beside {
			s.sayf("Your %s is kept. The course's new version is %s.", c.name, c.target)
		}
	}
	return nil
}

func sameFolder(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
