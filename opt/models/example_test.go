package models_test

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/datasets"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/models"
)

func ExampleRidge() {
	d := datasets.Diabetes()
	model := opt.Must(models.Ridge(d.X, d.Y, 0.01))
	fit := opt.Must(model.Fit(nil))
	fmt.Printf("%s: %.3f, R² = %.3f\n", d.Features[2], fit.Weights[2], opt.Must(fit.Score(d.X, d.Y)))
	fmt.Println(fit.Trace.Choice)
	// Output:
	// bmi: 5.736, R² = 0.516
	// Newton, because the Hessian of 442 × 10 data is cheap to factor.
}

// The second column is three times the first, so many weights fit equally well.
func ExampleRidge_collinear() {
	x := mat.NewDense(4, 2, []float64{1, 3, 2, 6, 3, 9, 4, 12})
	model := opt.Must(models.Ridge(x, []float64{6, 11, 16, 21}, 0))
	fit := opt.Must(model.Fit(nil))
	fmt.Printf("w = %.3f, b = %.3f, rank %d\n", fit.Weights, fit.Intercept, fit.Rank)
	// Output: w = [0.500 1.500], b = 1.000, rank 1
}

func ExampleLogistic() {
	income := mat.NewDense(8, 1, []float64{20000, 30000, 40000, 50000, 60000, 70000, 80000, 90000})
	bought := []float64{0, 0, 1, 0, 1, 0, 1, 1}
	fit := opt.Must(opt.Must(models.Logistic(income, bought, 1.0/8)).Fit(nil))

	newcomers := mat.NewDense(2, 1, []float64{25000, 75000})
	fmt.Println(opt.Must(fit.Predict(newcomers)))
	fmt.Printf("%.2f\n", mat.Col(nil, 1, opt.Must(fit.Probabilities(newcomers))))
	// Output:
	// [0 1]
	// [0.14 0.77]
}

func ExampleLogistic_separable() {
	x := mat.NewDense(4, 1, []float64{1, 2, 3, 4})
	fit := opt.Must(opt.Must(models.Logistic(x, []float64{0, 0, 1, 1}, 0)).Fit(nil))
	fmt.Println("separable:", fit.Separable, "converged:", fit.Trace.Converged())
	// Output: separable: true converged: false
}

func ExampleSoftmax() {
	d := datasets.Iris()
	fit := opt.Must(opt.Must(models.Softmax(d.X, d.Y, 0.01)).Fit(nil))
	flower := mat.NewDense(1, 4, []float64{6.0, 2.9, 4.5, 1.5})
	fmt.Println(d.Label(opt.Must(fit.Predict(flower))[0]))
	fmt.Printf("accuracy %.3f\n", opt.Must(fit.Score(d.X, d.Y)))
	// Output:
	// versicolor
	// accuracy 0.973
}

// Choose λ by the loss on rows that the fits have not seen.
func ExampleModel_Path() {
	train, test, _ := datasets.BreastCancer().Split(0.3, 1)
	model := opt.Must(models.Logistic(train.X, train.Y, 0))
	for _, fit := range opt.Must(model.Path([]float64{1, 1e-2, 1e-4, 1e-6, 1e-8}, nil)) {
		fmt.Printf("λ = %.0e: loss %.2f\n", fit.Lambda, opt.Must(fit.Loss(test.X, test.Y)))
	}
	// Output:
	// λ = 1e+00: loss 0.11
	// λ = 1e-02: loss 0.09
	// λ = 1e-04: loss 0.09
	// λ = 1e-06: loss 0.07
	// λ = 1e-08: loss 0.33
}

func ExampleModel_Problem() {
	d := datasets.LogisticClouds()
	model := opt.Must(models.Logistic(d.X, d.Y, 1))
	traces := opt.Must(opt.Compare(model.Problem(), model.Start(), []opt.Method{opt.Newton{}, opt.BFGS{}}))
	for _, trace := range traces {
		fmt.Printf("f = %.6f\n", trace.F)
	}
	// Output:
	// f = 0.239647
	// f = 0.239647
}

func ExampleModel_NormalEquations() {
	d := datasets.RidgeCorrelated()
	model := opt.Must(models.Ridge(d.X, d.Y, 0.1))
	a, b, _ := model.NormalEquations()
	trace := opt.Must(opt.SolveCG(a, b))
	m, L := model.Curvature()
	fmt.Printf("κ = %.0f, converged: %v\n", L/m, trace.Converged())
	// Output: κ = 46, converged: true
}

// Claims on policies that ran for different times, by the driver's age.
func ExamplePoisson() {
	age := mat.NewDense(6, 1, []float64{20, 25, 30, 40, 50, 60})
	claims, years := []float64{31, 40, 38, 41, 19, 8}, []float64{110, 180, 240, 390, 300, 150}
	fit := opt.Must(opt.Must(models.Poisson(age, claims, 0, models.Exposure(years))).Fit(nil))
	fmt.Println(opt.Must(fit.StdErrors()))

	driver := mat.NewDense(1, 1, []float64{35})
	fmt.Printf("claims a year: %.3f\n", opt.Must(fit.Predict(driver)))
	fmt.Printf("in ten years: %.2f\n", opt.Must(fit.With(models.Exposure([]float64{10})).Predict(driver)))
	// Output:
	// coefficient  estimate    std. error  95% interval
	// weight 0     -0.0463501  0.007014    -0.0601 to -0.0326
	// intercept    -0.383404   0.243       -0.8596 to 0.09279
	// claims a year: [0.135]
	// in ten years: [1.35]
}

// Each dose has a row for those who responded and one for those who did not.
func ExampleSampleWeights() {
	dose := mat.NewDense(6, 1, []float64{1, 1, 2, 2, 3, 3})
	responded, patients := []float64{1, 0, 1, 0, 1, 0}, []float64{4, 16, 9, 11, 17, 3}
	fit := opt.Must(opt.Must(models.Logistic(dose, responded, 0, models.SampleWeights(patients))).Fit(nil))
	fmt.Printf("log-odds for each unit: %.2f ± %.2f\n", fit.Weights[0], opt.Must(fit.StdErrors()).Weights[0])
	// Output: log-odds for each unit: 1.55 ± 0.42
}
