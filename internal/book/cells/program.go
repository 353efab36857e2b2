package cells

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/optlab/optlab/internal/book/notebook"
)

// A Program is one cell, ready to run.
type Program struct {
	cell   int
	mainAt Position
	main   string
	args   []string
	decls  []*decl // in the order in which GoNB writes them

	env  []string          // set by %env so far
	said []notebook.Output // by the cell's special lines
	noGo bool              // the cell has nothing else

	written []importSpec          // every import written so far, oldest first
	imports map[string]importSpec // those in use, by the name they bind

	executable string
	entry      string // selects this program in a shared executable
}

// memory is what GoNB carries from cell to cell.
type memory struct {
	decls   []*decl
	imports []importSpec
	env     []string
}

// with returns the memory after a cell, and leaves m as it was.
func (m memory) with(cell *parsed) memory {
	decls := slices.Clone(m.decls)
	for _, d := range cell.decls {
		decls = append(slices.DeleteFunc(decls, d.replaces), d)
	}
	// Variables that do not depend on each other are initialised in this order.
	slices.SortStableFunc(decls, func(a, b *decl) int {
		return cmp.Or(cmp.Compare(a.kind, b.kind), cmp.Compare(a.keys[0], b.keys[0]))
	})
	return memory{decls, slices.Concat(m.imports, cell.imports), m.env}
}

func (d *decl) replaces(old *decl) bool {
	return d.kind == old.kind && slices.ContainsFunc(d.keys, func(key string) bool { return slices.Contains(old.keys, key) })
}

// compose returns each cell's program, or nil for a cell that does nothing.
func compose(cells []Cell) ([]*Program, error) {
	if err := CheckCommands(cells); err != nil {
		return nil, err
	}
	programs := make([]*Program, len(cells))
	var carried, current memory
	for i, c := range cells {
		cell, err := parse(c)
		if err != nil {
			return nil, err
		}
		if !c.Aside {
			current = carried
		}
		var said []notebook.Output
		if current, said, err = current.follow(cell.commands); err != nil {
			return nil, err
		}
		if current = current.with(cell); !c.Aside {
			carried = current
		}
		if !cell.empty() || len(said) > 0 {
			programs[i] = &Program{
				cell: c.Number, mainAt: cell.mainAt, main: cmp.Or(cell.main, "{}"), args: cell.args,
				decls: current.decls, written: current.imports, env: current.env, said: said, noGo: cell.empty(),
			}
		}
	}
	return programs, nil
}

// source returns the program as GoNB would compile it.
func (p *Program) source() string {
	var b strings.Builder
	b.WriteString("package main\n")
	writeImports(&b, p.imports)
	for _, d := range p.decls {
		fmt.Fprintln(&b, d.source)
	}
	fmt.Fprintf(&b, "%sfunc main() %s\n", p.mainAt.directive(), p.main)
	return b.String()
}

func writeImports(b *strings.Builder, imports map[string]importSpec) {
	for _, name := range slices.Sorted(maps.Keys(imports)) {
		imp := imports[name]
		fmt.Fprintf(b, "%simport %s %q\n", imp.at.directive(), imp.alias, imp.path)
	}
}
