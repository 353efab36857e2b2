package opt

import (
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// innerCG lowers the model m(p) = gᵀp + ½pᵀHp by conjugate gradients from
// p = 0. Unlike SolveCG it keeps no trace, and H may be indefinite.
type innerCG struct {
	multiply     func(dst, v []float64) // dst = Hv
	precondition func(dst, r []float64) // dst = M⁻¹r; nil for none
	maxIter      int
	tolerance    float64 // stop when the residual has shrunk by this factor
	radius       float64 // stop where ‖p‖₂ reaches this; 0 for no limit

	r, d, work []float64
}

type innerOutcome struct {
	iterations int
	decrease   float64 // m(0) − m(p), before any last step to the radius
	atRadius   bool
	// If curvesDown, the iteration met a unit direction d with dᵀHd = curvature
	// ≤ 0, along which m falls at the rate downSlope and is level at ±downStep.
	curvesDown                     bool
	curvature, downSlope, downStep float64
}

func newInnerCG(n int) *innerCG {
	cg := &innerCG{maxIter: 2*n + 10} // n steps, and more for rounding
	vectors(n, &cg.r, &cg.d, &cg.work)
	return cg
}

func (cg *innerCG) solve(p, g []float64) (out innerOutcome) {
	// Solving for g/‖g‖ keeps the squares below from overflowing.
	r, d, scale := cg.r, cg.d, simd.Norm2(g)
	clear(p)
	clear(d)
	if scale < 1e-300 {
		return out
	}
	simd.ScaleTo(r, -1/scale, g)
	var rz, first float64
	for ; out.iterations < cg.maxIter; out.iterations++ {
		z := r
		if cg.precondition != nil {
			z = cg.work
			cg.precondition(z, r)
		}
		previous := rz
		if rz = simd.Dot(r, z); out.iterations == 0 {
			previous, first = 1, rz
		} else if rz <= cg.tolerance*cg.tolerance*first {
			break
		}
		simd.AxpyTo(d, rz/previous, d, z)

		cg.multiply(cg.work, d)
		curvature := simd.Dot(d, cg.work)
		if math.IsInf(curvature, 0) {
			curvature = math.NaN() // which no caller takes for a small step
		}
		if !(curvature > 0) {
			length := simd.Norm2(d)
			simd.ScaleTo(d, 1/length, d)
			out.curvesDown, out.curvature = true, curvature/length/length
			out.downSlope = scale * (rz / length)
			out.downStep = out.downSlope / math.Abs(out.curvature)
			break
		}
		alpha := rz / curvature
		if cg.radius > 0 {
			if edge := toRadius(p, d, cg.radius); scale*alpha >= edge {
				simd.Axpy(edge, d, p)
				out.atRadius = true
				break
			}
		}
		simd.Axpy(scale*alpha, d, p)
		simd.Axpy(-alpha, cg.work, r)
		out.decrease += (scale * alpha) * (scale * rz) / 2
	}
	return out
}

// toRadius returns the τ ≥ 0 with ‖p + τd‖₂ = radius, for p inside the radius.
func toRadius(p, d []float64, radius float64) float64 {
	length, inside := simd.Norm2(d), simd.Norm2(p)/radius
	along := simd.Dot(p, d) / length / radius
	return (math.Sqrt(along*along+max(0, 1-inside*inside)) - along) * radius / length
}
