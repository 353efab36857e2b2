package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
)

// Result is a fitted model. It prints as a report, plotting.Show draws it, and it
// marshals to JSON. A statistic that does not apply is NaN.
type Result struct {
	// Model is the model as it was typed.
	Model string
	// Parameters lists the parameters in the order in which the model names them.
	Parameters []Parameter
	// Covariance is their covariance matrix. A fixed parameter has the variance
	// 0, and one that the data do not determine has +Inf.
	Covariance *mat.SymDense
	// Level is the confidence level of the intervals.
	Level float64

	// Rows counts the rows that were used, and Dropped those that were left out
	// for a missing value or a weight of 0. DOF is Rows less the number of
	// parameters that the data determine.
	Rows, Dropped, DOF int
	// RSS is the sum of squared residuals, each times its weight. With known
	// errors that is χ².
	RSS float64
	// Sigma is the residual standard error, √(RSS/DOF). After a robust fit it
	// comes from the median size of the residuals instead.
	Sigma float64
	// RSquared is the share of the response's variation that the curve explains.
	RSquared float64
	// LogLikelihood is the maximum reached. For a curve it assumes normal noise.
	LogLikelihood float64
	// AIC is 2k − 2·LogLikelihood and BIC is k·log(Rows) − 2·LogLikelihood. As in
	// R, k counts a noise level that was estimated. Of two models for the same
	// rows, the one with the lower value is to be preferred.
	AIC, BIC float64

	// Warnings gives reasons not to trust the fit, and Notes other things to know.
	Warnings, Notes []string
	// Alternatives lists other minima that fit about as well or, if a start was
	// given, better.
	Alternatives []Alternative
	// Trace is the last run of the solver. Its X is in the order of Parameters.
	Trace *opt.Trace

	problem *problem
	errors  *uncertainty
	runaway bool
}

// Parameter is one fitted value.
type Parameter struct {
	Name          string
	Value, StdErr float64
	// Lower and Upper are the confidence interval: Value ± t·StdErr, cut off at
	// the bounds. See also [Result.Profile].
	Lower, Upper float64
	// Fixed says that the value was given, not fitted.
	Fixed bool
}

// Alternative is another minimum.
type Alternative struct {
	// Values holds its parameters by name.
	Values map[string]float64
	// Excess is how much worse it fits, in units of χ²: about twice the logarithm
	// of the likelihood ratio. It is negative if it fits better.
	Excess float64
}

func (p *problem) report(title string, e *estimate) *Result {
	p.progress("finding the errors")
	t, u, nan := e.trace, p.uncertainty(e.trace), math.NaN()
	t.Problem.Name = title
	r := &Result{
		Model: title, Covariance: u.covariance, Level: p.level, Trace: t, problem: p, errors: u,
		Rows: p.data.n, Dropped: p.missing + p.weightless, DOF: p.data.n - u.rank,
		RSS: nan, Sigma: u.sigma, RSquared: nan, LogLikelihood: -t.F,
	}
	for j, name := range p.parameters {
		v, reach := t.X[j], u.quantile*u.stdErr[j]
		r.Parameters = append(r.Parameters, Parameter{name, v, u.stdErr[j], p.clamp(j, v-reach), p.clamp(j, v+reach), p.fixed(j)})
	}
	for _, m := range e.others {
		other := Alternative{map[string]float64{}, (m.cost - 2*t.F) / u.unit}
		for j, name := range p.parameters {
			other.Values[name] = m.x[j]
		}
		r.Alternatives = append(r.Alternatives, other)
	}
	k, n := float64(u.rank), float64(r.Rows)
	var residuals []float64
	if !p.likelihood() {
		residuals = p.residuals(p.data, t.X)
		r.RSS, r.LogLikelihood = floats.Dot(residuals, residuals), nan
		if p.loss == nil {
			r.RSquared, r.LogLikelihood = 1-r.RSS/p.data.variation(), p.normalLogLikelihood(r.RSS)
		}
		if !p.absolute {
			k++
		}
		if r.Rows > condenseAbove { // the solver's own describe the condensed problem
			t.Fit = &opt.FitStats{Residuals: slices.Clone(residuals), Rank: u.rank, DOF: r.DOF, Sigma: u.sigma, Covariance: u.covariance, StdErr: u.stdErr}
		}
	} else if p.data.w != nil {
		n = floats.Dot(p.data.w, p.data.w)
	}
	r.AIC, r.BIC = 2*k-2*r.LogLikelihood, k*math.Log(n)-2*r.LogLikelihood
	r.judge(e, residuals)
	return r
}

