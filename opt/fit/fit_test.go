package fit_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/fit"
	"github.com/optlab/optlab/opt/formula"
)

type columns = map[string][]float64

// sampled returns y = f(x) and noise, at x = 0, step, 2·step, ….
func sampled(n int, step, noise float64, f func(x float64) float64) columns {
	rng, data := rand.New(rand.NewPCG(7, uint64(n))), columns{"x": make([]float64, n), "y": make([]float64, n)}
	for i := range n {
		data["x"][i] = step * float64(i)
		data["y"][i] = f(data["x"][i]) + noise*rng.NormFloat64()
	}
	return data
}

const decayModel = "y ~ a*exp(-b*x) + c"

func decay(x float64) float64 { return 5*math.Exp(-0.4*x) + 1 }
func decayData() columns      { return sampled(40, 0.3, 0.05, decay) }

func peak(x, m, s float64) float64 { return math.Exp(-(x - m) * (x - m) / (s * s)) }

// expect checks that the fit converged within tolerance of the values, with a
// warning for each of the phrases and no other.
func expect(t *testing.T, r *fit.Result, want values, tolerance float64, warnings ...string) {
	t.Helper()
	ok := r.Converged() && len(r.Warnings) == len(warnings)
	for name, v := range want {
		ok = ok && math.Abs(r.Value(name)-v) <= tolerance*math.Abs(v)
	}
	for _, phrase := range warnings {
		ok = ok && warns(r, phrase)
	}
	if !ok {
		t.Errorf("want %v and the warnings %q, got\n%v", want, warnings, r)
	}
}

func warns(r *fit.Result, phrase string) bool {
	return slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, phrase) })
}

func TestExactData(t *testing.T) {
	for _, c := range []struct {
		model string
		x, y  []float64
		want  values
	}{
		{decayModel, []float64{0, 1, 2, 3}, []float64{108, 104, 102, 101}, values{"a": 8, "b": math.Ln2, "c": 100}},
		{"y = a*x^b + c", []float64{1, 2, 4, 8}, []float64{13, 9, 7, 6}, values{"a": 8, "b": -1, "c": 5}},
		{"y ~ a + b*x", []float64{1.7e9, 1.7e9 + 1, 1.7e9 + 2, 1.7e9 + 3}, []float64{0, 2, 4, 6}, values{"b": 2}},
		{"log(y) ~ a - b*x", []float64{0, 1, 2}, []float64{8, 4, 2}, values{"a": math.Log(8), "b": math.Ln2}},
		{"y ~ mean", nil, []float64{1, 2, 6}, values{"mean": 3}},
	} {
		expect(t, opt.Must(fit.Curve(c.model, columns{"x": c.x, "y": c.y})), c.want, 1e-6)
	}
	two := sampled(10, 1, 0, func(x float64) float64 { return 3*math.Exp(-2*x) + math.Exp(-0.2*x) })
	expect(t, opt.Must(fit.Curve("y ~ a*exp(-b*x) + c*exp(-d*x)", two)), values{"a": 1, "b": 0.2, "c": 3, "d": 2}, 1e-8)
}

func TestQuotedNamesAndMissingRows(t *testing.T) {
	d := decayData()
	d["x"][3], d["y"][3], d["y"][9] = math.NaN(), math.NaN(), math.NaN()
	data := columns{"Time (s)": d["x"], "it's": d["y"], "unused": {math.NaN()}}
	r := opt.Must(fit.Curve("`it's` ~ a*exp(-b*'Time (s)') + c", data))
	expect(t, r, values{"a": 5, "b": 0.4, "c": 1}, 0.03)
	if r.Rows != 38 || r.Dropped != 2 || r.DOF != 35 || !math.IsNaN(d["x"][3]) || !strings.Contains(r.String(), "2 rows with a missing value") {
		t.Error(r)
	}
	d["x"][0] = 99 // the result has its own copy
	if used := r.Data(); used.Columns["Time (s)"][0] != 0 || used.Response != "it's" || len(used.Residuals) != 38 {
		t.Error(used)
	}
}

func TestMisspeltColumns(t *testing.T) {
	d := decayData()
	for _, c := range []struct{ column, right, says string }{
		{"time", "a*exp(-b*tmie) + c", "column time"}, {"Time (s)", "a*exp(-b*time) + c", "column 'Time (s)'"},
		{"t", "a*exp(-b*T) + c", "column t"}, {"temperature", "a*temprature + b", "column temperature"},
		{"time", "a*exp(-b*time) + c*tim", "column time"}, {"t", "a*exp(-b*x) + c", "names no column"},
		{"t", "a*exp(-t/T) + y0", ""}, {"time", "a*exp(-time/time0) + c", ""},
	} {
		r := opt.Must(fit.Curve("y ~ "+c.right, columns{c.column: d["x"], "y": d["y"]}))
		if c.says == "" && len(r.Warnings) > 0 || c.says != "" && !warns(r, c.says) {
			t.Errorf("want %q, got\n%v", c.says, r)
		}
	}
}

