package opt

import "strings"

// Event is a set of things that can happen in a step.
type Event uint

const (
	// Restart means that the method dropped what it had learnt and took a fresh direction.
	Restart Event = 1 << iota
	// SkippedUpdate means that a quasi-Newton update was unsafe and was left out.
	SkippedUpdate
	// Rejected means that the proposed step Dir was refused, so Size is 0 and X is unchanged.
	Rejected
	// NegativeCurvature means that the Hessian was found not to be positive definite.
	NegativeCurvature
	// Projected means that the box bent or shortened the step.
	Projected
	// InexactSearch means that the line search could not meet its conditions, and the
	// lowest of its trials was taken.
	InexactSearch
	// Rescued means that the step is not the method's own. A nil method made it to get
	// past a point where the method would have ended; [Evidence] says how.
	Rescued
)

var eventNames = [...]string{"restart", "skipped update", "rejected", "negative curvature", "projected", "inexact search", "rescued"}

// Has reports whether e includes any event of other.
func (e Event) Has(other Event) bool { return e&other != 0 }

// String lists the events, separated by commas.
func (e Event) String() string {
	var names []string
	for i, name := range eventNames {
		if e.Has(1 << i) {
			names = append(names, name)
		}
	}
	return strings.Join(names, ", ")
}
