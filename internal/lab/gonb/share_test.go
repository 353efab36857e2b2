//go:build unix

package gonb

import (
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

// These have the shapes and the registered names of gonbui's types.
type (
	uiMIME    string
	uiMessage struct {
		Data      map[uiMIME]any
		Metadata  map[string]any
		DisplayID string
	}
	uiValue        commValue
	uiSubscription subscription
)

const envWithUI = "GONB_TEST_UI"

func init() {
	if mode := os.Getenv(envWithUI); mode != "" {
		if err := cellWithUI(mode); err != nil {
			panic(err)
		}
		os.Exit(0)
	}
}

// cellWithUI displays in turn through Display and, as gonbui would, through an
// encoder of its own, whose reader must get every reply.
func cellWithUI(mode string) error {
	gob.RegisterName(commTypeName, uiValue{})
	gob.RegisterName(subscribeTypeName, uiSubscription{})
	show := func(text string) error {
		return Display(map[string]any{"text/plain": text, "text/html": large[:200<<10]}, "")
	}
	if err := show("first"); err != nil || mode == "unused" {
		return err
	}
	out, errOut := os.OpenFile(os.Getenv(envPipe), os.O_WRONLY, 0)
	back, errBack := os.Open(os.Getenv(envPipeBack))
	if err := errors.Join(errOut, errBack); err != nil {
		return err
	}
	enc := gob.NewEncoder(out)
	send := func(key uiMIME, v any) error {
		return enc.Encode(uiMessage{Data: map[uiMIME]any{key: v}, Metadata: map[string]any{"width": 1}})
	}
	var reply uiValue
	err := errors.Join(send(subscribeKey, uiSubscription{Address: "slider"}), send("text/plain", "theirs"),
		send(commKey, uiValue{Address: syncAddress, Value: 7}), show("ours"), gob.NewDecoder(back).Decode(&reply))
	if err != nil || reply.Value != 7 {
		return fmt.Errorf("the reply is %v: %w", reply, err)
	}
	if mode == "at once" {
		var wg sync.WaitGroup
		wg.Go(func() {
			for range 300 {
				_ = send("text/plain", "x") // a loss shows in the outputs
				time.Sleep(20 * time.Microsecond)
			}
		})
		for range 30 {
			err = errors.Join(err, show("x"))
		}
		wg.Wait()
	}
	return errors.Join(err, show("last"))
}

func TestSharesThePipeWithGonbui(t *testing.T) {
	for mode, want := range map[string]string{
		"unused": "first", "in turn": "firsttheirsourslast", "at once": "firsttheirsours" + strings.Repeat("x", 330) + "last",
	} {
		t.Run(mode, func(t *testing.T) {
			if mode == "at once" && runtime.GOOS != "linux" {
				t.Skip("only Linux can make room for a whole figure in a pipe")
			}
			l, err := Listen(t.TempDir(), false)
			if err != nil || l.in == nil {
				t.Skip("the listener has no named pipes here:", err)
			}
			cmd := exec.CommandContext(t.Context(), os.Args[0])
			cmd.Env = slices.Concat(os.Environ(), l.Env(), []string{envWithUI + "=" + mode})
			said, runErr := cmd.CombinedOutput()
			outputs, err := l.Close()
			got := ""
			for _, o := range outputs {
				got += fmt.Sprint(o.Data["text/plain"])
			}
			if err := errors.Join(runErr, err); err != nil || got != want {
				t.Errorf("got %q, %v\n%s", got, err, said)
			}
		})
	}
}

// TestDisplayOutlastsASlowKernel reads as GoNB does, and is slow to publish. An
// output that is published after the cell has ended may be lost.
func TestDisplayOutlastsASlowKernel(t *testing.T) {
	register()
	path := filepath.Join(t.TempDir(), "pipe")
	if f, err := openPipe(path); err == nil { // where it fails, it has still made the pipe
		_ = f.Close()
	}
	cmd := exec.CommandContext(t.Context(), os.Args[0])
	cmd.Env = append(os.Environ(), envWithUI+"=unused", envPipe+"="+path, envPipeBack+"=never opened")
	stdout, err := cmd.StdoutPipe()
	if err := errors.Join(err, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	ended := make(chan struct{})
	go func() { _, _ = io.ReadAll(stdout); close(ended) }()
	in, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer in.Close()
	dec := gob.NewDecoder(in)
	var display, after uiMessage
	if err := dec.Decode(&display); err != nil {
		t.Fatal(err)
	}
	select {
	case <-ended:
		t.Error("the cell ended before its display was published")
	case <-time.After(200 * time.Millisecond):
	}
	err = dec.Decode(&after)
	<-ended
	if s, _ := after.Data[subscribeKey].(subscription); errors.Join(err, cmd.Wait()) != nil || !s.Unsubscribe {
		t.Errorf("then came %v, %v", after, err)
	}
}
