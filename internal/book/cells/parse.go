package cells

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"strconv"
	"strings"
)

// A decl is the unit in which GoNB remembers and replaces code.
type decl struct {
	kind     token.Token // CONST, TYPE, VAR or FUNC
	keys     []string    // a later decl of this kind with one of these keys replaces it
	names    []string    // the package-level names it declares
	receiver string      // the type of a method
	source   string      // with line directives
	typ      string      // the type of a variable, if it is written
	value    string      // the initialiser of a variable
}

// An importSpec is one import. Its alias is empty unless the source gives one.
type importSpec struct {
	alias, path string
	at          Position
}

// parsed is what one cell contributes.
type parsed struct {
	imports []importSpec
	decls   []*decl
	main    string // the body of main, braces included; empty if there is none
	mainAt  Position
	args    []string

	commands []command
}

func (p *parsed) empty() bool { return len(p.imports)+len(p.decls)+len(p.main) == 0 }

type cellParser struct {
	parsed
	cell Cell
	fset *token.FileSet
	src  string
}

func parse(c Cell) (*parsed, error) {
	s := split(c)
	start := Position{c.Number, c.Line}
	p := cellParser{cell: c, fset: token.NewFileSet(), src: "package main\n" + start.directive() + s.source}
	p.args, p.commands, p.mainAt = s.args, s.commands, start
	file, err := parser.ParseFile(p.fset, "", p.src, parser.SkipObjectResolution)
	if err != nil {
		message := err.Error()
		if strings.Contains(message, "expected declaration") {
			message += " (statements belong after a line with %%)"
		}
		return nil, compileError(c.Number, start, message)
	}
	for _, d := range file.Decls {
		switch d := d.(type) {
		case *ast.FuncDecl:
			if err := p.addFunc(d); err != nil {
				return nil, err
			}
		case *ast.GenDecl:
			p.addGroup(d)
		}
	}
	return &p.parsed, nil
}

func (p *cellParser) position(n ast.Node) Position {
	return Position{p.cell.Number, p.fset.Position(n.Pos()).Line}
}

func (p *cellParser) text(n ast.Node) string {
	file := p.fset.File(n.Pos())
	return p.position(n).directive() + p.src[file.Offset(n.Pos()):file.Offset(n.End())]
}

func (p *cellParser) addFunc(f *ast.FuncDecl) error {
	name := f.Name.Name
	d := &decl{kind: token.FUNC, keys: []string{name}, names: []string{name}, source: p.text(f)}
	switch {
	case f.Recv != nil:
		d.receiver = firstName(f.Recv)
		d.keys, d.names = []string{d.receiver + "~" + name}, nil
	case name == "main":
		if p.main != "" || f.Body == nil || f.Type.Params.NumFields()+f.Type.Results.NumFields() > 0 {
			return &Error{p.cell.Number, p.position(f), "a cell has at most one %% or func main(), without arguments or results"}
		}
		p.main, p.mainAt = p.text(f.Body), p.position(f)
		return nil
	case name == "init" || strings.HasPrefix(name, "init_"): // GoNB's way to keep several init functions
		d.names, d.source = []string{"init"}, strings.Replace(d.source, name, "init", 1)
	}
	p.decls = append(p.decls, d)
	return nil
}

// firstName returns the name of a receiver's type.
func firstName(recv *ast.FieldList) string {
	for _, field := range recv.List {
		for n := range ast.Preorder(field.Type) {
			if id, ok := n.(*ast.Ident); ok {
				return id.Name
			}
		}
	}
	return ""
}

func (p *cellParser) addGroup(g *ast.GenDecl) {
	if g.Tok == token.CONST {
		p.addConstants(g)
		return
	}
	for _, spec := range g.Specs {
		switch s := spec.(type) {
		case *ast.ImportSpec:
			imp := importSpec{at: p.position(s)}
			imp.path, _ = strconv.Unquote(s.Path.Value) // the parser has checked it
			if s.Name != nil {
				imp.alias = s.Name.Name
			}
			p.imports = append(p.imports, imp)
		case *ast.TypeSpec:
			names := []string{s.Name.Name}
			p.decls = append(p.decls, &decl{kind: token.TYPE, keys: names, names: names, source: "type " + p.text(s)})
		case *ast.ValueSpec:
			p.addVariables(s)
		}
	}
}

// addConstants keeps a block whole, for iota. GoNB knows it by its first name.
func (p *cellParser) addConstants(g *ast.GenDecl) {
	d := &decl{kind: token.CONST, source: p.text(g)}
	for _, spec := range g.Specs {
		for _, id := range spec.(*ast.ValueSpec).Names {
			d.names = append(d.names, id.Name)
		}
	}
	if len(d.names) > 0 {
		d.keys = d.names[:1]
		p.decls = append(p.decls, d)
	}
}

// addVariables gives each variable its own decl, except those that one call returns.
func (p *cellParser) addVariables(s *ast.ValueSpec) {
	add := func(ids []*ast.Ident, values []ast.Expr) {
		d := &decl{kind: token.VAR}
		for _, id := range ids {
			key := id.Name
			if key == "_" { // blanks never replace one another
				key = fmt.Sprint("_", p.position(id), id.Pos())
			}
			d.keys, d.names = append(d.keys, key), append(d.names, id.Name)
		}
		d.source = p.position(ids[0]).directive() + "var " + strings.Join(d.names, ", ")
		if s.Type != nil {
			d.typ = p.text(s.Type)
			d.source += " " + d.typ
		}
		var texts []string
		for _, v := range values {
			texts = append(texts, p.text(v))
		}
		if d.value = strings.Join(texts, ", "); d.value != "" {
			d.source += " = " + d.value
		}
		p.decls = append(p.decls, d)
	}
	if len(s.Values) != 0 && len(s.Values) != len(s.Names) {
		add(s.Names, s.Values)
		return
	}
	for i := range s.Names {
		add(s.Names[i:i+1], s.Values[min(i, len(s.Values)):min(i+1, len(s.Values))])
	}
}
