//go:build unix

package relay

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// TestOnlyTheNotebookIsOpened talks to a gopls that repeats what it is told.
func TestOnlyTheNotebookIsOpened(t *testing.T) {
	dir, err := os.MkdirTemp("", "a b") // the path of a socket must be short
	if err != nil {
		t.Fatal(err)
	}
	defer os.RemoveAll(dir)
	in := func(name string) string { return filepath.Join(dir, name) }
	for name, age := range map[string]time.Duration{"old.go": time.Hour, "edited.go": -time.Hour} {
		when := time.Now().Add(-age)
		if err := errors.Join(os.WriteFile(in(name), nil, 0o600), os.Chtimes(in(name), when, when)); err != nil {
			t.Fatal(err)
		}
	}
	gopls, err := net.Listen("unix", in("socket"+Suffix))
	if err != nil {
		t.Fatal(err)
	}
	defer gopls.Close()
	go func() {
		for conn, err := gopls.Accept(); err == nil; conn, err = gopls.Accept() {
			all, _ := io.ReadAll(conn)
			_, _ = conn.Write(all)
			_ = conn.Close()
		}
	}()
	if err := Serve(t.Context(), in("orphan"), os.Getppid()+1); err != nil { // it must return, as its gopls has gone
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan error, 1)
	go func() { ended <- Serve(ctx, in("socket"), os.Getppid()) }()
	defer func() { cancel(); t.Log("Serve returned", <-ended) }()

	uri := func(name string) string { return (&url.URL{Scheme: "file", Path: in(name)}).String() }
	about := func(method, name string) string {
		return fmt.Sprintf(`{"method":"textDocument/%s","params":{"textDocument":{"uri":%q}}}`, method, uri(name))
	}
	reread := func(kind int, name string) string {
		return fmt.Sprintf(`{"jsonrpc":"2.0","method":"workspace/didChangeWatchedFiles","params":{"changes":[{"type":%d,"uri":%q}]}}`, kind, uri(name))
	}
	start := `{"id":1,"method":"initialize","params":{%s"workspaceFolders":[{"uri":"` + strings.ReplaceAll(uri("cell"), "%", "%%") + `"}]}}`
	var sent, want strings.Builder
	for _, c := range [][2]string{
		{fmt.Sprintf(start, ""), fmt.Sprintf(start, `"initializationOptions":{"diagnosticsDelay":"1000h","diagnosticsTrigger":"Save"},`)},
		{about("didOpen", "cell/main.go"), about("didOpen", "cell/main.go")},
		{about("didOpen", "old.go"), ""},
		{about("didChange", "edited.go"), reread(2, "edited.go")},
		{about("didClose", "cellar.go"), reread(3, "cellar.go")},
		{about("hover", "old.go"), about("hover", "old.go")},
		{`{"id":2,"result":[null]}`, `{"id":2,"result":[null]}`},
	} {
		for i, b := range []*strings.Builder{&sent, &want} {
			if c[i] != "" {
				fmt.Fprintf(b, "Content-Length: %d\r\n\r\n%s", len(c[i]), c[i])
			}
		}
	}
	for range 2 { // a client may connect again
		conn, err := net.Dial("unix", in("socket"))
		for ; err != nil && len(ended) == 0; conn, err = net.Dial("unix", in("socket")) {
			time.Sleep(time.Millisecond)
		}
		if err != nil {
			t.Fatal(err)
		}
		_, err = io.WriteString(conn, sent.String())
		err = errors.Join(err, conn.(*net.UnixConn).CloseWrite())
		got, errRead := io.ReadAll(conn)
		if err := errors.Join(err, errRead, conn.Close()); err != nil || string(got) != want.String() {
			t.Errorf("gopls got\n%s\nwant\n%s\n%v", got, &want, err)
		}
	}
}
