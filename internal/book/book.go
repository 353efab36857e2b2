// Package book runs notebooks and publishes them as an HTML book.
package book

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/optlab/optlab/internal/book/assets"
	"github.com/optlab/optlab/internal/book/cells"
	"github.com/optlab/optlab/internal/book/notebook"
	"github.com/optlab/optlab/internal/jsonfile"
	"github.com/optlab/optlab/internal/lab/source"
)

// DefaultTimeout is the time limit of a cell. The course's slowest cell needs a
// small part of it, even on a busy laptop.
const DefaultTimeout = 3 * time.Minute

// maxParallel caps the notebooks in progress, since each links a program and
// may solve large problems.
const maxParallel = 4

// Options says what to build.
type Options struct {
	Library   string        // the folder of optlab's source
	Notebooks []string      // files, or folders of them; none means the course
	Out       string        // the book's folder
	Timeout   time.Duration // for each cell
	MaxMiB    int           // the largest notebook to read; 0 means [notebook.DefaultMaxBytes]
	Progress  io.Writer
	// Assets returns the folder of browser libraries to copy into the book.
	// nil means [assets.Ensure].
	Assets func(context.Context) (string, error)
}

// A job is one notebook on its way into the book.
type job struct {
	path     string // absolute
	name     string // in the book, without an extension
	inCourse bool
	nb       *notebook.Notebook
}

// Build runs the notebooks, adds them to the book in o.Out, and returns the page
// to open. It writes nothing unless every notebook ran, and deletes nothing.
func Build(ctx context.Context, o Options) (string, error) {
	jobs, err := plan(o)
	if err != nil {
		return "", err
	}
	if err := checkDestination(o, jobs); err != nil {
		return "", err
	}
	if err := executeAll(ctx, o, jobs); err != nil {
		return "", err
	}
	if o.Assets == nil {
		o.Assets = assets.Ensure
	}
	assetsDir, err := o.Assets(ctx)
	if ctx.Err() != nil {
		return "", ctx.Err()
	}
	if err != nil {
		assetsDir = ""
		fmt.Fprintf(o.Progress, "Note: %v.\nPages will load them from a CDN. Offline they show static figures and LaTeX source.\n", err)
	}
	if err := publish(ctx, o, jobs, assetsDir); err != nil {
		return "", err
	}
	if len(jobs) == 1 {
		return filepath.Join(o.Out, jobs[0].name+".html"), nil
	}
	return filepath.Join(o.Out, "index.html"), nil
}

// plan reads the notebooks, so that a bad file is reported before any is run.
func plan(o Options) ([]*job, error) {
	paths, err := notebookPaths(o)
	if err != nil {
		return nil, err
	}
	var jobs []*job
	for _, path := range paths {
		j, err := newJob(path, o)
		if err != nil {
			return nil, err
		}
		// Some file systems ignore case.
		i := slices.IndexFunc(jobs, func(other *job) bool { return strings.EqualFold(other.name, j.name) })
		if i < 0 {
			jobs = append(jobs, j)
		} else if !sameFile(jobs[i].path, j.path) {
			return nil, fmt.Errorf("%s and %s would both become %s.html: rename one", jobs[i].path, j.path, j.name)
		}
	}
	var refused []error
	for _, j := range jobs {
		if err := cells.CheckCommands(sourcesOf(stepsOf(j.nb))); err != nil {
			refused = append(refused, locate(j, err))
		}
	}
	return jobs, errors.Join(refused...)
}

func notebookPaths(o Options) ([]string, error) {
	if len(o.Notebooks) == 0 {
		return source.Course(o.Library)
	}
	var paths []string
	for _, arg := range o.Notebooks {
		if info, err := os.Stat(arg); err != nil || !info.IsDir() {
			paths = append(paths, orCourseNotebook(arg, o.Library))
			continue
		}
		inside, err := notebook.List(arg)
		if err != nil {
			return nil, err
		}
		if len(inside) == 0 {
			return nil, fmt.Errorf("the folder %s holds no .ipynb file", arg)
		}
		paths = append(paths, inside...)
	}
	return paths, nil
}

