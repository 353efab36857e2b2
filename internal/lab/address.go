package lab

import (
	"context"
	"encoding/json"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// addressPoll is how often the lab looks whether Jupyter has started.
const addressPoll = 100 * time.Millisecond

// serverInfo is what Jupyter writes into its runtime folder once it has a port.
type serverInfo struct {
	URL, Hostname, Token string
}

// sayAddress waits for Jupyter to start, and gives its address if Jupyter will not.
// That is so unless it has made up the token itself. A token of the user's is not printed.
func (s *session) sayAddress(ctx context.Context, runtimeDir string) {
	var info serverInfo
	for !readServerInfo(runtimeDir, &info) {
		select {
		case <-ctx.Done():
			return
		case <-time.After(addressPoll):
		}
	}
	address := info.URL + "lab"
	if u, err := url.Parse(address); err == nil && info.Hostname == "0.0.0.0" {
		u.Host = "127.0.0.1:" + u.Port() // as in a container, whose own name is of no use outside
		address = u.String()
	}
	const generatedLength = 48
	given := func(text string) bool { return strings.Contains(text, info.Token) }
	switch {
	case info.Token == "":
		s.sayf("The lab is at %s", address)
	case len(info.Token) != generatedLength || os.Getenv("JUPYTER_TOKEN")+os.Getenv("JUPYTER_TOKEN_FILE") != "" || slices.ContainsFunc(s.Jupyter, given):
		s.sayf("The lab is at %s\nLog in with the token that you set.", address)
	}
}

func readServerInfo(runtimeDir string, info *serverInfo) bool {
	entries, _ := os.ReadDir(runtimeDir) // it may not be there yet
	for _, e := range entries {
		if isInfo, _ := filepath.Match("jpserver-*.json", e.Name()); isInfo {
			raw, err := os.ReadFile(filepath.Join(runtimeDir, e.Name()))
			return err == nil && json.Unmarshal(raw, info) == nil
		}
	}
	return false
}
