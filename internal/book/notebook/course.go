package notebook

import (
	"regexp"
	"strings"
)

// metadataKey names optlab's entry in the metadata of a notebook or a cell.
const metadataKey = "optlab"

// Info places a notebook in the course.
type Info struct {
	Summary       string   `json:"summary,omitempty"`
	Part          string   `json:"part,omitempty"`
	Prerequisites []string `json:"prerequisites,omitempty"` // file names without .ipynb
}

// Info returns the notebook's place in the course, which may be empty.
func (nb *Notebook) Info() Info {
	var info Info
	nb.Metadata.Get(metadataKey, &info)
	return info
}

// A Segment is a stretch of a solution cell: prose, or a program to run.
type Segment struct {
	Text   string
	IsCode bool
	Line   int // of the cell, counted from 1, on which Text starts
}

var (
	foldOpen  = regexp.MustCompile(`^\s*<details>\s*<summary>.*?</summary>`)
	foldClose = regexp.MustCompile(`</details>\s*$`)
	goFence   = regexp.MustCompile("(?ms)^```go[ \t]*\n(.*?)^```[ \t]*$")
	mainLine  = regexp.MustCompile(`(?m)^(%%|%main|func main\(\))(\s|$)`)
)

// Solution splits a solution cell, without the <details> element that folds it.
// A fenced Go block is a program if it has a main function, and else prose.
func (c *Cell) Solution() []Segment {
	src := strings.ReplaceAll(string(c.Source), "\r\n", "\n")
	start := 0
	if fold := foldOpen.FindStringIndex(src); fold != nil {
		start, src = fold[1], foldClose.ReplaceAllString(src, "")
	}
	var segments []Segment
	add := func(from, to int, isCode bool) {
		if strings.TrimSpace(src[from:to]) != "" {
			segments = append(segments, Segment{src[from:to], isCode, 1 + strings.Count(src[:from], "\n")})
		}
	}
	for _, m := range goFence.FindAllStringSubmatchIndex(src, -1) {
		if mainLine.MatchString(src[m[2]:m[3]]) {
			add(start, m[0], false)
			add(m[2], m[3], true)
			start = m[1]
		}
	}
	add(start, len(src), false)
	return segments
}

// IsSolution reports whether the cell is a worked solution.
func (c *Cell) IsSolution() bool { return c.Type == Markdown && c.HasTag(TagSolution) }

// solutionRun is kept in a solution's metadata, as Markdown cells have no outputs.
type solutionRun struct {
	Outputs [][]Output `json:"outputs"`
}

// SolutionOutputs returns the outputs of each program of a solution that has been run.
func (c *Cell) SolutionOutputs() [][]Output {
	var run solutionRun
	c.Metadata.Get(metadataKey, &run)
	return run.Outputs
}

// SetSolutionOutputs records the outputs of each program of a solution.
func (c *Cell) SetSolutionOutputs(outputs [][]Output) error {
	return c.Metadata.Set(metadataKey, solutionRun{outputs})
}
