package opt

import (
	"fmt"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt/linesearch"
)

// The limits of the level Auto.
const (
	autoMatrixDim = 20
	autoVectorDim = 1000
	autoBytes     = 64 << 20
)

// recorder appends steps to a trace. Every solver records through one.
type recorder struct {
	trace *Trace
	set   *settings
	began time.Time
	level Level // Scalars, Vectors or Matrices
	bytes int   // taken so far by vectors and matrices

	floats   arena[float64]
	trials   arena[linesearch.Trial]
	matrices arena[mat.Dense]
}

// newRecorder starts the clock of a run in n variables.
func newRecorder(trace *Trace, set *settings, n int) recorder {
	level := set.level
	if level == Auto {
		switch {
		case n <= autoMatrixDim:
			level = Matrices
		case n <= autoVectorDim:
			level = Vectors
		default:
			level = Scalars
		}
	}
	trace.Steps = make([]Step, 0, 40) // most small runs then never regrow it
	return recorder{trace: trace, set: set, began: time.Now(), level: level}
}

// add records s and reports whether the run may go on. The slices and the
// matrix of s may be the solver's working storage: they are copied or dropped.
// Evals is taken from the trace, and Time from the clock.
func (r *recorder) add(s *Step) bool {
	kept := *s
	kept.X, kept.Grad, kept.Dir, kept.InvHess, kept.Simplex = nil, nil, nil, nil, nil
	kept.Evals, kept.Time = r.trace.Evals, time.Since(r.began)
	kept.Trials = r.trials.clone(s.Trials)
	if r.level >= Vectors {
		kept.X, kept.Grad, kept.Dir = r.keep(s.X), r.keep(s.Grad), r.keep(s.Dir)
	}
	if r.level >= Matrices {
		kept.InvHess, kept.Simplex = r.keepMatrix(s.InvHess), r.keepMatrix(s.Simplex)
	}
	if r.set.level == Auto && r.bytes > autoBytes {
		r.level = Scalars
	}
	r.trace.Steps = append(r.trace.Steps, kept)
	goOn := true
	for _, fn := range r.set.onStep {
		goOn = fn(kept) && goOn
	}
	return goOn
}

func (r *recorder) keep(v []float64) []float64 {
	r.bytes += 8 * len(v)
	return r.floats.clone(v)
}

func (r *recorder) keepMatrix(m *mat.Dense) *mat.Dense {
	if m == nil {
		return nil
	}
	raw, kept := m.RawMatrix(), &r.matrices.take(1)[0]
	raw.Data = r.keep(raw.Data)
	kept.SetRawMatrix(raw)
	return kept
}

// cancelled returns an error if the run's context is done.
func (r *recorder) cancelled() error {
	if r.set.ctx == nil || r.set.ctx.Err() == nil {
		return nil
	}
	return fmt.Errorf("opt: run cancelled after %d iterations: %w", r.trace.Iterations(), r.set.ctx.Err())
}

// arena hands out short slices from larger blocks, so that recording a small
// step costs no allocation.
type arena[T any] struct {
	free []T
	used int
}

func (a *arena[T]) take(n int) []T {
	if n > len(a.free) {
		// Blocks double with use, up to a size whose waste does not matter.
		a.free = make([]T, max(n, min(max(48*n, a.used), 1<<14)))
	}
	out := a.free[:n:n]
	a.free, a.used = a.free[n:], a.used+n
	return out
}

func (a *arena[T]) clone(v []T) []T {
	if len(v) == 0 {
		return nil
	}
	out := a.take(len(v))
	copy(out, v)
	return out
}
