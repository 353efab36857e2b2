// Package notebook reads and writes Jupyter notebooks (nbformat 4).
package notebook

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/optlab/optlab/internal/jsonfile"
)

// Cell types.
const (
	Code     = "code"
	Markdown = "markdown"
)

// Tags that the book acts on.
const (
	TagExercise = "exercise" // a code cell for the learner to complete
	TagBuild    = "build"    // an exercise in which the learner writes the chapter's algorithm
	TagSolution = "solution" // a Markdown cell that holds a worked solution
	TagTiming   = "timing"   // a cell whose output depends on the clock
)

// Notebook is the content of an .ipynb file.
type Notebook struct {
	Cells    []*Cell  `json:"cells"`
	Metadata Metadata `json:"metadata"`
	Format   int      `json:"nbformat"`
	Minor    int      `json:"nbformat_minor"`
}

// Cell is one cell. Outputs and ExecutionCount belong to code cells only.
type Cell struct {
	Attachments    map[string]Bundle `json:"attachments,omitempty"`
	Type           string            `json:"cell_type"`
	ExecutionCount *int              `json:"execution_count,omitempty"`
	ID             string            `json:"id,omitempty"`
	Metadata       Metadata          `json:"metadata"`
	Outputs        []Output          `json:"outputs,omitempty"`
	Source         Text              `json:"source"`
}

// DefaultMaxBytes is the largest file that [Read] takes: far more than a browser
// can show.
const DefaultMaxBytes = 256 << 20

// Read reads the notebook at path.
func Read(path string) (*Notebook, error) { return ReadUpTo(path, DefaultMaxBytes) }

// ReadUpTo is [Read] with another limit on the size of the file. Past it, the
// error wraps [jsonfile.ErrTooLarge].
func ReadUpTo(path string, maxBytes int64) (*Notebook, error) {
	raw, err := jsonfile.Read(path, maxBytes)
	if err != nil {
		return nil, err
	}
	var nb Notebook
	// Windows tools add a byte-order mark, and some save as UTF-16.
	if raw, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), raw); err == nil {
		err = jsonfile.CheckRecords(raw, "cells")
	}
	if err == nil {
		err = json.Unmarshal(raw, &nb)
	}
	if err != nil {
		return nil, fmt.Errorf("%s is not a Jupyter notebook: %w", path, damage(raw, err))
	}
	if nb.Format != 4 || slices.Contains(nb.Cells, nil) {
		return nil, fmt.Errorf("%s is not a Jupyter notebook of format 4: open it in Jupyter and save it again", path)
	}
	return &nb, nil
}

// damage says why raw could not be decoded, in terms that help to mend it.
func damage(raw []byte, err error) error {
	lineAt := func(offset int) int { return 1 + bytes.Count(raw[:offset], []byte("\n")) }
	text := bytes.TrimSpace(raw)
	if i := bytes.Index(raw, []byte("\n<<<<<<< ")); i >= 0 {
		return fmt.Errorf("line %d starts a merge conflict", lineAt(i+1))
	}
	switch syntax, ok := errors.AsType[*json.SyntaxError](err); {
	case len(text) == 0:
		return errors.New("the file is empty")
	case text[0] == '<':
		return errors.New("it is a web page; download the raw .ipynb file")
	case ok:
		return fmt.Errorf("its JSON breaks at line %d: %w", lineAt(min(int(syntax.Offset), len(raw))), err)
	}
	return err
}

// Bytes returns the notebook as the content of a file.
func (nb *Notebook) Bytes() ([]byte, error) {
	out := *nb
	out.Cells = append([]*Cell{}, nb.Cells...) // the schema allows no null
	var buf bytes.Buffer
	enc := json.NewEncoder(&buf)
	enc.SetEscapeHTML(false)
	enc.SetIndent("", " ")
	err := enc.Encode(out)
	return buf.Bytes(), err
}

// Language returns the kernel's language in lower case, or "" if none is named.
func (nb *Notebook) Language() string {
	var spec struct{ Language string }
	nb.Metadata.Get("kernelspec", &spec)
	var info struct{ Name string }
	nb.Metadata.Get("language_info", &info) // Colab names the language only here
	return strings.ToLower(cmp.Or(spec.Language, info.Name))
}

// HasTag reports whether the cell carries the tag.
func (c *Cell) HasTag(tag string) bool {
	var tags []string
	c.Metadata.Get("tags", &tags)
	return slices.Contains(tags, tag)
}

// MarshalJSON writes the fields that the schema requires of a code cell even
// when they are empty.
func (c *Cell) MarshalJSON() ([]byte, error) {
	type plain Cell
	if c.Type != Code {
		return marshal((*plain)(c))
	}
	return marshal(struct {
		*plain
		ExecutionCount *int     `json:"execution_count"`
		Outputs        []Output `json:"outputs"`
	}{(*plain)(c), c.ExecutionCount, append([]Output{}, c.Outputs...)})
}

// marshal is json.Marshal without the escapes that make HTML six times as long.
func marshal(v any) ([]byte, error) {
	var buf bytes.Buffer
	enc := json.NewEncoder(&buf)
	enc.SetEscapeHTML(false)
	err := enc.Encode(v)
	return buf.Bytes(), err
}

// Metadata keeps every entry as it was read, whether or not optlab knows it.
type Metadata map[string]json.RawMessage

// Get decodes the entry into v, and reports whether there was one of that shape.
func (m Metadata) Get(key string, v any) bool {
	return json.Unmarshal(m[key], v) == nil
}

// Set adds or replaces an entry.
func (m *Metadata) Set(key string, v any) error {
	raw, err := marshal(v)
	if err != nil {
		return err
	}
	if *m == nil {
		*m = Metadata{}
	}
	(*m)[key] = raw
	return nil
}

// MarshalJSON writes empty metadata as {}.
func (m Metadata) MarshalJSON() ([]byte, error) {
	if m == nil {
		return []byte("{}"), nil
	}
	return marshal(map[string]json.RawMessage(m))
}

// Text is a string that a file may hold whole or as a list of lines.
type Text string

// UnmarshalJSON accepts both forms.
func (t *Text) UnmarshalJSON(raw []byte) error {
	var lines []string
	if err := json.Unmarshal(raw, &lines); err != nil {
		return json.Unmarshal(raw, (*string)(t))
	}
	*t = Text(strings.Join(lines, ""))
	return nil
}

// MarshalJSON writes a list of lines, as Jupyter does.
func (t Text) MarshalJSON() ([]byte, error) {
	return marshal(slices.AppendSeq([]string{}, strings.Lines(string(t))))
}
