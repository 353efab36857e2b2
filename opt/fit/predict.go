package fit

import (
	"gonum.org/v1/gonum/floats"
)

// Predict returns the fitted curve at each row of the columns, which must include
// those of the model's right side. After [Likelihood] it returns log-densities. A
// row with NaN gives NaN.
func (r *Result) Predict(columns map[string][]float64) ([]float64, error) {
	at, err := r.newRows(columns)
	if err != nil {
		return nil, err
	}
	return r.problem.fitted(at, r.Trace.X), nil
}

// Band returns the confidence band of the curve at each row of the columns: where
// the true curve lies, at the result's Level. New measurements scatter more widely,
// by about Sigma.
func (r *Result) Band(columns map[string][]float64) (lower, upper []float64, err error) {
	at, err := r.newRows(columns)
	if err != nil {
		return nil, nil, err
	}
	p, u := r.problem, r.errors
	if p.likelihood() {
		return nil, nil, errorf("a likelihood has no curve to put a band around")
	}
	free, spread := p.free(), make([]float64, u.rank)
	lower, upper = make([]float64, at.n), make([]float64, at.n)
	eachJacobian(p.model.evaluator(free, false, p.box), len(free), at, r.Trace.X, func(first int, _ *rows, out [][]float64) {
		for i, v := range out[0] {
			clear(spread)
			for k, j := range free {
				floats.AddScaled(spread, out[k+1][i], u.factor[j])
			}
			reach := u.quantile * floats.Norm(spread, 2)
			lower[first+i], upper[first+i] = v-reach, v+reach
		}
	})
	return lower, upper, nil
}

func (r *Result) newRows(columns map[string][]float64) (*rows, error) {
	if r.problem == nil {
		return nil, errNotFitted
	}
	names := r.problem.columns
	for _, name := range names {
		if _, ok := columns[name]; !ok {
			return nil, noColumn("the model", name, columns)
		}
	}
	at := &rows{x: lookUp(columns, names)}
	if len(names) == 0 { // a constant model: any column says how many rows
		for _, column := range columns {
			at.n = max(at.n, len(column))
		}
		return at, nil
	}
	var err error
	at.n, err = countRows(columns, names)
	return at, err
}

var errNotFitted = errorf("this Result did not come from Curve, CurveFunc or Likelihood")
