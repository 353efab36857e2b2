package gonb

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"
)

// patience bounds one exchange with the kernel. A healthy one takes
// milliseconds; the rest is room for a large figure on an overloaded machine.
const patience = 30 * time.Second

// ErrInactive is what Display returns outside a notebook.
var ErrInactive = errors.New("not running in a notebook")

// Active reports whether this process is a notebook cell.
func Active() bool { return os.Getenv(envPipe) != "" }

// shared is the process's one connection: a gob stream has a single encoder.
var shared = sync.OnceValue(func() *client {
	return &client{path: os.Getenv(envPipe), backPath: os.Getenv(envPipeBack), timeout: patience}
})

// Display shows a MIME bundle under the running cell and returns once the
// kernel has it. Each value is a string, or a []byte for a binary type such as
// image/png. A displayID that was used before replaces that output; an empty
// one adds a new output. Display is safe for concurrent use, and returns an
// error rather than wait for a kernel that has gone.
func Display(data map[string]any, displayID string) error {
	if !Active() {
		return ErrInactive
	}
	return shared().display(data, displayID)
}

type client struct {
	path, backPath string
	timeout        time.Duration

	mu      sync.Mutex
	err     error // once set, the stream is unusable
	out     *os.File
	enc     *gob.Encoder
	encoded bytes.Buffer
	confirm func() error // waits until the kernel has dealt with all that was sent
}

func (c *client) display(data map[string]any, displayID string) error {
	for mime, v := range data {
		switch v.(type) {
		case string, []byte:
		default:
			return fmt.Errorf("display: the %s content is a %T, not a string or []byte", mime, v)
		}
	}
	m := message{Data: data, DisplayID: displayID}
	if info, err := os.Stdout.Stat(); err == nil && info.Mode().IsRegular() {
		m.Metadata = entries{offsetKey: info.Size()}
	}

	c.mu.Lock()
	defer c.mu.Unlock()
	if c.err != nil {
		return c.err
	}
	// Opening a named pipe blocks and cannot be given a deadline, so the exchange
	// runs aside. If it is abandoned, c.err keeps later calls off the stream.
	done := make(chan error, 1)
	go func() { done <- c.exchange(m) }()
	select {
	case err := <-done:
		if err != nil {
			c.err = fmt.Errorf("display: %w", err)
		}
	case <-time.After(c.timeout):
		c.err = fmt.Errorf("display: the kernel did not answer on %s within %v", c.path, c.timeout)
	}
	return c.err
}

// exchange sends m and waits until the kernel has read it, since GoNB drops
// whatever is still in the pipe when the cell exits.
func (c *client) exchange(m message) error {
	if c.enc == nil {
		if err := c.open(); err != nil {
			return err
		}
	}
	if err := c.send(m); err != nil {
		return err
	}
	return c.confirm()
}

func (c *client) send(m message) error {
	if err := c.enc.Encode(m); err != nil {
		return err
	}
	return c.flush()
}

// flush writes what was encoded in one piece, so that gonbui, writing from
// another goroutine, does not get in between.
func (c *client) flush() error {
	makeRoom(c.out, c.encoded.Len())
	_, err := c.encoded.WriteTo(c.out)
	return err
}

// open connects. The files stay open for the life of the process.
func (c *client) open() (err error) {
	if c.out, err = os.OpenFile(c.path, os.O_WRONLY|os.O_APPEND, 0); err != nil {
		return err
	}
	c.enc = gob.NewEncoder(&c.encoded)
	switch {
	case c.backPath == "":
		c.confirm = func() error { return nil }
	case register():
		c.confirm, err = c.byAcknowledgement()
	default:
		c.confirm, err = c.byDraining()
	}
	return err
}

// byAcknowledgement confirms by asking the kernel.
func (c *client) byAcknowledgement() (confirm func() error, err error) {
	back, err := os.Open(c.backPath)
	if err != nil {
		return nil, err
	}
	dec, id := gob.NewDecoder(back), 0
	return func() error {
		id++
		if err := c.send(message{Data: entries{commKey: commValue{Address: syncAddress, Value: id}}}); err != nil {
			return err
		}
		for {
			var reply commValue
			if err := dec.Decode(&reply); err != nil {
				return fmt.Errorf("waiting for the kernel: %w", err)
			}
			if got, ok := reply.Value.(int); ok && got == id && reply.Address == ackAddress {
				return nil
			}
		}
	}, nil
}
