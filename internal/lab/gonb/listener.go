package gonb

import (
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"
)

// Output is one MIME bundle that a program displayed.
type Output struct {
	Data map[string]any
	// StdoutOffset is the number of bytes that the program had printed before it,
	// provided that its standard output was a file.
	StdoutOffset int64
}

// A Listener is the kernel's end of the protocol, for one run of one program.
type Listener struct {
	path, backPath string
	in, back       *os.File // the named pipes; nil when a plain file stands in
	done           chan error

	outputs []Output
	byID    map[string]int
}

// drainTime is how long Close goes on reading a pipe. Every message whose
// Display returned has been read already, so this only ends the reader.
const drainTime = time.Millisecond

// Listen creates named pipes in dir, which must be empty. Where the system or
// the file system has none, or if plainFile is set, it uses a plain file.
func Listen(dir string, plainFile bool) (*Listener, error) {
	if !register() {
		return nil, errors.New("a program that links gonbui cannot stand in for the kernel")
	}
	l := &Listener{byID: map[string]int{}}
	if !plainFile && l.listenOnPipes(dir) {
		return l, nil
	}
	l.path = filepath.Join(dir, "display.gob")
	return l, os.WriteFile(l.path, nil, 0o600)
}

func (l *Listener) listenOnPipes(dir string) bool {
	path, backPath := filepath.Join(dir, "pipe"), filepath.Join(dir, "pipe_back")
	in, err := openPipe(path)
	if err != nil {
		return false
	}
	back, err := openPipe(backPath)
	if err != nil {
		_ = in.Close()
		return false
	}
	l.path, l.backPath, l.in, l.back = path, backPath, in, back
	l.done = make(chan error, 1)
	go func() { l.done <- l.serve(in, gob.NewEncoder(back)) }()
	return true
}

// Env returns the environment variables that connect a program to l.
func (l *Listener) Env() []string {
	return []string{envPipe + "=" + l.path, envPipeBack + "=" + l.backPath}
}

// Close returns what the program displayed, each updated output in its last
// state and first place. Call it once the program has exited.
func (l *Listener) Close() ([]Output, error) {
	if l.in == nil {
		f, err := os.Open(l.path)
		if err != nil {
			return nil, err
		}
		err = errors.Join(l.serve(f, nil), f.Close())
		return l.outputs, err
	}
	deadline := time.Now().Add(drainTime)
	_ = l.in.SetDeadline(deadline) // openPipe has checked that deadlines work
	_ = l.back.SetDeadline(deadline)
	err := <-l.done
	return l.outputs, errors.Join(err, l.in.Close(), l.back.Close())
}

// serve reads messages until the stream ends, and acknowledges on request.
func (l *Listener) serve(r io.Reader, acks *gob.Encoder) error {
	dec := gob.NewDecoder(r)
	for {
		var m message
		err := dec.Decode(&m)
		if err == nil {
			err = l.handle(m, acks)
		}
		switch {
		case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, os.ErrDeadlineExceeded):
			return nil // a program that is killed may leave half a message
		case err != nil:
			return fmt.Errorf("reading the cell's displays: %w", err)
		}
	}
}

func (l *Listener) handle(m message, acks *gob.Encoder) error {
	if request, ok := m.Data[commKey].(commValue); ok {
		if request.Address != syncAddress || acks == nil {
			return nil
		}
		return acks.Encode(commValue{Address: ackAddress, Value: request.Value})
	}
	if _, ok := m.Data[subscribeKey]; ok {
		return nil // there are no widgets to hear from
	}
	if i, seen := l.byID[m.DisplayID]; seen {
		l.outputs[i].Data = m.Data
		return nil
	}
	if m.DisplayID != "" {
		l.byID[m.DisplayID] = len(l.outputs)
	}
	offset, _ := m.Metadata[offsetKey].(int64)
	l.outputs = append(l.outputs, Output{Data: m.Data, StdoutOffset: offset})
	return nil
}