// orCourseNotebook lets 02_wolfe or notebooks/02_wolfe.ipynb name a notebook of
// the course from any folder, unless there is such a file.
func orCourseNotebook(arg, library string) string {
	if _, err := os.Stat(arg); errors.Is(err, os.ErrNotExist) {
		name := strings.TrimPrefix(filepath.ToSlash(arg), "notebooks/")
		inCourse := filepath.Join(source.CourseDir(library), strings.TrimSuffix(name, ".ipynb")+".ipynb")
		if _, err := os.Stat(inCourse); err == nil {
			return inCourse
		}
	}
	return arg
}

// read reads a notebook under the limit on its size.
func (o Options) read(path string) (*notebook.Notebook, error) {
	nb, err := notebook.ReadUpTo(path, cmp.Or(min(int64(o.MaxMiB), math.MaxInt32)<<20, notebook.DefaultMaxBytes))
	if errors.Is(err, jsonfile.ErrTooLarge) {
		err = fmt.Errorf("%w: clear its outputs, or raise the limit with -max-mib", err)
	}
	return nb, err
}

func newJob(path string, o Options) (*job, error) {
	library := o.Library
	nb, err := o.read(path)
	if errors.Is(err, os.ErrNotExist) && filepath.Ext(path) == "" {
		return nil, fmt.Errorf("%s is no file, folder or chapter: the chapters are %s", path, chapterNames(library))
	}
	if err != nil {
		return nil, err
	}
	if language := nb.Language(); language != "" && language != "go" {
		return nil, fmt.Errorf("%s is a %s notebook, and optlab book runs only Go", path, language)
	}
	if path, err = filepath.Abs(path); err != nil {
		return nil, err
	}
	j := &job{path: path, nb: nb, name: strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))}
	j.inCourse = source.InCourse(library, path)
	if strings.EqualFold(j.name, "index") {
		j.name += "_notebook" // index.html is the book's own
	}
	return j, nil
}

func chapterNames(library string) string {
	names, _ := source.Course(library) // they only adorn another error
	for i, path := range names {
		names[i] = strings.TrimSuffix(filepath.Base(path), ".ipynb")
	}
	return strings.Join(names, ", ")
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// executeAll runs several notebooks at a time, and stops all at the first failure.
func executeAll(ctx context.Context, o Options, jobs []*job) (err error) {
	fmt.Fprintf(o.Progress, "Compiling and running %s\n", count(len(jobs), "notebook"))
	workspace, err := cells.NewWorkspace(ctx, o.Library)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, workspace.Close()) }()
	e := &executor{workspace: workspace, timeout: o.Timeout}

	var mu sync.Mutex
	done := 0
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(min(runtime.GOMAXPROCS(0), maxParallel))
	for _, j := range jobs {
		group.Go(func() error {
			report, err := e.execute(ctx, j)
			if err != nil {
				return locate(j, err)
			}
			mu.Lock()
			defer mu.Unlock()
			done++
			fmt.Fprintf(o.Progress, "[%2d/%d] %-24s %s\n", done, len(jobs), j.name, report)
			return nil
		})
	}
	return group.Wait()
}

// locate adds the notebook's name to an error, and quotes the line at fault.
func locate(j *job, err error) error {
	name := j.path
	if cwd, cwdErr := os.Getwd(); cwdErr == nil {
		name = strings.TrimPrefix(name, cwd+string(filepath.Separator))
	}
	e, ok := errors.AsType[*cells.Error](err)
	if !ok {
		return fmt.Errorf("%s: %w", name, err)
	}
	lines := strings.Split(e.Error(), "\n")
	if at := e.At; at.Cell >= 1 && at.Cell <= len(j.nb.Cells) {
		if src := strings.Split(string(j.nb.Cells[at.Cell-1].Source), "\n"); at.Line >= 1 && at.Line <= len(src) {
			lines = slices.Insert(lines, 1, fmt.Sprintf("%4d | %s", at.Line, src[at.Line-1]))
		}
	}
	return fmt.Errorf("%s: %s", name, strings.Join(lines, "\n"))
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
