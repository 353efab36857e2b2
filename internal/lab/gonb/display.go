package gonb

import (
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

	mu     sync.Mutex
	err    error // once set, the stream is unusable
	enc    *gob.Encoder
	dec    *gob.Decoder // nil where nothing is acknowledged
	syncID int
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
		m.Metadata = map[string]any{offsetKey: info.Size()}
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
	if err := c.enc.Encode(m); err != nil || c.dec == nil {
		return err
	}
	c.syncID++
	request := commValue{Address: syncAddress, Value: c.syncID}
	if err := c.enc.Encode(message{Data: map[string]any{commKey: request}}); err != nil {
		return err
	}
	for {
		var reply commValue
		if err := c.dec.Decode(&reply); err != nil {
			return fmt.Errorf("waiting for the kernel: %w", err)
		}
		if id, ok := reply.Value.(int); ok && id == c.syncID && reply.Address == ackAddress {
			return nil
		}
	}
}

// open connects. The files stay open for the life of the process.
func (c *client) open() error {
	if err := register(); err != nil {
		return err
	}
	out, err := os.OpenFile(c.path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	c.enc = gob.NewEncoder(out)
	if c.backPath == "" {
		return nil
	}
	back, err := os.Open(c.backPath)
	if err != nil {
		return err
	}
	c.dec = gob.NewDecoder(back)
	return nil
}
