package models_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/optlab/optlab/datasets"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/models"
)

func gaussian(n int, seed uint64) []float64 {
	rng, v := rand.New(rand.NewPCG(seed, 2)), make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

// documented is each objective as its documentation writes it.
func documented(kind string, d *datasets.Dataset, lambda float64, intercept bool, weights, offsets, v []float64) float64 {
	_, n := d.X.Dims()
	z := make([]float64, map[string]int{"ridge": 1, "logistic": 1, "softmax": 3, "poisson": 1}[kind])
	w, losses := v[:len(z)*n], make([]float64, len(d.Y))
	for i, y := range d.Y {
		for k := range z {
			if z[k] = floats.Dot(mat.Row(nil, i, d.X), w[k*n:][:n]); intercept {
				z[k] += v[len(w)+k]
			}
		}
		switch kind {
		case "ridge":
			losses[i] = (z[0] - y) * (z[0] - y) / 2
		case "logistic":
			losses[i] = math.Log(1 + math.Exp(-(2*y-1)*z[0]))
		case "softmax":
			losses[i] = floats.LogSumExp(z) - z[int(y)+1]
		case "poisson":
			mu := math.Exp(z[0] + offsets[i])
			losses[i] = mu - y + y*math.Log(max(y, 1)/mu)
		}
	}
	return stat.Mean(losses, weights) + lambda/2*floats.Dot(w, w)
}

// eachModel runs test on a small model of every kind and storage, with and
// without an intercept and sample weights, and gives it the documented objective.
func eachModel(t *testing.T, test func(t *testing.T, m *models.Model, f func([]float64) float64)) {
	offsets := gaussian(41, 3)
	for _, kind := range kinds {
		d := generate(kind, datasets.Design{Rows: 41, Features: 5, PerRow: 3, Seed: 1})
		for storage, x := range storages(d.X) {
			for variant := range 4 {
				intercept, options := variant < 2, make([]models.Option, 3)
				var weights []float64
				if !intercept {
					options[0] = models.NoIntercept()
				}
				if variant%2 == 1 {
					weights = floats.Span(make([]float64, 41), 0, 7)
					options[1] = models.SampleWeights(weights)
				}
				if kind == "poisson" {
					options[2] = models.Offset(offsets)
				}
				t.Run(fmt.Sprint(kind, "/", storage, "/intercept=", intercept, "/weighted=", weights != nil), func(t *testing.T) {
					test(t, opt.Must(constructors[kind](x, d.Y, 0.3, options...)), func(v []float64) float64 {
						return documented(kind, d, 0.3, intercept, weights, offsets, v)
					})
				})
			}
		}
	}
}

func TestProblemIsTheDocumentedObjective(t *testing.T) {
	eachModel(t, func(t *testing.T, m *models.Model, f func([]float64) float64) {
		p, n := m.Problem(), len(m.Start())
		for seed := range uint64(2) { // the second point must not see the first's curvature
			x, v := gaussian(n, seed), gaussian(n, seed+9)
			grad, fused := m.Start(), m.Start()
			p.Grad(grad, x)
			checkEach(t, "f", []float64{p.Func(x), p.FuncGrad(fused, x)}, []float64{f(x), f(x)}, 1e-13)
			checkClose(t, "Grad", grad, fd.Gradient(nil, f, x, &fd.Settings{Formula: fd.Central}), 1e-8)
			checkClose(t, "FuncGrad", fused, grad, 0)

			hess, want := mat.NewSymDense(n, nil), mat.NewDense(n, n, nil)
			p.Hess(hess, x)
			fd.Jacobian(want, p.Grad, x, &fd.JacobianSettings{Formula: fd.Central})
			checkClose(t, "Hess", mat.DenseCopyOf(hess).RawMatrix().Data, want.RawMatrix().Data, 1e-8)

			product, diag := m.Start(), m.Start()
			p.HessVec(product, x, v)
			p.HessDiag(diag, x)
			for i := range n {
				checkEach(t, "HessVec, HessDiag", []float64{product[i], diag[i]},
					[]float64{floats.Dot(mat.Row(nil, i, hess), v), hess.At(i, i)}, 1e-11)
			}
		}
	})
}

func extremeEigenvalues(m *models.Model, x []float64) (least, most float64) {
	hess := mat.NewSymDense(len(x), nil)
	m.Problem().Hess(hess, x)
	var eigen mat.EigenSym
	eigen.Factorize(hess, false)
	return slices.Min(eigen.Values(nil)), slices.Max(eigen.Values(nil))
}

func TestCurvatureBoundsTheHessian(t *testing.T) {
	check := func(t *testing.T, m *models.Model, points uint64, slack float64) {
		strong, lipschitz := m.Curvature()
		for seed := range points {
			x := gaussian(len(m.Start()), seed)
			floats.Scale(float64(seed*seed), x)
			least, most := extremeEigenvalues(m, x)
			loose := seed == 0 && lipschitz > slack*most && !strings.HasPrefix(m.Problem().Name, "poisson") // which has no bound
			if least < strong-1e-12*max(most, 1) || most > lipschitz+1e-12 || loose {
				t.Errorf("eigenvalues in [%g, %g], constants %g and %g", least, most, strong, lipschitz)
			}
		}
	}
	eachModel(t, func(t *testing.T, m *models.Model, _ func([]float64) float64) { check(t, m, 5, 1.5) })

	wide := generate("ridge", datasets.Design{Rows: 5, Features: 601})
	check(t, opt.Must(models.Ridge(wide.X, wide.Y, 0.1)), 1, 6)
}

func TestNormalEquations(t *testing.T) {
	d := datasets.RidgeCorrelated()
	m := opt.Must(models.Ridge(d.X, d.Y, 0.1))
	a, b, err := m.NormalEquations()
	if err != nil {
		t.Fatal(err)
	}
	var x mat.VecDense
	if err := x.SolveVec(a, mat.NewVecDense(len(b), b)); err != nil {
		t.Fatal(err)
	}
	checkClose(t, "A⁻¹b", x.RawVector().Data, mustFit(t, m, nil).Trace.X, 1e-12)

	strong, lipschitz := m.Curvature()
	checkEach(t, "L/m", []float64{lipschitz / strong}, []float64{mat.Cond(a, 2)}, 1e-10)
}

func TestHugeAndTinyLosses(t *testing.T) {
	x, y := fromColumns([]float64{-1, 1}), []float64{0, 1}
	logistic := opt.Must(models.Logistic(x, y, 0, models.NoIntercept())).Problem()
	softmax := opt.Must(models.Softmax(x, y, 0, models.NoIntercept())).Problem()
	for _, c := range []struct{ margin, f, slope, curvature float64 }{
		{-1e300, 1e300, -1, 0},
		{-50, 50, -1, math.Exp(-50)},
		{50, math.Exp(-50), -math.Exp(-50), math.Exp(-50)},
		{1e300, 0, 0, 0},
	} {
		for _, p := range []opt.Problem{logistic, softmax} {
			at, along := []float64{0, c.margin}[2-p.Dim:], []float64{0, 1}[2-p.Dim:]
			grad, product := make([]float64, p.Dim), make([]float64, p.Dim)
			f := p.FuncGrad(grad, at)
			p.HessVec(product, at, along)
			got := []float64{f, grad[p.Dim-1], product[p.Dim-1]}
			for i, want := range []float64{c.f, c.slope, c.curvature} {
				if !(math.Abs(got[i]-want) <= 1e-13*math.Abs(want)+1e-300) {
					t.Errorf("%s at margin %g: derivative %d is %g, want %g", p.Name, c.margin, i, got[i], want)
				}
			}
		}
	}
}

func TestProblemIsSafeForConcurrentUse(t *testing.T) {
	eachModel(t, func(t *testing.T, m *models.Model, _ func([]float64) float64) {
		shared := m.Problem()
		var group sync.WaitGroup
		for seed := range uint64(4) {
			x, want := gaussian(shared.Dim, seed), m.Start()
			m.Problem().HessVec(want, x, x)
			group.Go(func() {
				for range 50 {
					got := m.Start()
					shared.HessVec(got, x, x)
					checkEach(t, "HessVec", got, want, 0)
					runtime.Gosched()
				}
			})
		}
		group.Wait()
	})
}

func TestLargeSoftmaxIsTheSameOnAnyNumberOfThreads(t *testing.T) {
	for _, perRow := range []int{0, 20} {
		d := generate("softmax", datasets.Design{Rows: 20011, Features: 30, PerRow: perRow})
		p := opt.Must(models.Softmax(d.X, d.Y, 0.3)).Problem()
		x, many, one := gaussian(p.Dim, 1), make([]float64, p.Dim), make([]float64, p.Dim)
		f := p.FuncGrad(many, x)
		threads := runtime.GOMAXPROCS(1)
		p.Grad(one, x)
		runtime.GOMAXPROCS(threads)
		checkEach(t, "gradient", many, one, 0)

		along := func(s float64) float64 {
			return documented("softmax", d, 0.3, true, nil, make([]float64, len(d.Y)), floats.ScaleTo(one, s, x))
		}
		slope := fd.Derivative(along, 1, &fd.Settings{Formula: fd.Central})
		checkEach(t, "f and its slope", []float64{f, floats.Dot(many, x)}, []float64{along(1), slope}, 1e-7)
	}
}

// opaque hides all but the methods of mat.Matrix.
type opaque struct{ mat.Matrix }

func TestAnyMatrixWorks(t *testing.T) {
	band := mat.NewBandDense(9, 4, 5, 1, gaussian(9*7, 1))
	dense, y := mat.DenseCopyOf(band), gaussian(9, 2)
	padded := mat.NewDense(11, 7, slices.Repeat([]float64{math.NaN()}, 77))
	view := padded.Slice(1, 10, 2, 6).(*mat.Dense)
	view.Copy(dense)
	for name, x := range map[string]mat.Matrix{
		"band": band, "view": view, "opaque": opaque{dense},
		"transposed": mat.DenseCopyOf(dense.T()).T(), "transposed CSR": toSparse(dense.T()).T(),
	} {
		checkClose(t, name, mustFit(t, opt.Must(models.Ridge(x, y, 0.1)), nil).Weights, svdRidge(dense, y, 0.1), 1e-12)
	}
}
