package simd

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// maxParts bounds the parts of a sum, whose results wait in an array.
	maxParts = 64
	// patience is how long an idle goroutine spins. Waking a thread takes about
	// as long, and a solver's next kernel usually comes sooner.
	patience = 100 * time.Microsecond
)

// Stop is asked now and then, from any goroutine, whether to abandon a long
// computation, whose output then means nothing. A nil Stop never does.
type Stop func() bool

func (s Stop) now() bool { return s != nil && s() }

// task is work in parts that can run in any order, at the same time.
type task interface{ run(part int) }

type taskFunc func(part int)

func (fn taskFunc) run(part int) { fn(part) }

// Parallel calls fn(0) to fn(parts−1) on all cores and waits for them. For
// results that do not depend on the number of threads, choose parts from the
// size of the work alone, and combine what the parts give in their order.
func Parallel(parts int, fn func(part int)) { parallel(parts, taskFunc(fn)) }

// team shares one task at a time between its caller and some helpers. The
// caller takes parts from the front and the helpers from the back, so cores
// meet the same data from one call to the next, and nobody waits for a helper
// that has yet to start. Idle helpers exit: no goroutine outlives the work.
var team struct {
	busy       sync.Mutex
	task       task
	unclaimed  atomic.Uint64 // the range of parts not yet taken: start<<32 | end
	unfinished atomic.Int32
	helpers    atomic.Int32
}

func parallel(parts int, t task) {
	if parts < 2 || !team.busy.TryLock() { // if it is taken, so are the cores
		for part := range parts {
			t.run(part)
		}
		return
	}
	defer team.busy.Unlock()
	team.task = t
	team.unfinished.Store(int32(parts))
	team.unclaimed.Store(uint64(parts))
	for want := int32(min(parts, runtime.GOMAXPROCS(0)) - 1); team.helpers.Load() < want; {
		team.helpers.Add(1)
		go help()
	}
	work(true)
	for !spinUntil(func() bool { return team.unfinished.Load() == 0 }) {
		time.Sleep(patience) // a long part, or a helper that has lost its core
	}
	team.task = nil
}

func help() {
	for spinUntil(func() bool { start, end := unpack(team.unclaimed.Load()); return start < end }) {
		work(false)
	}
	team.helpers.Add(-1)
}

// work runs parts until none is left to claim.
func work(fromFront bool) {
	for {
		unclaimed := team.unclaimed.Load()
		start, end := unpack(unclaimed)
		if start >= end {
			return
		}
		part, rest := end-1, unclaimed-1
		if fromFront {
			part, rest = start, unclaimed+1<<32
		}
		// The task is read after the claim, which keeps it from being replaced.
		if team.unclaimed.CompareAndSwap(unclaimed, rest) {
			team.task.run(part)
			team.unfinished.Add(-1)
		}
	}
}

func unpack(unclaimed uint64) (start, end int) { return int(unclaimed >> 32), int(uint32(unclaimed)) }

// spinUntil reports whether done came true within patience. It yields about
// once a microsecond, so other goroutines are not held up.
func spinUntil(done func() bool) bool {
	for start := time.Now(); time.Since(start) < patience; runtime.Gosched() {
		for range 2000 {
			if done() {
				return true
			}
		}
	}
	return false
}

// countParts cuts work into parts of at least grain. Their number is a power of
// two, which the usual numbers of cores divide, and at most limit.
func countParts(work, grain, limit int) int {
	parts := 1
	for 2*parts <= min(work/grain, limit) {
		parts *= 2
	}
	return parts
}

// span returns the range that one of parts takes out of n entries. The cuts
// fall on whole cache lines.
func span(n, parts, part int) (lo, hi int) {
	size := roundUp(ceilDiv(n, parts), 8)
	return min(part*size, n), min((part+1)*size, n)
}

// pool keeps values for reuse.
type pool[T any] struct{ free sync.Pool }

func (p *pool[T]) get() *T {
	if v, ok := p.free.Get().(*T); ok {
		return v
	}
	return new(T)
}

func (p *pool[T]) put(v *T) { p.free.Put(v) }

// partials is a vector for each part of a task, to be added up at the end.
type partials struct {
	data   []float64
	n, gap int
}

func (p *partials) reset(parts, n int) {
	p.n, p.gap = n, roundUp(n, 8)+8 // no two parts share a cache line
	p.data = resize(p.data, parts*p.gap)
}

// start returns the part's vector, set to zero.
func (p *partials) start(part int) []float64 {
	v := p.data[part*p.gap:][:p.n]
	clear(v)
	return v
}

// total returns the sum of the vectors, in the storage of the first.
func (p *partials) total() []float64 {
	sum := p.data[:p.n]
	for at := p.gap; at < len(p.data); at += p.gap {
		active.axpyTo(sum, 1, p.data[at:][:p.n], sum)
	}
	return sum
}