func TestStarts(t *testing.T) {
	const model = "y ~ a*exp(-((x-m)/s)^2)"
	data := sampled(100, 1, 0.01, func(x float64) float64 { return peak(x, 25, 4) + 2*peak(x, 70, 4) })
	expect(t, opt.Must(fit.Curve(model, data)), values{"m": 70, "s": 4}, 0.01, "pattern")

	r := opt.Must(fit.Curve(model, data, fit.Start("m", 27)))
	if !warns(r, "fits better") || math.Abs(r.Value("m")-25) > 0.1 || math.Abs(r.Alternatives[0].Values["m"]-70) > 0.1 || r.Alternatives[0].Excess > -6 {
		t.Error(r, r.Alternatives)
	}
	r = opt.Must(fit.Curve(model, data, fit.Start("a", 2), fit.Start("m", 27), fit.Start("s", -3)))
	if !slices.Equal(r.Trace.Steps[0].X, []float64{2, 27, -3}) || r.Value("s") > 0 {
		t.Error(r.Trace.Steps[0].X, r)
	}
	for _, far := range []float64{1e4, -1e4} { // a plateau, and an overflow
		r = opt.Must(fit.Curve(decayModel, decayData(), fit.Start("a", 1), fit.Start("b", far), fit.Start("c", 1)))
		if math.Abs(r.Value("b")-0.4) > 0.01 || !r.Converged() {
			t.Error(r)
		}
	}
	expect(t, opt.Must(fit.Curve(decayModel, decayData(), fit.Start("b", 1), fit.Effort(0))), values{"b": 0.4}, 0.02)
	r = opt.Must(fit.Curve(decayModel, decayData(), fit.Start("a", 1), fit.Start("b", 1), fit.Start("c", 0), fit.Solver(opt.MaxIter(1))))
	if r.Converged() || !warns(r, "not converged") {
		t.Error(r)
	}
}

func TestBoundsAndFixedValues(t *testing.T) {
	r := opt.Must(fit.Curve(decayModel, decayData(), fit.Fix("c", 1)))
	same := opt.Must(fit.Curve("y ~ a*exp(-b*x) + 1", decayData()))
	expect(t, r, values{"b": same.Value("b"), "c": 1}, 1e-8)
	agree(t, "the error of b", r.StdErr("b"), same.StdErr("b"), 1e-7)
	if r.StdErr("c") != 0 || r.DOF != 38 || !r.Parameters[2].Fixed {
		t.Error(r)
	}
	for name, limit := range (values{"b": 0.39, "c": 0.97}) { // one curved, one linear
		r = opt.Must(fit.Curve(decayModel, decayData(), fit.Bounds(name, math.Inf(-1), limit)))
		held := opt.Must(fit.Curve(decayModel, decayData(), fit.Fix(name, limit)))
		expect(t, r, values{name: limit, "a": held.Value("a")}, 1e-8, name+" is on a bound")
		if _, hi, _ := r.Profile(name); hi != limit {
			t.Errorf("the profile of %s ends at %g", name, hi)
		}
	}
	r = opt.Must(fit.Curve(decayModel, decayData(), fit.Fix("a", 5), fit.Fix("b", 0.4), fit.Fix("c", 1)))
	if r.DOF != 40 || math.Abs(r.Sigma-0.05) > 0.02 {
		t.Error(r)
	}
}

func TestOtherMinimaAndAliases(t *testing.T) {
	twins := sampled(100, 1, 0.01, func(x float64) float64 { return peak(x, 25, 4) + peak(x, 70, 4) })
	r := opt.Must(fit.Curve("y ~ a*exp(-((x-m)/s)^2)", twins))
	if !warns(r, "about as well") || math.Abs(r.Value("m")+r.Alternatives[0].Values["m"]-95) > 0.2 {
		t.Error(r)
	}
	for _, w := range []float64{0.3, 1.57, 2.9} {
		wave := sampled(60, 1, 0.05, func(x float64) float64 { return 2 * math.Sin((w+4*math.Pi)*x-2) })
		for _, o := range []fit.Option{nil, fit.Bounds("w", 0, 50)} {
			expect(t, opt.Must(fit.Curve("y ~ a*sin(w*x + p)", wave, o)), values{"a": 2, "w": w, "p": -2}, 0.02)
		}
		expect(t, opt.Must(fit.Curve("y ~ a*sin(w*x + p)", wave, fit.Start("w", w+4*math.Pi))), values{"w": w + 4*math.Pi}, 0.001)
	}
}

