package fit

import (
	"encoding/json"
	"fmt"
)

// jsonNumber is null where JSON has no number.
type jsonNumber float64

func (v jsonNumber) MarshalJSON() ([]byte, error) {
	if !finite(float64(v)) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(v))
}

// MarshalJSON writes the result without its trace. Keys are the fields' names in
// snake case, with "converged" and "correlation" added. A number that is not
// finite is null.
func (r *Result) MarshalJSON() ([]byte, error) {
	type object = map[string]any
	n := len(r.Parameters)
	parameters, alternatives := make([]object, n), make([]object, len(r.Alternatives))
	covariance, correlation := make([][]jsonNumber, n), make([][]jsonNumber, n)
	for i, p := range r.Parameters {
		parameters[i] = object{
			"name": p.Name, "value": jsonNumber(p.Value), "std_err": jsonNumber(p.StdErr),
			"lower": jsonNumber(p.Lower), "upper": jsonNumber(p.Upper), "fixed": p.Fixed,
		}
		for j := range n {
			covariance[i], correlation[i] = append(covariance[i], jsonNumber(r.Covariance.At(i, j))), append(correlation[i], jsonNumber(r.correlation(i, j)))
		}
	}
	for k, a := range r.Alternatives {
		alternatives[k] = object{"values": a.Values, "excess": jsonNumber(a.Excess)}
	}
	text, err := json.Marshal(object{
		"model": r.Model, "converged": r.Converged(), "parameters": parameters, "level": r.Level,
		"covariance": covariance, "correlation": correlation,
		"rows": r.Rows, "dropped": r.Dropped, "dof": r.DOF,
		"rss": jsonNumber(r.RSS), "sigma": jsonNumber(r.Sigma), "r_squared": jsonNumber(r.RSquared),
		"log_likelihood": jsonNumber(r.LogLikelihood), "aic": jsonNumber(r.AIC), "bic": jsonNumber(r.BIC),
		"warnings": append([]string{}, r.Warnings...), "notes": append([]string{}, r.Notes...), "alternatives": alternatives,
	})
	if err != nil {
		return nil, fmt.Errorf("fit: writing JSON: %w", err)
	}
	return text, nil
}
