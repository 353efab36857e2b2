// Package optlab is the root of a toolkit for unconstrained optimization, and
// has no API of its own. Start with [github.com/optlab/optlab/opt] to
// solve a problem, and [github.com/optlab/optlab/plotting] to see the run.
//
// The optlab command imports this package to carry the library and the course
// with it, so that it works where there is no checkout.
package optlab

import (
	"embed"

	"github.com/optlab/optlab/internal/lab/source"
)

// Of notebooks/ only the chapters and the README are taken. Learners save their
// own files there, and one with a name such as "Euler's.ipynb" cannot be embedded.
//
//go:embed LICENSE go.mod go.sum datasets internal opt plotting
//go:embed notebooks/[0-9R][0-9E]*
var files embed.FS

func init() { source.Embedded = files }
