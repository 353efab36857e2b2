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
// as often. However short the run, the last step is shown when it ends. Drawing
// counts towards the time of the run.
//
// The option may serve one run after another, each with a chart of its own.
func Progress() opt.Option {
	return (&watcher{draw: drawProgress, interval: progressInterval}).option()
}

func (w *watcher) option() opt.Option {
	return both(opt.OnStep(w.step), opt.OnEnd(w.end))
}

// both joins two options, whose argument has a type that only package opt can name.
func both[O ~func(S), S any](a, b O) O {
	return func(s S) { a(s); b(s) }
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

func (w *watcher) step(s opt.Step) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.id == "" {
		w.id, w.ks, w.norms, w.stride, w.k, w.due = fmt.Sprintf("optlab-%x", rand.Uint64()), nil, nil, 1, -1, s.Time+w.interval
	}
	if w.k++; w.k%w.stride == 0 {
		w.keep(s.GradNorm)
	}
	w.last, w.stale = s, true
	if s.Time >= w.due {
		w.flush()
		w.due = s.Time + w.interval
	}
	return true
}

func (w *watcher) end(*opt.Trace) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.flush()
	w.id = ""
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
