package cells

import (
	"fmt"
	"regexp"
	"strings"
)

// SetUpLine is the shell command by which a chapter finds optlab in GoNB. If it
// finds none, it leaves a workspace that fails, or the go command would advise
// downloading a module that is not published.
const SetUpLine = `!*rm -f go.work; for d in "$OPTLAB_DIR" "$GONB_DIR/.." "$(cat "$GONB_DIR/.optlab-dir" 2>&-)" "$(optlab dir 2>&-)"; ` +
	`do [ -d "$d/opt/theory" ] && exec go work init . "$d"; done; ` +
	`echo 'optlab was not found. Put the line "%env OPTLAB_DIR /path/to/your/clone" at the top of this cell, and run it again.' >&2; go work init; go work edit -use optlab-was-not-found`

var (
	// ownSetUpLine is the short form, which names the library's folder.
	ownSetUpLine = regexp.MustCompile(`^!\*\s*(rm -f go\.work\s*&&\s*)?go work init \. ("[^"]*"|'[^']*'|[^\s;&|]+)\s*$`)
	// getLine adds modules. It has no flags, and nothing that needs a shell.
	getLine = regexp.MustCompile(`^!\*\s*go get((\s+\w[\w./@~+-]*)+)\s*$`)
)

const followed = "It follows %%, %main, %env, %rm, %noautoget, %autoget, !*go get MODULE and the set-up line."

// A command is a special line that the book follows.
type command struct {
	name string // env, rm or get
	args []string
	at   Position
}

// A script is a cell split into Go and special lines.
type script struct {
	source   string   // Go, with the cell's line numbers
	args     []string // what follows %%
	commands []command
	refused  []refusal
}

type refusal struct {
	what string
	at   Position
}

// split goes by a line's first character, as GoNB does, even inside a raw string.
func split(c Cell) (s script) {
	lines := strings.Split(strings.ReplaceAll(c.Source, "\r\n", "\n"), "\n")
	closing := ""
	for i := 0; i < len(lines); i++ {
		line, at := strings.TrimPrefix(lines[i], "//gonb:"), Position{c.Number, c.Line + i}
		if strings.HasPrefix(line, "package ") {
			lines[i] = ""
		}
		if len(line) < 2 || line[0] != '%' && line[0] != '!' {
			continue
		}
		for lines[i] = ""; strings.HasSuffix(line, `\`) && i+1 < len(lines); lines[i] = "" {
			i++
			line = line[:len(line)-1] + " " + strings.TrimPrefix(lines[i], "//gonb:")
		}
		switch words := wordsOf(line); {
		case words[0] == "%%" || words[0] == "%main":
			lines[i], closing, s.args = "func main() { flag.Parse();", "\n}", words[1:]
		case strings.HasPrefix(line, "%%"): // the rest of the cell is not Go
			s.refused = append(s.refused, refusal{"the special command " + words[0], at})
			return s
		default:
			s.add(line, words, at)
		}
	}
	s.source = strings.Join(lines, "\n") + closing
	return s
}

func (s *script) add(line string, words []string, at Position) {
	switch name := words[0]; {
	case name == "%noautoget" || name == "%autoget":
	case line == SetUpLine || ownSetUpLine.MatchString(line): // a Workspace has done the same
	case name == "%env":
		s.commands = append(s.commands, command{"env", words[1:], at})
	case name == "%rm" || name == "%remove":
		s.commands = append(s.commands, command{"rm", words[1:], at})
	case getLine.MatchString(line):
		s.commands = append(s.commands, command{"get", strings.Fields(getLine.FindStringSubmatch(line)[1]), at})
	case line[0] == '!':
		s.refused = append(s.refused, refusal{fmt.Sprintf("the shell command %q", line), at})
	default:
		s.refused = append(s.refused, refusal{"the special command " + name, at})
	}
}

var (
	// word is a run of text in which spaces are within double quotes.
	word   = regexp.MustCompile(`(?:[^ \t"]|"(?:[^"\\]|\\.)*"?)+`)
	quoted = regexp.MustCompile(`"((?:[^"\\]|\\.)*)"?`)
	// escapes are GoNB's: a backslash before any other character is dropped.
	escapes = strings.NewReplacer(`\n`, "\n", `\t`, "\t", `\\`, `\`, `\`, "")
)

// wordsOf splits a special line as GoNB does.
func wordsOf(line string) []string {
	words := word.FindAllString(line, -1)
	for i, w := range words {
		words[i] = quoted.ReplaceAllStringFunc(w, func(q string) string {
			return escapes.Replace(quoted.FindStringSubmatch(q)[1])
		})
	}
	return words
}

// CheckCommands returns an [*Error] that names every command of the cells that
// only GoNB can run, or nil if there is none.
func CheckCommands(cells []Cell) error {
	var refused []refusal
	for _, c := range cells {
		refused = append(refused, split(c).refused...)
	}
	if len(refused) == 0 {
		return nil
	}
	first := refused[0]
	lines := []string{first.what + " needs GoNB"}
	for _, r := range refused[1:] {
		lines = append(lines, fmt.Sprintf("so does cell %d, line %d: %s", r.at.Cell, r.at.Line, r.what))
	}
	lines = append(lines, "optlab book runs cells without GoNB. "+followed)
	return &Error{first.at.Cell, first.at, strings.Join(lines, "\n")}
}
