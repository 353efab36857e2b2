package models

import (
	"context"
	"fmt"
)

// interruption is the panic by which a cancelled computation unwinds. It never
// leaves this package.
type interruption struct{}

// watching returns a copy of m whose long computations end when ctx is done. A
// nil ctx is never done. Run them under [Model.interruptibly].
func (m *Model) watching(ctx context.Context) *Model {
	watched := *m
	watched.ctx, watched.precise = ctx, false
	return &watched
}

// unwatched returns a copy of m that may outlive the context.
func (m *Model) unwatched() *Model { return m.watching(context.Background()) }

func (m *Model) cancelled() bool { return m.ctx != nil && m.ctx.Err() != nil }

// checkpoint unwinds to [Model.interruptibly] if the context is done. Every loop
// that can take longer than a pass over X calls it.
func (m *Model) checkpoint() {
	if m.cancelled() {
		panic(interruption{})
	}
}

// interruptibly calls fn, and returns an error if a checkpoint cut it short.
func (m *Model) interruptibly(fn func()) (err error) {
	defer func() {
		switch r := recover(); r.(type) {
		case nil:
		case interruption:
			err = m.cancellation()
		default:
			panic(r)
		}
	}()
	fn()
	return nil
}

func (m *Model) cancellation() error { return fmt.Errorf("models: cancelled: %w", m.ctx.Err()) }
