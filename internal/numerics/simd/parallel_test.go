package simd

import (
	"os"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// workload returns a function that runs each kind of task at a size that is cut
// into parts, and returns all its results.
func workload(f *fixture) func() []float64 {
	const n = 400
	x, y := f.vector(2*long+3), f.vector(2*long+3)
	tall, wide, h := f.dense(4100, 33, 1), f.dense(150, n, 0), f.definite(n)
	dense, sparse := Dense(tall), compress(tall, func(i, j int) bool { return (i+j)%3 > 0 })
	labels := slices.Repeat([]float64{1, -1}, tall.Rows/2)
	results := make([]float64, 3*n*n+4*n)
	return func() []float64 {
		rest := results
		take := func(size int) []float64 {
			defer func() { rest = rest[size:] }()
			return rest[:size]
		}
		scalars := take(3)
		scalars[0] = Dot(x, y)
		scalars[1], _ = dense.Logistic(take(33), x[:33], 1, labels, nil, nil)
		scalars[2] = sparse.NormalMulVec(take(33), x[:33], 1, y[:tall.Rows])
		SymMulVec(take(n), h, x[:n])
		CenteredGram(take(33*33), take(33), tall, y[:tall.Rows], x[:33], nil)
		Gram(take(n*n), wide, nil)
		u := take(n * n)
		for i := range n {
			copy(u[i*n+i:(i+1)*n], h[i*n+i:])
		}
		Cholesky(u, n)
		return results
	}
}

func TestResultsDoNotDependOnThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	eachSet(t, func(t *testing.T, f *fixture) {
		run := workload(f)
		runtime.GOMAXPROCS(1)
		want := slices.Clone(run())
		for _, threads := range []int{2, 3, 7} {
			runtime.GOMAXPROCS(threads)
			if !slices.Equal(run(), want) {
				t.Errorf("%d threads give other results than one", threads)
			}
		}
	})
}

func TestConcurrentCallersDoNotInterfere(t *testing.T) {
	want := workload(newFixture(t))()
	var callers sync.WaitGroup
	for range 4 {
		run := workload(newFixture(t))
		callers.Go(func() {
			for range 3 {
				if !slices.Equal(run(), want) {
					t.Error("results differ from those of a lone caller")
				}
			}
		})
	}
	callers.Wait()
}

func TestParallelRunsEachPartOnceAndLeavesNoGoroutine(t *testing.T) {
	for parts := range 200 {
		calls := make([]atomic.Int32, parts)
		Parallel(parts, func(part int) {
			Parallel(2, func(int) { calls[part].Add(1) }) // nesting must not block
		})
		for part := range calls {
			if got := calls[part].Load(); got != 2 {
				t.Fatalf("part %d of %d made %d inner calls, want 2", part, parts, got)
			}
		}
	}
	for start := time.Now(); team.helpers.Load() > 0; time.Sleep(time.Millisecond) {
		if time.Since(start) > time.Minute {
			t.Fatal("idle helpers have not exited")
		}
	}
}

func TestRepeatedCallsDoNotAllocate(t *testing.T) {
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("under the race detector sync.Pool drops values on purpose")
	}
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // a collection empties the pools
	eachSet(t, func(t *testing.T, f *fixture) {
		run := workload(f)
		if allocations := testing.AllocsPerRun(5, func() { run() }); allocations > 0 {
			t.Errorf("%v allocations a run", allocations)
		}
	})
}

// When avo runs short of registers it silently takes those that only AVX-512
// has, and a test on such a processor would not notice.
func TestAVX2CodeUsesOnlyAVX2Registers(t *testing.T) {
	assembly, err := os.ReadFile("avx2_amd64.s")
	if err != nil {
		t.Fatal(err)
	}
	if found := regexp.MustCompile(`\b([XY](1[6-9]|[23]\d)|[ZK]\d+|AVX512\w*)\b`).Find(assembly); found != nil {
		t.Errorf("found %s", found)
	}
}
