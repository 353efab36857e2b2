package opt

import (
	"fmt"
	"reflect"

	"github.com/optlab/optlab/opt/internal/fault"
	"github.com/optlab/optlab/opt/linesearch"
)

// Method is a way to minimise. For a new direction rule, [Descent] is all you
// need; implement Method to keep state between steps, or to do without a line
// search. A String method, if there is one, names it in traces.
type Method interface {
	// Start is called once a run, with s at the start. It returns the function
	// that takes one step, by s.Search, s.Move or s.Refuse, and hands back their error.
	// Minimize does the rest: stopping, budgets, bounds and the trace.
	Start(s *State) (step func() error, err error)
}

// Descent is the general descent method: choose a direction d, search along it,
// and set x ← x + td.
//
// See Boyd and Vandenberghe, Convex Optimization, Algorithm 9.1.
type Descent struct {
	// Name labels the method in traces.
	Name string
	// Direction writes d into dir, which holds the previous direction (zeros at
	// first). If d does not lead downhill, the step goes along −∇f instead, and
	// is marked as a [Restart].
	Direction func(dir []float64, s *State)
	// Search defaults to StrongWolfe{}.
	Search linesearch.Search
}

// Start implements [Method].
func (m Descent) Start(s *State) (func() error, error) {
	if m.Direction == nil {
		return nil, errorf(ErrArgument, "Descent needs a Direction function")
	}
	dir := make([]float64, len(s.X))
	return func() error {
		m.Direction(dir, s)
		return s.Search(dir, m.Search)
	}, nil
}

// String names the method.
func (m Descent) String() string {
	if m.Name != "" {
		return m.Name
	}
	return withSearch("Descent", m.Search)
}

// searchOr returns search, or fallback if it is nil.
func searchOr(search, fallback linesearch.Search) linesearch.Search {
	if search == nil {
		return fallback
	}
	return search
}

// withSearch adds the name of a search that the user chose to a method's.
func withSearch(method string, search linesearch.Search) string {
	if search == nil || fault.IsNilPointer(search) {
		return method
	}
	return method + " (" + nameOf(search) + ")"
}

// nameOf returns v's own name for itself, or else that of its type.
func nameOf(v any) string {
	if named, ok := v.(fmt.Stringer); ok {
		return named.String()
	}
	t := reflect.TypeOf(v)
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return t.Name()
}
