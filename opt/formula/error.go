package formula

import (
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/internal/expr"
)

// SyntaxError says what is wrong with a formula, and where. Its fields are Line
// and Column, which count from 1, the column in characters; and Message, which
// names the fault. It prints with an excerpt and a caret, and wraps
// [opt.ErrArgument].
type SyntaxError expr.SyntaxError

// Error returns the place, the message and the excerpt.
func (e *SyntaxError) Error() string { return (*expr.SyntaxError)(e).Error() }

// Unwrap returns [opt.ErrArgument].
func (e *SyntaxError) Unwrap() error { return opt.ErrArgument }
