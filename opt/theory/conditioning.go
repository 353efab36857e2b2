package theory

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/diff"
	"github.com/optlab/optlab/opt"
)

// ConditionBound checks that κ bounds how much solving Ax = b magnifies a
// relative error in b:
//
//	‖δx‖/‖x‖ ≤ κ·‖δb‖/‖b‖.
//
// It tries random δb and the worst one. The values are "worst", the greatest
// magnification for this b, and "κ(A)", the greatest for any b.
func ConditionBound(a mat.Matrix, b []float64, kappa float64) *Report {
	const samples = 50
	c := newCheck("Perturbation bound", "‖δx‖/‖x‖ ≤ κ·‖δb‖/‖b‖", "64 ulps times κ(A)")
	n := len(b)
	var svd mat.SVD
	if !c.isPoint("b", b, n) || !c.isMatrix("A", a, n, n) || !c.require(svd.Factorize(a, mat.SVDThin), "the SVD of A failed") {
		return c.done()
	}
	if !c.assume("A is invertible and b is not zero", svd.Cond() < 1/rounding && norm(b) > 0, "κ(A) = %.6g", svd.Cond()) {
		return c.done()
	}
	var u mat.Dense
	svd.UTo(&u)
	// ‖A⁻¹v‖ = ‖Σ⁻¹Uᵀv‖.
	inverseNorm := func(v []float64) float64 {
		return norm(floats.DivTo(make([]float64, n), times(u.T(), v), svd.Values(nil)))
	}
	q, worst := c.conclude("magnification", "(‖δx‖/‖x‖)/(‖δb‖/‖b‖)", AtMost, "κ").over("sample"), 0.0
	for i, delta := range append(directions(newRand(), n, samples), mat.Col(nil, n-1, &u)) {
		factor := inverseNorm(delta) / inverseNorm(b) * norm(b)
		q.add(i, factor, kappa, rounding*svd.Cond()*factor)
		worst = max(worst, factor)
	}
	c.value("worst", worst)
	c.value("κ(A)", svd.Cond())
	return c.done()
}

// SquaredCondition checks what it costs to seek a critical point x of f by
// minimising h = ½‖∇f‖². There ∇²h = (∇²f)², so
//
//	κ(∇²h) = κ(∇²f)².
//
// ∇²h is found by differences of ∇h = ∇²f·∇f, which resolves κ(∇²f) up to about
// 10⁴. The values are "κ(f)" and "κ(h)".
func SquaredCondition(p opt.Problem, x []float64) *Report {
	c := newCheck("Squared conditioning", "at a critical point, ½‖∇f‖² has the square of the condition number of f",
		"1e-6 of each eigenvalue, plus the error of the differences")
	at, ok := c.probe(p, x)
	if !ok {
		return c.done()
	}
	h := p.Hessian(x)
	c.assumeCritical(at, h)
	want := eigenvalues(product(h, h))
	got := eigenvalues(jacobian(len(x), func(out, x []float64) { copy(out, p.HessianTimes(x, p.Gradient(x))) }, x, p.Lower, p.Upper))
	last := len(x) - 1
	noise := max(differenced, hessPrecision(p)) * want[last]
	if c.assume("∇²f(x) is far enough from singular to measure", want[0] > 2*noise, "κ = %.6g", math.Sqrt(want[last]/want[0])) {
		kappa := want[last] / want[0]
		c.conclude("condition", "κ(∇²h)", Equal, "κ(∇²f)²").add(0, got[last]/got[0], kappa, 2*kappa*(10*agreement+noise/want[0]))
		q := c.conclude("eigenvalues", "λᵢ(∇²h)", Equal, "λᵢ(∇²f)²").over("i")
		for i := range want {
			q.add(i+1, got[i], want[i], 10*agreement*want[i]+noise)
		}
		c.value("κ(f)", math.Sqrt(kappa))
		c.value("κ(h)", got[last]/got[0])
	}
	return c.done()
}

