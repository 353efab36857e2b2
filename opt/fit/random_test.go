package fit_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/fit"
)

func randomFormula(rng *rand.Rand, depth int) string {
	if depth == 0 || rng.IntN(6) == 0 {
		return []string{"a", "b", "c", "x", "x", "z", "2", "0"}[rng.IntN(8)]
	}
	shapes := []string{
		"(%s + %s)", "(%s - %s)", "%s*%s", "%s*%s", "(%s)/(%s)", "(%s)^(%s)", "max(%s, %s)", "if(x < %s, %s, b)",
		"exp(%s)*%s", "sin(%s)*%s", "(log(%s) + %s)", "sqrt(%s)*%s", "(lgamma(%s) - abs(%s))",
	}
	return fmt.Sprintf(shapes[rng.IntN(len(shapes))], randomFormula(rng, depth-1), randomFormula(rng, depth-1))
}

// Whatever the model, data and options, there is an error that says what kind it is,
// or a result that keeps to its bounds, prints, and warns unless all is finite.
func TestRandomModels(t *testing.T) {
	for seed := range uint64(40 * *sweep) {
		rng := rand.New(rand.NewPCG(*firstSeed+seed, 9))
		data, unit := columns{}, math.Pow(10, float64(rng.IntN(5)*rng.IntN(40)*(rng.IntN(3)-1)))
		for range 1 + rng.IntN(12) {
			data["x"], data["z"], data["y"] = append(data["x"], unit*rng.Float64()), append(data["z"], float64(rng.IntN(2))), append(data["y"], unit*rng.NormFloat64())
		}
		menu := []fit.Option{nil, nil, nil, fit.Bounds("a", 0, 2), fit.Start("b", 1), fit.Fix("c", 0), fit.Huber(0), fit.Cauchy(1), fit.Weights("z"), fit.Errors("x")}
		k := rng.IntN(len(menu))
		model, form := randomFormula(rng, 3), fit.Likelihood
		if rng.IntN(4) > 0 {
			model, form = "y ~ "+model, fit.Curve
		}
		r, err := form(model, data, menu[k], menu[rng.IntN(len(menu))], fit.Effort(0.005), fit.Solver(opt.MaxIter(50)))
		if err != nil {
			if !errors.Is(err, opt.ErrArgument) && !errors.Is(err, opt.ErrStart) {
				t.Errorf("seed %d, %s: %v", seed, model, err)
			}
			continue
		}
		_, err = json.Marshal(r)
		ok := err == nil && r.String() != "" && (k != 3 || 0 <= r.Value("a") && r.Value("a") <= 2)
		for _, p := range r.Parameters {
			ok = ok && !math.IsNaN(p.Value) && (len(r.Warnings) > 0 || r.Converged() && p.StdErr < math.Inf(1))
		}
		if !ok {
			t.Errorf("seed %d: %v\n%v", seed, err, r)
		}
		_, _, _ = r.Band(data)
		_, _, _ = r.Profile(r.Parameters[0].Name)
	}
}
