package accuracy

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"
	"text/tabwriter"

	"gonum.org/v1/gonum/stat"

	"github.com/optlab/optlab/opt"
)

const (
	certifiedDigits = 11
	solvedDigits    = 4
)

// digits returns the number of correct digits of the worst entry.
func digits(got, want []float64) float64 {
	worst := float64(certifiedDigits)
	for j := range want {
		d := -math.Log10(math.Abs(got[j]/want[j] - 1))
		if !(d > 0) {
			return 0
		}
		worst = min(worst, d)
	}
	return worst
}

type nistRun struct {
	set                  string
	start                int
	trace                *opt.Trace
	digits, stdErrDigits float64
}

func fitNIST(t *testing.T, method opt.LeastSquaresMethod, exact bool, o ...opt.Option) (runs []nistRun) {
	for _, name := range slices.Sorted(maps.Keys(nistModels)) {
		set := readNIST(t, name)
		if !exact {
			set.residuals.Jac = nil
		}
		for k, start := range set.starts {
			trace, err := opt.LeastSquares(set.residuals, start, method, o...)
			if err != nil {
				t.Fatalf("%s from start %d: %v", name, k+1, err)
			}
			runs = append(runs, nistRun{name, k + 1, trace, digits(trace.X, set.certified), digits(trace.Fit.StdErr, set.stdErr)})
		}
	}
	return runs
}

// printNIST prints the runs and their summary, and returns the mean of the digits.
func printNIST(t *testing.T, runs []nistRun) (mean float64) {
	table := tabwriter.NewWriter(t.Output(), 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "set\tstart\tdigits\tof errors\titerations\tr\tJ\tconverged")
	var all []float64
	stdErrDigits := math.Inf(1)
	solved, evals := 0, 0
	for _, r := range runs {
		fmt.Fprintf(table, "%s\t%d\t%.1f\t%.1f\t%d\t%d\t%d\t%v\n", r.set, r.start, r.digits, r.stdErrDigits,
			r.trace.Iterations(), r.trace.Evals.Func, r.trace.Evals.Grad, r.trace.Converged())
		all, evals = append(all, r.digits), evals+r.trace.Evals.Func
		if r.set != "Lanczos1" {
			stdErrDigits = min(stdErrDigits, r.stdErrDigits)
		}
		if r.digits > solvedDigits {
			solved++
		}
	}
	mean = stat.Mean(all, nil)
	fmt.Fprintf(table, "solved %d of %d; digits: mean %.2f, least %.1f; %d evaluations of r\n", solved, len(runs), mean, slices.Min(all), evals)
	fmt.Fprintf(table, "least digits of a standard error, Lanczos1 aside: %.1f\n", stdErrDigits)
	table.Flush()
	return mean
}

func TestNISTWithDefaults(t *testing.T) {
	for _, c := range []struct {
		name               string
		exact              bool
		mean, stdErrDigits float64
	}{{"exact Jacobian", true, 9.4, 9}, {"no Jacobian", false, 9.4, 6}} {
		t.Run(c.name, func(t *testing.T) {
			runs := fitNIST(t, nil, c.exact)
			if mean := printNIST(t, runs); mean < c.mean {
				t.Errorf("a mean of %.2f digits, want %v", mean, c.mean)
			}
			for _, r := range runs {
				if r.digits <= solvedDigits || !r.trace.Converged() {
					t.Errorf("%s from start %d: %.1f digits. %v", r.set, r.start, r.digits, r.trace.Status)
				}
				want := c.stdErrDigits
				if r.set == "Lanczos1" {
					want = 2 // its residuals, and so σ, are only some 500 rounding errors
				}
				if r.stdErrDigits < want {
					t.Errorf("%s from start %d: standard errors have %.1f digits, want %v", r.set, r.start, r.stdErrDigits, want)
				}
			}
		})
	}
}

// A model in single precision has rounding error that its Jacobian cannot show.
// The run must still end, within a standard error or three digits of the answer.
func TestNISTInSinglePrecision(t *testing.T) {
	for _, name := range slices.Sorted(maps.Keys(nistModels)) {
		set := readNIST(t, name)
		rough := set.residuals
		rough.Func = func(r, x []float64) {
			rounded := make([]float64, len(x))
			for j, v := range x {
				rounded[j] = float64(float32(v))
			}
			set.residuals.Func(r, rounded)
		}
		trace := opt.Must(opt.LeastSquares(rough, set.starts[1], nil))
		for j, want := range set.certified {
			if math.Abs(trace.X[j]-want) > max(set.stdErr[j], 1e-3*math.Abs(want)) || !trace.Converged() {
				t.Errorf("%s: b%d is %g after %d steps, want %g. %v", name, j+1, trace.X[j], trace.Iterations(), want, trace.Status)
			}
		}
	}
}

// The other methods may go astray from the far starts, but not from the near.
func TestNISTWithOtherMethods(t *testing.T) {
	for _, method := range []opt.LeastSquaresMethod{opt.LevenbergMarquardt{Identity: true}, opt.GaussNewton{}} {
		t.Run(method.String(), func(t *testing.T) {
			runs := fitNIST(t, method, true, opt.MaxIter(1000)) // a lost run would take seconds
			printNIST(t, runs)
			for _, r := range runs {
				if r.start == 2 && (r.digits <= solvedDigits || !r.trace.Converged()) {
					t.Errorf("%s from start 2: %.1f digits. %v", r.set, r.digits, r.trace.Status)
				}
			}
		})
	}
}
