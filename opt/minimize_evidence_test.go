package opt_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/optlab/optlab/opt"
)

// scatter is a fixed pseudo-random number in [−1, 1) for each point.
func scatter(x []float64) float64 {
	var seed uint64
	for _, xi := range x {
		seed = seed*1099511628211 + math.Float64bits(xi)
	}
	return 2*rand.New(rand.NewPCG(seed, 1)).Float64() - 1
}

func TestStatedNoiseSuitsTheDifferencesFromTheStart(t *testing.T) {
	const level = 1e-4
	bowl := typed("(x1-1)^2 + 3*(x2+2)^2 + x1*x2")
	p := opt.Problem{Func: func(x []float64) float64 { return bowl.Value(x) + level*scatter(x) }}
	start, want := []float64{4, 3}, minimize(t, bowl, []float64{4, 3}, nil).X
	stated, measured := minimize(t, p, start, nil, opt.Noise(level)), minimize(t, p, start, nil)
	wantMinimum(t, stated, 0.03, want...)
	wantMinimum(t, measured, 0.03, want...)
	exact := minimize(t, bowl, start, nil).Steps[0].GradNorm
	if got := stated.Steps[0].GradNorm; math.Abs(got-exact) > 0.01*exact {
		t.Errorf("the first gradient has length %g, want %g", got, exact)
	}
	if stated.Status != opt.WorkingPrecision || stated.Evidence.Noise < level/2 {
		t.Errorf("the verdict claims more than the noise allows:\n%v", stated)
	}
}

func TestScalesGiveSizesToVariablesThatStartAtZero(t *testing.T) {
	unit := []float64{1e-9, 1e7}
	inner := typed(banana)
	p := opt.Problem{Func: func(x []float64) float64 { return inner.Value([]float64{x[0] / unit[0], x[1] / unit[1]}) }}
	trace := minimize(t, p, []float64{0, 0}, nil, opt.Scales(unit...))
	if got := []float64{trace.X[0] / unit[0], trace.X[1] / unit[1]}; !trace.Converged() || !within(got, []float64{1, 1}, 1e-5) {
		t.Errorf("ended at %v units:\n%v", got, trace)
	}
}

func TestNoiseAndScalesRefuseNonsense(t *testing.T) {
	for name, o := range map[string]opt.Option{
		"Noise":            opt.Noise(-1),
		"Noise ":           opt.Noise(math.NaN()),
		"entry 1":          opt.Scales(1, 0),
		"entry 0":          opt.Scales(math.Inf(1), 1),
		"Scales has 3":     opt.Scales(1, 1, 1),
		"Scales has 0 ent": opt.Scales(),
	} {
		_, err := opt.Minimize(typed(banana), bananaStart, nil, o)
		if !errors.Is(err, opt.ErrArgument) || !strings.Contains(err.Error(), strings.TrimSpace(name)) {
			t.Errorf("want an error about %q, got %v", name, err)
		}
	}
}

func TestStatusNamesAreShortAndDistinct(t *testing.T) {
	seen := map[string]bool{}
	for s := opt.Unfinished; s <= opt.Kink; s++ {
		name := s.Name()
		if seen[name] || name == "" || strings.ContainsAny(name, " .") {
			t.Errorf("status %d has the name %q", int(s), name)
		}
		seen[name] = true
	}
	if got := opt.Status(99).Name(); got != "status-99" {
		t.Errorf("an unknown status has the name %q", got)
	}
}

func TestEvidenceLeavesOutWhatWasNotMeasured(t *testing.T) {
	nan := math.NaN()
	for want, e := range map[string]*opt.Evidence{
		"": nil,
		"Evidence: the minimum is about 2e-09 away and 3e-18 lower; noise in f 1e-16; rank 2 of 3.": {Distance: 2e-9, Gain: 3e-18, Noise: 1e-16, Rank: 2, Free: 3},
		"Evidence: values of f contradict the gradient.":                                            {Distance: nan, Noise: nan, Free: 2, WrongGradient: true},
		"Evidence: no effect from x[0], x[1], x[2], x[3], x[4], x[5], and 2 more.":                  {Distance: nan, Noise: nan, NoEffect: []int{0, 1, 2, 3, 4, 5, 6, 7}},
		"On the way it turned, then leapt.":                                                         {Distance: nan, Noise: nan, Rescues: []string{"turned", "turned", "leapt"}},
	} {
		if got := e.String(); got != want {
			t.Errorf("got  %q\nwant %q", got, want)
		}
	}
}

