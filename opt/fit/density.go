package fit

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
)

// density is the landscape of a likelihood.
type density struct {
	*problem
	meter
	rows      *rows
	objective opt.Problem
}

func (d *density) score(x []float64) float64 {
	d.charge(d.rows.n, 1)
	return 2 * d.objective.Func(x)
}

func (d *density) terms([]float64) [][]int { return nil }

// descend runs a trust region in units that give the Hessian at x a unit diagonal.
// A likelihood may be unbounded, as a mixture's is where a width shrinks to
// nothing, so only a run that converges finds a proper minimum.
func (d *density) descend(x []float64) minimum {
	n := len(x)
	unit, point := d.units(x), make([]float64, n)
	at := func(z []float64) []float64 {
		for j := range point {
			point[j] = d.clamp(j, z[j]*unit[j])
		}
		return point
	}
	scaled := opt.Problem{
		Func: func(z []float64) float64 { return d.score(at(z)) / 2 },
		FuncGrad: func(grad, z []float64) float64 {
			d.charge(d.rows.n, n+1)
			f := d.objective.FuncGrad(grad, at(z))
			floats.Mul(grad, unit)
			return f
		},
		Hess: func(hess *mat.SymDense, z []float64) {
			d.charge(d.rows.n, n*(n+1)/2)
			d.objective.Hess(hess, at(z))
			for j := range n {
				for i := range j + 1 {
					hess.SetSym(i, j, hess.At(i, j)*unit[i]*unit[j])
				}
			}
		},
	}
	inUnits := func(v []float64) []float64 { return floats.DivTo(make([]float64, n), v, unit) }
	scaled.Lower, scaled.Upper = box{inUnits(d.lower), inUnits(d.upper)}.bounds()
	trace, err := opt.Minimize(scaled, inUnits(x), opt.TrustRegion{}, opt.MaxIter(descentSteps), opt.Record(opt.Scalars), opt.Context(d.ctx))
	if trace != nil {
		copy(x, at(trace.X))
	}
	return minimum{x: x, cost: d.score(x), proper: err == nil && trace.Converged()}
}

// units returns powers of two, so that scaling by them loses nothing.
func (d *density) units(x []float64) []float64 {
	hess, unit := mat.NewSymDense(len(x), nil), make([]float64, len(x))
	d.objective.Hess(hess, x)
	for j := range unit {
		size := math.Sqrt(float64(d.rows.n) / math.Abs(hess.At(j, j)))
		if x[j] != 0 && !(size < 10*math.Abs(x[j])) {
			size = 10 * math.Abs(x[j])
		}
		_, exponent := math.Frexp(size) // 0 for a size that is 0 or not finite
		unit[j] = math.Ldexp(1, exponent)
	}
	return unit
}
