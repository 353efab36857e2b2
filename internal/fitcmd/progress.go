package fitcmd

import (
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"time"
)

// progressInterval keeps an ordinary fit silent.
var progressInterval = 2 * time.Second

// progress prints the latest stage of the work at intervals.
type progress struct {
	stage   atomic.Value
	done    chan struct{}
	printer sync.WaitGroup
}

func startProgress(w io.Writer, stage string) *progress {
	p, began, ticker := &progress{done: make(chan struct{})}, time.Now(), time.NewTicker(progressInterval)
	p.set(stage)
	p.printer.Go(func() {
		defer ticker.Stop()
		for {
			select {
			case <-p.done:
				return
			case <-ticker.C:
				fmt.Fprintf(w, "%v: %s\n", time.Since(began).Round(time.Second), p.stage.Load())
			}
		}
	})
	return p
}

func (p *progress) set(stage string) { p.stage.Store(stage) }

func (p *progress) stop() {
	close(p.done)
	p.printer.Wait()
}
