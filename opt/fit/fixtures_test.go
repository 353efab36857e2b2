package fit_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/fit"
)

// fixture is one fit by another library; see testdata/make_fixtures.py.
type fixture struct {
	Peer, Data, Model, Weights, Known, Loss string
	Scale                                   float64
	Values, Errors                          values
	RSS, LogLikelihood, AIC                 *float64
	Band                                    []float64
	Profiles                                map[string][2]float64
}

func (c fixture) fit(data map[string][]float64) (*fit.Result, error) {
	var o []fit.Option
	if c.Weights != "" {
		o = append(o, fit.Weights(c.Weights))
	}
	if c.Known != "" {
		o = append(o, fit.Errors(c.Known))
	}
	if c.Loss != "" {
		o = append(o, map[string]func(float64) fit.Option{"huber": fit.Huber, "soft_l1": fit.SoftL1, "cauchy": fit.Cauchy}[c.Loss](c.Scale))
	}
	if strings.Contains(c.Model, "~") {
		return fit.Curve(c.Model, data, o...)
	}
	return fit.Likelihood(c.Model, data, o...)
}

func agree(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s is %.10g, want %.10g", what, got, want)
	}
}

func TestAgreesWithOtherLibraries(t *testing.T) {
	var file struct {
		Tables map[string]map[string][]float64
		Cases  []fixture
	}
	if err := json.Unmarshal(opt.Must(os.ReadFile("testdata/fixtures.json")), &file); err != nil || len(file.Cases) < 15 {
		t.Fatal(len(file.Cases), "cases:", err)
	}
	for k, c := range file.Cases {
		t.Run(fmt.Sprint(k, c.Peer), func(t *testing.T) {
			data := file.Tables[c.Data]
			r := opt.Must(c.fit(data))
			if !r.Converged() {
				t.Error(r)
			}
			for name, want := range c.Values {
				agree(t, name, r.Value(name), want, 1e-6)
			}
			for name, want := range c.Errors {
				agree(t, "the error of "+name, r.StdErr(name), want, 1e-5)
			}
			for got, want := range map[*float64]*float64{&r.RSS: c.RSS, &r.LogLikelihood: c.LogLikelihood, &r.AIC: c.AIC} {
				if want != nil {
					agree(t, "a statistic", *got, *want, 1e-9)
				}
			}
			for name, want := range c.Profiles {
				lo, hi, _ := r.Profile(name)
				agree(t, "the profile below "+name, r.Value(name)-lo, r.Value(name)-want[0], 1e-3)
				agree(t, "the profile above "+name, hi-r.Value(name), want[1]-r.Value(name), 1e-3)
			}
			lo, hi, _ := r.Band(data)
			for i, want := range c.Band {
				agree(t, "the band", (hi[8*i]-lo[8*i])/2, want, 1e-5)
			}
		})
	}
}
