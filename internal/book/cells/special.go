package cells

import (
	"fmt"
	"regexp"
	"strings"
)

// setUpCommand is the shell line by which a notebook finds optlab in GoNB. A
// Workspace has done the same already, so the line is accepted and not run.
var setUpCommand = regexp.MustCompile(`^!\*\s*(rm -f go\.work\s*&&\s*)?go work init \. ("[^"]*"|'[^']*'|[^\s;&|]+)\s*$`)

// goSource turns a cell into Go with the same line numbers, and returns the
// arguments that follow its %%. Like GoNB it goes by a line's first character,
// even inside a raw string.
func goSource(c Cell) (src string, args []string, err error) {
	lines := strings.Split(strings.ReplaceAll(c.Source, "\r\n", "\n"), "\n")
	closing := ""
	for i, line := range lines {
		line = strings.TrimPrefix(line, "//gonb:")
		if strings.HasPrefix(line, "package ") || setUpCommand.MatchString(line) {
			lines[i] = ""
			continue
		}
		if len(line) < 2 || line[0] != '%' && line[0] != '!' {
			continue
		}
		switch words := strings.Fields(line); words[0] {
		case "%%", "%main":
			lines[i], closing, args = "func main() { flag.Parse();", "\n}", words[1:]
		case "%noautoget", "%autoget":
			lines[i] = ""
		default:
			return "", nil, &Error{c.Number, Position{c.Number, c.Line + i}, refusal(words[0], line)}
		}
	}
	return strings.Join(lines, "\n") + closing, args, nil
}

func refusal(name, line string) string {
	const supported = "optlab book runs only %%, %main, %noautoget, %autoget and the set-up line"
	if line[0] == '!' {
		return fmt.Sprintf("the shell command %q needs GoNB: %s", line, supported)
	}
	return fmt.Sprintf("the special command %s needs GoNB: %s", name, supported)
}
