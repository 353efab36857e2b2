package opt

import (
	"errors"
	"fmt"
)

// The errors of this package wrap one of these, or the error of a cancelled
// context. Test for them with [errors.Is].
var (
	// ErrArgument means that a problem, method or option is malformed.
	ErrArgument = errors.New("invalid argument")
	// ErrStart means that the start, or f or its gradient there, is not finite.
	ErrStart = errors.New("bad start")
	// ErrNotSymmetric means that a matrix that must be symmetric is not.
	ErrNotSymmetric = errors.New("matrix is not symmetric")
	// ErrNotPositiveDefinite means that a matrix that must be positive definite is not.
	ErrNotPositiveDefinite = errors.New("matrix is not positive definite")
	// ErrNotInRange means that A is singular and no x solves Ax = b. Such an A is
	// not positive definite, so this error matches ErrNotPositiveDefinite too.
	ErrNotInRange error = notInRange{}
)

type notInRange struct{}

func (notInRange) Error() string { return "b is not in the range of A" }
func (notInRange) Unwrap() error { return ErrNotPositiveDefinite }

// errorf returns an error that wraps kind and gives the cause and the remedy.
func errorf(kind error, format string, args ...any) error {
	return fmt.Errorf("opt: %w: %s", kind, fmt.Sprintf(format, args...))
}
