package plotting

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/fit"
	"github.com/optlab/optlab/plotting/internal/chart"
)

func TestFittedDrawsEachKindOfModel(t *testing.T) {
	_, x, y := decay()
	data, rng := map[string][]float64{"x": x, "y": y}, rand.New(rand.NewPCG(1, 2))
	for range x {
		data["z"] = append(data["z"], rng.NormFloat64())
	}
	for _, c := range []struct {
		result *fit.Result
		layers []string
	}{
		{opt.Must(fit.Curve("y ~ a*exp(-b*x)", data, fit.Errors("0.06"))), []string{"data", "fit", "95% band"}},
		{opt.Must(fit.Curve("y ~ a*exp(-b*x) + c*z", data)), []string{"data", "fit"}},
		{opt.Must(fit.Curve("y ~ c", data)), []string{"data"}},
		{opt.Must(fit.Likelihood("-log(s) - (z-m)^2/(2*s^2) - log(2*pi)/2", data)), []string{"data", "fit"}},
	} {
		layers := firstView(t, Fitted(c.result)).Layers
		for _, name := range c.layers {
			if !slices.ContainsFunc(layers, func(l chart.Layer) bool { return l.Name == name && len(l.X) > 1 }) {
				t.Errorf("%s: no layer %q", c.result.Model, name)
			}
		}
	}
	partial := opt.Must(fit.Likelihood("-log(s) - (z-m)^2/(2*s^2)", data))
	if Fitted(partial).Err() == nil || len(fitReport(partial)) != 1 || Fitted(nil).Err() == nil {
		t.Error("what is no density should have a report and no figure")
	}
}

func TestAFitsPageKeepsTextAsTextAndStaysSmall(t *testing.T) {
	data := map[string][]float64{}
	for i := range 20_000 {
		x := float64(i) / 2000
		data[hostile], data["y"] = append(data[hostile], x), append(data["y"], x*x+math.Sin(1e3*x*x))
	}
	r, path := opt.Must(fit.Curve("y ~ a + b*`"+hostile+"`", data)), filepath.Join(t.TempDir(), "fit.html")
	if err := SavePage(path, hostile, r, nil); err != nil {
		t.Fatal(err)
	}
	page := string(opt.Must(os.ReadFile(path)))
	if strings.Contains(page, "</script><b>") || !strings.Contains(page, "follow a pattern") || !strings.Contains(page, "std. error") || len(page) > 1e6 {
		t.Errorf("a page of %d bytes starts %.2000s", len(page), page)
	}
}
