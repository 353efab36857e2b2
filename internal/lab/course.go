package lab

import (
	"crypto/sha256"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/optlab/optlab/internal/atomicfile"
)

// recordName is the file, in the learner's folder, that holds the fingerprint of
// the version of each notebook that was last delivered. A notebook that still has
// that fingerprint is unedited, and only such a one is ever replaced.
const recordName = ".optlab-course.json"

// pointerName is the file, in the learner's folder, that holds the library's
// path. A chapter's set-up cell reads it when it runs outside the lab.
const pointerName = ".optlab-dir"

// scratch is a notebook for the learner's own work, with the set-up cell.
//
//go:embed scratch.ipynb
var scratch []byte

// readCourse returns the notebooks to deliver, by name, from the module's files.
func readCourse(module fs.FS) (map[string][]byte, error) {
	course := map[string][]byte{"scratch.ipynb": scratch}
	names, err := fs.Glob(module, "notebooks/[0-9][0-9]_*.ipynb")
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		if course[path.Base(name)], err = fs.ReadFile(module, name); err != nil {
			return nil, err
		}
	}
	return course, nil
}

type changeKind int

const (
	added   changeKind = iota // the learner has no such file
	updated                   // the learner has an earlier version, unedited
	beside                    // both have changed it, so the new version gets another name
)

type change struct {
	kind         changeKind
	name, target string
	content      []byte
}

// A copyPlan is what must be written to bring a folder up to date with the course.
type copyPlan struct {
	folder   string
	first    bool // the course has never been copied here
	changes  []change
	was, now map[string]string // the record
}

// planCopy compares the folder with the course. It writes nothing.
func planCopy(folder string, course map[string][]byte) (*copyPlan, error) {
	p := &copyPlan{folder: folder, now: map[string]string{}}
	raw, err := os.ReadFile(filepath.Join(folder, recordName))
	if p.first = errors.Is(err, fs.ErrNotExist); err != nil && !p.first {
		return nil, err
	}
	_ = json.Unmarshal(raw, &p.was) // with a damaged record, every difference counts as an edit
	for _, name := range slices.Sorted(maps.Keys(course)) {
		c := change{name: name, target: name, content: course[name]}
		p.now[name] = fingerprint(c.content)
		switch have := p.hashOf(name); {
		case have == absent:
			c.kind = added
		case have == p.now[name], p.was[name] == p.now[name]:
			continue // the course has nothing new
		case have == p.was[name]:
			c.kind = updated
		default:
			c.kind = beside
			if c.target = p.spareName(name); c.target == "" {
				continue
			}
		}
		p.changes = append(p.changes, c)
	}
	return p, nil
}

// What hashOf returns in place of a fingerprint.
const (
	absent = "absent"
	opaque = "opaque" // a link, a folder or an unreadable file
)

func (p *copyPlan) hashOf(name string) string {
	file := filepath.Join(p.folder, name)
	info, err := os.Lstat(file)
	if err != nil {
		return absent // creating it will fail if that is wrong
	}
	if !info.Mode().IsRegular() {
		return opaque
	}
	content, err := os.ReadFile(file)
	if err != nil {
		return opaque
	}
	return fingerprint(content)
}

func hash(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

// spareName returns an unused name for the new version of a notebook, or "" if
// that version is there already.
func (p *copyPlan) spareName(name string) string {
	for n := 2; ; n++ {
		spare := fmt.Sprintf("%s.v%d.ipynb", strings.TrimSuffix(name, ".ipynb"), n)
		switch p.hashOf(spare) {
		case absent:
			return spare
		case p.now[name]:
			return ""
		}
	}
}

// apply writes the record last, so that a copy that was cut short is resumed.
func (p *copyPlan) apply() error {
	if err := os.MkdirAll(p.folder, 0o755); err != nil {
		return err
	}
	for _, c := range p.changes {
		write := create
		if c.kind == updated {
			write = replace
		}
		if err := write(filepath.Join(p.folder, c.target), c.content); err != nil {
			return err
		}
	}
	if maps.Equal(p.was, p.now) {
		return nil
	}
	record, err := json.MarshalIndent(p.now, "", " ")
	if err != nil {
		return err
	}
	return replace(filepath.Join(p.folder, recordName), record)
}

// pointTo tells the chapters in folder where the library is.
func pointTo(library, folder string) error {
	file, content := filepath.Join(folder, pointerName), library+"\n"
	if old, err := os.ReadFile(file); err == nil && string(old) == content {
		return nil
	}
	return replace(file, []byte(content))
}

// create fails if the file exists.
func create(file string, content []byte) error {
	f, err := os.OpenFile(file, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = f.Write(content)
	if err = errors.Join(err, f.Close()); err != nil {
		_ = os.Remove(file) // half a notebook would pass for an edited one
	}
	return err
}

func replace(file string, content []byte) error {
	return atomicfile.Write(file, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// summary counts the changes, as in "2 new, 1 updated". It is "" if there are none.
func (p *copyPlan) summary() string {
	counts := map[changeKind]int{}
	for _, c := range p.changes {
		counts[c.kind]++
	}
	var parts []string
	for kind, words := range []string{added: "new", updated: "updated", beside: "placed beside your edited copy"} {
		if n := counts[changeKind(kind)]; n > 0 {
			parts = append(parts, fmt.Sprint(n, " ", words))
		}
	}
	return strings.Join(parts, ", ")
}
