package fit

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/optlab/optlab/opt"
)

func (r *Result) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

func (r *Result) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// judge writes the warnings and notes, the gravest first.
func (r *Result) judge(e *estimate, residuals []float64) {
	p := r.problem
	r.Warnings = slices.Clone(p.suspicions)
	undetermined := p.undetermined(r.errors, r.Trace)
	if r.runaway = r.Trace.Converged() && p.runaway(undetermined, r.Trace); !r.Converged() {
		r.warn("The fit has not converged, so do not rely on these values. %s", r.ending())
	}
	if e.abandoned {
		r.warn("The start that was given led to no proper minimum. This fit was found by searching.")
	}
	r.judgeParameters(undetermined)
	if residuals != nil {
		r.judgeResiduals(residuals)
	}
	if len(e.others) > 0 {
		other := e.others[0]
		verdict := "about as well"
		if other.cost < 2*r.Trace.F-p.margin(p.data, other.cost) {
			verdict = "better than the one that the start led to"
		}
		r.warn("Another minimum fits %s: %s.", verdict, assignments(p.parameters, other.x))
	}
	if e.twin != nil && len(undetermined) == 0 {
		r.note("Other values give the same fit, such as %s.", assignments(p.parameters, e.twin))
	}
	if p.missing > 0 {
		r.note("Left out: %s with a missing value.", count(p.missing, "row"))
	}
	if p.weightless > 0 {
		r.note("Left out: %s of weight 0.", count(p.weightless, "row"))
	}
}

// ending says why the fit has not converged, without the solver's advice on methods
// and gradients, which are not the user's to choose here.
func (r *Result) ending() string {
	if r.runaway {
		return "It runs towards a limit that no values attain, as a decay does when fitted to a straight line."
	}
	sentence := r.Trace.Status.String()
	if cause, _, advises := strings.Cut(sentence, ";"); advises && r.Trace.Status != opt.IterationLimit && r.Trace.Status != opt.EvaluationLimit {
		return cause + "."
	}
	return sentence
}

func (r *Result) judgeParameters(undetermined []int) {
	const entangled = 30 // how many times the other parameters inflate an error
	p := r.problem
	if len(undetermined) > 0 {
		r.warn("Not identifiable: other values of %s fit just as well. Fix a parameter, simplify the model or add data.", list(pick(p.parameters, undetermined)))
	}
	var loose []string
	for _, j := range p.free() {
		q := r.Parameters[j]
		switch {
		case p.onBound(j, q.Value):
			r.warn("%s is on a bound, at %g, so the errors and intervals are only a guide.", q.Name, q.Value)
		case q.StdErr > math.Abs(q.Value) && q.StdErr > entangled*r.errors.alone[j] && !slices.Contains(undetermined, j):
			loose = append(loose, q.Name)
		}
	}
	if len(loose)+len(undetermined) > 0 || !r.Converged() {
		r.noteFarColumns()
	}
	if len(loose) > 0 {
		r.warn("Poorly determined: the error of %s is larger than the value, since other parameters can stand in for it. Profile intervals are a better guide.", list(loose))
	}
}

// noteFarColumns points to the commonest cause of entangled parameters: a column of
// years or timestamps.
func (r *Result) noteFarColumns() {
	const far = 10 // times its range
	for c, column := range r.problem.data.x {
		if lo, hi := slices.Min(column), slices.Max(column); hi > lo && lo > far*(hi-lo) {
			r.note("%s lies far from 0. If the model is written in %[1]s itself, try (%[1]s - %s) in its place.", quote(r.problem.columns[c]), strconv.FormatFloat(lo, 'f', -1, 64))
		}
	}
}

func (r *Result) judgeResiduals(residuals []float64) {
	p := r.problem
	if lacking := slices.ContainsFunc(r.errors.stdErr, math.IsNaN); r.DOF == 0 && math.IsNaN(r.errors.unit) {
		r.warn("There are no more rows than parameters, so nothing is left to estimate the errors from.")
	} else if lacking && p.loss != nil {
		r.warn("Too few residuals lie within the scale of the loss to estimate the errors from. Raise it, or let it be estimated.")
	}
	if p.loss != nil { // whose outliers are no fault of the curve
		for i, v := range residuals {
			residuals[i] = max(-2*r.Sigma, min(v, 2*r.Sigma))
		}
	}
	if found := p.pattern(p.data, residuals); found.score > patterned {
		r.warn("The residuals follow a pattern along %s (neighbours correlate by %.2g). The model misses something or the noise is not independent, and the errors may be too small.",
			quote(found.column), found.correlation)
	}
	if !p.explains(p.data, residuals) {
		r.warn("The curve is not clearly better than a constant.")
	}
	const rare = 0.001
	if p.absolute && p.loss == nil && r.DOF > 0 && (distuv.ChiSquared{K: float64(r.DOF)}).Survival(r.RSS) < rare {
		r.warn("The residuals are %.3g times as large as the known errors allow. The model misses something, or those errors are too small.", r.Sigma)
	}
}
