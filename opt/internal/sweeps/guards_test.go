package sweeps

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"runtime"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/linesearch"
)

// failingSearch backtracks for some steps, and then returns a fixed step and error.
type failingSearch struct {
	after int
	step  float64
	err   error
}

func (s *failingSearch) Find(l *linesearch.Line) (float64, error) {
	if s.after--; s.after >= 0 {
		return linesearch.Backtracking{}.Find(l)
	}
	return s.step, s.err
}

func TestSearchThatFails(t *testing.T) {
	errOwn := errors.New("the search's own error")
	p := plain(equations(list(-1.2, 1), "10*(y - x^2)", "1 - x"))
	for _, search := range []failingSearch{
		{err: errOwn}, {step: 1, err: errOwn}, {after: 2, err: errOwn},
		{}, {after: 2}, {step: -1}, {step: math.NaN()}, {step: math.Inf(1)},
		{err: linesearch.ErrNoStep}, {err: linesearch.ErrParameter},
	} {
		t.Run(fmt.Sprintf("step %g and error %v after %d", search.step, search.err, search.after), func(t *testing.T) {
			ending := func(tr *opt.Trace, err error) string {
				if tr == nil {
					t.Fatalf("no trace came back with the error %v", err)
				}
				if tr.Converged() {
					t.Errorf("%s converged at %v", tr.Method, tr.X)
				}
				if errors.Is(search.err, errOwn) && !errors.Is(err, errOwn) {
					t.Errorf("%s returned the error %v, not the search's", tr.Method, err)
				}
				return fmt.Sprintf("status %q, error %v", tr.Status, err)
			}
			first, second := search, search
			minimize := ending(p.solve(gradient, opt.BFGS{Search: &first}))
			leastSquares := ending(p.solve(jacobian, opt.GaussNewton{Search: &second}))
			if minimize != leastSquares {
				t.Errorf("the endings differ\nMinimize:    %s\nGaussNewton: %s", minimize, leastSquares)
			}
		})
	}
}

// cancelledIn solves a problem of n variables with no derivatives, and cancels the
// run during the given call. It returns the number of calls.
func cancelledIn(call, n int, f form) (calls int, err error) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	r := opt.Residuals{M: n, Func: func(r, x []float64) {
		if calls++; calls == call {
			cancel()
		}
		for i := range r {
			r[i] = math.Exp(x[i]) - 2 + x[(i+1)%n]/4
		}
	}}
	if f.leastSquares() {
		_, err = opt.LeastSquares(r, ones(n), nil, opt.Context(ctx))
	} else {
		_, err = opt.Minimize(r.Problem(), ones(n), nil, opt.Context(ctx))
	}
	return calls, err
}

func TestCancelling(t *testing.T) {
	for _, f := range []form{residuals, values} {
		t.Run(string(f)+"/wide", func(t *testing.T) {
			if calls, err := cancelledIn(5, 200, f); calls != 5 || !errors.Is(err, context.Canceled) {
				t.Errorf("cancelled in call 5, the run made %d calls and returned the error %v", calls, err)
			}
		})
		// The calls that confirm an answer must heed the context too.
		t.Run(string(f)+"/in-every-call", func(t *testing.T) {
			total, err := cancelledIn(0, 3, f)
			if err != nil {
				t.Fatal(err)
			}
			for call := 1; call < total; call++ {
				if calls, err := cancelledIn(call, 3, f); calls != call || !errors.Is(err, context.Canceled) {
					t.Fatalf("cancelled in call %d of %d, the run made %d calls and returned the error %v", call, total, calls, err)
				}
			}
		})
	}
}

// A matrix of n × n would take 20 GB here. The run is made in a process of its own,
// which ends itself as soon as it holds too much.
func TestTooWideToHold(t *testing.T) {
	const inChild, n, limit = "OPTLAB_TEST_TOO_WIDE", 50_000, 256 << 20
	if os.Getenv(inChild) == "" {
		child := exec.CommandContext(t.Context(), opt.Must(os.Executable()), "-test.run=^TestTooWideToHold$", "-test.timeout=5m")
		child.Env = append(os.Environ(), inChild+"=1")
		if out, err := child.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%.1000s", err, out)
		}
		return
	}
	checkMemory := func() {
		var m runtime.MemStats
		if runtime.ReadMemStats(&m); m.HeapSys > limit {
			panic(fmt.Sprintf("the run took %d MB", m.HeapSys>>20))
		}
	}
	go func() {
		for range time.Tick(time.Millisecond) {
			checkMemory()
		}
	}()
	// The even variables must add up to 1, and the odd ones to 2.
	wide := opt.Residuals{M: 2, Func: func(r, x []float64) {
		even, odd := -1.0, -2.0
		for j := 0; j < n; j += 2 {
			even, odd = even+x[j], odd+x[j+1]
		}
		r[0], r[1] = even, odd
	}, Jac: func(jac *mat.Dense, _ []float64) {
		for j := range n {
			jac.Set(j%2, j, 1)
		}
	}}
	tr, err := opt.LeastSquares(wide, make([]float64, n), nil)
	checkMemory()
	switch {
	case err != nil && !errors.Is(err, opt.ErrArgument):
		t.Errorf("the error %q does not wrap ErrArgument", err)
	case err == nil && (!tr.Converged() || tr.F > 1e-18):
		t.Errorf("neither an answer nor an error: F = %g. %v", tr.F, tr.Status)
	}
}