func TestWarnings(t *testing.T) {
	r := opt.Must(fit.Curve("y ~ a*exp(d - b*x) + c", decayData()))
	if !r.Converged() || !warns(r, "Not identifiable: other values of a and d ") || !math.IsInf(r.StdErr("a"), 1) || !(r.StdErr("b") < 0.01) || r.DOF != 37 {
		t.Error(r)
	}
	if lo, hi, err := r.Band(columns{"x": {1}}); err != nil || !(hi[0]-lo[0] < 0.1) {
		t.Error("the curve is determined all the same:", lo, hi, err)
	}
	years := sampled(30, 1, 0.05, decay)
	for i := range years["x"] {
		years["x"][i] += 1000
	}
	if r = opt.Must(fit.Curve(decayModel, years)); !warns(r, "Poorly determined") || !strings.Contains(r.String(), "(x - 1000)") {
		t.Error(r)
	}
	noise := sampled(30, 1, 1, func(float64) float64 { return 0 })
	for says, r := range map[string]*fit.Result{
		"pattern along x":     opt.Must(fit.Curve("y ~ a + b*x", decayData())),
		"as the known errors": opt.Must(fit.Curve(decayModel, decayData(), fit.Errors("0.01"))),
		"than a constant":     opt.Must(fit.Curve("y ~ a + b*x", noise)),
		"no more rows than":   opt.Must(fit.Curve("y ~ a + b*x", columns{"x": {1, 2}, "y": {3, 5}})),
	} {
		if !warns(r, says) {
			t.Errorf("want %q, got\n%v", says, r)
		}
	}
}

func TestALimitIsNoMinimum(t *testing.T) {
	for seed := range uint64(4 * *sweep) {
		d := dice{Rand: rand.New(rand.NewPCG(seed, 2))}
		step, slope, n := d.logIn(1e-4, 1e5), d.logIn(1e-4, 1e5), 8+d.IntN(60)
		line := sampled(n, step, 0, func(x float64) float64 { return slope * x })
		bending := sampled(n, step, 0, func(x float64) float64 { return slope * x * (1 + x/step/100) })
		separable := sampled(n, step, 0, func(x float64) float64 { return math.Floor(2 * x / step / float64(n)) })
		for _, r := range []*fit.Result{
			opt.Must(fit.Curve(decayModel, line)),
			opt.Must(fit.Curve("y ~ a*x/(k^2 + x)", bending)),
			opt.Must(fit.Likelihood("y*(a+b*x) - log1p(exp(a+b*x))", separable, fit.Effort(0.05))),
		} {
			if r.Converged() || !warns(r, "not converged") {
				t.Errorf("seed %d:\n%v", seed, r)
			}
		}
	}
}

func TestOutliers(t *testing.T) {
	for _, noise := range []float64{0.02, 0} {
		data := sampled(120, 1, noise, func(x float64) float64 { return 1 + 2*peak(x, 40, 6) })
		for i := 5; i < 120; i += 11 {
			data["y"][i] += 300
		}
		for _, loss := range []fit.Option{fit.Cauchy(0), fit.Cauchy(0.05), fit.Huber(0), fit.SoftL1(0)} {
			expect(t, opt.Must(fit.Curve("y ~ a*exp(-((x-m)/s)^2) + c", data, loss)), values{"a": 2, "m": 40, "s": 6, "c": 1}, 0.03)
		}
	}
}

func TestGoFunction(t *testing.T) {
	model := fit.Model{Y: "y", X: []string{"x"}, Parameters: []string{"a", "b", "c"}, Func: func(x, p []float64) float64 {
		if p[0] < 2 || p[0] > 9 || p[1] < 0 {
			t.Fatalf("called outside the bounds, at %v", p)
		}
		return p[0]*math.Exp(-p[1]*x[0]) + p[2]
	}}
	r := opt.Must(fit.CurveFunc(model, decayData(), fit.Bounds("a", 2, 9), fit.Bounds("b", 0, math.Inf(1))))
	want := opt.Must(fit.Curve(decayModel, decayData()))
	for _, p := range want.Parameters {
		expect(t, r, values{p.Name: p.Value}, 1e-7)
		agree(t, "the error of "+p.Name, r.StdErr(p.Name), p.StdErr, 1e-6)
	}
}

