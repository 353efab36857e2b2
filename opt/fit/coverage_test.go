package fit_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/fit"
)

func countCovered(r *fit.Result, truth values) (n int) {
	for name, v := range truth {
		if lo, hi := r.Interval(name); lo <= v && v <= hi {
			n++
		}
	}
	return n
}

// aboutNinetyFive allows a point either way, and three standard deviations for
// trials that come in correlated threes.
func aboutNinetyFive(covered, all int) bool {
	return math.Abs(float64(covered)/float64(all)-0.95) < 0.01+3*math.Sqrt(3*0.95*0.05/float64(all))
}

func TestIntervalsCover(t *testing.T) {
	truth := values{"a": 5, "b": 0.4, "c": 1}
	for _, c := range []struct {
		name             string
		rows             int
		uneven, outliers bool
		option           fit.Option
	}{
		{"plain", 40, false, false, nil}, {"seven rows", 7, false, false, nil},
		{"weights", 40, true, false, fit.Weights("7/sd^2")}, {"known errors", 7, true, false, fit.Errors("sd")},
		{"Huber", 40, false, true, fit.Huber(0)}, {"soft-L1", 40, false, true, fit.SoftL1(0)}, {"Cauchy", 40, false, true, fit.Cauchy(0)},
	} {
		rng, trials := rand.New(rand.NewPCG(*firstSeed, 5)), 30**sweep
		var covered, profiled, banded int
		for range trials {
			data := columns{}
			for i := range c.rows {
				x, sd := 12*float64(i)/float64(c.rows), 0.1
				if c.uneven {
					sd = 0.03 + 0.02*x
				}
				noise := sd * rng.NormFloat64()
				if c.outliers && rng.IntN(10) == 0 {
					noise *= 20
				}
				data["x"], data["sd"], data["y"] = append(data["x"], x), append(data["sd"], sd), append(data["y"], 5*math.Exp(-0.4*x)+1+noise)
			}
			r := opt.Must(fit.Curve("y ~ a*exp(-b*x) + c", data, c.option, fit.Effort(0.1)))
			covered += countCovered(r, truth)
			if lo, hi, _ := r.Profile("b"); lo <= 0.4 && 0.4 <= hi {
				profiled++
			}
			if lo, hi, _ := r.Band(columns{"x": {5}}); lo[0] <= 5*math.Exp(-2)+1 && 5*math.Exp(-2)+1 <= hi[0] {
				banded++
			}
		}
		percent := 100 / float64(trials)
		t.Logf("%-13s intervals %.1f%%, profiles %.1f%%, band %.1f%%, of %d fits", c.name, percent*float64(covered)/3, percent*float64(profiled), percent*float64(banded), trials)
		if !aboutNinetyFive(covered, 3*trials) || !aboutNinetyFive(3*profiled, 3*trials) || !aboutNinetyFive(3*banded, 3*trials) {
			t.Errorf("%s: the coverage is not about 95%%", c.name)
		}
	}
}
