// Package request lets a package that is built on opt, and passes its caller's
// options on to it, see those that it must honour or refuse itself.
package request

import "context"

// Request is what a list of options asks for. A negative tolerance was not given.
type Request struct {
	Context               context.Context // may be nil
	GradTol, DecrementTol float64
	Start                 []float64
	// ForSystems names the options, if any, that mean something only for Ax = b.
	ForSystems []string
	// ForJudge names those that mean something only to Minimize's own test of convergence.
	ForJudge []string
}

// Read takes a []opt.Option, and returns the error that a solver would for a
// bad one. Package opt sets it.
var Read func(options any) (Request, error)
