package fit_test

import (
	"flag"
	"math"
	"runtime"
	"testing"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/fit"
)

var manyRows = flag.Int("rows", 60_000, "the rows of the large fits")

func liveBytes() float64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.GC() // which empties the pools
	runtime.ReadMemStats(&m)
	return float64(m.HeapAlloc)
}

// What is best on a sample may be outside the domain, or at infinity, on all the rows.
func TestSamplesThatMislead(t *testing.T) {
	root := sampled(30_000, 1e-3, 0.1, func(x float64) float64 { return 3 * math.Sqrt(x+1e-3) })
	if r := opt.Must(fit.Curve("y ~ a*(x+c)^b", root)); math.Abs(r.Value("b")-0.5) > 0.001 {
		t.Error(r)
	}
	rare := sampled(100_000, 1e-5, 0, func(float64) float64 { return 0 })
	for _, i := range []int{21_003, 48_777, 60_001, 77_123, 83_456, 91_919, 99_001} {
		rare["y"][i] = 1
	}
	// For rare events, b makes the mean of x under exp(bx) that of the events, 0.6875.
	expect(t, opt.Must(fit.Likelihood("y*(a+b*x) - log1p(exp(a+b*x))", rare)), values{"b": 2.47}, 0.01)
}

func TestManyRows(t *testing.T) {
	for _, c := range []struct {
		name, model string
		f           func(x float64) float64
		want        values
		option      fit.Option
	}{
		{"decay", decayModel, decay, values{"a": 5, "b": 0.4, "c": 1}, nil},
		{"robust", decayModel, decay, values{"a": 5, "b": 0.4, "c": 1}, fit.Huber(0)},
		{"eight parameters", "y ~ a*exp(-b*x) + c*exp(-((x-m)/s)^2) + d*exp(-((x-n)/t)^2)",
			func(x float64) float64 { return decay(x) - 1 + peak(x, 3, 0.5) + 2*peak(x, 7, 0.3) }, values{"b": 0.4, "m": 3, "t": 0.3}, nil},
		{"a peak that a sample misses", "y ~ a*exp(-((x-m)/s)^2) + c", func(x float64) float64 { return 1 + 3*peak(x, 6.2, 0.002) }, values{"m": 6.2, "a": 3}, nil},
		{"5,000 cycles", "y ~ a*sin(w*x + p)", func(x float64) float64 { return math.Sin(3141*x + 1) }, values{"w": 3141, "a": 1}, nil},
		{"likelihood", "-log(s) - (y - a*x)^2/(2*s^2)", func(x float64) float64 { return 2 * x }, values{"a": 2, "s": 0.1}, nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			data := sampled(*manyRows, 10/float64(*manyRows), 0.1, c.f)
			before, peak := liveBytes(), 0.0
			watch := fit.Solver(opt.OnStep(func(opt.Step) bool { peak = max(peak, liveBytes()); return true }))
			form := map[bool]func(string, columns, ...fit.Option) (*fit.Result, error){false: fit.Curve, true: fit.Likelihood}[c.name == "likelihood"]
			expect(t, opt.Must(form(c.model, data, c.option, watch)), c.want, 0.03)
			size := 16 * float64(*manyRows)
			t.Logf("the last run holds %.1f times the data", (peak-before)/size)
			if peak-before > 1.5*size+2e6 {
				t.Errorf("%.0f MB for %.0f MB of data", (peak-before)/1e6, size/1e6)
			}
			runtime.KeepAlive(data)
		})
	}
}
