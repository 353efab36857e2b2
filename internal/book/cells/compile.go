package cells

import (
	"context"
	"fmt"
	"go/importer"
	"go/token"
	"io"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// envEntry tells a shared executable which program to be.
const envEntry = "OPTLAB_CELL"

// Compile compiles the cells of one notebook. It returns a program for each, or
// nil where a cell does nothing. A fault in a cell is returned as an [*Error].
func (w *Workspace) Compile(ctx context.Context, cells []Cell) ([]*Program, error) {
	programs, err := compose(cells)
	if err != nil {
		return nil, err
	}
	if w, err = w.withModules(ctx, cells); err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp(w.dir, "nb")
	if err != nil {
		return nil, err
	}
	fset := token.NewFileSet()
	types := importer.ForCompiler(fset, "gc", func(path string) (io.ReadCloser, error) {
		packages, err := w.load(ctx, []string{path})
		if err != nil {
			return nil, err
		}
		return os.Open(packages[path].Export)
	})

	var groups []*group
	for _, p := range programs {
		if p == nil || p.noGo {
			continue
		}
		if err := w.resolveImports(ctx, p); err != nil {
			return nil, err
		}
		if t := analyse(p, fset, types); t != nil {
			groups = join(groups, p, t)
		} else if err := w.compileAlone(ctx, dir, p); err != nil {
			return nil, err
		}
	}
	if len(groups) == 0 || w.compileShared(ctx, dir, groups) == nil {
		return programs, nil
	}
	// Some programs are valid only as written, such as one with a variable whose
	// type its package does not export.
	for _, p := range programs {
		if p != nil && !p.noGo && p.executable == "" {
			if err := w.compileAlone(ctx, dir, p); err != nil {
				return nil, err
			}
		}
	}
	return programs, nil
}

// compileAlone compiles p just as GoNB does, so its verdict is final.
func (w *Workspace) compileAlone(ctx context.Context, dir string, p *Program) error {
	dir, err := os.MkdirTemp(dir, "alone")
	if err != nil {
		return err
	}
	if p.executable, err = w.link(ctx, dir, p.source()); err != nil && ctx.Err() == nil {
		return compileError(p.cell, p.mainAt, err.Error())
	}
	return err
}

func (w *Workspace) compileShared(ctx context.Context, dir string, groups []*group) error {
	var imports, cases strings.Builder
	entry := func(group, program int) string { return fmt.Sprintf("g%d.%s", group, entryName(program)) }
	for i, g := range groups {
		name := fmt.Sprint("g", i)
		if err := writeGo(filepath.Join(dir, name), g.source()); err != nil {
			return err
		}
		fmt.Fprintf(&imports, "import %s %q\n", name, path.Join(module, filepath.Base(dir), name))
		for j := range g.programs {
			fmt.Fprintf(&cases, "case %q: %[1]s()\n", entry(i, j))
		}
	}
	executable, err := w.link(ctx, dir, fmt.Sprintf(
		"package main\nimport \"os\"\n%sfunc main() { switch os.Getenv(%q) {\n%s} }\n", &imports, envEntry, &cases))
	if err != nil {
		return err
	}
	for i, g := range groups {
		for j, p := range g.programs {
			p.executable, p.entry = executable, entry(i, j)
		}
	}
	return nil
}

// link builds a main package in dir and returns the executable's path.
func (w *Workspace) link(ctx context.Context, dir, src string) (string, error) {
	if err := writeGo(dir, src); err != nil {
		return "", err
	}
	executable := filepath.Join(dir, "cell.exe") // Windows needs the suffix and others ignore it
	// Leaving out debugging data halves the time to link. Stack traces keep their lines.
	if _, err := w.goCommand(ctx, "build", "-ldflags=-s -w", "-o", executable, dir); err != nil {
		return "", err
	}
	return executable, nil
}

func writeGo(dir, src string) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, "cells.go"), []byte(src), 0o600)
}
