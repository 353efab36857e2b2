// This program stands for a typical cell.
package main

import (
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/problems"
	"github.com/optlab/optlab/opt/theory"
	"github.com/optlab/optlab/plotting"
)

func main() {
	run := opt.Must(problems.Rosenbrock().Minimize(opt.BFGS{}))
	_ = plotting.Show(run, plotting.Path(run), theory.Wolfe(run, 1e-4, 0.9))
}
