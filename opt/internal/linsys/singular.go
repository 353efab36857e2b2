package linsys

import (
	"errors"
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
)

// If A is singular and part of b lies in its null space, no x takes that part
// out of the residual. CG first solves for the rest. Then its directions turn
// into the null space, where f falls for ever, and x and the residual grow. So
// a run watches for a direction that A does not resist, and keeps the iterate
// of least residual to go back to.

const (
	// flat is the share of the size of its terms below which pᵀAp is no more
	// than the rounding of the product and of A's own entries.
	flat = 64 * vec.Eps
	// nearlyFlat is the share of the largest curvature below which that is worth
	// testing. It leaves room for a poor estimate of the largest.
	nearlyFlat = 1e-12
	// longStep is the share of the largest curvature below which a step is too
	// long to be undone accurately.
	longStep = 1e-8
	// nullProduct bounds ‖Ap‖ as a share of the size of its terms, for a flat p.
	// A semidefinite A has ‖Ap‖² ≤ ‖A‖·pᵀAp, which gives √flat; this is ample.
	nullProduct = 1e-4
	// inRangeMargin is how many rounding errors of b − Ax may be left of a b that
	// is in the range of A.
	inRangeMargin = 16
)

// errSingular ends the iteration for [Run.Explain] to take over.
var errSingular = errors.New("the matrix is singular")

// spectrum follows the curvature of the directions, in the metric of the
// preconditioner M, from the coefficients of CG alone.
type spectrum struct {
	pMp      float64
	inverse  float64 // 1/α of the last step
	largest  float64 // at most the largest eigenvalue of M⁻¹A
	flattest float64 // the least |pᵀAp|/pᵀMp so far
}

// observe takes in a direction and returns its curvature as a share of the largest.
func (s *spectrum) observe(pAp, rz, beta float64) float64 {
	s.pMp = rz + beta*beta*s.pMp
	s.largest = max(s.largest, pAp/rz+beta*s.inverse) // zᵀAz/zᵀMz
	s.inverse = pAp / rz
	s.flattest = min(s.flattest, math.Abs(pAp)/s.pMp)
	return math.Abs(pAp) / s.pMp / s.largest
}

// metFlatDirection reports whether some direction was flat beside the largest
// curvature. Bad units can do that too, so it only explains a run that failed.
func (s *spectrum) metFlatDirection() bool { return s.flattest <= flat*s.largest }

// watchDirection returns errSingular if P lies in the null space of A.
func (c *Run) watchDirection(pAp, pp, rz, beta float64) error {
	share := c.spectrum.observe(pAp, rz, beta)
	if c.Diag != nil {
		share = min(share, math.Abs(pAp)/pp/c.maxDiag)
	}
	if share < longStep {
		c.least.save(c, 0)
	}
	suspect := share < nearlyFlat || pAp <= 0
	// With no diagonal, the first direction had nothing to be measured against.
	firstIsSuspect := c.Diag == nil && c.steps == 1 && c.spectrum.flattest < nearlyFlat*c.spectrum.largest
	if suspect && c.isNull(c.P, c.AP) || firstIsSuspect && c.isNull(c.firstP, c.firstAP) {
		return errSingular
	}
	return nil
}

// isNull reports whether av = A·v is zero to working precision. It compares
// with the size of the terms that were summed and not with ‖A‖, so that a
// matrix that is merely in bad units does not pass for singular.
func (c *Run) isNull(v, av []float64) bool {
	vAv, length := math.Abs(simd.Dot(v, av)), simd.Norm2(av)
	if c.Diag != nil {
		var form float64
		for i, d := range c.Diag {
			if d == 0 {
				d = c.maxDiag // an empty row, whose variable has no units of its own
			}
			form += d * v[i] * v[i]
		}
		return vAv <= flat*form && length <= nullProduct*math.Sqrt(form)*math.Sqrt(c.maxDiag)
	}
	// Among few variables, one set of weights may happen to leave the cancellation in.
	for _, flip := range []float64{1, -1} {
		if !c.CanMultiply() {
			break
		}
		if form, product := c.termSizes(v, flip); vAv <= flat*form && length <= nullProduct*product {
			return true
		}
	}
	return false
}

// leastResidual is the iterate with the least residual since the last restart.
// It is copied only when the residual rises, so a run that goes well pays nothing.
type leastResidual struct {
	norm, f float64
	x       []float64
	saved   bool // otherwise it is the current iterate
}

// reset makes the current iterate the least.
func (l *leastResidual) reset(c *Run) { l.norm, l.f, l.saved = c.Norm, c.F, false }

// save keeps the iterate X − back·P, unless a better one is kept.
func (l *leastResidual) save(c *Run, back float64) {
	if l.saved {
		return
	}
	if l.x == nil {
		l.x = make([]float64, len(c.X))
	}
	simd.AxpyTo(l.x, -back, c.P, c.X)
	l.saved = true
}

// note takes in the step of length alpha that was just made.
func (l *leastResidual) note(c *Run, alpha float64) {
	if c.Norm < l.norm {
		l.reset(c)
	} else {
		l.save(c, alpha)
	}
}

// Explain has the last word on an error from a step or from [Run.Confirm]. If A
// has proved singular, it goes back to the iterate of least residual and judges
// that. It returns any other error as it is.
func (c *Run) Explain(err error) (Verdict, error) {
	if !errors.Is(err, errSingular) {
		return Unfinished, err
	}
	if c.least.saved {
		copy(c.X, c.least.x)
	}
	if !c.CanMultiply() {
		c.F = c.least.f
		return OutOfProducts, nil
	}
	c.recomputeResidual()
	if !(c.Norm <= c.startNorm) { // the updated residual had parted from b − Ax
		clear(c.X)
		copy(c.X, c.Start)
		c.Unit, c.F, c.Norm = 1, c.startF, c.startNorm
	}
	switch verdict := c.Tolerance(); {
	case verdict != Unfinished:
		return verdict, nil
	case !c.CanMultiply():
		return OutOfProducts, nil
	case c.Norm <= min(inRangeMargin*c.roundingError(), swamped*c.reference):
		return c.atRoundingLevel(), nil
	}
	return Unfinished, errorf(NotInRange, "A is singular to working precision, and no x solves Ax = b. X is the iterate of least residual, with ‖b − Ax‖/‖b‖ = %.2g; "+
		"take out the part of b in the null space of A (for a Laplacian, its mean), or add λI to A", c.Norm/c.reference)
}
