package cells

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// Programs share an executable in two ways. A program that only adds to the
// declarations of others joins their package, while one that redefines something
// starts a new package. And variables lose their initialisers, which each
// program runs for itself: it must not pay for, or trip over, those of the rest.

// typed is what the type checker knows about a program's variables.
type typed struct {
	scope *types.Scope
	order []*decl // the variables with initialisers, in the order Go runs them
}

// analyse type-checks a program on its own, so that it cannot lean on a later
// cell. It returns nil if the program does not check, or if it could notice
// that it shares an executable.
func analyse(p *Program, fset *token.FileSet, importer types.Importer) *typed {
	src := p.source()
	if noticesSharing(p, src) {
		return nil
	}
	file, err := parser.ParseFile(fset, "", src, parser.SkipObjectResolution)
	if err != nil {
		return nil
	}
	var info types.Info
	pkg, err := (&types.Config{Importer: importer}).Check("main", fset, []*ast.File{file}, &info)
	if err != nil {
		return nil
	}
	// The file lists its imports, then one declaration for each of p.decls.
	written := file.Decls[len(p.imports):]
	t := &typed{scope: pkg.Scope()}
	for _, initialiser := range info.InitOrder {
		pos := initialiser.Rhs.Pos()
		t.order = append(t.order, p.decls[slices.IndexFunc(written, func(d ast.Decl) bool { return pos < d.End() })])
	}
	return t
}

// typeNames matches code that may print a type's name, package and all.
var typeNames = regexp.MustCompile(`%T|%#v|\breflect\.`)

func noticesSharing(p *Program, src string) bool {
	for _, imp := range p.imports {
		if imp.alias == "_" || imp.alias == "." {
			return true
		}
	}
	printsTypes := typeNames.MatchString(src)
	return slices.ContainsFunc(p.decls, func(d *decl) bool {
		return slices.Contains(d.names, "init") || d.kind == token.TYPE && printsTypes
	})
}

// A group is the programs that share one package.
type group struct {
	programs []*Program
	typed    []*typed
	imports  map[string]importSpec
}

func (g *group) decls() []*decl { return g.programs[len(g.programs)-1].decls }

// admits reports whether p can join without changing what the others mean.
func (g *group) admits(p *Program) bool {
	for name, imp := range p.imports {
		if known, ok := g.imports[name]; ok && known.path != imp.path {
			return false
		}
	}
	have := g.decls()
	if slices.ContainsFunc(have, func(d *decl) bool { return !slices.Contains(p.decls, d) }) {
		return false
	}
	shadows := func(name string) bool {
		_, imported := g.imports[name]
		return imported || types.Universe.Lookup(name) != nil
	}
	for _, d := range p.decls {
		if slices.Contains(have, d) {
			continue
		}
		extendsType := slices.ContainsFunc(have, func(old *decl) bool { return slices.Contains(old.names, d.receiver) })
		if extendsType || slices.ContainsFunc(d.names, shadows) {
			return false
		}
	}
	return true
}

// join puts p in the first group that admits it, or in a new one.
func join(groups []*group, p *Program, t *typed) []*group {
	i := slices.IndexFunc(groups, func(g *group) bool { return g.admits(p) })
	if i < 0 {
		i, groups = len(groups), append(groups, &group{imports: map[string]importSpec{}})
	}
	g := groups[i]
	g.programs, g.typed = append(g.programs, p), append(g.typed, t)
	maps.Copy(g.imports, p.imports)
	return groups
}

// entryName names the function that runs a group's i-th program. The generated
// names contain ǀ, a letter that no notebook will use.
func entryName(i int) string { return fmt.Sprintf("Runǀ%d", i) }

// source returns the group's package.
func (g *group) source() string {
	imports := maps.Clone(g.imports)
	scope := g.typed[len(g.typed)-1].scope
	aliases := map[string]string{}
	qualify := func(pkg *types.Package) string {
		if pkg.Scope() == scope {
			return ""
		}
		if aliases[pkg.Path()] == "" {
			alias := fmt.Sprintf("packageǀ%d", len(aliases))
			aliases[pkg.Path()], imports[alias] = alias, importSpec{alias, pkg.Path(), g.programs[0].mainAt}
		}
		return aliases[pkg.Path()]
	}

	var body strings.Builder
	decls := g.decls()
	for i, d := range decls {
		if d.value == "" {
			fmt.Fprintln(&body, d.source)
			continue
		}
		for _, name := range d.names {
			if name != "_" {
				fmt.Fprintf(&body, "var %s %s\n", name, types.TypeString(scope.Lookup(name).Type(), qualify))
			}
		}
		// The type as written may be the only use of an import.
		if d.typ != "" {
			fmt.Fprintf(&body, "var _ %s\n", d.typ)
		}
		fmt.Fprintf(&body, "func initǀ%d() { %s = %s }\n", i, strings.Join(d.names, ", "), d.value)
	}
	for i, p := range g.programs {
		fmt.Fprintf(&body, "func mainǀ%d() %s\n%sfunc %s() { ", i, p.main, p.mainAt.directive(), entryName(i))
		for _, d := range g.typed[i].order {
			fmt.Fprintf(&body, "initǀ%d(); ", slices.Index(decls, d))
		}
		fmt.Fprintf(&body, "mainǀ%d() }\n", i)
	}

	var b strings.Builder
	b.WriteString("package cell\n")
	writeImports(&b, imports)
	return b.String() + body.String()
}
