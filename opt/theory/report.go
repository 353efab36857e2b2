package theory

import "math"

// Outcome is how a check ended.
type Outcome int

const (
	// NotMet means that a hypothesis is not met, so the theorem promises nothing. It is
	// also the outcome of a check that could not be made; see [Report.Err].
	NotMet Outcome = iota
	// Holds means that the hypotheses are met and every conclusion is true.
	Holds
	// Fails means that the hypotheses are met, as far as they were tested, and yet a
	// conclusion is false.
	Fails
)

// String returns "holds", "fails" or "hypothesis not met".
func (o Outcome) String() string {
	switch o {
	case Holds:
		return "holds"
	case Fails:
		return "fails"
	default:
		return "hypothesis not met"
	}
}

// Remark goes with every report.
const Remark = "This is numerical evidence from one run, not a proof."

// Report is the result of a check. All its text is plain Unicode.
type Report struct {
	// Name is the theorem's name, Claim its statement, and Subject the run or
	// problem that it was checked on, if that has a name.
	Name, Claim, Subject string
	// Outcome is the verdict. Unless it is Holds, Reason says why.
	Outcome Outcome
	Reason  string
	// Err is not nil if the check could not be made, for want of steps,
	// vectors or sound arguments. The outcome is then NotMet.
	Err error
	// Hypotheses lists what the theorem assumes.
	Hypotheses []Hypothesis
	// Inequalities lists what it concludes, the main result first. They are
	// measured where possible even if a hypothesis is not met.
	Inequalities []Inequality
	// Values lists numbers found on the way, such as a constant or a rate.
	Values []Value
	// Finding is a conclusion in words, such as "saddle" or "quadratic", from
	// the checks that classify.
	Finding string
	// Allowance says how the allowance for rounding was set.
	Allowance string
}

// Hypothesis is one assumption of a theorem.
type Hypothesis struct {
	Statement string
	Met       bool
	// Detail gives the evidence, and may be empty.
	Detail string
}

// Value is a named number that a check computed.
type Value struct {
	Name  string
	Value float64
}

// Holds reports whether the outcome is [Holds].
func (r *Report) Holds() bool { return r != nil && r.Outcome == Holds }

// Value returns the entry of Values with the given name, or NaN if there is
// none. An ASCII apostrophe may stand for a prime: "t'" finds "t′".
func (r *Report) Value(name string) float64 {
	name = primes.Replace(name)
	for _, v := range r.Values {
		if v.Name == name {
			return v.Value
		}
	}
	return math.NaN()
}

// Inequality returns the entry of Inequalities with the given name, or one
// with no rows if there is none.
func (r *Report) Inequality(name string) Inequality {
	for _, q := range r.Inequalities {
		if q.Name == name {
			return q
		}
	}
	return Inequality{}
}
