package problems

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
)

// everyKind returns a small objective from each constructor.
func everyKind() []Objective {
	must, diag := opt.Must[Objective], mat.NewDiagDense(2, []float64{2, 3})
	return []Objective{
		A(), B(), Rosenbrock(), D(), R2(), QuarticSaddle(), NegLog(), EntropyBarrier(), R100(),
		must(Zigzag(0.3)), must(Saddle(2, 3)), must(Power(1.5)), must(Power(2)), must(Power(4)),
		must(Quadratic(mat.NewDense(2, 2, []float64{1, 0.99, 0.99, 1}), []float64{1, 2})),
		must(RandomQuadratic([]float64{1, 5, 30}, 2)), must(RandomQuadratic([]float64{-7, 1, 2}, 2)),
		must(Penalty(A(), []float64{1, 1}, 2, 10)), must(ExtendedRosenbrock(6)), must(LogSumExp(12, 4, 2)),
		must(Barrier(mat.NewDense(3, 2, []float64{1, 1, -1, 0, 0, -1}), []float64{1, 1, 1}, nil)),
		must(RandomBarrier(5, 5, 2)), must(RandomBarrier(30, 6, 2)), must(SparseBarrier(40, 8, 3, 2)),
		must(ConeBarrier(3)), must(SemidefiniteA(2)),
		must(LogDetBarrier([]float64{1, 2}, diag, mat.NewSymDense(2, []float64{1, 2, 2, 0}), diag)),
		must(Banded(9, 3, 2)), must(Grid(3, 2)), must(Grid(1, 2)), must(LowRank(9, 3, 2)), must(LowRank(2, 5, 2)),
		must(Denoise(4, 2)),
	}
}

// nearStart returns a random point well inside the domain.
func nearStart(o Objective, seed uint64) []float64 {
	x, step := make([]float64, o.Dim), normals(newRand(seed), o.Dim, 1)
	t := 1.0
	for math.IsInf(o.Func(floats.AddScaledTo(x, o.Start, t, step)), 1) {
		t /= 2
	}
	return floats.AddScaledTo(x, o.Start, t/2, step)
}

func hessianOf(o Objective, x []float64) *mat.SymDense {
	h := mat.NewSymDense(o.Dim, nil)
	if o.Hess != nil {
		o.Hess(h, x)
		return h
	}
	return o.Hessian(x)
}

func spectrum(h mat.Symmetric) []float64 {
	var eig mat.EigenSym
	eig.Factorize(h, false)
	return eig.Values(nil)
}

func TestDerivativesMatchDifferences(t *testing.T) {
	for _, o := range everyKind() {
		n, x := o.Dim, nearStart(o, 1)
		near := func(what string, got, want []float64) {
			if !(floats.Distance(got, want, 2) <= 1e-6*floats.Norm(want, 2)) {
				t.Errorf("%s: %s is %v, want %v", o.Name, what, got, want)
			}
		}
		flat := func(m mat.Matrix) []float64 { return mat.DenseCopyOf(m).RawMatrix().Data }
		got, both := make([]float64, n), make([]float64, n)
		o.Grad(got, x)
		near("Grad", got, fd.Gradient(nil, o.Func, x, &fd.Settings{Formula: fd.Central, Step: 1e-6}))
		if o.FuncGrad(both, x) != o.Func(x) || !slices.Equal(both, got) {
			t.Errorf("%s: FuncGrad differs from Func and Grad", o.Name)
		}
		want := mat.NewDense(n, n, nil)
		fd.Jacobian(want, o.Grad, x, &fd.JacobianSettings{Formula: fd.Central, Step: 1e-6})
		near("Hess", flat(hessianOf(o, x)), flat(want))
		if o.StructuredHess != nil {
			near("StructuredHess", flat(o.StructuredHess(x)), flat(want))
		}
		if o.HessDiag != nil {
			o.HessDiag(got, x)
			near("HessDiag", got, diagonalOf(want))
		}
		if o.HessVec != nil {
			var product mat.VecDense
			product.MulVec(want, mat.NewVecDense(n, x))
			o.HessVec(got, o.Start, x) // must not leave anything stale behind
			o.HessVec(got, x, x)
			near("HessVec", got, flat(&product))
		}
	}
}

func diagonalOf(m *mat.Dense) (d []float64) {
	for i := range m.RawMatrix().Rows {
		d = append(d, m.At(i, i))
	}
	return d
}

