package opt

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/optlab/optlab/opt/internal/verdict"
)

// Evidence is what was measured at the end of a run, and led to its [Status].
// A number that was not measured is NaN.
type Evidence struct {
	// Distance estimates ‖X − x*‖₂ for the nearby minimiser x*. Without derivatives
	// it includes the distance that noise can hide.
	Distance float64
	// Gain estimates F − f(x*).
	Gain float64
	// Noise is the error in a value of f. It is that of the last digit, unless more
	// was stated or had to be measured.
	Noise float64
	// Rank is the number of independent directions in which f curves up, of the Free
	// that the bounds leave. If it is less, other points are as good as X.
	Rank, Free int
	// NoEffect lists the variables, counted from 0, on which f does not depend here.
	NoEffect []int
	// WrongGradient says that values of f contradict its gradient or Jacobian.
	WrongGradient bool
	// Rescues says what a nil method did for itself, once for each [Rescued] step.
	Rescues []string
}

func evidenceOf(r *verdict.Ruling) *Evidence {
	if !r.Examined {
		return nil
	}
	return &Evidence{
		Distance: r.Distance, Gain: r.Gain, Noise: r.Noise, Rank: r.Rank, Free: r.Free,
		NoEffect: r.NoEffect, WrongGradient: r.Finding == verdict.WrongGradient,
	}
}

// String gives the evidence in a line, and any rescues in a second.
func (e *Evidence) String() string {
	if e == nil {
		return ""
	}
	var parts, lines []string
	if !math.IsNaN(e.Distance) {
		parts = append(parts, fmt.Sprintf("the minimum is about %.1g away and %.1g lower", e.Distance, e.Gain))
	}
	if e.WrongGradient {
		parts = append(parts, "values of f contradict the gradient")
	}
	if !math.IsNaN(e.Noise) {
		parts = append(parts, fmt.Sprintf("noise in f %.1g", e.Noise))
	}
	if e.Free > 0 && !e.WrongGradient {
		parts = append(parts, fmt.Sprintf("rank %d of %d", e.Rank, e.Free))
	}
	if len(e.NoEffect) > 0 {
		parts = append(parts, "no effect from "+variableList(e.NoEffect))
	}
	if len(parts) > 0 {
		lines = append(lines, "Evidence: "+strings.Join(parts, "; ")+".")
	}
	if len(e.Rescues) > 0 {
		lines = append(lines, "On the way it "+strings.Join(slices.Compact(slices.Clone(e.Rescues)), ", then ")+".")
	}
	return strings.Join(lines, "\n")
}

// variableList names the first few of some variables.
func variableList(indices []int) string {
	const shown = 6
	var names []string
	for _, i := range indices[:min(len(indices), shown)] {
		names = append(names, "x["+strconv.Itoa(i)+"]")
	}
	if len(indices) > shown {
		names = append(names, fmt.Sprintf("and %d more", len(indices)-shown))
	}
	return strings.Join(names, ", ")
}
