package opt

import (
	"fmt"

	"github.com/optlab/optlab/opt/internal/fault"
)

// defaultMaxIter lets gradient descent finish on a problem with κ = 10⁴.
const defaultMaxIter = 100_000

// defaultMaxPasses limits a stochastic method, which seldom meets a test of convergence.
const defaultMaxPasses = 1000

// Minimize runs the method m on p from x0. A nil m is chosen for the size of p
// and the derivatives it has, and [Trace.Choice] says why.
//
// Unless [GradTol] or [DecrementTol] sets another test, convergence is a claim
// that X is a local minimiser, and [Trace.Evidence] gives the grounds. f must curve
// up in every direction, or be level along a line of minima. Newton's step must
// change no variable by more than a relative 10⁻⁹ (10⁻⁶ at a minimum as flat as
// that of x⁴), or gain less than the measured noise in f. Values of f must bear
// both out. None of this depends on the units of x or f. It is tested only when a
// run looks finished, and costs one value of f and, without a Hessian, up to n
// gradients.
//
// A named method is the textbook's, and ends wherever that does. A nil one first
// tries to get past a saddle, bad scaling or a narrow valley.
//
// The error is nil unless the run could not be made; see [Trace.Converged].
func Minimize(p Problem, x0 []float64, m Method, o ...Option) (*Trace, error) {
	switch m.(type) {
	case SGD, *SGD, Adam, *Adam:
		if p.Terms > 0 {
			o = append([]Option{MaxIter(defaultMaxPasses)}, o...)
		}
	}
	r := new(minimization)
	if err := r.prepare(p, x0, o); err != nil {
		return nil, err
	}
	if fault.IsNilPointer(m) {
		return nil, errorf(ErrArgument, "the method is a nil %T; pass a value, or nil to have one chosen", m)
	}
	if m != nil {
		r.trace.Method = nameOf(m)
	}
	err := r.run(r, func() error { return r.begin(m, x0) })
	return r.recorder.set.ended(r.finish(err)), err
}

// Compare runs each method on p from x0, with the same options. If a run
// returns an error, so does Compare, along with the traces made so far.
func Compare(p Problem, x0 []float64, ms []Method, o ...Option) ([]*Trace, error) {
	if len(ms) == 0 {
		return nil, errorf(ErrArgument, "Compare needs at least one method")
	}
	var traces []*Trace
	named := map[string]int{}
	for i, m := range ms {
		t, err := Minimize(p, x0, m, o...)
		if t != nil {
			if named[t.Method]++; named[t.Method] > 1 {
				t.Method = fmt.Sprintf("%s #%d", t.Method, named[t.Method])
			}
			traces = append(traces, t)
		}
		if err != nil {
			return traces, fmt.Errorf("method %d of %d: %w", i+1, len(ms), err)
		}
	}
	return traces, nil
}
