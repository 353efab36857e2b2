package linsys

import (
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
)

// Verdict is a reason to end a run. Package opt has a Status for each.
type Verdict int

// The verdicts.
const (
	Unfinished Verdict = iota
	SmallResidual
	SmallGradient
	WorkingPrecision
	ToleranceTooTight
	Stalled
	OutOfProducts
)

const (
	// defaultTol leaves about six digits of x at κ = 10⁴.
	defaultTol = 1e-10
	// roundingMargin allows for long sums and unlucky weights in roundingError.
	roundingMargin = 1000
	// swamped is the share of ‖b‖ beyond which a residual that is all rounding
	// error leaves too little of b for x to count as a solution.
	swamped = 0.01
)

// residualTarget returns the ‖r‖ that meets ResidualTol, or −1 if that is not in force.
func (c *Run) residualTarget() float64 {
	switch {
	case c.ResidualTol >= 0:
		return c.ResidualTol * c.reference
	case c.GradTol < 0:
		return defaultTol * c.reference
	}
	return -1
}

// Tolerance returns the test that Norm meets, if any.
func (c *Run) Tolerance() Verdict {
	switch {
	case c.Norm <= c.residualTarget():
		return SmallResidual
	case c.Norm <= c.GradTol:
		return SmallGradient
	}
	return Unfinished
}

// Confirm does nothing until the updated residual looks small enough. Then it
// judges the run on b − Ax, and restarts it if that is still falling.
func (c *Run) Confirm() (Verdict, error) {
	if !(c.Norm <= c.aim) || !c.CanMultiply() {
		return Unfinished, nil
	}
	c.recomputeResidual()
	if verdict := c.Tolerance(); verdict != Unfinished {
		return verdict, nil
	}
	if c.Norm <= c.confirmed/2 {
		c.restart()
		c.aim = min(c.aim, c.Norm/8) // far enough that failing to halve it means something
		return Unfinished, nil
	}
	switch {
	case !c.CanMultiply():
		return OutOfProducts, nil
	case !(c.Norm <= roundingMargin*c.roundingError()):
		return Stalled, nil
	case c.Norm > swamped*c.reference:
		return Unfinished, errSingular
	}
	return c.atRoundingLevel(), nil
}

// atRoundingLevel is the verdict on a residual that is all rounding error.
func (c *Run) atRoundingLevel() Verdict {
	if c.ResidualTol >= 0 || c.GradTol >= 0 {
		return ToleranceTooTight
	}
	return WorkingPrecision
}

// roundingError estimates the error of computing b − Ax, which is of the order
// of ε‖|A||x|‖.
func (c *Run) roundingError() float64 {
	_, product := c.termSizes(c.X, 1)
	return vec.Eps * (product*c.Unit + c.reference)
}

// termSizes estimates how large vᵀAv and ‖Av‖ would be if their terms did not
// cancel. It takes one product, with irregular weights on v to undo the cancellation.
// A flip of 1 and of −1 give different weights.
func (c *Run) termSizes(v []float64, flip float64) (form, product float64) {
	weighted, image := make([]float64, len(v)), make([]float64, len(v))
	sign := 1.0
	for i, vi := range v {
		weighted[i], sign = sign*vi*vec.Irregular(i), sign*flip
	}
	c.Multiply(image, weighted)
	for i, wi := range weighted {
		form += math.Abs(wi * image[i])
	}
	return form, simd.Norm2(image)
}
