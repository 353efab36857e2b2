package linsys

import "fmt"

// Fault is a kind of error. Package opt has a public error for each.
type Fault int

// The faults.
const (
	BadArgument Fault = iota
	BadStart
	NotSymmetric
	NotPositiveDefinite
	NotInRange
)

// Error is the type of every error of this package.
type Error struct {
	Fault Fault
	// Text gives the cause and the remedy.
	Text string
}

func (e *Error) Error() string { return e.Text }

func errorf(fault Fault, format string, args ...any) error {
	return &Error{fault, fmt.Sprintf(format, args...)}
}
