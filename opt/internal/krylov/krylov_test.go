package krylov_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt/internal/krylov"
)

func diagonal(h ...float64) *krylov.CG {
	cg := krylov.New(len(h))
	cg.Multiply, cg.Tolerance = func(dst, v []float64) { floats.MulTo(dst, h, v) }, 1e-10
	return cg
}

func TestSolveFindsNewtonsStep(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 100 {
		n, scale := 1+rng.IntN(20), math.Pow(10, 200*rng.Float64()-100)
		root, g := mat.NewDense(n, 2*n, nil), mat.NewVecDense(n, nil)
		root.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, root)
		for i := range n {
			g.SetVec(i, scale*rng.NormFloat64())
		}
		var h mat.SymDense
		h.SymOuterK(1, root)
		var want mat.VecDense
		if err := want.SolveVec(&h, g); err != nil {
			t.Fatal(err)
		}
		decrease := mat.Dot(g, &want) / 2
		want.ScaleVec(-1, &want)

		cg, p := krylov.New(n), make([]float64, n)
		cg.Tolerance = 1e-12
		cg.Multiply = func(dst, v []float64) { mat.NewVecDense(n, dst).MulVec(&h, mat.NewVecDense(n, v)) }
		if trial%2 == 0 {
			cg.Precondition = func(dst, r []float64) {
				for i := range dst {
					dst[i] = r[i] / h.At(i, i)
				}
			}
		}
		out := cg.Solve(p, g.RawVector().Data)
		if out.Stop != krylov.Converged || out.Residual > cg.Tolerance || !scalar.EqualWithinRel(out.Decrease, decrease, 1e-9) ||
			floats.Distance(p, want.RawVector().Data, 2) > 1e-9*want.Norm(2) {
			t.Errorf("trial %d: %+v with p = %v; want %v and a decrease of %g", trial, out, p, want.RawVector().Data, decrease)
		}
	}
}

func TestSolveSaysWhyItStopped(t *testing.T) {
	products := 0
	for name, c := range map[string]struct {
		adjust     func(*krylov.CG)
		stop       krylov.Stop
		iterations int
	}{
		"on the last step allowed": {func(cg *krylov.CG) { cg.MaxIter = 3 }, krylov.Converged, 3},
		"a step short":             {func(cg *krylov.CG) { cg.MaxIter = 2 }, krylov.IterationLimit, 2},
		"radius":                   {func(cg *krylov.CG) { cg.Radius = 0.1 }, krylov.Boundary, 0},
		"abandoned":                {func(cg *krylov.CG) { cg.Abandon = func() bool { products++; return products == 2 } }, krylov.Abandoned, 1},
		"indefinite":               {func(cg *krylov.CG) { *cg = *diagonal(1, 2, -1) }, krylov.NonPositiveCurvature, 1},
		"flat":                     {func(cg *krylov.CG) { *cg = *diagonal(0, 0, 0) }, krylov.NonPositiveCurvature, 0},
		"overflow":                 {func(cg *krylov.CG) { *cg = *diagonal(1, 2, math.Inf(1)) }, krylov.NotFinite, 0},
		"NaN":                      {func(cg *krylov.CG) { *cg = *diagonal(1, 2, math.NaN()) }, krylov.NotFinite, 0},
		"indefinite M":             {func(cg *krylov.CG) { cg.Precondition = diagonal(1, 1, -1).Multiply }, krylov.BadPreconditioner, 1},
	} {
		cg := diagonal(1, 2, 4)
		c.adjust(cg)
		if out := cg.Solve(make([]float64, 3), []float64{1, 1, 1}); out.Stop != c.stop || out.Iterations != c.iterations {
			t.Errorf("%s: %+v; want reason %d after %d steps", name, out, c.stop, c.iterations)
		}
	}
}

func TestSolveDescribesTheWayDown(t *testing.T) {
	h, g, p := []float64{1, 2, -1}, []float64{3, 1, 2}, make([]float64, 3)
	cg := diagonal(h...)
	out := cg.Solve(p, g)
	var curvature, slope float64
	for i, d := range cg.D {
		curvature += h[i] * d * d
		slope -= (g[i] + h[i]*p[i]) * d
	}
	got, want := []float64{out.Curvature, out.Slope, out.Step, floats.Norm(cg.D, 2)}, []float64{curvature, slope, -slope / curvature, 1}
	if !out.Unbounded() || !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("curvature, slope, step and ‖d‖ are %v; want %v", got, want)
	}
}

func TestSolveStopsOnTheRadius(t *testing.T) {
	for _, radius := range []float64{0.1, 0.8, 1.1} {
		cg, p := diagonal(1, 2, 4), make([]float64, 3)
		cg.Radius = radius
		if out := cg.Solve(p, []float64{1, 1, 1}); out.Stop != krylov.Boundary || math.Abs(floats.Norm(p, 2)-radius) > 1e-14 {
			t.Errorf("radius %g: %+v, p = %v", radius, out, p)
		}
	}
}
