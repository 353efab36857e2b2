package opt_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
)

func ExampleNelderMead() {
	p := opt.Problem{
		Func:  func(x []float64) float64 { return (x[0]-3)*(x[0]-3) + (x[1]-x[0])*(x[1]-x[0]) },
		Upper: []float64{2, 5},
	}
	trace := opt.Must(opt.Minimize(p, []float64{0, 0}, opt.NelderMead{}))
	fmt.Printf("%.4f %v\n", trace.X, trace.Converged())
	// Output: [2.0000 2.0000] true
}

func TestNelderMeadTakesGradientsOnlyWhenCollapsed(t *testing.T) {
	for name, p := range map[string]opt.Problem{"values": valueOnly(typed(banana)), "formula": typed(banana)} {
		trace := minimize(t, p, bananaStart, opt.NelderMead{})
		wantMinimum(t, trace, 1e-7, 1, 1)
		t.Log(name, trace.Iterations(), trace.Evals, countEvents(trace, opt.Restart))
		if first := trace.Steps[0]; first.Evals.Func != 3 {
			t.Errorf("%s: the first simplex took %+v", name, first.Evals)
		}
		for k := 1; trace.Steps[k].Radius > 1e-9; k++ {
			s := trace.Steps[k]
			if spent := s.Evals.Func - trace.Steps[k-1].Evals.Func; spent > 4 || s.Grad != nil || !math.IsNaN(s.GradNorm) || s.Event != 0 {
				t.Fatalf("%s: step %d took %d values: %+v", name, k, spent, s)
			}
		}
		if !(trace.Last().GradNorm < 1e-5) || trace.Evals.Func > 500 {
			t.Errorf("%s: %v", name, trace)
		}
	}
}

// McKinnon, SIAM J. Optim. 9 (1998): from this simplex the method only contracts, towards (0, 0).
func TestNelderMeadOnMcKinnonsFunctions(t *testing.T) {
	m := opt.NelderMead{Vertices: [][]float64{{1, 1}, {(1 + math.Sqrt(33)) / 8, (1 - math.Sqrt(33)) / 8}}}
	for _, c := range []struct{ power, right, left float64 }{{2, 6, 360}, {3, 6, 2400}, {1, 15, 150}} {
		p := opt.Problem{Func: func(x []float64) float64 {
			weight := c.right
			if x[0] <= 0 {
				weight = c.left
			}
			return weight*math.Pow(math.Abs(x[0]), c.power) + x[1] + x[1]*x[1]
		}}
		trace := minimize(t, p, []float64{0, 0}, m)
		// A restart frees the run. With the power 3, rounding errors do so first.
		restart := slices.IndexFunc(trace.Steps, func(s opt.Step) bool { return s.Event.Has(opt.Restart) || s.F < 0 })
		if restart < 60 || trace.Steps[restart-1].Radius > 1e-5 || c.power < 3 && !trace.Steps[restart].Event.Has(opt.Restart) {
			t.Fatalf("power %g: want a collapse on (0, 0), got\n%v", c.power, trace)
		}
		if !within(trace.X, []float64{0, -0.5}, 1e-4) || trace.Converged() != (c.power > 1) {
			t.Errorf("power %g: %v", c.power, trace)
		}
		for _, stop := range []opt.Option{opt.MaxIter(restart - 1), opt.MaxEvals(trace.Steps[restart-1].Evals.Func)} {
			if cut := minimize(t, p, []float64{0, 0}, m, stop); cut.Converged() {
				t.Errorf("power %g: converged at %v", c.power, cut.X)
			}
		}
	}
}

// Projection flattens a simplex against a face that the minimiser need not lie on.
func TestNelderMeadInRandomBoxes(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 7))
		n := 1 + random.IntN(6)
		draw := func(count int) []float64 {
			v := make([]float64, count)
			for i := range v {
				v[i] = random.NormFloat64()
			}
			return v
		}
		a, centre, x0, lower, upper := draw(n*n), draw(n), draw(n), draw(n), draw(n)
		for i := range n {
			if lower[i], upper[i] = -math.Abs(lower[i]), math.Abs(upper[i]); random.IntN(10) == 0 {
				upper[i] = lower[i]
			}
		}
		p := opt.Problem{Lower: lower, Upper: upper, Func: func(x []float64) (f float64) {
			for i := range n {
				if x[i] < lower[i] || x[i] > upper[i] {
					t.Fatalf("seed %d: f was evaluated at %v, outside the box", seed, x)
				}
				var row float64
				for j := range n {
					row += a[i*n+j] * (x[j] - centre[j])
				}
				f += row*row + 0.1*math.Cosh(x[i]-centre[i])
			}
			return f
		}}
		want, got := minimize(t, p, x0, opt.BFGS{}), minimize(t, p, x0, opt.NelderMead{})
		if !got.Converged() || !within(got.X, want.X, 1e-5) {
			t.Errorf("seed %d: ended at %v, want %v: %s", seed, got.X, want.X, got.Status.Name())
		}
	}
}

