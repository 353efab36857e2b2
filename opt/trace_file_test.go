package opt_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
)

const traceFixture = "testdata/trace-v1.json"

// traceFiller gives every field of a value a different awkward value, so that a
// field which the saved form forgets or swaps shows up.
type traceFiller struct{ count int }

func (f *traceFiller) float() float64 {
	special := []float64{math.NaN(), math.Inf(1), math.Inf(-1), math.Copysign(0, -1), 5e-324, math.MaxFloat64}
	if f.count++; f.count%5 == 0 {
		return special[f.count/5%len(special)]
	}
	return 1 / float64(f.count)
}

func (f *traceFiller) fill(v reflect.Value) {
	switch p := v.Addr().Interface().(type) {
	case *opt.Problem: // the rest describes functions, which are not saved
		*p = opt.Problem{Name: "\"</script>\n∇", Lower: []float64{f.float(), f.float()}, Upper: []float64{f.float(), f.float()}}
	case *opt.Status:
		*p = opt.Saddle
	case *opt.Event:
		*p = opt.Restart | opt.InexactSearch
	case *mat.Dense:
		*p = *mat.NewDense(2, 2, []float64{f.float(), f.float(), f.float(), f.float()})
	case *mat.SymDense:
		*p = *mat.NewSymDense(2, []float64{f.float(), f.float(), 0, f.float()})
	case *float64:
		*p = f.float()
	case *bool:
		*p = true
	case *string:
		*p = strconv.Itoa(f.count)
		f.count++
	default:
		f.fillParts(v)
	}
}

func (f *traceFiller) fillParts(v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		f.fill(v.Elem())
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		f.fill(v.Index(0))
		f.fill(v.Index(1))
	case reflect.Struct:
		for i := range v.NumField() {
			f.fill(v.Field(i))
		}
	default:
		f.count++
		v.SetInt(int64(f.count))
	}
}

// sameBits is reflect.DeepEqual, except that NaN equals NaN and −0 is not 0.
func sameBits(a, b reflect.Value) bool {
	same := true
	switch a.Kind() {
	case reflect.Float64:
		return strconv.FormatFloat(a.Float(), 'x', -1, 64) == strconv.FormatFloat(b.Float(), 'x', -1, 64)
	case reflect.Pointer, reflect.Func:
		return a.IsNil() == b.IsNil() && (a.IsNil() || sameBits(a.Elem(), b.Elem()))
	case reflect.Slice:
		same = a.Len() == b.Len()
		for i := 0; same && i < a.Len(); i++ {
			same = sameBits(a.Index(i), b.Index(i))
		}
	case reflect.Struct:
		for i := range a.NumField() {
			same = same && sameBits(a.Field(i), b.Field(i))
		}
	default:
		return a.Equal(b)
	}
	return same
}

func TestTraceRoundTripsEveryField(t *testing.T) {
	traces := []*opt.Trace{{}}
	for offset := range 5 {
		traces = append(traces, new(opt.Trace))
		(&traceFiller{offset}).fill(reflect.ValueOf(traces[offset+1]).Elem())
	}
	for s := opt.Unfinished; !strings.HasPrefix(s.String(), "Unknown"); s++ {
		traces = append(traces, &opt.Trace{Status: s})
	}
	path := filepath.Join(t.TempDir(), "trace.json")
	for _, want := range traces {
		var embedded struct{ Run opt.Trace }
		text := opt.Must(json.Marshal(struct{ Run opt.Trace }{*want}))
		if err := errors.Join(want.Save(path), json.Unmarshal(text, &embedded)); err != nil {
			t.Fatal(err)
		}
		for _, got := range []*opt.Trace{opt.Must(opt.LoadTrace(path)), &embedded.Run} {
			if !sameBits(reflect.ValueOf(got), reflect.ValueOf(want)) {
				t.Errorf("got  %#v\nwant %#v", *got, *want)
			}
		}
	}
}