// jacobian returns the m × n Jacobian of fn at x, by central differences within a box.
func jacobian(m int, fn func(out, x []float64), x, lower, upper []float64) *mat.Dense {
	x = scaled(1, x)
	d := diff.Differ{Lower: lower, Upper: upper}
	jac, fx, column := mat.NewDense(m, len(x), nil), make([]float64, m), make([]float64, m)
	fn(fx, x)
	for i := range x {
		d.Partial(column, fn, x, fx, i)
		jac.SetCol(i, column)
	}
	return jac
}

// Interlacing checks the spectrum of a penalised Hessian. Adding the penalty
// (μ/2)(cᵀx − c₀)², μ ≥ 0, turns the Hessian A into A + μccᵀ. If λᵢ and λ̃ᵢ are
// their eigenvalues, rising, then
//
//	λ₁ ≤ λ̃₁ ≤ λ₂ ≤ λ̃₂ ≤ … ≤ λₙ ≤ λ̃ₙ    ("above", "below")
//	Σ (λ̃ᵢ − λᵢ) = μ‖c‖²                 ("shift")
//	λ̃ₙ/λ̃₁ ≥ (λ₁ + μ‖c‖²)/λ₂            ("condition", if A is positive definite),
//
// so κ → ∞ with μ. Pass the Hessian of your penalised function as penalised; nil
// stands for A + μccᵀ. The value is its "κ".
func Interlacing(a, penalised mat.Symmetric, normal []float64, mu float64) *Report {
	c := newCheck("Interlacing eigenvalues", "adding μccᵀ raises each eigenvalue, but not past the next", "64 ulps of the largest eigenvalue, n times over")
	n := len(normal)
	if !c.isPoint("c", normal, n) || !c.isMatrix("A", a, n, n) || !c.assume("μ ≥ 0", mu >= 0 && finite(mu), "μ = %g", mu) {
		return c.done()
	}
	if penalised == nil {
		sum := mat.NewSymDense(n, nil)
		sum.SymRankOne(a, mu, vec(normal))
		penalised = sum
	}
	if !c.isMatrix("the penalised Hessian", penalised, n, n) {
		return c.done()
	}
	old, raised := eigenvalues(a), eigenvalues(penalised)
	noise := rounding * float64(n) * max(-old[0], raised[n-1])
	below, above := c.conclude("below", "λ̃ᵢ", AtMost, "λᵢ₊₁").over("i"), c.conclude("above", "λ̃ᵢ", AtLeast, "λᵢ").over("i")
	for i := range n {
		above.add(i+1, raised[i], old[i], noise)
		if i+1 < n {
			below.add(i+1, raised[i], old[i+1], noise)
		}
	}
	shift := mu * floats.Dot(normal, normal)
	c.conclude("shift", "Σ (λ̃ᵢ − λᵢ)", Equal, "μ‖c‖²").add(0, floats.Sum(raised)-floats.Sum(old), shift, noise)
	if kappa := raised[n-1] / raised[0]; old[0] > 0 && n > 1 {
		c.conclude("condition", "κ", AtLeast, "(λ₁ + μ‖c‖²)/λ₂").add(0, kappa, (old[0]+shift)/old[1], kappa*noise/old[0])
		c.value("κ", kappa)
	}
	return c.done()
}

// DiagonalScaling checks whether scaling a positive definite A by its diagonal
// D lowers the condition number:
//
//	κ(D^−½AD^−½) < κ(A).
//
// This is no theorem. It is true when the level sets are stretched along the
// axes, and false for [[1, 0.99], [0.99, 1]]. The values are "before" and "after".
func DiagonalScaling(a mat.Symmetric) *Report {
	c := newCheck("Diagonal scaling", "scaling by the diagonal lowers the condition number", "a gain in the sixth digit does not count")
	if !c.isMatrix("A", a, -1, -1) || !c.assumeDefinite("A", a) {
		return c.done()
	}
	var balanced mat.Dense
	balanced.Apply(func(i, j int, v float64) float64 { return v / math.Sqrt(a.At(i, i)) / math.Sqrt(a.At(j, j)) }, a)
	before, after := mat.Cond(a, 2), mat.Cond(&balanced, 2)
	c.conclude("condition", "κ(D^−½AD^−½)", Below, "κ(A)").add(0, after, before*(1-agreement/10), 0)
	c.value("before", before)
	c.value("after", after)
	return c.done()
}
