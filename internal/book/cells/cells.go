// Package cells compiles and runs notebook cells by GoNB's rules, with nothing
// but the go command.
//
// In GoNB each cell is a program of its own: all declarations so far, the latest
// of each name, and the cell's main function. Linking one executable a cell
// would be slow, so the programs of a notebook share one wherever that cannot be
// told apart from the real thing. See share.go.
package cells

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// Cell is source code from a notebook.
type Cell struct {
	Number int // the cell's position in the notebook, from 1
	Line   int // the line of that cell on which Source starts, from 1
	Source string
	// Aside cells see all declarations so far, but their own reach no further
	// than the next cell that is not aside.
	Aside bool
}

// Position is a line of a cell.
type Position struct{ Cell, Line int }

// Error is the failure of a cell to parse, compile or run.
type Error struct {
	Cell    int      // the cell that failed
	At      Position // the line at fault, which may be in an earlier cell
	Message string
}

func (e *Error) Error() string {
	if e.At.Cell != e.Cell {
		return fmt.Sprintf("cell %d, through cell %d, line %d: %s", e.Cell, e.At.Cell, e.At.Line, e.Message)
	}
	return fmt.Sprintf("cell %d, line %d: %s", e.Cell, e.At.Line, e.Message)
}

// directive makes the compiler and stack traces attribute what follows to p.
func (p Position) directive() string {
	return fmt.Sprintf("/*line cell-%d:%d:1*/", p.Cell, p.Line)
}

// positionText matches a Position as Go prints it: perhaps after a folder, and
// perhaps before its place in the generated file.
var positionText = regexp.MustCompile(`(?m)(?:^(\t?)(?:\w:)?[^\t\n:]*[/\\]|\S*[/\\])?cell-(\d+):(\d+)(?::\d+)?(?:\[.*?\.go:[\d:]+\])?`)

// firstPosition finds the first line of a cell that text mentions.
func firstPosition(text string, otherwise Position) Position {
	m := positionText.FindStringSubmatch(text)
	if m == nil {
		return otherwise
	}
	cell, _ := strconv.Atoi(m[2])
	line, _ := strconv.Atoi(m[3])
	return Position{cell, line}
}

// inWords rewrites the positions in a message from Go for a notebook's reader.
func inWords(text string) string {
	return strings.TrimSpace(positionText.ReplaceAllString(text, "${1}cell $2, line $3"))
}

// missingModule matches the go command's words on a flag that the reader never
// set, or its advice, which is for a shell and not for a cell.
var missingModule = regexp.MustCompile(`package (\S+?)(?:: import lookup disabled by -mod=readonly|; to add it:\s+go get \S+)`)

// compileError turns the output of the parser or the compiler into an Error.
func compileError(cell int, otherwise Position, output string) *Error {
	var lines []string
	for line := range strings.Lines(output) {
		if !strings.HasPrefix(line, "# ") { // the name of the generated package
			lines = append(lines, line)
		}
	}
	text := strings.Join(lines, "")
	at := firstPosition(text, otherwise)
	message := strings.TrimPrefix(inWords(text), fmt.Sprintf("cell %d, line %d: ", at.Cell, at.Line))
	message = missingModule.ReplaceAllString(message,
		"package $1\nCells have the standard library, optlab and the modules that optlab requires. To add it, put this line before the import:\n!*go get $1")
	return &Error{Cell: cell, At: at, Message: message}
}
