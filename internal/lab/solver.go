package lab

import (
	"context"
	"path/filepath"

	"github.com/optlab/optlab/internal/atomicfile"
	"github.com/optlab/optlab/internal/book/assets"
)

// offerSolver puts the solver of plotting.Explore among the files that Jupyter
// serves from run. The first build is slow, so the lab opens meanwhile. The
// function that it returns ends the work, and waits for that.
func (s *session) offerSolver(ctx context.Context, run string) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	done := make(chan struct{})
	go func() {
		defer close(done)
		script, err := assets.Solver(ctx, s.library)
		if err == nil {
			err = atomicfile.Cache(filepath.Join(run, assets.JupyterPath, assets.SolverPath), script)
		}
		if err != nil && ctx.Err() == nil {
			s.sayf("Warning: %v\nFigures with a start to drag will be still pictures.", err)
		}
	}()
	return func() {
		cancel()
		<-done
	}
}
