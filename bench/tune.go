package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"runtime"
	"time"
)

// peer is another library's solver with some of its settings.
type peer struct {
	name string
	// loosest is where the search for the peer's own tolerance starts. It is 0
	// for a direct method.
	loosest float64

	// A peer is either Go code or a task of peers.py with its options.
	solve   func(tol float64, limit time.Duration) (answer, error)
	task    string
	options map[string]any
	library string // the file of the folder c that the task calls, if any
	openMP  bool   // it runs OpenMP threads beside those of BLAS
}

// setting is what the tuner chooses for a peer.
type setting struct {
	tol     float64
	threads string // which of a Python peer's thread pools are held to one thread
}

// entry is how a peer did.
type entry struct {
	peer
	setting
	answer
	failure string // why it has no time, if so
}

// errTooSlow ends a peer's run that can no longer win.
var errTooSlow = errors.New("out of time")

const (
	firstLimit = 2 * time.Minute // for a run while no peer has passed
	tightening = 4               // from one tolerance to the next
	attempts   = 8               // so tolerances span more than four decades
	bisections = 2               // leave a tolerance within √2 of the loosest that passes
)

// tuner finds each peer's fastest settings that pass the check.
type tuner struct {
	ctx    context.Context
	python *python
	work   *work
	best   *entry
}

func (t *tuner) tuneAll() (entries []*entry, err error) {
	for _, p := range t.work.peers {
		e := &entry{peer: p, setting: setting{tol: p.loosest}}
		if p.solve == nil {
			e.threads = "all"
		}
		if err := t.tune(e); errors.Is(err, errTooSlow) {
			e.failure = "stopped after " + duration(t.limit())
		} else if errors.Is(err, errNotBuilt) {
			e.failure, e.threads = err.Error(), ""
		} else if err != nil {
			return nil, fmt.Errorf("%s: %w", p.name, err)
		}
		if e.failure == "" && (t.best == nil || e.elapsed < t.best.elapsed) {
			t.best = e
		}
		log.Printf("  %s: %s", p.name, e.outcome())
		entries = append(entries, e)
	}
	return entries, nil
}

// limit is how long a run may take: far enough past the best so far that no
// change of threads would make up for it.
func (t *tuner) limit() time.Duration {
	if t.best == nil {
		return firstLimit
	}
	return time.Duration(runtime.GOMAXPROCS(0)+1)*t.best.elapsed + 200*time.Millisecond
}

// tune tightens the peer's tolerance until its answer passes, loosens it again
// as far as it can, and then tries more threads. It starts with one, since
// thread pools that compete can make a good solver look hopeless.
func (t *tuner) tune(e *entry) error {
	failed, err := t.tighten(e)
	if err != nil || e.failure != "" {
		return err
	}
	for i := 0; i < bisections && failed > 0; i++ {
		between := setting{math.Sqrt(failed * e.tol), e.threads}
		passed, err := t.improve(e, between)
		if err != nil {
			return err
		}
		if passed {
			e.setting = between
		} else {
			failed = between.tol
		}
	}
	if e.solve != nil {
		return nil
	}
	choices := []string{""}
	if e.openMP {
		choices = append(choices, "blas", "openmp")
	}
	for _, threads := range choices {
		if _, err := t.improve(e, setting{e.tol, threads}); err != nil {
			return err
		}
	}
	return nil
}

// tighten returns the tightest tolerance that failed, or 0 if none did.
func (t *tuner) tighten(e *entry) (failed float64, err error) {
	for attempt := 1; ; attempt++ {
		if e.answer, err = t.run(e.peer, e.setting); err != nil || t.work.passes(e.answer) {
			return failed, err
		}
		if e.tol == 0 || attempt == attempts {
			e.failure = fmt.Sprintf("its answer is off by %.1e", t.work.errorOf(e.x))
			return failed, nil
		}
		failed, e.tol = e.tol, e.tol/tightening
	}
}

// improve runs the peer with s, and keeps s if that passes and is faster.
func (t *tuner) improve(e *entry, s setting) (passed bool, err error) {
	a, err := t.run(e.peer, s)
	if errors.Is(err, errTooSlow) {
		return false, nil
	}
	if err != nil || !t.work.passes(a) {
		return false, err
	}
	if a.elapsed < e.elapsed {
		e.setting, e.answer = s, a
	}
	return true, nil
}

// retime runs a tuned peer once more, and keeps its best time.
func (t *tuner) retime(e *entry) error {
	_, err := t.improve(e, e.setting)
	return err
}

func (t *tuner) run(p peer, s setting) (answer, error) {
	if err := t.ctx.Err(); err != nil {
		return answer{}, err
	}
	if p.solve != nil {
		return timeGo(t.work.batch, func() (answer, error) { return p.solve(s.tol, t.limit()) })
	}
	return t.python.solve(t.ctx, t.work, p, s, t.limit())
}