func TestKnownPointsAreWhatTheyClaim(t *testing.T) {
	for _, o := range everyKind() {
		for i, x := range slices.Concat(o.Minimizers, o.Saddles) {
			if norm := floats.Norm(o.Gradient(x), 2); !(norm < 1e-10) {
				t.Errorf("%s: ‖∇f‖ = %g at %v", o.Name, norm, x)
			}
			if i >= len(o.Minimizers) {
				if values := spectrum(hessianOf(o, x)); !(values[0] < 0 && values[o.Dim-1] > 0) {
					t.Errorf("%s: the saddle has eigenvalues %v", o.Name, values)
				}
			} else if f := o.Func(x); !(math.Abs(f-o.Minimum) < 1e-12) || !(f < o.Func(o.Start)) {
				t.Errorf("%s: f = %g at a minimiser, but Minimum is %g", o.Name, f, o.Minimum)
			}
		}
	}
	if got := R2().Minimum; math.Abs(got-2.5592666966582) > 1e-13 {
		t.Errorf("the R² example has the minimum %.14f", got)
	}
	if got := B().Minimizers[0][1]; math.Abs(got-1.36338023) > 1e-8 {
		t.Errorf("problem (b) has x₂* = %.9f", got)
	}
	if o := R100(); math.Abs(o.Func(o.Start)-o.Minimum-100) > 1e-6 {
		t.Errorf("the R¹⁰⁰ example starts %g above its minimum", o.Func(o.Start)-o.Minimum)
	}
}

func TestConstantsBoundTheHessian(t *testing.T) {
	for _, o := range everyKind() {
		for seed := range uint64(5) {
			values := spectrum(hessianOf(o, nearStart(o, seed)))
			lowest, highest := values[0], values[o.Dim-1]
			if o.Convex && lowest < o.StrongConvexity-1e-10 || max(-lowest, highest) > o.Lipschitz+1e-10 {
				t.Errorf("%s: eigenvalues from %g to %g, but m = %g and L = %g", o.Name, lowest, highest, o.StrongConvexity, o.Lipschitz)
			}
		}
	}
}

func TestOutsideTheDomainIsInfinite(t *testing.T) {
	for _, o := range []Objective{
		NegLog(), EntropyBarrier(), R100(), opt.Must(SparseBarrier(40, 8, 3, 2)), opt.Must(ConeBarrier(1)), opt.Must(SemidefiniteA(1)),
	} {
		x := make([]float64, o.Dim)
		x[o.Dim-1] = -100
		if f := o.FuncGrad(make([]float64, o.Dim), x); !math.IsInf(f, 1) {
			t.Errorf("%s: f = %g", o.Name, f)
		}
	}
}

func TestMatricesHaveTheirSpectra(t *testing.T) {
	want := []float64{-2, 1, 1, 50}
	a := opt.Must(RandomMatrix(want, 1))
	if got := spectrum(a); !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("RandomMatrix has the eigenvalues %v", got)
	}
	if !mat.Equal(a, opt.Must(RandomMatrix(want, 1))) || mat.Equal(a, opt.Must(RandomMatrix(want, 2))) {
		t.Error("the seed does not decide the matrix")
	}
	o := opt.Must(Quadratic(opt.Must(Poisson(5)), make([]float64, 25)))
	if c := 4 * math.Cos(math.Pi/6); !floats.EqualApprox([]float64{o.StrongConvexity, o.Lipschitz}, []float64{4 - c, 4 + c}, 1e-12) {
		t.Errorf("Poisson has eigenvalues from %g to %g", o.StrongConvexity, o.Lipschitz)
	}
}

func TestBadArguments(t *testing.T) {
	fails := func(_ any, err error) error { return err }
	one, lopsided := []float64{1}, mat.NewDense(2, 2, []float64{1, 2, 3, 4})
	for i, err := range []error{
		fails(Zigzag(0)), fails(Saddle(1, math.NaN())), fails(Power(1)), fails(ExtendedRosenbrock(3)), fails(ExtendedRosenbrock(-2)),
		fails(Quadratic(lopsided, []float64{1, 1})), fails(Quadratic(nil, nil)), fails(Quadratic(mat.NewDiagDense(2, nil), one)),
		fails(RandomQuadratic(nil, 1)), fails(Penalty(A(), one, 0, 1)), fails(Penalty(NegLog(), one, 0, -1)),
		fails(Poisson(0)), fails(Poisson(math.MaxInt)), fails(Barrier(lopsided, one, nil)), fails(RandomBarrier(2, 3, 1)),
		fails(SparseBarrier(5, 2, 3, 1)), fails(ConeBarrier(0)), fails(LogDetBarrier(one, lopsided)), fails(SemidefiniteA(0)),
		fails(LogSumExp(3, 3, 1)), fails(LowRank(3, 0, 1)), fails(Banded(3, 3, 1)), fails(Grid(-1, 1)), fails(Denoise(0, 1)),
	} {
		if !errors.Is(err, opt.ErrArgument) {
			t.Errorf("case %d: error %v", i, err)
		}
	}
}
