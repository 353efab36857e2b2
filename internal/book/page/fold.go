package page

import (
	"go/ast"
	"go/parser"
	"go/token"
	"regexp"
	"slices"

	"github.com/optlab/optlab/internal/book/notebook"
)

// These tags on a code cell overrule what [fold] would decide.
const (
	tagShow = "show-code"
	tagFold = "fold-code"
)

var (
	mainLine = regexp.MustCompile(`(?m)^%%.*$`)
	draws    = regexp.MustCompile(`\bplotting\.(\w+)`)
	verifies = regexp.MustCompile(`\btheory\.`)
	// teaches matches what a reader would copy for work of their own: stating a
	// problem, reading data, fitting a model, saving a result.
	teaches = regexp.MustCompile(`\b(opt\.(Problem|Residuals)\{|formula\.Parse\(|datasets\.Load|fit\.(Curve|Likelihood)\()|\.Save\(`)
)

// fold parts a cell's code into what the page shows and what it folds away. In
// the course, code that only draws or verifies is folded. Declarations hold the
// algorithms, so they show unless each of them draws. The body of main shows if
// it iterates, or does something that a reader would copy.
func fold(cell *notebook.Cell, inCourse bool) (shown, folded string) {
	src := string(cell.Source)
	at := mainLine.FindStringIndex(src)
	switch {
	case cell.HasTag(tagFold):
		return "", src
	case cell.HasTag(tagShow) || !inCourse || at == nil:
		return src, ""
	}
	declarations, body := src[:at[0]], src[at[1]:]
	if !draws.MatchString(body) && !verifies.MatchString(body) || teaches.MatchString(body) || iterates(body) {
		return src, ""
	}
	if allDraw(declarations) {
		return "", src
	}
	return declarations, src[at[0]:]
}

func foldLabel(src string) string {
	drawn := slices.ContainsFunc(draws.FindAllStringSubmatch(src, -1), func(m []string) bool { return m[1] != "Show" })
	switch checked := verifies.MatchString(src); {
	case drawn && checked:
		return "Code that draws and checks"
	case checked:
		return "Code that checks"
	case drawn:
		return "Code that draws"
	}
	return "Code"
}

// allDraw reports whether each declaration uses package plotting, and none iterates.
func allDraw(declarations string) bool {
	src := "package p\n" + declarations
	file, err := parser.ParseFile(token.NewFileSet(), "", src, parser.SkipObjectResolution)
	return err == nil && !hasIteration(file) && !slices.ContainsFunc(file.Decls, func(d ast.Decl) bool {
		return !draws.MatchString(src[d.Pos()-file.FileStart : d.End()-file.FileStart])
	})
}

// iterates reports whether statements hold an iteration. What does not parse may.
func iterates(statements string) bool {
	body, err := parser.ParseExpr("func() {" + statements + "\n}")
	return err != nil || hasIteration(body)
}

// hasIteration looks for a loop that computes a variable from its last value, as
// in x -= t*g. Collecting, counting and keeping the worst so far are not that.
func hasIteration(root ast.Node) bool {
	return anyNode(root, func(n ast.Node) bool {
		switch loop := n.(type) {
		case *ast.ForStmt:
			return anyNode(loop.Body, updates)
		case *ast.RangeStmt:
			return anyNode(loop.Body, updates)
		}
		return false
	})
}

func updates(n ast.Node) bool {
	assign, ok := n.(*ast.AssignStmt)
	if !ok || assign.Tok == token.DEFINE {
		return false
	}
	if assign.Tok != token.ASSIGN {
		return assign.Tok != token.ADD_ASSIGN // which sums, or joins text
	}
	readsItself := func(value ast.Expr) bool {
		return anyNode(value, func(n ast.Node) bool {
			read, ok := n.(*ast.Ident)
			return ok && slices.ContainsFunc(assign.Lhs, func(e ast.Expr) bool { return isName(e, read.Name) })
		})
	}
	return slices.ContainsFunc(assign.Rhs, func(value ast.Expr) bool {
		switch v := value.(type) {
		case *ast.CallExpr:
			if isName(v.Fun, "append") && len(v.Args) > 0 {
				return slices.ContainsFunc(v.Args[1:], readsItself)
			}
			return !isName(v.Fun, "max") && !isName(v.Fun, "min") && readsItself(v)
		case *ast.BinaryExpr:
			return v.Op != token.LAND && v.Op != token.LOR && readsItself(v)
		}
		return readsItself(value)
	})
}

func isName(e ast.Expr, name string) bool {
	id, ok := e.(*ast.Ident)
	return ok && id.Name == name
}

func anyNode(root ast.Node, is func(ast.Node) bool) bool {
	for n := range ast.Preorder(root) {
		if is(n) {
			return true
		}
	}
	return false
}