func TestSeveralColumns(t *testing.T) {
	data, rng := columns{}, rand.New(rand.NewPCG(1, 1))
	for i := range 900 {
		u, v := float64(i%30), 1e4*float64(i/30)
		data["u"], data["v"], data["z"] = append(data["u"], u), append(data["v"], v), append(data["z"], 3*peak(u, 8, 2)*peak(v, 2e5, 3e4)+0.5+0.02*rng.NormFloat64())
	}
	r := opt.Must(fit.Curve("z ~ a*exp(-((u-m)/s)^2 - ((v-n)/t)^2) + c", data))
	expect(t, r, values{"a": 3, "m": 8, "s": 2, "n": 2e5, "t": 3e4}, 0.02)
	if got := opt.Must(r.Predict(columns{"u": {8, math.NaN()}, "v": {2e5, 0}})); math.Abs(got[0]-3.5) > 0.05 || !math.IsNaN(got[1]) {
		t.Error(got)
	}
}

func TestRepeatsAndMarshals(t *testing.T) {
	run := func() []byte {
		return opt.Must(json.Marshal(opt.Must(fit.Curve("y ~ a*d*exp(-b*x) + c", decayData()))))
	}
	var got struct {
		Parameters []struct {
			Name   string
			StdErr *float64 `json:"std_err"`
		}
		Rows     int
		Warnings []string
	}
	if text := run(); !slices.Equal(text, run()) || json.Unmarshal(text, &got) != nil ||
		got.Parameters[1].Name != "d" || got.Parameters[1].StdErr != nil || got.Parameters[2].StdErr == nil || got.Rows != 40 || len(got.Warnings) == 0 {
		t.Error(string(text))
	}
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	calls := 0
	_, err := fit.Curve(decayModel, decayData(), fit.Context(ctx), fit.OnProgress(func(string) { calls++; cancel() }))
	if !errors.Is(err, context.Canceled) || calls != 1 {
		t.Error(err, calls)
	}
}

func TestBadInput(t *testing.T) {
	data := columns{"x": {1, 2, 3, 4}, "y": {2, 0, 5, 9}, "short": {1}, "inf": {1, 2, math.Inf(1), 4}, "Mass (g)": {1, 2, 3, 4}, "gaps": {1, math.NaN(), math.NaN(), math.NaN()}}
	curve := func(model string, o ...fit.Option) error { _, err := fit.Curve(model, data, o...); return err }
	likelihood := func(model string, o ...fit.Option) error { _, err := fit.Likelihood(model, data, o...); return err }
	r := opt.Must(fit.Curve("y ~ a*x", data))
	_, predictErr := r.Predict(columns{"X": {1}})
	_, _, profileErr := r.Profile("b")
	_, funcErr := fit.CurveFunc(fit.Model{}, data)
	for says, err := range map[string]error{
		"as in y ~ a*x":           curve("a*x + b"),
		"column 8: an operator":   curve("y ~ a*2x"),
		"did you mean 'Mass (g)'": curve("mass ~ a*x"),
		`names "z (m)"`:           curve("y ~ a*'z (m)'"),
		"must name a column":      curve("3 ~ a*x"),
		"no parameter":            curve("y ~ 2*x"),
		"has 1":                   curve("y ~ a*short"),
		"+Inf in row 3":           curve("y ~ a*inf"),
		"log(y) is -Inf in row 2": curve("log(y) ~ a*x"),
		"only 1 row":              curve("y ~ a*gaps + b"),
		"not a parameter":         curve("y ~ a*x", fit.Start("b", 1)),
		"it is a column":          curve("y ~ a*x", fit.Fix("x", 1)),
		"outside its bounds":      curve("y ~ a*x", fit.Start("a", 3), fit.Bounds("a", 0, 1)),
		"hold no number":          curve("y ~ a*x", fit.Bounds("a", 1, 0)),
		"must be finite":          curve("y ~ a*x", fit.Start("a", math.NaN())),
		"must be positive":        curve("y ~ a*x", fit.Errors("y")),
		"not negative":            curve("y ~ a*x", fit.Weights("-x")),
		"neither a column":        curve("y ~ a*x", fit.Weights("Mass (kg)")),
		"not both":                curve("y ~ a*x", fit.Weights("x"), fit.Errors("x")),
		"between 0 and 1":         curve("y ~ a*x", fit.Level(95)),
		"give a start for b":      curve("y ~ a*x^b", fit.Effort(0)),
		"names no column":         likelihood("-(t-m)^2"),
		"are for curves":          likelihood("-(x-m)^2", fit.Huber(1)),
		"did you mean X":          predictErr,
		`"b" is not`:              profileErr,
		"no Func":                 funcErr,
	} {
		if !errors.Is(err, opt.ErrArgument) || !strings.Contains(fmt.Sprint(err), says) {
			t.Errorf("got %v, want %q", err, says)
		}
	}
	if err := curve("y ~ a*log(x-1) + b"); !errors.Is(err, opt.ErrStart) || !strings.Contains(err.Error(), "where x = 1") {
		t.Error(err)
	}
	if err := curve("y ~ a*"); !errors.As(err, new(*formula.SyntaxError)) {
		t.Error(err)
	}
}