// The fixture stands for the files that users have saved. Never edit it.
func TestTraceVersion1Loads(t *testing.T) {
	trace := opt.Must(opt.LoadTrace(traceFixture))
	if s := trace.Last(); trace.Status != opt.IterationLimit || s.Event != opt.Restart|opt.Projected || s.Time != 2500 ||
		!math.IsInf(s.Trials[0].Phi, 1) || trace.InvHess.At(1, 0) != 0.25 || !math.IsNaN(trace.Fit.Covariance.At(1, 0)) {
		t.Errorf("got %#v", *trace)
	}
	var got, want any
	err := errors.Join(json.Unmarshal(opt.Must(json.Marshal(trace)), &got), json.Unmarshal(opt.Must(os.ReadFile(traceFixture)), &want))
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("the file changed on its way through (%v):\n%v\n%v", err, got, want)
	}
}

func TestTraceDamageIsReported(t *testing.T) {
	good := string(opt.Must(os.ReadFile(traceFixture)))
	edit := func(from, to string) string { return strings.Replace(good, from, to, 1) }
	path := filepath.Join(t.TempDir(), "trace.json")
	for _, c := range []struct {
		text string
		want error
	}{
		{"\ufeff" + edit(`"method"`, `"added later": [1], "method"`), nil},
		{`{"format": "optlab-trace", "version": 2, "steps": "quite different"}`, opt.ErrTraceVersion},
		{"", opt.ErrTraceFormat}, {"null", opt.ErrTraceFormat}, {"[]", opt.ErrTraceFormat}, {"{}", opt.ErrTraceFormat},
		{good[:len(good)/2], opt.ErrTraceFormat},
		{good + good, opt.ErrTraceFormat},
		{edit(`"steps"`, `"stops"`), opt.ErrTraceFormat},
		{edit(`"iteration-limit"`, `"fine"`), opt.ErrTraceFormat},
		{edit(`"restart"`, `"party"`), opt.ErrTraceFormat},
		{edit(`"NaN"`, `null`), opt.ErrTraceFormat},
		{edit(`[0.25, 2]`, `[0.25]`), opt.ErrTraceFormat},
		{edit(`"grad": [2, -4]`, `"grad": [2]`), opt.ErrTraceFormat},
	} {
		if err := os.WriteFile(path, []byte(c.text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := opt.LoadTrace(path); !errors.Is(err, c.want) {
			t.Errorf("%.40q: got %v, want %v", c.text, err, c.want)
		}
	}
	if _, err := opt.LoadTrace(path + ".absent"); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v", err)
	}
}

func TestTraceFailedSaveLosesNothing(t *testing.T) {
	trace, path := opt.Must(opt.LoadTrace(traceFixture)), filepath.Join(t.TempDir(), "trace.json")
	if err := trace.Save(path); err != nil {
		t.Fatal(err)
	}
	if trace.Status = 99; trace.Save(path) == nil || opt.Must(opt.LoadTrace(path)).Status != opt.IterationLimit {
		t.Error("a trace that cannot be loaded was saved")
	}
}

func TestTraceCSV(t *testing.T) {
	trace, path := opt.Must(opt.LoadTrace(traceFixture)), filepath.Join(t.TempDir(), "trace.CSV")
	trace.Steps = append(trace.Steps, opt.Step{F: math.NaN()}) // a step that kept no X
	for name, want := range map[string]string{
		"L-BFGS, \"m\"": "L-BFGS, \"m\"", "=1+1": "'=1+1", "-x^2": "'-x^2", " @a": "' @a", "a;+1": "a;'+1",
	} {
		trace.Method, trace.Problem.Name = name, name
		if err := trace.Save(path); err != nil {
			t.Fatal(err)
		}
		rows := opt.Must(csv.NewReader(bytes.NewReader(opt.Must(os.ReadFile(path)))).ReadAll())
		cell := func(k int, column string) string { return rows[k+1][slices.Index(rows[0], column)] }
		got := []string{cell(0, "problem"), cell(2, "method"), cell(1, "x1"), cell(1, "events"), cell(1, "damping"), cell(2, "f"), cell(2, "x2")}
		if !slices.Equal(got, []string{want, want, "0.30000000000000004", "restart, projected", "1e-12", "NaN", ""}) {
			t.Errorf("got %q", got)
		}
	}
	if _, err := opt.LoadTrace(path); err == nil || !strings.Contains(err.Error(), "save it as .json") {
		t.Errorf("loading CSV: got %v", err)
	}
}
