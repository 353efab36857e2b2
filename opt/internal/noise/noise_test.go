package noise_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/optlab/optlab/opt/internal/box"
	"github.com/optlab/optlab/opt/internal/noise"
)

func smooth(x []float64) float64 { return 3 + math.Sin(x[0]) + x[0]*x[1]*x[1] }

func measure(f func([]float64) float64, x []float64, b box.Box) float64 {
	sizes := []float64{math.Abs(x[0]), math.Abs(x[1])}
	return noise.Measure(func(out, x []float64) { out[0] = f(x) }, x, []float64{f(x)}, sizes, b, true)[0]
}

func TestLevelIsFoundWithinAFactorOfTen(t *testing.T) {
	const trials, allowed = 200, 4 // the estimate rests on eight samples
	rng := rand.New(rand.NewPCG(1, 2))
	for name, spoil := range map[string]func(f, level float64) float64{
		"random":  func(f, level float64) float64 { return f + level*(2*rng.Float64()-1) },
		"rounded": func(f, level float64) float64 { return math.Round(f/(2*level)) * 2 * level },
	} {
		missed := 0
		for range trials {
			level, x := math.Pow(10, -3-10*rng.Float64()), []float64{0.5 + rng.Float64(), 0.5 + rng.Float64()}
			got := measure(func(x []float64) float64 { return spoil(smooth(x), level) }, x, box.Box{})
			if !(got > level/10 && got < 10*level) {
				missed++
			}
		}
		if missed > allowed {
			t.Errorf("%s: %d of %d levels were missed", name, missed, trials)
		}
	}
}

func TestCleanFunctionShowsOnlyItsRounding(t *testing.T) {
	x := []float64{0.7, 1.3}
	for name, f := range map[string]func([]float64) float64{
		"smooth":   smooth,
		"constant": func([]float64) float64 { return 3 },
		"kink":     func(y []float64) float64 { return 3 + math.Abs(y[0]-x[0]) + math.Abs(y[1]-x[1]) },
	} {
		if got := measure(f, x, box.Box{}); got > 1e-14 {
			t.Errorf("%s: the noise is %g", name, got)
		}
	}
}

func TestSamplesStayInTheBox(t *testing.T) {
	b := box.Box{Lower: []float64{1, 1 - 1e-12}, Upper: []float64{2, 1 + 1e-7}}
	measure(func(x []float64) float64 {
		if !b.Contains(x) {
			t.Errorf("sampled %v", x)
		}
		return math.Round(1e3*smooth(x)) / 1e3
	}, []float64{1, 1}, b)
}
