package fit

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt"
)

// uncertainty is what the data say of the parameters, near the fit.
type uncertainty struct {
	covariance *mat.SymDense
	stdErr     []float64
	// factor holds, for each parameter of a curve, a row of a W whose WWᵀ is the
	// covariance wherever that is finite.
	factor [][]float64
	// alone holds each free parameter's standard error were the others known.
	alone []float64
	rank  int
	// sigma is the noise level, and unit the rise in cost at one standard error.
	sigma, unit float64
	// quantile is the half-width of an interval, in standard errors.
	quantile float64
}

func (p *problem) uncertainty(t *opt.Trace) *uncertainty {
	n := len(t.X)
	u := &uncertainty{
		stdErr: make([]float64, n), alone: make([]float64, n), sigma: math.NaN(), unit: 1,
		quantile: distuv.UnitNormal.Quantile((1 + p.level) / 2),
	}
	if !p.likelihood() {
		p.curveErrors(u, t.X)
		return u
	}
	var err error
	if u.covariance, err = t.Covariance(); err != nil { // X is no maximum, which the trace says too
		u.covariance = mat.NewSymDense(n, nil)
		spoil(u.covariance, p.free(), p.free(), math.NaN())
	}
	hess := t.Problem.Hessian(t.X)
	for _, j := range p.free() {
		u.stdErr[j], u.alone[j] = math.Sqrt(u.covariance.At(j, j)), 1/math.Sqrt(hess.At(j, j))
	}
	u.rank = len(p.free())
	return u
}

// curveErrors sets the covariance to s²(JᵀJ)⁻¹, where J is the Jacobian of the
// weighted residuals and s their noise level.
func (p *problem) curveErrors(u *uncertainty, x []float64) {
	free := p.free()
	t := p.slopesFactor(p.data, x)
	inverse, undetermined := invert(t.r, p.model.accuracy())
	u.factor = make([][]float64, len(x))
	if len(free) > 0 {
		u.rank = len(inverse[0])
	}
	s := p.noiseLevel(u, p.residuals(p.data, x))
	u.covariance = mat.NewSymDense(len(x), nil)
	for k, j := range free {
		floats.Scale(s, inverse[k])
		u.factor[j], u.stdErr[j], u.alone[j] = inverse[k], simd.Norm2(inverse[k]), s/simd.Norm2(t.r[k])
		for _, i := range free[:k+1] {
			u.covariance.SetSym(i, j, floats.Dot(u.factor[i], u.factor[j]))
		}
	}
	spoil(u.covariance, pick(free, undetermined), free, math.Inf(1))
	for _, k := range undetermined {
		u.stdErr[free[k]] = math.Inf(1)
	}
}

// slopesFactor returns the R of the weighted slopes by the free parameters.
func (p *problem) slopesFactor(r *rows, x []float64) *triangle {
	free := p.free()
	t := newTriangle(len(free))
	eachJacobian(p.model.evaluator(free, false, p.box), len(free), r, x, func(_ int, chunk *rows, out [][]float64) {
		for _, column := range out[1:] {
			chunk.weigh(column)
		}
		clearInfinite(out[1:])
		t.add(out[1:])
	})
	return t
}

// noiseLevel sets sigma, unit and quantile, and returns the s of the covariance.
func (p *problem) noiseLevel(u *uncertainty, residuals []float64) float64 {
	n, dof := float64(p.data.n), float64(p.data.n-u.rank)
	known := p.absolute && p.loss == nil
	if dof > 0 {
		u.sigma = simd.Norm2(residuals) / math.Sqrt(dof)
	}
	if known {
		return 1
	}
	if u.unit = u.sigma * u.sigma; dof == 0 {
		return math.NaN()
	}
	u.quantile = distuv.StudentsT{Sigma: 1, Nu: dof}.Quantile((1 + p.level) / 2)
	if p.loss == nil {
		return u.sigma
	}
	// Huber's estimate, with his correction k for small samples.
	squares, slopes, squaredSlopes := p.loss.moments(residuals, p.scale)
	k := 1 + float64(u.rank)/n*(squaredSlopes/(slopes*slopes)-1)
	u.sigma, u.unit = p.data.noise(residuals), k*k*squares*n/dof/slopes
	if slopes <= 0 {
		u.unit = math.NaN()
	}
	return math.Sqrt(u.unit / slopes)
}

// invert returns the rows of a W for which WWᵀ is a generalised inverse of RᵀR, and
// the columns of R that take part in a dependence. Columns are compared at unit
// length, so the answer does not depend on the units of the parameters.
func invert(r [][]float64, accuracy float64) (w [][]float64, dependent []int) {
	n := len(r)
	if n == 0 {
		return nil, nil
	}
	scaled, lengths := mat.NewDense(n, n, nil), make([]float64, n)
	for j, column := range r {
		lengths[j] = max(simd.Norm2(column), 1e-300)
		for i, v := range column {
			scaled.Set(i, j, v/lengths[j])
		}
	}
	var svd mat.SVD
	var v mat.Dense
	values := make([]float64, n)
	if v.ReuseAs(n, n); svd.Factorize(scaled, mat.SVDFullV) {
		svd.Values(values)
		svd.VTo(&v)
	}
	rank := 0
	for rank < n && values[rank] > accuracy*max(values[0], 1) {
		rank++
	}
	w = vectors(n, rank)
	for j := range n {
		row := v.RawRowView(j)
		for k := range rank {
			w[j][k] = row[k] / values[k] / lengths[j]
		}
		if rank == 0 || floats.Norm(row[rank:], 2) > math.Sqrt(accuracy) {
			dependent = append(dependent, j)
		}
	}
	return w, dependent
}

// spoil gives some of the free parameters a variance that is not finite.
func spoil(covariance *mat.SymDense, some, free []int, variance float64) {
	for _, i := range some {
		for _, j := range free {
			covariance.SetSym(i, j, math.NaN())
		}
		covariance.SetSym(i, i, variance)
	}
}
