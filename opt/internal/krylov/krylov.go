// Package krylov is the conjugate-gradient iteration that runs inside other
// methods, to find Newton's step from products with the Hessian. It is
// Algorithms 7.1 and 7.2 of Nocedal and Wright, Numerical Optimization, 2nd ed.
// Unlike opt.SolveCG it keeps no trace, and its matrix may be indefinite.
package krylov

import (
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// CG lowers the model m(p) = gᵀp + ½pᵀHp by conjugate gradients from p = 0.
type CG struct {
	// Multiply sets dst = Hv.
	Multiply func(dst, v []float64)
	// Abandon, unless it is nil, is asked after each product. True ends the
	// iteration without using that product, as when a budget has run out.
	Abandon func() bool
	// Precondition sets dst = M⁻¹r. Nil means M = I.
	Precondition func(dst, r []float64)
	// MaxIter is the most steps to take. Each costs one product.
	MaxIter int
	// Tolerance is the factor by which the residual r = −g − Hp must shrink, in
	// the norm √(rᵀM⁻¹r).
	Tolerance float64
	// Radius is the longest ‖p‖₂ allowed. Zero means no limit.
	Radius float64

	// R, D and Work are scratch vectors as long as g, which belong to the
	// caller. Afterwards R holds r/‖g‖₂ before any step to the radius, and D the
	// last direction.
	R, D, Work []float64
}

// New returns a CG with scratch for n variables, and enough steps to finish:
// exact arithmetic needs n, and rounding some more.
func New(n int) *CG {
	slab := make([]float64, 3*n)
	return &CG{MaxIter: 2*n + 10, R: slab[:n:n], D: slab[n : 2*n : 2*n], Work: slab[2*n:]}
}

// Stop is the reason why the iteration ended. Only after Converged is p
// Newton's step. After any other, p may be far shorter than that.
type Stop int

const (
	// IterationLimit means that MaxIter steps did not meet the tolerance.
	IterationLimit Stop = iota
	// Converged means that the residual met the tolerance.
	Converged
	// NonPositiveCurvature means that dᵀHd ≤ 0 for the unit vector d in CG.D.
	NonPositiveCurvature
	// Boundary means that p has reached the radius.
	Boundary
	// Abandoned means that CG.Abandon returned true.
	Abandoned
	// NotFinite means that dᵀHd is infinite or NaN for the unit vector d in CG.D.
	NotFinite
	// BadPreconditioner means that rᵀM⁻¹r < 0, so M is not positive definite.
	BadPreconditioner
)

// Result describes a finished iteration.
type Result struct {
	Stop Stop
	// Iterations counts the whole steps taken.
	Iterations int
	// Decrease is m(0) − m(p), before any last step to the radius.
	Decrease float64
	// Residual is the factor by which those steps shrank the residual.
	Residual float64

	// The rest is set if the result is Unbounded. Along CG.D the model has this
	// Curvature, falls from p at the rate Slope, and is level at ±Step. After
	// NotFinite, Curvature and Step are NaN.
	Curvature, Slope, Step float64
}

// Unbounded reports whether the model falls along CG.D with no positive
// curvature to say how far to go.
func (r Result) Unbounded() bool { return r.Stop == NonPositiveCurvature || r.Stop == NotFinite }

// negligible is a ‖g‖ so small that its reciprocal is near overflow.
const negligible = 1e-300

// Solve writes the step for the gradient g into p.
func (cg *CG) Solve(p, g []float64) (out Result) {
	// Solving for g/‖g‖ keeps the squares below from overflowing.
	r, d, scale := cg.R, cg.D, simd.Norm2(g)
	clear(p)
	clear(d)
	if scale < negligible {
		clear(r)
		return Result{Stop: Converged}
	}
	simd.ScaleTo(r, -1/scale, g)
	var rz, first float64
	for ; ; out.Iterations++ {
		z := r
		if cg.Precondition != nil {
			z = cg.Work
			cg.Precondition(z, r)
		}
		previous := rz
		if rz = simd.Dot(r, z); out.Iterations == 0 {
			previous, first = 1, rz
		}
		out.Residual = math.Sqrt(math.Abs(rz / first))
		switch goal := cg.Tolerance * cg.Tolerance * first; {
		case out.Iterations > 0 && math.Abs(rz) <= goal:
			return out.because(Converged)
		case out.Iterations > 0 && rz <= goal:
			return out.because(BadPreconditioner)
		case out.Iterations >= cg.MaxIter:
			return out.because(IterationLimit)
		}
		simd.AxpyTo(d, rz/previous, d, z)

		cg.Multiply(cg.Work, d)
		if cg.Abandon != nil && cg.Abandon() {
			return out.because(Abandoned)
		}
		curvature := simd.Dot(d, cg.Work)
		if !(curvature > 0) || math.IsInf(curvature, 1) {
			return out.along(d, curvature, scale, rz)
		}
		alpha := rz / curvature
		if cg.Radius > 0 {
			if edge := ToRadius(p, d, cg.Radius); scale*alpha >= edge {
				simd.Axpy(edge, d, p)
				return out.because(Boundary)
			}
		}
		simd.Axpy(scale*alpha, d, p)
		simd.Axpy(-alpha, cg.Work, r)
		out.Decrease += (scale * alpha) * (scale * rz) / 2
	}
}

func (r Result) because(stop Stop) Result {
	r.Stop = stop
	return r
}

// along makes d a unit vector and describes the model along it. Before that,
// dᵀHd = curvature and the model falls at the rate scale·rz.
func (r Result) along(d []float64, curvature, scale, rz float64) Result {
	r.Stop = NonPositiveCurvature
	if math.IsInf(curvature, 0) || math.IsNaN(curvature) {
		r.Stop, curvature = NotFinite, math.NaN() // so that no caller sees a small Step
	}
	length := simd.Norm2(d)
	simd.ScaleTo(d, 1/length, d)
	r.Curvature, r.Slope = curvature/length/length, scale*(rz/length)
	r.Step = r.Slope / math.Abs(r.Curvature)
	return r
}

// ToRadius returns the τ ≥ 0 with ‖p + τd‖₂ = radius, for p inside the radius.
func ToRadius(p, d []float64, radius float64) float64 {
	length, inside := simd.Norm2(d), simd.Norm2(p)/radius
	along := simd.Dot(p, d) / length / radius
	return (math.Sqrt(along*along+max(0, 1-inside*inside)) - along) * radius / length
}

// Forcing returns the tolerance η = min(½, √(‖∇f‖/‖∇f₀‖)) for an inner solve, which
// makes the outer method superlinear. It stops where more steps would only chase rounding.
func Forcing(gradNorm, startNorm float64) float64 {
	return max(1e-8, min(0.5, math.Sqrt(gradNorm/startNorm)))
}
