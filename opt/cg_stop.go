package opt

import (
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// cgDefaultTol leaves about six digits of x at κ = 10⁴.
const cgDefaultTol = 1e-10

// residualTarget returns the ‖r‖ that meets ResidualTol, if that is in force.
func (c *cgRun) residualTarget() float64 {
	switch {
	case c.set.cg.hasResidualTol:
		return c.set.cg.residualTol * c.reference
	case c.set.gradTol == unset:
		return cgDefaultTol * c.reference
	}
	return unset
}

// tolerance returns the test that a residual of this norm meets, if any.
func (c *cgRun) tolerance(norm float64) Status {
	switch {
	case norm <= c.residualTarget():
		return SmallResidual
	case norm <= c.set.gradTol:
		return Stationary
	}
	return Unfinished
}

// confirm judges the run on b − Ax, and restarts it if that is still falling.
func (c *cgRun) confirm() (Status, error) {
	c.recomputeResidual()
	norm := c.step.GradNorm
	if status := c.tolerance(norm); status != Unfinished {
		return status, nil
	}
	if norm <= c.confirmed/2 {
		c.restart()
		c.aim = min(c.aim, norm/8) // far enough that failing to halve it means something
		return Unfinished, nil
	}
	switch {
	case !c.canMultiply():
		return EvaluationLimit, nil
	case !(norm <= c.roundingError()):
		return Stalled, nil
	case norm > c.reference/100: // rounding has swamped b itself
		return Unfinished, errorf(ErrNotPositiveDefinite, "A is singular to working precision; %s", cgRemedy)
	case c.set.cg.hasResidualTol || c.set.gradTol != unset:
		return ToleranceTooTight, nil
	}
	return WorkingPrecision, nil
}

// roundingError bounds the error of computing b − Ax, which is of the order of
// ε‖|A||x|‖. Irregular weights on x undo the cancellation in Ax, and so reveal that.
func (c *cgRun) roundingError() float64 {
	const margin = 1000 // for long sums and unlucky weights
	weighted := make([]float64, len(c.x))
	for i, xi := range c.x {
		weighted[i] = xi * irregular(i)
	}
	c.multiply(c.ap, weighted)
	return margin * eps * (simd.Norm2(c.ap)*c.unit + c.reference)
}

// recomputeResidual sets r = b − Ax, and the step's value and norm from it.
func (c *cgRun) recomputeResidual() {
	simd.ScaleTo(c.rhs, 1/c.unit, c.b)
	c.multiply(c.ap, c.x)
	simd.AxpyTo(c.r, -1, c.ap, c.rhs)
	c.step.F, c.step.GradNorm = c.value(), simd.Norm2(c.r)*c.unit
}

// value returns f(x) = −½xᵀ(b + r).
func (c *cgRun) value() float64 {
	return (0 - simd.Dot(c.x, c.rhs) - simd.Dot(c.x, c.r)) / 2 * c.unit * c.unit
}

// restart makes the next direction start anew from r, which must be b − Ax.
func (c *cgRun) restart() {
	const maxExponent = 1000 // the unit and its inverse are then normal numbers
	norm := c.step.GradNorm
	// The updated r means nothing once it has fallen by a factor of ε.
	c.aim = max(c.residualTarget(), c.set.gradTol, eps*norm)
	c.confirmed, c.fresh = norm, true

	_, exponent := math.Frexp(norm)
	if size := simd.Norm2(c.x) * c.unit; size > 0 { // x must stay in range too
		exponent = max(exponent, math.Ilogb(size)-maxExponent)
	}
	unit := math.Ldexp(1, max(-maxExponent, min(exponent, maxExponent)))
	for _, v := range [][]float64{c.x, c.r, c.p} {
		simd.ScaleTo(v, c.unit/unit, v)
	}
	simd.ScaleTo(c.rhs, 1/unit, c.b)
	c.unit, c.rr = unit, simd.Dot(c.r, c.r)
}
