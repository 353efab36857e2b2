package opt_test

import (
	"errors"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/datasets"
	"github.com/optlab/optlab/internal/refdata"
	"github.com/optlab/optlab/opt"
)

func cgLoad(t *testing.T, name string) (a mat.Matrix, b []float64) {
	t.Helper()
	a = opt.Must(datasets.LoadMatrix(refdata.Path(t, "mtx/"+name+".mtx")))
	rows, _ := a.Dims()
	return a, cgOnes(rows)
}

func TestSolveCGOnSuiteSparseMatrices(t *testing.T) {
	for _, name := range []string{"LFAT5", "bcsstk03", "494_bus", "gr_30_30"} {
		a, b := cgLoad(t, name)
		var steps []int
		for _, m := range []func(z, r []float64){nil, opt.Must(opt.Jacobi(a)), opt.Must(opt.IncompleteCholesky(a))} {
			tr := opt.Must(opt.SolveCG(a, b, opt.Precondition(m), opt.ResidualTol(1e-9), opt.Record(opt.Scalars)))
			if got := cgResidual(a, tr.X, b); !tr.Converged() || got > 1.1e-9 {
				t.Errorf("%s: residual %g: %v", name, got, tr.Status)
			}
			steps = append(steps, tr.Iterations())
		}
		t.Logf("%s: steps with no preconditioner, Jacobi and incomplete Cholesky: %v", name, steps)
		if tr := opt.Must(opt.SolveCG(a, b, opt.Record(opt.Scalars))); !tr.Converged() || steps[2] >= steps[0] {
			t.Errorf("%s: steps %v; by default: %v", name, steps, tr.Status)
		}
	}
	for name, kind := range map[string]error{
		"west0067": opt.ErrNotSymmetric, "ash219": opt.ErrArgument, "bcspwr01": opt.ErrNotPositiveDefinite,
	} {
		if _, err := opt.SolveCG(cgLoad(t, name)); !errors.Is(err, kind) {
			t.Errorf("%s: error %v, want %v", name, err, kind)
		}
	}
}
