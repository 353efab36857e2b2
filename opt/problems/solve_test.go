package problems

import (
	"math"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/opt"
)

func TestCatalogueIsSolved(t *testing.T) {
	names := map[string]bool{}
	for _, o := range Catalogue() {
		if names[o.Name] {
			t.Errorf("two objectives are named %q", o.Name)
		}
		names[o.Name] = true
		methods := []opt.Method{opt.Newton{}, opt.TrustRegion{}, opt.BFGS{}, opt.LBFGS{}, opt.NewtonCG{}}
		for _, tr := range opt.Must(o.Compare(methods)) {
			if o.Name == "Problem (b)" && tr.Method == "Newton-CG" {
				// It enters a valley in which f only tends to its least value.
				if tr.Status != opt.NoMinimum || tr.F-o.Minimum > 1e-3 {
					t.Errorf("want the endless valley:\n%v", tr)
				}
			} else if !tr.Converged() || !(math.Abs(tr.F-o.Minimum) <= 1e-9*max(1, math.Abs(o.Minimum))) {
				t.Errorf("%s by %s: f − p* = %g: %v", o.Name, tr.Method, tr.F-o.Minimum, tr.Status)
			}
		}
	}
}

// checkMemory fails if the process has ever taken more than 500 MB from the system.
func checkMemory(t *testing.T) {
	t.Helper()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	if t.Logf("%d MB taken so far", stats.Sys/1e6); stats.Sys > 500e6 {
		t.Error("that is over 500 MB")
	}
}

func TestR10000AtFullSize(t *testing.T) {
	o := R10000()
	for _, m := range []opt.Method{opt.NewtonCG{}, nil} {
		tr := opt.Must(o.Minimize(m))
		norm := floats.Norm(o.Gradient(tr.X), 2)
		t.Logf("%s: %d steps, %+v, f = %.6f, ‖∇f‖ = %.2g, %v", tr.Method, tr.Iterations(), tr.Evals, tr.F, norm, tr.Last().Time)
		// Strong convexity bounds f − p* by ‖∇f‖²/2m.
		if !tr.Converged() || norm*norm/(2*o.StrongConvexity) > 1e-6 {
			t.Errorf("%s: ‖∇f‖ = %g: %v", tr.Method, norm, tr.Status)
		}
	}
	checkMemory(t)
}

// A dense Hessian of any of these would take 3 GB or more.
func TestStructuredNewtonAtLargeSize(t *testing.T) {
	for _, o := range []Objective{
		opt.Must(ExtendedRosenbrock(50_000)), opt.Must(Banded(50_000, 3, 1)), opt.Must(Grid(150, 1)), opt.Must(LowRank(50_000, 20, 1)),
	} {
		for _, m := range []opt.Method{opt.Newton{}, nil} {
			tr := opt.Must(o.Minimize(m))
			miss := floats.Distance(tr.X, o.Minimizers[0], math.Inf(1))
			t.Logf("%s by %s: %d steps, off by %.2g, %v", o.Name, tr.Method, tr.Iterations(), miss, tr.Last().Time)
			if !tr.Converged() || miss > 1e-6 || tr.Iterations() > 30 {
				t.Errorf("%s by %s: %v", o.Name, tr.Method, tr.Status)
			}
		}
	}
	checkMemory(t)
}
