// Package relay stands between GoNB and gopls, and spares gopls most of its work.
//
// At the first Tab, GoNB opens every file of the library in gopls, as if a person
// had hundreds of them in an editor. gopls then analyses them all and keeps the
// results, and its answer comes too late for GoNB. The relay lets only the
// notebook's own files be opened. gopls reads the others from disk as it needs them.
package relay

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/textproto"
	"net/url"
	"os"
	"strconv"
	"strings"
	"time"
)

// Suffix turns the socket that GoNB asks for into the one on which gopls listens.
const Suffix = ".gopls"

// Serve listens on a Unix socket and connects each client to gopls, which is the
// parent of this process. GoNB kills gopls, and Serve then returns.
func Serve(ctx context.Context, socket string, parent int) error {
	listener, err := new(net.ListenConfig).Listen(ctx, "unix", socket)
	if err != nil {
		return err
	}
	defer listener.Close()
	go func() {
		for { // GoNB connects again if its first attempt timed out
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go connect(client, socket+Suffix)
		}
	}()
	for tick := time.Tick(time.Second); os.Getppid() == parent && ctx.Err() == nil; {
		select {
		case <-tick:
		case <-ctx.Done():
		}
	}
	return nil
}

// connect relays until either side has gone. GoNB logs that, so it says nothing.
func connect(client net.Conn, socket string) {
	defer client.Close()
	server, err := net.DialUnix("unix", nil, &net.UnixAddr{Name: socket})
	if err != nil {
		return
	}
	defer server.Close()
	go func() {
		_ = forward(server, client)
		_ = server.CloseWrite()
	}()
	_, _ = io.Copy(client, server)
}

// forward copies messages of the Language Server Protocol through a filter.
func forward(to io.Writer, from io.Reader) error {
	in, f := bufio.NewReader(from), filter{began: time.Now()}
	for {
		header, err := textproto.NewReader(in).ReadMIMEHeader()
		if err != nil {
			return err
		}
		length, err := strconv.ParseUint(header.Get("Content-Length"), 10, 30)
		if err != nil {
			return err
		}
		body := make([]byte, length)
		if _, err := io.ReadFull(in, body); err != nil {
			return err
		}
		if body = f.pass(body); body == nil {
			continue
		}
		if _, err := fmt.Fprintf(to, "Content-Length: %d\r\n\r\n%s", len(body), body); err != nil {
			return err
		}
	}
}

type object = map[string]any

type filter struct {
	began  time.Time
	folder string // the notebook's, as a URI
}

// pass returns the message that gopls gets in place of body, or nil for none.
func (f *filter) pass(body []byte) []byte {
	var m struct {
		Method string
		Params struct {
			TextDocument     struct{ URI string }
			WorkspaceFolders []struct{ URI string }
		}
	}
	if json.Unmarshal(body, &m) != nil {
		return body
	}
	switch uri := m.Params.TextDocument.URI; m.Method {
	case "initialize":
		if len(m.Params.WorkspaceFolders) == 1 {
			f.folder = m.Params.WorkspaceFolders[0].URI + "/"
		}
		return withoutDiagnostics(body)
	case "textDocument/didOpen", "textDocument/didChange", "textDocument/didClose":
		if !strings.HasPrefix(uri, f.folder) {
			return f.changeOnDisk(uri)
		}
	}
	return body
}

// withoutDiagnostics puts off gopls' search for mistakes, which no notebook shows.
func withoutDiagnostics(initialize []byte) []byte {
	var m object
	_ = json.Unmarshal(initialize, &m) // the caller has parsed it
	if params, ok := m["params"].(object); ok && params["initializationOptions"] == nil {
		params["initializationOptions"] = object{"diagnosticsDelay": "1000h", "diagnosticsTrigger": "Save"}
	}
	return encode(m)
}

// changeOnDisk tells gopls to read a file again, if it has changed since gopls began.
func (f *filter) changeOnDisk(uri string) []byte {
	const changed, deleted = 2, 3 // the protocol's numbers
	kind := deleted
	if u, err := url.Parse(uri); err != nil {
		return nil
	} else if info, err := os.Stat(u.Path); err == nil {
		if kind = changed; info.ModTime().Before(f.began) {
			return nil
		}
	}
	return encode(object{"jsonrpc": "2.0", "method": "workspace/didChangeWatchedFiles",
		"params": object{"changes": []object{{"uri": uri, "type": kind}}}})
}

func encode(m object) []byte {
	body, _ := json.Marshal(m) // it holds only what JSON can
	return body
}
