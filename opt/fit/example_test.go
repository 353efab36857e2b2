package fit_test

import (
	"fmt"
	"math"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/fit"
)

var cooling = map[string][]float64{
	"t": {0, 2, 5, 10, 15, 20, 30, 45, 60},
	"T": {90.3, 83.9, 76.8, 65.2, 57.1, 49.5, 39.8, 30.1, 25.9},
}

func ExampleCurve() {
	result := opt.Must(fit.Curve("T ~ room + a*exp(-t/tau)", cooling))
	fmt.Println(result)
	// Output:
	// T ~ room + a*exp(-t/tau)
	//
	// parameter   value  std. error  95% interval
	// room       20.687       0.549  19.343 to 22.032
	// a          69.394       0.519  68.125 to 70.664
	// tau        22.945       0.451  21.842 to 24.048
	//
	// Converged, on 9 rows of t.
	// Residual error 0.3725 on 6 degrees of freedom. RSS 0.832598, R² 0.999808, AIC 12.12, BIC 12.91.
	// Correlations: room with tau -0.897, room with a -0.874, a with tau 0.653.
}

func ExampleResult_Profile() {
	result := opt.Must(fit.Curve("T ~ room + a*exp(-t/tau)", cooling, fit.Fix("room", 21)))
	lower, upper, _ := result.Profile("tau")
	fmt.Printf("tau lies between %.1f and %.1f\n", lower, upper)
	fmt.Printf("after 90 minutes: %.1f\n", opt.Must(result.Predict(map[string][]float64{"t": {90}})))
	// Output:
	// tau lies between 22.3 and 23.2
	// after 90 minutes: [22.3]
}

func ExampleCurveFunc() {
	model := fit.Model{Y: "T", X: []string{"t"}, Parameters: []string{"room", "a", "tau"},
		Func: func(x, p []float64) float64 { return p[0] + p[1]*math.Exp(-x[0]/p[2]) }}
	result := opt.Must(fit.CurveFunc(model, cooling))
	fmt.Printf("tau = %.2f ± %.2f\n", result.Value("tau"), result.StdErr("tau"))
	// Output:
	// tau = 22.95 ± 0.45
}

func ExampleLikelihood() {
	lives := map[string][]float64{"t": {410, 620, 750, 830, 990, 1040, 1210, 1380, 1650, 2100}}
	weibull := opt.Must(fit.Likelihood("log(k/s) + (k-1)*log(t/s) - (t/s)^k", lives))
	fmt.Printf("shape %.2f ± %.2f, scale %.0f ± %.0f\n", weibull.Value("k"), weibull.StdErr("k"), weibull.Value("s"), weibull.StdErr("s"))
	// Output:
	// shape 2.45 ± 0.59, scale 1242 ± 169
}
