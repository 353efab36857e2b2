package fit

import (
	"math"
	"slices"
)

// Profile returns a parameter's profile interval at the result's Level: the values
// at which the best fit of the other parameters is not significantly worse. Unlike
// Value ± t·StdErr it follows the model's curvature, so it may be lopsided. An end
// that the data do not limit is the parameter's bound, or infinite.
//
// It costs some twenty fits.
func (r *Result) Profile(name string) (lower, upper float64, err error) {
	j := r.index(name)
	switch {
	case r.problem == nil:
		return 0, 0, errNotFitted
	case j < 0:
		return 0, 0, errorf("%q is not a parameter; they are %s", name, list(r.problem.parameters))
	case !r.Converged():
		return 0, 0, errorf("a profile needs a fit that has converged")
	case r.Parameters[j].StdErr == 0:
		return r.Trace.X[j], r.Trace.X[j], nil
	case math.IsNaN(r.errors.unit):
		return math.NaN(), math.NaN(), nil
	}
	lower, upper = r.profileEnd(j, -1), r.profileEnd(j, 1)
	return lower, upper, r.problem.ctx.Err()
}

// profileEnd walks outwards until the profile passes the quantile, and then closes
// in. It works with the square root of the rise in cost, which is nearly linear.
func (r *Result) profileEnd(j int, side float64) float64 {
	const mostSteps, farthest, tolerance = 100, 1e9, 1e-6
	p, u, centre := r.problem, r.errors, r.Trace.X[j]
	step := u.quantile * u.stdErr[j]
	if !finite(step) {
		step = max(math.Abs(centre), 1e-3) / 10
	}
	inside, below := r.Trace.X, -u.quantile // the farthest point within the interval
	outside, above := math.NaN(), math.NaN()
	for k := 0; k < mostSteps && p.ctx.Err() == nil; k++ {
		p.progress("profiling " + p.parameters[j])
		v := p.clamp(j, inside[j]+side*max(step, math.Abs(inside[j]-centre)/2))
		if !math.IsNaN(outside) {
			share := below / (below - above)
			if !finite(above) || k%3 == 0 { // a secant alone can crawl
				share = 0.5
			}
			v = inside[j] + share*(outside-inside[j])
		}
		x, excess := r.profileAt(j, v, inside)
		switch {
		case math.Abs(excess) < tolerance || v == inside[j] || v == outside:
			return v
		case excess > 0:
			outside, above = v, excess
		case math.Abs(v-centre) > farthest*step:
			return p.clamp(j, math.Inf(int(side)))
		default:
			inside, below = x, excess
		}
	}
	return inside[j]
}

// profileAt fits with parameter j held at v, from a nearby fit. It returns the fit,
// and by how many standard errors it is outside the interval.
func (r *Result) profileAt(j int, v float64, near []float64) (x []float64, excess float64) {
	x = slices.Clone(near)
	x[j] = v
	p := r.problem.holding([]int{j}, x)
	if !p.likelihood() && p.loss == nil { // solving for the linear parameters follows a long valley
		rng := p.random()
		x = p.newSearch(p.data.sample(sortingRows, rng, nil), rng, nil).descend(x).x
	}
	t, _ := p.polish(p.data, x) // a refused start is outside the domain
	if t == nil {
		return x, math.Inf(1)
	}
	return t.X, math.Sqrt(max(2*(t.F-r.Trace.F), 0)/r.errors.unit) - r.errors.quantile
}
