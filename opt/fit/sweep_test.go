package fit_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/fit"
)

var (
	sweep     = flag.Int("curves", 3, "how many curves of each family the sweeps fit")
	firstSeed = flag.Uint64("first", 0, "the seed of the first of those curves")
)

// sweepFamilies fails unless the share of curves reach the minimum that the truth
// leads to, or a lower one. It also fails if one that is visibly worse has no warning.
func sweepFamilies(t *testing.T, families []family, under conditions, curves int, share float64, fitter func(curve) (*fit.Result, error)) {
	var all, found, converged, warned int
	for _, f := range families {
		began, before := time.Now(), found
		for seed := range uint64(curves) {
			c := f.sample(*firstSeed+seed, under)
			r, target := opt.Must(fitter(c)), c.target()
			if all++; r.RSS > target*(1+1e-4) {
				excess := (r.RSS - target) / (c.noise * c.noise)
				t.Logf("%s, seed %d: missed by χ² = %.3g, with warnings %q", f.name, seed, excess, r.Warnings)
				if excess > 10 && len(r.Warnings) == 0 {
					t.Errorf("%s, seed %d: a silent miss of %v:\n%v", f.name, seed, c.truth, r)
				}
				continue
			}
			if found++; r.Converged() {
				converged++
			}
			if len(r.Warnings) > 0 {
				warned++
				t.Logf("%s, seed %d: found, with warnings %q", f.name, seed, r.Warnings)
			}
		}
		t.Logf("%-20s %d of %d, %v each", f.name, found-before, curves, (time.Since(began) / time.Duration(curves)).Round(time.Millisecond))
	}
	t.Logf("found %d of %d; of those, %d converged and %d have a warning", found, all, converged, warned)
	if float64(converged) < math.Floor(share*float64(all)) {
		t.Errorf("%d of %d converged to the best minimum; want %g%%", converged, all, 100*share)
	}
}

func asFormula(c curve) (*fit.Result, error) { return fit.Curve("y ~ "+c.model, c.data) }

// asFunc hides the formula in a Go function.
func asFunc(c curve) (*fit.Result, error) {
	f := c.formula()
	names, value := f.Variables(), f.Problem().Func
	place, point := slices.Index(names, "x"), make([]float64, len(names))
	return fit.CurveFunc(fit.Model{Y: "y", X: []string{"x"}, Parameters: f.Parameters(c.data), Func: func(x, p []float64) float64 {
		copy(point, p[:place])
		copy(point[place+1:], p[place:])
		point[place] = x[0]
		return value(point)
	}}, c.data)
}

func TestSweepEveryday(t *testing.T) { sweepFamilies(t, everyday, ordinary, *sweep, 0.98, asFormula) }
func TestSweepUnusual(t *testing.T) {
	sweepFamilies(t, unusual, ordinary, (*sweep+1)/2, 0.95, asFormula)
}
func TestSweepFewRows(t *testing.T) { sweepFamilies(t, everyday, scanty, (*sweep+1)/2, 0.8, asFormula) }
func TestSweepNoisyRows(t *testing.T) {
	sweepFamilies(t, everyday, plentiful, (*sweep+3)/4, 0.9, asFormula)
}
func TestSweepGoFuncs(t *testing.T) { sweepFamilies(t, everyday, ordinary, (*sweep+3)/4, 0.95, asFunc) }

// With a row in twelve far off, a robust fit should still describe the clean data.
func TestSweepOutliers(t *testing.T) {
	var all, found int
	for _, f := range everyday {
		for seed := range uint64((*sweep + 3) / 4) {
			c := f.sample(*firstSeed+seed, ordinary)
			clean, rng := c.data["y"], rand.New(rand.NewPCG(seed, 3))
			spoilt, span := slices.Clone(clean), slices.Max(clean)-slices.Min(clean)
			for range len(clean) / 12 {
				spoilt[rng.IntN(len(clean))] += 3 * span * rng.NormFloat64()
			}
			r := opt.Must(fit.Curve("y ~ "+c.model, columns{"x": c.data["x"], "y": spoilt}, fit.Cauchy(0)))
			distance := floats.Distance(opt.Must(r.Predict(c.data)), clean, 2)
			if all++; r.Converged() && distance*distance < 2*c.target() {
				found++
			} else {
				t.Logf("%s, seed %d: %.3g times the least RSS, with warnings %q", f.name, seed, distance*distance/c.target(), r.Warnings)
			}
		}
	}
	if t.Logf("found %d of %d", found, all); float64(found) < math.Floor(0.9*float64(all)) {
		t.Error("too few")
	}
}
