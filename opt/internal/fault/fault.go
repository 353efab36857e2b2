// Package fault makes the errors of package opt, and checks the arguments that
// its solvers have in common.
package fault

import (
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/optlab/optlab/internal/numerics/linalg"
)

// The kinds of error, which package opt exports and describes.
var (
	ErrArgument            = errors.New("invalid argument")
	ErrStart               = errors.New("bad start")
	ErrNotSymmetric        = errors.New("matrix is not symmetric")
	ErrNotPositiveDefinite = errors.New("matrix is not positive definite")
)

// Errorf returns an error that wraps kind and gives the cause and the remedy.
func Errorf(kind error, format string, args ...any) error {
	return fmt.Errorf("opt: %w: %s", kind, fmt.Sprintf(format, args...))
}

// Matrix puts an error of package linalg in the terms of package opt.
func Matrix(name string, err error) error {
	if _, ok := errors.AsType[*linalg.AsymmetryError](err); ok {
		return fmt.Errorf("opt: %w: %s: %w", ErrNotSymmetric, name, err)
	}
	return fmt.Errorf("opt: %w: %s: %w", ErrArgument, name, err)
}

// IsNilPointer reports whether v holds a nil pointer, whose methods would panic.
func IsNilPointer(v any) bool {
	value := reflect.ValueOf(v)
	return value.Kind() == reflect.Pointer && value.IsNil()
}

// Abridge prints a point, or the first entries of a long one.
func Abridge(x []float64) string {
	const shown = 6
	var parts []string
	for _, v := range x[:min(len(x), shown)] {
		parts = append(parts, fmt.Sprintf("%.8g", v))
	}
	if len(x) > shown {
		parts = append(parts, fmt.Sprintf("… %d more", len(x)-shown))
	}
	return "(" + strings.Join(parts, ", ") + ")"
}
