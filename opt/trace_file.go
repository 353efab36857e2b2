package opt

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/optlab/optlab/internal/atomicfile"
	"github.com/optlab/optlab/internal/jsonfile"
)

// Save writes the trace to a file: as CSV if path ends in .csv, and otherwise as
// JSON, which [LoadTrace] reads. An earlier file is replaced only once the new
// one is complete.
func (t *Trace) Save(path string) error {
	write := t.writeJSON
	if isCSV(path) {
		write = t.WriteCSV
	}
	if err := atomicfile.Write(path, write); err != nil {
		return fmt.Errorf("opt: saving the trace: %w", err)
	}
	return nil
}

func (t *Trace) writeJSON(w io.Writer) error {
	data, err := t.MarshalJSON()
	if err == nil {
		_, err = w.Write(append(data, '\n'))
	}
	return err
}

// LoadTrace reads a trace that [Trace.Save] wrote as JSON. Its Problem has the
// name and the box but no functions; assign the problem to draw its contours.
// A file of more than 1 GiB gives [ErrTraceSize].
func LoadTrace(path string) (*Trace, error) { return LoadTraceUpTo(path, 1<<30) }

// ErrTraceSize means that a file is larger than [LoadTrace] or [LoadTraceUpTo] allows.
var ErrTraceSize = jsonfile.ErrTooLarge

// LoadTraceUpTo is [LoadTrace] with another limit on the size of the file.
func LoadTraceUpTo(path string, maxBytes int64) (*Trace, error) {
	data, err := jsonfile.Read(path, maxBytes)
	if errors.Is(err, ErrTraceSize) {
		err = fmt.Errorf("%w; LoadTraceUpTo raises the limit", err)
	}
	if err != nil {
		return nil, fmt.Errorf("opt: loading a trace: %w", err)
	}
	t, err := decodeTrace(bytes.TrimPrefix(data, []byte("\ufeff"))) // some editors add this mark
	if err != nil && isCSV(path) {
		err = errorf(ErrTraceFormat, "CSV holds only part of a trace; save it as .json to load it again")
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return t, nil
}

func isCSV(path string) bool { return strings.EqualFold(filepath.Ext(path), ".csv") }