func (p *problem) normalLogLikelihood(rss float64) (sum float64) {
	n := float64(p.data.n)
	for _, w := range p.data.w {
		sum += math.Log(w)
	}
	if p.absolute {
		return sum - n/2*math.Log(2*math.Pi) - rss/2
	}
	return sum - n/2*(math.Log(2*math.Pi*rss/n)+1)
}

// Converged reports whether the values are a local optimum: the solver says so, and
// they are not on the way to a limit that no values attain. It does not
// say that the model suits the data; see Warnings.
func (r *Result) Converged() bool { return r.Trace != nil && r.Trace.Converged() && !r.runaway }

func (r *Result) index(name string) int {
	return slices.IndexFunc(r.Parameters, func(p Parameter) bool { return p.Name == name })
}

func (r *Result) parameter(name string) Parameter {
	if j := r.index(name); j >= 0 {
		return r.Parameters[j]
	}
	nan := math.NaN()
	return Parameter{name, nan, nan, nan, nan, false}
}

// Value returns a parameter's value, or NaN if there is no such parameter.
func (r *Result) Value(name string) float64 { return r.parameter(name).Value }

// StdErr returns a parameter's standard error, or NaN if there is no such
// parameter. It is 0 for one that is fixed, and +Inf for one that the data do not
// determine.
func (r *Result) StdErr(name string) float64 { return r.parameter(name).StdErr }

// Interval returns a parameter's confidence interval, as in [Parameter].
func (r *Result) Interval(name string) (lower, upper float64) {
	p := r.parameter(name)
	return p.Lower, p.Upper
}

// Correlation returns the correlation between two parameters' estimates, or NaN
// unless both have finite errors that are not zero.
func (r *Result) Correlation(a, b string) float64 {
	i, j := r.index(a), r.index(b)
	if i < 0 || j < 0 {
		return math.NaN()
	}
	return r.correlation(i, j)
}

func (r *Result) correlation(i, j int) float64 {
	return max(-1, min(r.Covariance.At(i, j)/r.Parameters[i].StdErr/r.Parameters[j].StdErr, 1))
}

// Data is what a fit used: the rows that were not left out.
type Data struct {
	// Response is the model's left side and Y its values. A likelihood has neither.
	Response string
	Y        []float64
	// Names lists the columns of the right side, and Columns holds them.
	Names   []string
	Columns map[string][]float64
	// Errors holds the known errors of Y, if they were given.
	Errors []float64
	// Residuals is Y less the curve, times the root of the weight or over the
	// known error. Weighted says whether there was either.
	Residuals []float64
	Weighted  bool
}

// Data returns a copy of the rows that were fitted, with their residuals.
func (r *Result) Data() Data {
	p := r.problem
	if p == nil {
		return Data{}
	}
	d := Data{Response: p.response, Y: slices.Clone(p.data.y), Names: slices.Clone(p.columns), Columns: map[string][]float64{}, Weighted: p.data.w != nil}
	for c, name := range p.columns {
		d.Columns[name] = slices.Clone(p.data.x[c])
	}
	if !p.likelihood() {
		d.Residuals = p.residuals(p.data, r.Trace.X)
		floats.Scale(-1, d.Residuals)
	}
	if p.absolute {
		for _, w := range p.data.w {
			d.Errors = append(d.Errors, 1/w)
		}
	}
	return d
}
