package models_test

import (
	"math"
	"testing"

	"github.com/optlab/optlab/datasets"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/models"
	"github.com/optlab/optlab/opt/theory"
)

func TestEveryModelIsTheMeanOfItsRows(t *testing.T) {
	const rows = 60
	weights := make([]float64, rows)
	for i := range weights {
		weights[i] = float64(i % 4)
	}
	for _, kind := range kinds {
		d := generate(kind, datasets.Design{Rows: rows, Features: 4, Seed: 3})
		options := [][]models.Option{nil, {models.NoIntercept()}, {models.SampleWeights(weights)}}
		if kind == "poisson" {
			options = append(options, []models.Option{models.Offset(weights)})
		}
		for storage, x := range storages(d.X) {
			for _, o := range options {
				model := opt.Must(constructors[kind](x, d.Y, 0.1, o...))
				at := model.Start()
				for j := range at {
					at[j] = math.Sin(float64(j+1)) / 2
				}
				if r := theory.Unbiased(model.Problem(), at); !r.Holds() || r.Value("σ²") == 0 {
					t.Errorf("%s, %s: %v", kind, storage, r)
				}
			}
		}
	}
}

func TestAFewPassesOfAStochasticMethodGetClose(t *testing.T) {
	d := generate("logistic", datasets.Design{Rows: 4000, Features: 5, Seed: 1})
	model := opt.Must(models.Logistic(d.X, d.Y, 0.01))
	best := mustFit(t, model, nil).Trace
	for _, method := range []opt.Method{opt.SGD{Step: 0.3, Decay: 0.01}, opt.Adam{Step: 0.05, Decay: 0.01, Shuffle: true}} {
		run := opt.Must(model.Fit(method, opt.MaxIter(5))).Trace
		if left := (run.F - best.F) / (run.Steps[0].F - best.F); left > 0.01 || run.Status != opt.IterationLimit {
			t.Errorf("%v left %.2g of the gap. %v", method, left, run.Status)
		}
	}
}
