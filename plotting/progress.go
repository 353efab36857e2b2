package plotting

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/optlab/optlab/internal/lab/gonb"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/plotting/internal/chart"
	"github.com/optlab/optlab/plotting/internal/live"
)

// progressInterval is often enough to look alive, and seldom enough that
// drawing takes a small share of the run.
const progressInterval = 500 * time.Millisecond

// Progress is an option that charts the gradient norm in the cell while a run
// goes on, twice a second. Outside a notebook it prints a line to standard error
// as often. A run gives no sign of ending, so the chart catches up with the last
// step at the next [Show]; a run of under half a second shows nothing until then.
// Drawing counts towards the time of the run.
//
// The option may serve one run after another, each with a chart of its own.
func Progress() opt.Option {
	w := &watcher{draw: drawProgress, interval: progressInterval}
	return opt.OnStep(func(s opt.Step) bool {
		w.step(s)
		return true
	})
}

// behind holds the watchers that have steps not yet drawn.
var behind sync.Map

func finishProgress() {
	behind.Range(func(key, _ any) bool {
		if w, ok := key.(*watcher); ok {
			w.mu.Lock()
			defer w.mu.Unlock()
			w.flush()
		}
		return true
	})
}

// watcher follows one run at a time.
type watcher struct {
	draw     func(w *watcher) error
	interval time.Duration

	mu        sync.Mutex
	id        string
	ks, norms []float64 // every stride-th step
	stride    int
	k         int
	last      opt.Step
	due       time.Duration // the run's time at which to draw next
	stale     bool
	broken    bool // the display failed, which must not stop the run
}

func (w *watcher) step(s opt.Step) {
	w.mu.Lock()
	defer w.mu.Unlock()
	// Only a run's start has no direction that led to it.
	if w.id == "" || s.Time < w.last.Time || s.Size == 0 && s.DirNorm == 0 && s.Event == 0 {
		w.flush()
		w.id, w.ks, w.norms, w.stride, w.k, w.due = fmt.Sprintf("optlab-%x", rand.Uint64()), nil, nil, 1, -1, s.Time+w.interval
	}
	if w.k++; w.k%w.stride == 0 {
		w.keep(s.GradNorm)
	}
	if w.last = s; !w.stale {
		w.stale = true
		behind.Store(w, nil)
	}
	if s.Time >= w.due {
		w.flush()
		w.due = s.Time + w.interval
	}
}

// keep records a step, halving the record when it outgrows a chart's width.
func (w *watcher) keep(norm float64) {
	const limit = 1000
	if w.ks, w.norms = append(w.ks, float64(w.k)), append(w.norms, norm); len(w.ks) <= limit {
		return
	}
	for i := range limit/2 + 1 {
		w.ks[i], w.norms[i] = w.ks[2*i], w.norms[2*i]
	}
	w.ks, w.norms, w.stride = w.ks[:limit/2+1], w.norms[:limit/2+1], 2*w.stride
}

func (w *watcher) flush() {
	if w.stale && !w.broken {
		w.broken = w.draw(w) != nil
	}
	w.stale = false
	behind.Delete(w)
}

func drawProgress(w *watcher) error {
	status := fmt.Sprintf("Step %d: f = %s, ‖∇f‖ = %s", w.k, chart.Number(w.last.F, 8), chart.Number(w.last.GradNorm, 3))
	if !gonb.Active() {
		_, err := fmt.Fprintln(os.Stderr, status)
		return err
	}
	f := New(status).Labels(costLabels[Iterations], "‖∇f(xₖ)‖").LogY().
		Line("", append(slices.Clip(w.ks), float64(w.k)), append(slices.Clip(w.norms), w.last.GradNorm))
	out, err := f.output(live.Options{Still: true}) // a script would flicker at each update
	if err != nil {
		return err
	}
	return gonb.Display(out.bundle(), w.id)
}
