package book

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/optlab/optlab/internal/book/assets"
	"github.com/optlab/optlab/internal/book/notebook"
	"github.com/optlab/optlab/internal/book/page"
	"github.com/optlab/optlab/internal/jsonfile"
)

// executedKey marks, in its metadata, a notebook that a build wrote.
const executedKey = "optlab_executed"

// maxPageSize is the size past which a page is slow to open on a phone.
const maxPageSize = 3_000_000

// checkDestination refuses to replace a file that no earlier build wrote.
func checkDestination(o Options, jobs []*job) error {
	out := o.Out
	if info, err := os.Stat(out); err == nil && !info.IsDir() {
		return fmt.Errorf("%s is a file: -o takes a folder", out)
	}
	names := []string{"index.html"}
	for _, j := range jobs {
		if sameFile(j.path, filepath.Join(out, j.name+".ipynb")) {
			return fmt.Errorf("the executed notebook would replace %s itself: choose another folder with -o", j.path)
		}
		names = append(names, j.name+".html", j.name+".ipynb")
	}
	for _, name := range names {
		path := filepath.Join(out, name)
		if !exists(path) || isOurPage(path) {
			continue
		}
		if nb, err := readExecuted(o, path); err != nil {
			return err
		} else if nb == nil {
			return fmt.Errorf("%s was not written by optlab book and would be replaced: move it, or choose another folder with -o", path)
		}
	}
	return nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func isOurPage(path string) bool {
	if filepath.Ext(path) != ".html" {
		return false
	}
	content, err := os.ReadFile(path)
	return err == nil && page.IsGenerated(content)
}

// readExecuted returns the notebook at path if a build wrote it, and else nil.
// It fails only if the file is too large to tell.
func readExecuted(o Options, path string) (*notebook.Notebook, error) {
	var executed bool
	nb, err := o.read(path)
	switch {
	case errors.Is(err, jsonfile.ErrTooLarge):
		return nil, err
	case err == nil && nb.Metadata.Get(executedKey, &executed) && executed:
		return nb, nil
	}
	return nil, nil
}

// earlierChapters returns the notebooks of the book that is in o.Out already.
func earlierChapters(o Options) (map[string]*notebook.Notebook, error) {
	paths, err := notebook.List(o.Out)
	chapters := map[string]*notebook.Notebook{}
	for _, path := range paths {
		if stem := strings.TrimSuffix(path, ".ipynb"); isOurPage(stem + ".html") {
			if nb, err := readExecuted(o, path); err != nil {
				return nil, err
			} else if nb != nil {
				chapters[filepath.Base(stem)] = nb
			}
		}
	}
	return chapters, err
}

// publish writes the book. Chapters from earlier builds are rendered again from
// their executed notebooks, so that the index and all links take in the new ones.
func publish(ctx context.Context, o Options, jobs []*job, assetsDir string) error {
	fmt.Fprintln(o.Progress, "Compiling the playground")
	solver, err := assets.Solver(ctx, o.Library)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		fmt.Fprintf(o.Progress, "Note: %v\nUntil a build can compile it, the playground is only a picture.\n", err)
	}
	if err := os.MkdirAll(o.Out, 0o755); err != nil {
		return err
	}
	chapters, err := earlierChapters(o)
	if err != nil {
		return err
	}
	local := filepath.Join(o.Out, page.AssetsDir)
	if assetsDir != "" {
		if err := assets.Copy(local, assetsDir); err != nil {
			return err
		}
	}
	folder := page.Folder{
		HasLibraries: exists(filepath.Join(local, filepath.FromSlash(assets.KaTeX.Path()))),
		HasSolver:    solver != nil || exists(filepath.Join(local, filepath.FromSlash(assets.SolverPath))),
		IsForeign: func(name string) bool {
			path := filepath.Join(o.Out, name)
			return exists(path) && !isOurPage(path)
		},
	}

	for _, j := range jobs {
		chapters[j.name] = j.nb
	}
	files, err := page.NewBook(chapters, folder).Pages()
	if err != nil {
		return err
	}
	if solver != nil {
		files[page.AssetsDir+"/"+assets.SolverPath] = solver
	}
	for _, j := range jobs {
		if files[j.name+".ipynb"], err = j.nb.Bytes(); err != nil {
			return err
		}
		if size := len(files[j.name+".html"]); size > maxPageSize {
			fmt.Fprintf(o.Progress, "Note: %s.html has %.1f MB and will be slow to open.\n", j.name, float64(size)/1e6)
		}
	}
	return writeAll(o.Out, files)
}

// writeAll writes every file aside before it moves any into place, so that a
// full disk leaves the earlier book as it was.
func writeAll(out string, files map[string][]byte) (err error) {
	staging, err := os.MkdirTemp(out, ".optlab-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(staging)) }()
	names := slices.Sorted(maps.Keys(files))
	for i, name := range names {
		if err := os.MkdirAll(filepath.Dir(filepath.Join(out, name)), 0o755); err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(staging, strconv.Itoa(i)), files[name], 0o644); err != nil {
			return err
		}
	}
	for i, name := range names {
		if err := os.Rename(filepath.Join(staging, strconv.Itoa(i)), filepath.Join(out, name)); err != nil {
			return err
		}
	}
	return nil
}
