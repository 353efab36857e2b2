// Package gonb speaks the display protocol of GoNB, the Go kernel for Jupyter.
//
// A cell's program calls [Display]. At the other end is GoNB itself or, under
// "optlab book", a [Listener]. The program writes one gob stream of messages to
// the named pipe $GONB_PIPE and reads acknowledgements from $GONB_PIPE_BACK.
// Where there are no named pipes, $GONB_PIPE is a plain file, $GONB_PIPE_BACK is
// empty, and nothing is acknowledged.
//
// GoNB's own package, gonbui, writes to the same pipe with another encoder and
// reads all that comes back. See share.go for how a program can use both.
package gonb

import (
	"encoding/gob"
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

	// subscribeKey marks a message as a widget's subscription.
	subscribeKey      = "gonb/comm_subscribe"
	subscribeTypeName = "github.com/janpfeifer/gonb/gonbui/protocol.CommSubscription"

	// offsetKey is the metadata entry that says how much the program had printed
	// when it sent the message. It is set only if standard output is a file.
	offsetKey = "optlab/stdout_offset"
)

// message is what travels to the kernel. gob matches its fields by name.
type message struct {
	Data      entries
	Metadata  entries
	DisplayID string
}

// entries is a type of our own, since gonbui sends map[string]any and a decoder
// refuses a type that it is sent twice.
type entries map[string]any

// commValue is a request to the kernel, or its answer.
type commValue struct {
	Address string
	Request bool
	Value   any
}

// subscription starts or ends the delivery of a widget's values.
type subscription struct {
	Address     string
	Unsubscribe bool
}

// register claims GoNB's names for our types, and reports false if gonbui has
// them already. It waits for first use: gob panics if two types claim one name,
// and at start-up that could be gonbui's panic.
var register = sync.OnceValue(func() (claimed bool) {
	defer func() { claimed = recover() == nil }()
	gob.RegisterName(commTypeName, commValue{})
	gob.RegisterName(subscribeTypeName, subscription{})
	return true
})
