package models

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/internal/request"
)

// StdErrors says how well the data determine the coefficients of an unpenalised
// fit. It rests on rows that are independent, and for all but ridge on there
// being many of them.
//
// A coefficient that the data do not determine, such as that of a repeated or a
// constant column, has the error +Inf and the covariances NaN.
type StdErrors struct {
	// Weights, Intercept and Intercepts are the standard errors of the fields of
	// [Fit] that have those names.
	Weights    []float64
	Intercept  float64
	Intercepts []float64
	// Covariance is that of the variables of [Model.Problem]: the weights, then
	// any intercepts.
	Covariance *mat.SymDense
	// Dispersion is the variance of the residuals. For ridge it is σ², which the
	// errors allow for. For Poisson it is Pearson's χ² over its degrees of freedom,
	// which they take to be 1: if it is well above that, multiply them by its
	// root. For a classifier it is 1.
	Dispersion float64

	fit *Fit
	dof float64
}

// StdErrors returns the standard errors of a fit with λ = 0 that has converged,
// from the inverse of the Hessian. It reads the model's X again, and costs about
// as much as a Newton step. The one option that it takes is opt.Context.
//
// For ridge, [SampleWeights] are relative precisions 1/σᵢ², as in weighted least
// squares, and their scale makes no difference. For the other models they count
// observations, so doubling them all divides the errors by √2.
func (f *Fit) StdErrors(o ...opt.Option) (*StdErrors, error) {
	ctx, err := onlyContext(o)
	if err != nil {
		return nil, err
	}
	if err := f.checkHasErrors(); err != nil {
		return nil, err
	}
	m, e := f.model.watching(ctx), &StdErrors{fit: f}
	if cancelled := m.interruptibly(func() { err = m.estimateErrors(e, f.variables()) }); cancelled != nil || err != nil {
		return nil, cmp.Or(cancelled, err)
	}
	errs := m.vector()
	for j := range errs {
		errs[j] = math.Sqrt(e.Covariance.At(j, j))
	}
	e.Weights, e.Intercept, e.Intercepts = m.split(errs)
	return e, nil
}

// onlyContext returns the context among the options, and refuses any other.
func onlyContext(options []opt.Option) (ctx context.Context, err error) {
	for i, o := range options {
		asked, err := request.Read([]opt.Option{o})
		switch {
		case err != nil:
			return nil, err
		case asked.Context != nil:
			ctx = asked.Context
		case o != nil:
			return nil, invalid("option %d of StdErrors is not opt.Context, which is the only one that it takes", i+1)
		}
	}
	return ctx, nil
}

func (f *Fit) checkHasErrors() error {
	switch {
	case f.model == nil || f.Trace == nil:
		return invalid("standard errors need the data, so the fit must come from Model.Fit or Model.Path")
	case f.model.lambda > 0:
		return invalid("the fit has λ = %g, and a penalty biases the weights by more than standard errors would show; fit with λ = 0", f.model.lambda)
	case !f.Trace.Converged():
		return invalid("standard errors describe a minimum, and the fit has not reached one. %v", f.Trace.Status)
	case len(f.Weights) > maxFactorDim:
		return invalid("the covariance of %d weights is too large; the limit is %d", len(f.Weights), maxFactorDim)
	}
	return nil
}

// variables returns the coefficients as a point of the model's problem.
func (f *Fit) variables() []float64 {
	x := slices.Concat(f.Weights, f.Intercepts, []float64{f.Intercept})
	return x[:f.model.dim()]
}

// shownRows is as many coefficients as a table lists.
const shownRows = 50

// String is a table of the coefficients, with their errors and 95% intervals.
// The intervals are Student's for ridge, and otherwise normal.
func (e *StdErrors) String() string {
	if e.fit == nil {
		return "no standard errors"
	}
	const tail = 0.975
	m, reach := e.fit.model, distuv.UnitNormal.Quantile(tail)
	if m.kind == ridge {
		reach = distuv.StudentsT{Sigma: 1, Nu: e.dof}.Quantile(tail)
	}
	var b strings.Builder
	table := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "coefficient\testimate\tstd. error\t95% interval")
	for j, value := range e.fit.variables() {
		switch err := math.Sqrt(e.Covariance.At(j, j)); {
		case j >= shownRows && j < m.numWeights():
		case math.IsInf(err, 1):
			fmt.Fprintf(table, "%s\t%.6g\t∞\tnot determined by the data\n", m.variableName(j), value)
		default:
			fmt.Fprintf(table, "%s\t%.6g\t%.4g\t%.4g to %.4g\n", m.variableName(j), value, err, value-reach*err, value+reach*err)
		}
	}
	table.Flush()
	if hidden := m.numWeights() - shownRows; hidden > 0 {
		fmt.Fprintf(&b, "%d more weights are not shown.\n", hidden)
	}
	switch {
	case m.kind == ridge:
		fmt.Fprintf(&b, "σ = %.4g, on %g degrees of freedom\n", math.Sqrt(e.Dispersion), e.dof)
	case m.kind == poisson && e.dof > 0 && distuv.ChiSquared{K: e.dof}.Survival(e.Dispersion*e.dof) < 0.01:
		fmt.Fprintf(&b, "The counts vary %.3g times as much as Poisson counts would; multiply the errors by %.3g.\n", e.Dispersion, math.Sqrt(e.Dispersion))
	}
	return strings.TrimSuffix(b.String(), "\n")
}

// variableName labels variable j in a table.
func (m *Model) variableName(j int) string {
	name, k := "intercept", j-m.numWeights()
	if k < 0 {
		name, k = fmt.Sprintf("weight %d", j%m.x.Cols), j/m.x.Cols
	}
	if m.kind == softmax {
		return fmt.Sprintf("class %g, %s", m.classes[k], name)
	}
	return name
}