func TestNelderMeadVerdicts(t *testing.T) {
	for _, c := range []struct {
		formula string
		start   []float64
		want    opt.Status
	}{
		{"abs(x1 - 1) + 2*abs(x2)", []float64{3, 2}, opt.Kink},
		{"sqrt(abs(x1)) + x2^2", []float64{0, 0}, opt.Kink},
		{"x1 + x2^2", []float64{1, 1}, opt.Unbounded},
		{"x1^2 - x2^2", []float64{0, 0}, opt.Unbounded},
	} {
		for _, p := range []opt.Problem{typed(c.formula), valueOnly(typed(c.formula))} {
			if trace := minimize(t, p, c.start, opt.NelderMead{}); trace.Status != c.want {
				t.Errorf("%s: want %q, got %q at %v", c.formula, c.want.Name(), trace.Status.Name(), trace.X)
			}
		}
	}
	wantMinimum(t, minimize(t, valueOnly(typed("x1 - log(x1) + x2^2")), []float64{30, 1}, opt.NelderMead{}), 1e-6, 1, 0)
	for _, scale := range []float64{1e-15, 1e15} {
		wantMinimum(t, minimize(t, affine(valueOnly(typed(banana)), scale, scale), bananaStart, opt.NelderMead{}), 1e-6, 1, 1)
	}
}

func TestNelderMeadMeetsGradTolEarly(t *testing.T) {
	p := valueOnly(typed(banana))
	loose, full := minimize(t, p, bananaStart, opt.NelderMead{}, opt.GradTol(1e-2)), minimize(t, p, bananaStart, opt.NelderMead{})
	if loose.Status != opt.Stationary || !(loose.Last().GradNorm <= 1e-2) || loose.Evals.Func >= full.Evals.Func {
		t.Errorf("the default takes %d values, and this\n%v", full.Evals.Func, loose)
	}
}

func TestNelderMeadWithNoise(t *testing.T) {
	const level = 1e-6
	for seed := range uint64(30) {
		p := opt.Problem{Func: func(x []float64) float64 {
			noise := rand.New(rand.NewPCG(math.Float64bits(x[0])+seed, math.Float64bits(x[1]))).Float64()
			return 1 + (x[0]-1)*(x[0]-1) + 3*(x[1]-x[0])*(x[1]-x[0]) + level*(2*noise-1)
		}}
		for _, stated := range []opt.Option{nil, opt.Noise(level)} {
			wantMinimum(t, minimize(t, p, []float64{-2, 3}, opt.NelderMead{}, stated), 1e-2, 1, 1)
		}
	}
}

func TestNelderMeadArguments(t *testing.T) {
	p := typed(banana)
	p.Upper = []float64{9, 9}
	for says, m := range map[string]opt.NelderMead{
		"Radius is -1":      {Radius: -1},
		"give one":          {Radius: 1, Vertices: [][]float64{{1, 0}, {0, 1}}},
		"has 3 points":      {Vertices: [][]float64{{0, 0}, {1, 0}, {0, 1}}},
		"has 1 entries":     {Vertices: [][]float64{{1, 0}, {1}}},
		"must be finite":    {Vertices: [][]float64{{1, 0}, {0, math.NaN()}}},
		"within the bounds": {Vertices: [][]float64{{1, 0}, {0, 10}}},
		"flat":              {Vertices: [][]float64{{1, 2}, {2, 4}}},
	} {
		if _, err := opt.Minimize(p, []float64{0, 0}, m); !errors.Is(err, opt.ErrArgument) || !strings.Contains(err.Error(), says) {
			t.Errorf("want an error that says %q, got %v", says, err)
		}
	}
}

func TestSimplexIsSaved(t *testing.T) {
	trace := minimize(t, typed(banana), bananaStart, opt.NelderMead{}, opt.MaxIter(5))
	data := opt.Must(json.Marshal(trace))
	var loaded opt.Trace
	if err := json.Unmarshal(data, &loaded); err != nil {
		t.Fatal(err)
	}
	for k, s := range trace.Steps {
		if !mat.Equal(s.Simplex, loaded.Steps[k].Simplex) || k > 0 && mat.Equal(s.Simplex, trace.Steps[k-1].Simplex) {
			t.Errorf("step %d has the simplex %v, saved as %v", k, s.Simplex, loaded.Steps[k].Simplex)
		}
	}
	for _, rows := range []string{`[[1],[2]]`, `[[1,2],[3]]`, `[[]]`} {
		damaged := strings.Replace(string(data), `"simplex":`, `"simplex":`+rows+`,"was":`, 1)
		if err := json.Unmarshal([]byte(damaged), &loaded); !errors.Is(err, opt.ErrTraceFormat) {
			t.Errorf("the simplex %s gave %v", rows, err)
		}
	}
	if lean := minimize(t, typed(banana), bananaStart, opt.NelderMead{}, opt.Record(opt.Vectors)); lean.Last().Simplex != nil {
		t.Error("Record(Vectors) kept a matrix")
	}
}
