package gonb

import (
	"bytes"
	"encoding/gob"
	"strings"
	"time"
)

// In a program that links gonbui, the pipe back is gonbui's: widgets' values
// arrive on it, and each byte goes to one reader only. So we ask for no
// acknowledgement, and watch our own pipe instead. The kernel deals with one
// message before it reads another. Once it has taken a display, and then a second
// message that was not in the pipe until then, that display has been published.

// marker is that second message. It ends a subscription that was never made,
// which the kernel does in silence.
type marker subscription

// markerName stands for subscribeTypeName, which gonbui has registered, until the
// marker has been encoded. It has the same length, so the encoding stays valid.
var markerName = strings.ToUpper(subscribeTypeName)

// drainPoll is short against the millisecond or so that a display takes.
const drainPoll = 200 * time.Microsecond

// byDraining confirms by watching the pipe empty.
func (c *client) byDraining() (confirm func() error, err error) {
	gob.RegisterName(markerName, marker{})
	unread, err := watchPipe(c.path)
	if err != nil {
		return nil, err
	}
	drain := func() error {
		for pause := drainPoll; ; pause = min(2*pause, 100*drainPoll) {
			if n, err := unread(); err != nil || n == 0 {
				return err
			}
			time.Sleep(pause)
		}
	}
	return func() error {
		if err := drain(); err != nil {
			return err
		}
		if err := c.enc.Encode(message{Data: entries{subscribeKey: marker{Address: "#optlab/marker", Unsubscribe: true}}}); err != nil {
			return err
		}
		encoded := c.encoded.Bytes()
		copy(encoded[bytes.Index(encoded, []byte(markerName)):], subscribeTypeName)
		if err := c.flush(); err != nil {
			return err
		}
		return drain()
	}, nil
}
