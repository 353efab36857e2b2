package cells

import (
	"context"
	"fmt"
	"go/token"
	"regexp"
	"slices"
	"strings"

	"github.com/optlab/optlab/internal/book/notebook"
)

// follow returns the memory after a cell's %env and %rm lines, which take effect
// before its Go, and what GoNB prints for them. It leaves m as it was.
func (m memory) follow(commands []command) (memory, []notebook.Output, error) {
	var said []notebook.Output
	for _, c := range commands {
		switch c.name {
		case "env":
			args := c.args
			if len(args) == 1 {
				args = strings.SplitN(args[0], "=", 2)
			}
			if len(args) != 2 || args[0] == "" || strings.Contains(args[0], "=") {
				return m, nil, &Error{c.at.Cell, c.at, `%env takes a name and a value, as in %env NAME "some value"`}
			}
			m.env = append(slices.Clip(m.env), args[0]+"="+args[1])
			said = append(said, notebook.Stream("stdout", fmt.Sprintf("Set: %s=%q\n", args[0], args[1])))
		case "rm":
			for _, key := range c.args {
				if kind := m.remove(key); kind != "" {
					said = append(said, notebook.Stream("stdout", fmt.Sprintf(". removed %s %s\n", kind, key)))
				} else {
					said = append(said, notebook.Stream("stderr", fmt.Sprintf(". key %q not found in any definition, not removed\n", key)))
				}
			}
		}
	}
	return m, said, nil
}

// lastWord of its path is how GoNB knows an import that has no alias.
var lastWord = regexp.MustCompile(`\w+$`)

// remove forgets the first thing that GoNB knows by key, and returns its kind, or "".
func (m *memory) remove(key string) string {
	named := func(imp importSpec) bool {
		return imp.alias == key || imp.alias == "" && lastWord.FindString(imp.path) == key
	}
	if slices.ContainsFunc(m.imports, named) {
		m.imports = slices.DeleteFunc(slices.Clone(m.imports), named)
		return "import"
	}
	for _, kind := range []token.Token{token.CONST, token.TYPE, token.VAR, token.FUNC} {
		for i, d := range m.decls {
			if d.kind != kind || !slices.Contains(d.keys, key) && (kind != token.CONST || !slices.Contains(d.names, key)) {
				continue
			}
			if d.keys[0] == key { // a block of constants, or a tuple, goes with its first name
				m.decls = slices.Delete(slices.Clone(m.decls), i, i+1)
			}
			return kind.String()
		}
	}
	return ""
}

// withModules returns w, or for cells that get modules a workspace inside it that
// has them, so that one notebook's versions never reach another.
func (w *Workspace) withModules(ctx context.Context, cells []Cell) (*Workspace, error) {
	own := w
	for _, cell := range cells {
		for _, c := range split(cell).commands {
			if c.name != "get" {
				continue
			}
			var err error
			if own == w {
				if own, err = newWorkspace(ctx, w.library, w.dir); err != nil {
					return nil, err
				}
			}
			if _, err = output(ctx, own.dir, own.env(), append([]string{"get"}, c.args...)...); ctx.Err() != nil {
				return nil, ctx.Err()
			} else if err != nil {
				return nil, &Error{c.at.Cell, c.at, strings.TrimSpace(err.Error())}
			}
			for _, arg := range c.args {
				path, _, _ := strings.Cut(arg, "@")
				own.extra = append(own.extra, strings.TrimSuffix(path, "/...")+"/...")
			}
		}
	}
	return own, nil
}
