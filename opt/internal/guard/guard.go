// Package guard stands between a solver and the user's functions. It counts the
// calls, and ends the run when the budget is spent or the context is done.
//
// It does so by unwinding the stack. That is what lets a method, a line search
// or a test of convergence be written with no thought of either.
package guard

import "context"

// Count is the number of calls of each kind.
type Count struct {
	Func, Grad, Hess int
}

// Guard watches over one run.
type Guard struct {
	// Count takes the calls.
	Count *Count
	// MaxEvals is the budget for calls of f. Zero or less means none.
	MaxEvals int
	// Context may be nil.
	Context context.Context

	tripped bool
	fault   error
}

// Charge counts calls that are about to be made, or interrupts the run.
func (g *Guard) Charge(f, grad, hess int) {
	if f > 0 && g.MaxEvals > 0 && g.Count.Func >= g.MaxEvals {
		g.Interrupt(nil)
	}
	g.Check()
	g.Count.Func += f
	g.Count.Grad += grad
	g.Count.Hess += hess
}

// Check interrupts the run if its context is done.
func (g *Guard) Check() {
	if g.Context != nil && g.Context.Err() != nil {
		g.Interrupt(nil)
	}
}

// Interrupt unwinds to [Guard.Run], which returns fault.
func (g *Guard) Interrupt(fault error) {
	g.tripped, g.fault = true, fault
	panic("opt: run interrupted")
}

// Run calls fn, and reports whether this guard interrupted it. Any other panic,
// such as one of the user's, goes on its way.
func (g *Guard) Run(fn func() error) (interrupted bool, err error) {
	defer func() {
		if g.tripped {
			_ = recover()
			interrupted, err = true, g.fault
		}
	}()
	return false, fn()
}
