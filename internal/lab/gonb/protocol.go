// Package gonb speaks the display protocol of GoNB, the Go kernel for Jupyter.
//
// A cell's program calls [Display]. At the other end is GoNB itself or, under
// "optlab book", a [Listener]. The program writes one gob stream of messages to
// the named pipe $GONB_PIPE and reads acknowledgements from $GONB_PIPE_BACK.
// Where there are no named pipes, $GONB_PIPE is a plain file, $GONB_PIPE_BACK is
// empty, and nothing is acknowledged.
package gonb

import (
	"encoding/gob"
	"errors"
	"sync"
)

const (
	envPipe     = "GONB_PIPE"
	envPipeBack = "GONB_PIPE_BACK"

	// commKey marks a message as addressed to the kernel and not for display.
	commKey     = "gonb/comm_value"
	syncAddress = "#gonbui/sync"
	ackAddress  = "#gonbui/sync_ack"

	// commTypeName is the name by which GoNB's decoder knows commValue.
	commTypeName = "github.com/janpfeifer/gonb/gonbui/protocol.CommValue"

	// offsetKey is the metadata entry that says how much the program had printed
	// when it sent the message. It is set only if standard output is a file.
	offsetKey = "optlab/stdout_offset"
)

// ErrSharedPipe reports a program that also links GoNB's own gonbui package.
var ErrSharedPipe = errors.New("this cell imports GoNB's gonbui, which needs the display pipe for itself: pass a figure's HTML to gonbui.DisplayHTML instead")

// message is what travels to the kernel. gob matches its fields by name.
type message struct {
	Data      map[string]any
	Metadata  map[string]any
	DisplayID string
}

// commValue is a request to the kernel, or its answer.
type commValue struct {
	Address string
	Request bool
	Value   any
}

// register waits for first use: gob panics if two types claim one name, and at
// start-up that would kill any program that links gonbui too.
var register = sync.OnceValue(func() (err error) {
	defer func() {
		if recover() != nil {
			err = ErrSharedPipe
		}
	}()
	gob.RegisterName(commTypeName, commValue{})
	return nil
})