// Each of these is level on one side of its answer. Only a power reaches that level.
func TestEdgeOfAFlatIsAMinimumButAnExponentialTailIsNot(t *testing.T) {
	hinge := opt.Problem{Func: func(x []float64) float64 {
		return 1 + math.Pow(math.Max(0, x[0]-1), 2) + (x[1]-2)*(x[1]-2)
	}}
	hinge.Grad = func(g, x []float64) { g[0], g[1] = 2*math.Max(0, x[0]-1), 2*(x[1]-2) }
	if trace := minimize(t, hinge, []float64{3, 0}, nil); trace.F > 1+1e-12 || !trace.Converged() && trace.Status != opt.Plateau {
		t.Errorf("hinge:\n%v", trace)
	}
	if trace := minimize(t, typed("1 + exp(x1) + (x2-2)^2"), []float64{3, 0}, nil); trace.Converged() {
		t.Errorf("tail:\n%v", trace)
	}
}

func TestNilMethodLeapsToAFlatMinimum(t *testing.T) {
	p := typed("(x1-1)^8 + (x2+2)^8")
	chosen, named := minimize(t, p, []float64{4, 1}, nil), minimize(t, p, []float64{4, 1}, opt.Newton{})
	wantMinimum(t, chosen, 1e-4, 1, -2)
	if countEvents(chosen, opt.Rescued) == 0 || chosen.Iterations() > named.Iterations()/2 || countEvents(named, opt.Rescued) > 0 {
		t.Errorf("nil:\n%v\nnamed:\n%v", chosen, named)
	}
}

// Beyond 200 variables the judge cannot measure every direction.
func TestVerdictsOnLargeProblems(t *testing.T) {
	const n = 400
	// chain is a bowl in all the variables but the first, which has the given term.
	chain := func(first func(x float64) (f, slope float64)) opt.Problem {
		return opt.Problem{
			Func: func(x []float64) float64 {
				f, _ := first(x[0])
				for i := 1; i < n; i++ {
					f += float64(i) * (x[i] - 1) * (x[i] - 1)
				}
				return f
			},
			Grad: func(g, x []float64) {
				_, g[0] = first(x[0])
				for i := 1; i < n; i++ {
					g[i] = 2 * float64(i) * (x[i] - 1)
				}
			},
		}
	}
	for name, c := range map[string]struct {
		first     func(x float64) (f, slope float64)
		converged bool
	}{
		"bowl":   {func(x float64) (float64, float64) { return (x - 3) * (x - 3), 2 * (x - 3) }, true},
		"saddle": {func(x float64) (float64, float64) { return x*x*x*x - x*x, 4*x*x*x - 2*x }, false},
		"tail":   {func(x float64) (float64, float64) { return 1 + math.Exp(-x), -math.Exp(-x) }, false},
		"unused": {func(float64) (float64, float64) { return 1, 0 }, false},
		"wrong":  {func(x float64) (float64, float64) { return (x - 3) * (x - 3), 2 * (x - 2) }, false},
	} {
		if trace := minimize(t, chain(c.first), make([]float64, n), opt.LBFGS{}); trace.Converged() != c.converged {
			t.Errorf("%s: %s at x[0] = %g", name, trace.Status.Name(), trace.X[0])
		}
	}
}

// The best fit of a·e^(−bx) + c to a line lies at infinity, wherever the run starts.
func TestFitResumedFarAlongAValleyDoesNotConverge(t *testing.T) {
	line := opt.Residuals{M: 21, Func: func(r, p []float64) {
		for i := range r {
			r[i] = p[0]*math.Exp(-p[1]*float64(i)) + p[2] - 2*float64(i)
		}
	}}
	if trace := opt.Must(opt.LeastSquares(line, []float64{-1.42e9, 2 / 1.42e9, 1.42e9}, nil)); trace.Converged() {
		t.Errorf("\n%v", trace)
	}
}
