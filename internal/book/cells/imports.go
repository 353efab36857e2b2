package cells

import (
	"context"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/imports"
)

// resolveImports does what GoNB has goimports do: it drops the imports that the
// program does not use and adds those that it lacks.
func (w *Workspace) resolveImports(ctx context.Context, p *Program) error {
	file, err := parser.ParseFile(token.NewFileSet(), "", p.source(), 0)
	if err != nil {
		return compileError(p.cell, p.mainAt, err.Error())
	}
	wanted := qualifiers(file)

	var paths []string
	for _, imp := range p.written {
		paths = append(paths, imp.path)
	}
	packages, err := w.load(ctx, paths)
	if err != nil {
		return err
	}
	p.imports = map[string]importSpec{}
	for _, imp := range p.written {
		switch name := boundName(imp, packages[imp.path].Name); {
		case name == "_" || name == ".":
			p.imports[name+imp.path] = imp
		case wanted[name] != nil:
			p.imports[name] = imp
		}
	}
	for _, name := range slices.Sorted(maps.Keys(wanted)) {
		if _, written := p.imports[name]; written {
			continue
		}
		found, err := w.find(ctx, name, wanted[name])
		if err != nil {
			return err
		}
		if found != "" {
			p.imports[name] = importSpec{alias: name, path: found, at: p.mainAt}
			continue
		}
		// The name may be that of a package that is missing, which the go command
		// then reports. If none is, the compiler reports the name as undefined.
		for _, imp := range p.written {
			if imp.alias == "" && packages[imp.path].Name == "" && !slices.Contains(slices.Collect(maps.Values(p.imports)), imp) {
				p.imports["?"+imp.path] = imp
			}
		}
	}
	return nil
}

func boundName(imp importSpec, packageName string) string {
	switch {
	case imp.alias != "":
		return imp.alias
	case packageName != "":
		return packageName
	}
	if m := usualName.FindStringSubmatch(imp.path); m != nil {
		return m[1]
	}
	return imp.path
}

// usualName finds the name that a missing package most likely has, as in
// x/go-humanize, x/yaml.v3 and x/chi/v5.
var usualName = regexp.MustCompile(`(?:^|/)(?:go-)?(\w+)[^/]*(?:/v\d+)?$`)

// qualifiers returns each undeclared x of an expression x.Y, with all its Ys.
func qualifiers(file *ast.File) map[string][]string {
	found := map[string][]string{}
	for n := range ast.Preorder(file) {
		sel, ok := n.(*ast.SelectorExpr)
		if !ok || !sel.Sel.IsExported() {
			continue
		}
		if x, ok := sel.X.(*ast.Ident); ok && x.Obj == nil {
			found[x.Name] = append(found[x.Name], sel.Sel.Name)
		}
	}
	return found
}

// find returns the path of the package that has this name and these symbols.
// goimports chooses among the standard packages. For the others it would search
// the process's working directory, not the workspace, so they come from the catalogue.
func (w *Workspace) find(ctx context.Context, name string, symbols []string) (string, error) {
	if name == "flag" { // every %% needs it, which is not worth a search
		return name, nil
	}
	catalogue, err := w.catalogue(ctx)
	if err != nil {
		return "", err
	}
	candidates := catalogue[name]
	switch {
	case len(candidates) == 0:
		return "", nil
	case len(candidates) == 1 || !candidates[0].Standard:
		return candidates[0].ImportPath, nil
	}
	var probe strings.Builder
	probe.WriteString("package main\n")
	for _, symbol := range symbols {
		fmt.Fprintf(&probe, "var _ = %s.%s\n", name, symbol)
	}
	fixed, err := imports.Process(path.Join(w.dir, "probe", "main.go"), []byte(probe.String()), nil)
	if err != nil {
		return "", fmt.Errorf("goimports: %w", err)
	}
	file, err := parser.ParseFile(token.NewFileSet(), "", fixed, parser.ImportsOnly)
	if err != nil || len(file.Imports) == 0 {
		return candidates[len(candidates)-1].ImportPath, err
	}
	return strconv.Unquote(file.Imports[0].Path.Value)
}
