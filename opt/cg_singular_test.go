package opt_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/problems"
	"github.com/optlab/optlab/opt/sparse"
)

// cgFreeGrid returns the Laplacian of a grid with free edges, and then as many
// nodes with no edge as spare says. Its null space holds the constants.
func cgFreeGrid(width, height, spare int, weight func() float64) *sparse.CSR {
	var is, js []int
	var values []float64
	join := func(i, j int) {
		w := weight()
		is, js, values = append(is, i, j, i, j), append(js, i, j, j, i), append(values, w, w, -w, -w)
	}
	n := width * height
	for i := range n {
		if (i+1)%width != 0 {
			join(i, i+1)
		}
		if i+width < n {
			join(i, i+width)
		}
	}
	return opt.Must(sparse.FromTriplets(n+spare, n+spare, is, js, values))
}

func TestSolveCGOnAFreeGrid(t *testing.T) {
	a, b := cgFreeGrid(30, 30, 0, func() float64 { return 1 }), cgRandom(rand.New(rand.NewPCG(1, 1)), 900, 1)
	floats.AddConst(-floats.Sum(b)/900, b)
	solution := opt.Must(opt.SolveCG(a, b))
	if tr := opt.Must(opt.SolveCG(a, b, opt.ResidualTol(0))); !solution.Converged() || tr.Status != opt.ToleranceTooTight || cgResidual(a, tr.X, b) > 1e-13 {
		t.Errorf("b in the range: %v; with no tolerance, a residual of %g: %v", solution.Status, cgResidual(a, tr.X, b), tr.Status)
	}

	floats.AddConst(1e-9, b)
	tr, err := opt.SolveCG(a, b)
	if !errors.Is(err, opt.ErrNotInRange) || !errors.Is(err, opt.ErrNotPositiveDefinite) || !strings.Contains(err.Error(), "b is not in the range of A") {
		t.Fatalf("error: %v", err)
	}
	if got := cgResidual(a, tr.X, b); tr.Converged() || got > 1e-8 || !floats.EqualApprox(tr.X, solution.X, 1e-5) || math.Abs(tr.F-tr.Problem.Func(tr.X)) > 1e-9 {
		t.Errorf("residual %g, ‖X‖ = %g, F = %g: %v", got, floats.Norm(tr.X, 2), tr.F, tr.Status)
	}
	for budget := tr.Evals.Func - 5; budget < tr.Evals.Func; budget++ {
		if tr, err := opt.SolveCG(a, b, opt.MaxEvals(budget)); err != nil || tr.Status != opt.EvaluationLimit || tr.Evals.Func > budget {
			t.Errorf("budget %d: %+v, %v, %v", budget, tr.Evals, tr.Status, err)
		}
	}
}

// cgSingular returns a singular semidefinite matrix of one of four families.
func cgSingular(rng *rand.Rand, family int) mat.Matrix {
	scale := math.Pow(10, 20*rng.Float64()-10)
	n := 2 + rng.IntN(30)
	switch family {
	case 0, 1:
		return cgFreeGrid(2+rng.IntN(8), 1+rng.IntN(8), family*(1+rng.IntN(2)), func() float64 { return scale * (0.1 + rng.Float64()) })
	case 2:
		spectrum := floats.LogSpan(make([]float64, n), scale, scale*math.Pow(1e4, rng.Float64()))
		clear(spectrum[:1+rng.IntN(n/2)])
		return opt.Must(problems.RandomMatrix(spectrum, rng.Uint64()))
	}
	rank := 1 + rng.IntN(n-1)
	var gram mat.SymDense
	gram.SymOuterK(scale, mat.NewDense(n, rank, cgRandom(rng, n*rank, 1)))
	return &gram
}

// cgRightSide returns a b that has the given share of its length in the null space of a.
func cgRightSide(rng *rand.Rand, a mat.Matrix, share float64) []float64 {
	var svd mat.SVD
	var u mat.Dense
	svd.Factorize(a, mat.SVDFull)
	svd.UTo(&u)
	n, _ := a.Dims()
	c, rank := cgRandom(rng, n, 1), svd.Rank(1e-12)
	floats.Scale(math.Sqrt(1-share*share)/floats.Norm(c[:rank], 2), c[:rank])
	floats.Scale(share/floats.Norm(c[rank:], 2), c[rank:])
	b := make([]float64, n)
	cgProducts(&u)(b, c)
	floats.Scale(math.Pow(10, 20*rng.Float64()-10), b)
	return b
}

func TestSolveCGOnSingularSystems(t *testing.T) {
	for seed := range uint64(1000) {
		rng := rand.New(rand.NewPCG(seed, 9))
		a := cgSingular(rng, int(seed%4))
		share := []float64{0, 1, math.Pow(1e-9, rng.Float64()), math.Pow(1e-9, rng.Float64())}[rng.IntN(4)]
		b := cgRightSide(rng, a, share)
		var precondition func(z, r []float64)
		form := rng.IntN(4)
		if form%2 == 1 && seed%4 != 1 { // an empty row has no Jacobi preconditioner
			precondition = opt.Must(opt.Jacobi(a))
		}
		tr, err := opt.SolveCG(a, b, opt.Precondition(precondition))
		if form >= 2 {
			tr, err = opt.SolveCGFunc(cgProducts(a), b, opt.Precondition(precondition))
		}
		got, least, size := cgResidual(a, tr.X, b), math.Inf(1), mat.Norm(a, 2)/floats.Norm(b, 2)
		for _, s := range tr.Steps {
			rounding := 1e-15 * size * floats.Norm(s.X, 2) // a huge x can look good by luck
			if residual := cgResidual(a, s.X, b) + rounding; residual < least {
				least = residual
			}
		}
		name := fmt.Sprintf("seed %d, form %d, share %.2g: residual %.3g (least %.3g) after %d steps", seed, form, share, got, least, tr.Iterations())
		switch {
		case share == 0 && (err != nil || !tr.Converged() || got > 2e-10):
			t.Errorf("%s: %v, %v; want a solution", name, tr.Status, err)
		case share > 0 && (!errors.Is(err, opt.ErrNotInRange) || tr.Converged() || !(got <= 1.01*least)):
			t.Errorf("%s: %v, %v", name, tr.Status, err)
		}
	}
}

func TestSolveCGDoesNotTakeBadUnitsForSingularity(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 9))
	for seed := range uint64(100) {
		n := 2 + rng.IntN(5)
		core := opt.Must(problems.RandomMatrix(floats.LogSpan(make([]float64, n), 1, 10), seed))
		units, a := floats.LogSpan(make([]float64, n), 1, 1e10), mat.NewDense(n, n, nil)
		a.Apply(func(i, j int, v float64) float64 { return units[i] * units[j] * v }, core)
		b := floats.MulTo(make([]float64, n), units, cgRandom(rng, n, 1))
		_, err := opt.SolveCG(a, b, opt.ResidualTol(0))
		_, errFree := opt.SolveCGFunc(cgProducts(a), b, opt.ResidualTol(0))
		if err != nil || errFree != nil {
			t.Errorf("seed %d: %v; matrix-free: %v", seed, err, errFree)
		}
	}
}
