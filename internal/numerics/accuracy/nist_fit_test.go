package accuracy

import (
	"flag"
	"maps"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/optlab/optlab/opt/fit"
)

var nistSeeds = flag.Int("seeds", 1, "how many seeds of the search to try on each NIST set")

func TestNISTWithNoStart(t *testing.T) {
	for _, name := range slices.Sorted(maps.Keys(nistModels)) {
		set := readNIST(t, name)
		var slowest time.Duration
		for seed := range uint64(*nistSeeds) {
			began := time.Now()
			r, err := fit.Curve("y ~ "+nistModels[name], set.data, fit.Seed(seed))
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			slowest = max(slowest, time.Since(began))
			// Lanczos1's residuals are the rounding of its data, so its RSS has few digits.
			if !r.Converged() || math.Abs(r.RSS-set.rss) > 1e-9*set.rss+1e-26 {
				t.Errorf("%s, seed %d: the certified RSS is %.10g, but got\n%v", name, seed, set.rss, r)
			}
			if seed == 0 {
				t.Logf("%-9s %.6g %q", name, r.Trace.X, slices.Concat(r.Warnings, r.Notes))
			}
		}
		t.Logf("%-9s at most %v", name, slowest.Round(time.Millisecond))
	}
}
