package models_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"regexp"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/datasets"
	"github.com/optlab/optlab/internal/refdata"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/models"
)

// fixtures is what testdata/make_fixtures.py records.
type fixtures struct {
	LstsqDigits map[string]float64
	Fits        []struct {
		Data, Model         string
		Lambda, Score       float64
		Weights, Intercepts []float64
	}
}

func readFixtures(t *testing.T) (f fixtures) {
	t.Helper()
	if err := json.Unmarshal(opt.Must(os.ReadFile("testdata/fixtures.json")), &f); err != nil {
		t.Fatal(err)
	}
	if len(f.Fits) == 0 || len(f.LstsqDigits) == 0 {
		t.Fatal("the fixtures are empty")
	}
	return f
}

func load(t *testing.T, name string) *datasets.Dataset {
	t.Helper()
	file := func(name string, o ...datasets.Option) *datasets.Dataset {
		return opt.Must(datasets.Load(refdata.Path(t, name), o...))
	}
	switch name {
	case "heart_scale", "housing_scale":
		return file("libsvm/" + name)
	case "agaricus":
		return file("libsvm/agaricus.txt.train")
	case "wine":
		return file("csv/winequality-red.csv")
	case "wdbc":
		return file("csv/wdbc.data", datasets.TargetColumn(1), datasets.Exclude("x1"))
	case "penguins":
		return file("csv/penguins.csv", datasets.Target("species"), datasets.Exclude("island", "sex", "year"), datasets.DropMissing())
	case "ash219", "west0067":
		x := opt.Must(datasets.LoadMatrix(refdata.Path(t, "mtx/"+name+".mtx")))
		rows, _ := x.Dims()
		return &datasets.Dataset{X: x, Y: floats.Span(make([]float64, rows), 1, float64(rows))}
	}
	return map[string]func() *datasets.Dataset{
		"diabetes": datasets.Diabetes, "longley": datasets.Longley, "breast_cancer": datasets.BreastCancer, "iris": datasets.Iris,
	}[name]()
}

// TestScikitLearn wants every coefficient within 1e-6, and relatively so above 1.
func TestScikitLearn(t *testing.T) {
	for _, want := range readFixtures(t).Fits {
		t.Run(fmt.Sprint(want.Data, "/", want.Model, "/", want.Lambda), func(t *testing.T) {
			d := load(t, want.Data)
			for storage, x := range storages(d.X) {
				fit := mustFit(t, opt.Must(constructors[want.Model](x, d.Y, want.Lambda)), nil)
				got, wanted := append(fit.Weights, intercepts(fit)...), append(want.Weights, want.Intercepts...)
				if len(got) != len(wanted) {
					t.Fatalf("%d coefficients, want %d", len(got), len(wanted))
				}
				var worst float64
				for j, w := range wanted {
					worst = max(worst, math.Abs(got[j]-w)/max(1, math.Abs(w)))
				}
				t.Logf("%s: %d iterations, largest difference %.1e", storage, fit.Trace.Iterations(), worst)
				if !(worst <= 1e-6) {
					t.Errorf("%s: a coefficient is off by %g", storage, worst)
				}
				checkEach(t, "score", []float64{opt.Must(fit.Score(x, d.Y))}, []float64{want.Score}, 1e-9)
			}
		})
	}
}

var certifiedLine = regexp.MustCompile(`(?m)^\s*B\d+\s+(\S+)\s+(\S+)`)

// readNIST returns the data and the certified coefficients, intercept first.
func readNIST(t *testing.T, name string) (x mat.Matrix, y, certified []float64) {
	t.Helper()
	path := refdata.Path(t, "nist-linear/"+name+".dat")
	for _, match := range certifiedLine.FindAllStringSubmatch(string(opt.Must(os.ReadFile(path))), -1) {
		certified = append(certified, opt.Must(strconv.ParseFloat(match[1], 64)))
	}
	d := opt.Must(datasets.Load(path, datasets.SkipLines(60), datasets.TargetColumn(0)))
	if _, cols := d.X.Dims(); cols > 1 {
		return d.X, d.Y, certified
	}
	powers := mat.NewDense(len(d.Y), len(certified)-1, nil)
	powers.Apply(func(i, j int, _ float64) float64 { return math.Pow(d.X.At(i, 0), float64(j+1)) }, powers)
	return powers, d.Y, certified
}

// NIST certifies the standard errors too. Wampler 1 and 2 fit exactly, and have none.
func TestNISTStdErrors(t *testing.T) {
	for _, name := range []string{"Norris", "Pontius", "Longley", "Filip", "Wampler3", "Wampler4", "Wampler5"} {
		x, y, _ := readNIST(t, name)
		e, digits := opt.Must(mustFit(t, opt.Must(models.Ridge(x, y, 0)), nil).StdErrors()), 15.0
		certified := certifiedLine.FindAllStringSubmatch(string(opt.Must(os.ReadFile(refdata.Path(t, "nist-linear/"+name+".dat")))), -1)
		for j, got := range append([]float64{e.Intercept}, e.Weights...) {
			digits = min(digits, -math.Log10(math.Abs(got/opt.Must(strconv.ParseFloat(certified[j][2], 64))-1)))
		}
		if t.Logf("%s: %.1f digits", name, digits); !(digits >= 7) {
			t.Errorf("%s: %.1f digits, want 7", name, digits)
		}
	}
}

func TestNIST(t *testing.T) {
	for name, lstsq := range readFixtures(t).LstsqDigits {
		t.Run(name, func(t *testing.T) {
			data, y, certified := readNIST(t, name)
			for storage, x := range storages(data) {
				fit := mustFit(t, opt.Must(models.Ridge(x, y, 0)), nil)
				digits := 15.0
				for j, got := range append([]float64{fit.Intercept}, fit.Weights...) {
					digits = min(digits, -math.Log10(math.Abs(got/certified[j]-1)))
				}
				t.Logf("%s: %.1f digits; lstsq has %.1f", storage, digits, lstsq)
				if !(digits >= max(lstsq, 7)) || fit.Rank != len(fit.Weights) {
					t.Errorf("%s: %.1f digits and rank %d, want %.1f and full rank", storage, digits, fit.Rank, max(lstsq, 7))
				}
			}
		})
	}
}
