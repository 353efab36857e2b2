package linsys

import (
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
)

// Settings are the caller's options. A negative limit or tolerance was not given.
type Settings struct {
	Start                []float64 // nil means zero
	Preconditioner       func(z, r []float64)
	ResidualTol, GradTol float64
	MaxProducts          int
}

// Run is the state of one solve. Its caller makes the steps.
type Run struct {
	*System
	Settings

	// The vectors are held in units of a power of two near ‖r‖. That changes no
	// digit, and keeps rᵀr in range whatever the size of b.
	Unit        float64
	X, R, P, AP []float64
	// RR is rᵀr, and RZ is the rᵀz of the last step, in those units.
	RR, RZ float64
	// Fresh says that R is b − Ax itself, and the next direction starts anew.
	Fresh bool
	// F is f(x) and Norm is ‖r‖₂, in the caller's units.
	F, Norm float64
	// Products counts the products with A.
	Products int

	product func(dst, v []float64) float64
	z       []float64
	rhs     []float64 // b in units of Unit
	steps   int

	reference float64 // what ResidualTol is relative to
	aim       float64 // the updated ‖r‖ at which to look at b − Ax
	confirmed float64 // ‖b − Ax‖ when it was last looked at

	startF, startNorm float64
	firstP, firstAP   []float64
	spectrum          spectrum
	least             leastResidual
}

// Begin returns a run at its start.
func (s *System) Begin(set Settings) (*Run, error) {
	vector := func() []float64 { return make([]float64, len(s.B)) }
	c := &Run{System: s, Settings: set, Unit: 1, X: vector(), R: vector(), P: vector(), AP: vector(), rhs: vector(), product: s.mulDot()}
	c.spectrum.flattest = math.Inf(1)
	if set.Preconditioner != nil {
		c.z = vector()
	}
	if x0 := set.Start; x0 == nil {
		copy(c.R, c.B)
		c.Norm = simd.Norm2(c.R)
	} else {
		if len(x0) != len(c.B) {
			return nil, errorf(BadArgument, "StartAt has %d entries, but b has %d", len(x0), len(c.B))
		}
		if err := checkFinite(BadStart, "StartAt", x0); err != nil {
			return nil, err
		}
		copy(c.X, x0)
		c.recomputeResidual()
	}
	if c.reference = simd.Norm2(c.B); c.reference == 0 {
		c.reference = c.Norm
	}
	if !vec.Finite(c.Norm) || !vec.Finite(c.reference) {
		return nil, errorf(BadStart, "‖b − Ax‖ is not finite at the start; look for NaN, Inf or huge entries in A, b and the start")
	}
	c.startF, c.startNorm = c.F, c.Norm
	c.restart()
	return c, nil
}

// Precondition returns z = M⁻¹r and rᵀz.
func (c *Run) Precondition() (z []float64, rz float64, err error) {
	if c.Preconditioner == nil {
		return c.R, c.RR, nil
	}
	clear(c.z)
	c.Preconditioner(c.z, c.R)
	rz = simd.Dot(c.R, c.z)
	return c.z, rz, checkPreconditioner(rz)
}

// CanMultiply reports whether the budget allows another product.
func (c *Run) CanMultiply() bool { return c.MaxProducts < 0 || c.Products < c.MaxProducts }

// Multiply writes A·v into dst and returns vᵀAv.
func (c *Run) Multiply(dst, v []float64) float64 {
	c.Products++
	return c.product(dst, v)
}

// Moved brings the rest of the state up to date after a step of length alpha.
func (c *Run) Moved(alpha float64) {
	c.Norm, c.Fresh = math.Sqrt(c.RR)*c.Unit, false
	if c.Start == nil {
		c.F -= alpha * c.RZ / 2 * c.Unit * c.Unit // from f(0) = 0 these all have one sign, so nothing cancels
	} else {
		c.F = c.value()
	}
	c.steps++
	c.least.note(c, alpha)
}

// Finish ends the run, and returns x in the caller's units.
func (c *Run) Finish() ([]float64, error) {
	simd.ScaleTo(c.X, c.Unit, c.X)
	if vec.FirstNonFinite(c.X) >= 0 {
		return c.X, errorf(BadArgument, "the solution overflows; scale A up or b down")
	}
	return c.X, nil
}

// recomputeResidual sets r = b − Ax, and F and Norm from it.
func (c *Run) recomputeResidual() {
	simd.ScaleTo(c.rhs, 1/c.Unit, c.B)
	c.Multiply(c.AP, c.X)
	simd.AxpyTo(c.R, -1, c.AP, c.rhs)
	c.F, c.Norm = c.value(), simd.Norm2(c.R)*c.Unit
}

// value returns f(x) = −½xᵀ(b + r).
func (c *Run) value() float64 {
	return (0 - simd.Dot(c.X, c.rhs) - simd.Dot(c.X, c.R)) / 2 * c.Unit * c.Unit
}

// restart makes the next direction start anew from r, which must be b − Ax.
func (c *Run) restart() {
	const maxExponent = 1000 // the unit and its inverse are then normal numbers
	// The updated r means nothing once it has fallen by a factor of ε.
	c.aim = max(c.residualTarget(), c.GradTol, vec.Eps*c.Norm)
	c.confirmed, c.Fresh = c.Norm, true
	c.least.reset(c)

	_, exponent := math.Frexp(c.Norm)
	if size := simd.Norm2(c.X) * c.Unit; size > 0 { // x must stay in range too
		exponent = max(exponent, math.Ilogb(size)-maxExponent)
	}
	unit := math.Ldexp(1, max(-maxExponent, min(exponent, maxExponent)))
	for _, v := range [][]float64{c.X, c.R, c.P} {
		simd.ScaleTo(v, c.Unit/unit, v)
	}
	simd.ScaleTo(c.rhs, 1/unit, c.B)
	c.Unit, c.RR = unit, simd.Dot(c.R, c.R)
}
