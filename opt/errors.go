package opt

import "github.com/optlab/optlab/opt/internal/fault"

// The errors of this package wrap one of these, or the error of a cancelled
// context. Test for them with [errors.Is].
var (
	// ErrArgument means that a problem, method or option is malformed.
	ErrArgument = fault.ErrArgument
	// ErrStart means that the start, or f or its gradient there, is not finite.
	ErrStart = fault.ErrStart
	// ErrNotSymmetric means that a matrix that must be symmetric is not.
	ErrNotSymmetric = fault.ErrNotSymmetric
	// ErrNotPositiveDefinite means that a matrix that must be positive definite is not.
	ErrNotPositiveDefinite = fault.ErrNotPositiveDefinite
	// ErrNotInRange means that A is singular and no x solves Ax = b. Such an A is
	// not positive definite, so this error matches ErrNotPositiveDefinite too.
	ErrNotInRange error = notInRange{}
)

type notInRange struct{}

func (notInRange) Error() string { return "b is not in the range of A" }
func (notInRange) Unwrap() error { return ErrNotPositiveDefinite }

// errorf returns an error that wraps kind and gives the cause and the remedy.
func errorf(kind error, format string, args ...any) error {
	return fault.Errorf(kind, format, args...)
}
