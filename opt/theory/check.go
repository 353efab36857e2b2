package theory

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/optlab/optlab/opt"
)

// check is a report under construction.
type check struct {
	Report
	conclusions []*Inequality
}

func newCheck(name, claim, allowance string) *check {
	return &check{Report: Report{Name: name, Claim: claim, Allowance: allowance}}
}

// require notes that the check cannot be made unless ok, and reports whether
// it still can. The first cause is kept.
func (c *check) require(ok bool, format string, args ...any) bool {
	if !ok && c.Err == nil {
		c.Err = fmt.Errorf(format, args...)
	}
	return c.Err == nil
}

// assume records a hypothesis and returns met.
func (c *check) assume(statement string, met bool, format string, args ...any) bool {
	c.Hypotheses = append(c.Hypotheses, Hypothesis{statement, met, fmt.Sprintf(format, args...)})
	return met
}

// assumeAll records the hypothesis that no row of q is false.
func (c *check) assumeAll(q *Inequality) bool {
	if q.Violations() == 0 {
		if len(q.Rows) == 1 {
			return c.assume(q.Name, true, "true in the one test")
		}
		return c.assume(q.Name, true, "true in all %d tests", len(q.Rows))
	}
	w := q.Worst()
	return c.assume(q.Name, false, "at %s = %g, %s would need %.6g %v %.6g",
		q.Over, w.At, q.Statement(), w.Left, q.Relation, w.Right)
}

// relate returns an inequality over the steps k, with no rows yet.
func relate(name, left string, rel Relation, right string) *Inequality {
	return &Inequality{Name: name, Left: left, Relation: rel, Right: right, Over: "k"}
}

// over names what the rows of q run over, and returns q.
func (q *Inequality) over(variable string) *Inequality {
	q.Over = variable
	return q
}

// conclude adds a conclusion, whose rows the caller fills in. One that is left
// without rows does not apply, and is dropped.
func (c *check) conclude(name, left string, rel Relation, right string) *Inequality {
	q := relate(name, left, rel, right)
	c.conclusions = append(c.conclusions, q)
	return q
}

func (c *check) value(name string, v float64) { c.Values = append(c.Values, Value{name, v}) }

// done decides the outcome.
func (c *check) done() *Report {
	r := c.Report
	for _, q := range c.conclusions {
		if len(q.Rows) > 0 {
			r.Inequalities = append(r.Inequalities, *q)
		}
	}
	unmet := slices.IndexFunc(r.Hypotheses, func(h Hypothesis) bool { return !h.Met })
	broken := slices.IndexFunc(r.Inequalities, func(q Inequality) bool { return !q.Holds() })
	if r.Err == nil && unmet < 0 && len(r.Inequalities) == 0 {
		r.Err = errors.New("there is nothing to compare")
	}
	switch {
	case r.Err != nil:
		r.Reason = "The check could not be made: " + r.Err.Error() + "."
		r.Err = fmt.Errorf("theory: %s: %w", r.Name, r.Err)
	case unmet >= 0:
		r.Reason = "Not met: " + r.Hypotheses[unmet].Statement + "."
	case broken >= 0:
		r.Outcome, r.Reason = Fails, failure(r.Inequalities[broken])
	default:
		r.Outcome = Holds
	}
	return &r
}

// failure says where q is false. A lone comparison at 0, such as one about a
// matrix, has no place to name.
func failure(q Inequality) string {
	at := q.Worst().At
	if len(q.Rows) == 1 && at == 0 {
		return q.Statement() + " is false."
	}
	return fmt.Sprintf("%s is false at %s = %g.", q.Statement(), q.Over, at)
}

// hasSteps requires a trace with a finite start, at least one step and no NaN,
// but for the gradients that a simplex method did not take.
func (c *check) hasSteps(t *opt.Trace) bool {
	if !c.require(t != nil, "the trace is nil") || !c.require(len(t.Steps) > 1, "the run took no step") {
		return false
	}
	c.Subject = t.Method
	for k, s := range t.Steps {
		if math.IsNaN(s.F) || math.IsNaN(s.GradNorm) && s.Simplex == nil && s.Radius == 0 || math.IsNaN(s.Size) {
			return c.require(false, "f, its gradient or the step length is NaN at k = %d", k)
		}
	}
	return c.require(finite(t.Steps[0].F), "f is not finite at the start")
}

// finite reports whether no value is NaN or infinite.
func finite(values ...float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
}
