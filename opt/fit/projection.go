package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt"
)

// projection is the sum of squares as a function of the curved parameters alone,
// with the linear ones solved for at each point: Golub and Pereyra's variable
// projection. It has fewer valleys than the whole, and no scale of the response.
type projection struct {
	*problem
	meter
	rows           *rows
	linear, curved []int
	basis, slopes  evaluator

	// What the last call of score left: the residuals and then Q in columns, R,
	// and the point.
	columns, r [][]float64
	at         []float64
	jacobian   [][]float64
	parts      []float64
}

func (p *problem) newProjection(r *rows, linear, curved []int) *projection {
	k := len(linear)
	return &projection{
		problem: p, rows: r, linear: linear, curved: curved,
		basis: p.model.evaluator(linear, true, p.box), slopes: p.model.evaluator(curved, false, p.box),
		columns: vectors(k+1, r.n), r: vectors(k, k), jacobian: vectors(len(curved)+1, r.n), parts: make([]float64, k),
	}
}

// linearSet returns the largest set of free parameters that it finds the model to
// be affine in. There may be a choice: a*(1+b*x) is affine in a or in b.
func linearSet(free []int, affine func(set []int) bool) (best []int) {
	alone := slices.DeleteFunc(slices.Clone(free), func(j int) bool { return !affine([]int{j}) })
	for first, seed := range alone {
		if slices.Contains(best, seed) {
			continue
		}
		set := []int{seed}
		for _, j := range slices.Concat(alone[first+1:], alone[:first]) {
			if affine(append(set, j)) {
				set = append(set, j)
			}
		}
		if len(set) > len(best) {
			best = set
		}
	}
	slices.Sort(best)
	return best
}

// collinear is the share of a term that must lie outside the others for it to be
// used. Less than this is mostly rounding, which would be fitted to the noise.
const collinear = 1e-11

// score sets the linear parameters of x to their best values, and returns the sum
// of squares. Those that would leave their bounds are pinned there, one at a time.
func (v *projection) score(x []float64) float64 {
	var pinned []int
	for {
		for k, j := range v.linear {
			if !slices.Contains(pinned, k) {
				x[j] = v.clamp(j, 0)
			}
		}
		if !v.solve(x, pinned) {
			v.at = v.at[:0]
			return math.Inf(1)
		}
		k := slices.IndexFunc(v.linear, func(j int) bool { return x[j] != v.clamp(j, x[j]) })
		if k < 0 {
			v.at = append(v.at[:0], x...)
			return orWorst(simd.Dot(v.columns[0], v.columns[0]))
		}
		pinned, x[v.linear[k]] = append(pinned, k), v.clamp(v.linear[k], x[v.linear[k]])
	}
}

// solve moves the linear parameters that are not pinned, and reports whether all is finite.
func (v *projection) solve(x []float64, pinned []int) bool {
	v.charge(v.rows.n, len(v.columns))
	v.basis(v.columns, x, v.rows.x)
	residuals, terms := v.columns[0], v.columns[1:]
	v.rows.toResiduals(residuals)
	for k, term := range terms {
		if v.rows.weigh(term); slices.Contains(pinned, k) {
			clear(term)
		} else if !finite(floats.Sum(term)) {
			return false
		}
	}
	orthogonalise(terms, v.r, collinear)
	project(residuals, terms, v.parts)
	backSubstitute(v.r, v.parts)
	for k, j := range v.linear {
		x[j] -= v.parts[k]
	}
	return allFinite(x) && finite(floats.Sum(residuals))
}

// descend moves x to the bottom of its valley, as nearly as a search needs.
func (v *projection) descend(x []float64) minimum {
	point := slices.Clone(x)
	move := func(z []float64) bool {
		if len(v.at) > 0 && slices.Equal(z, pick(v.at, v.curved)) {
			copy(point, v.at)
			return true
		}
		for k, j := range v.curved {
			point[j] = z[k]
		}
		return finite(v.score(point))
	}
	res := opt.Residuals{
		M: v.rows.n,
		Func: func(r, z []float64) {
			if ok := move(z); ok {
				copy(r, v.columns[0])
			} else {
				r[0] = math.NaN()
			}
		},
		// Kaufman's Jacobian: the part of each slope that the linear terms cannot mimic.
		Jac: func(jac *mat.Dense, z []float64) {
			move(z)
			v.charge(v.rows.n, stepCost*len(v.jacobian))
			v.slopes(v.jacobian, point, v.rows.x)
			for k, column := range v.jacobian[1:] {
				v.rows.weigh(column)
				project(column, v.columns[1:], v.parts)
				setColumn(jac, 0, k, column)
			}
		},
	}
	res.Lower, res.Upper = box{pick(v.lower, v.curved), pick(v.upper, v.curved)}.bounds()
	if len(v.curved) > 0 {
		// A start that the solver refuses stays where it is.
		trace, _ := opt.LeastSquares(res, pick(x, v.curved), opt.LevenbergMarquardt{}, opt.MaxIter(descentSteps), opt.Record(opt.Scalars), v.untilLevel())
		if trace != nil && move(trace.X) {
			copy(x, point)
		}
	}
	return minimum{x: x, cost: v.score(x), proper: true}
}

// untilLevel ends a descent once its steps gain next to nothing.
func (v *projection) untilLevel() opt.Option {
	const level = 1e-7
	last, floor, idle := math.Inf(1), 1e-28*v.rows.size(), 0
	return opt.OnStep(func(s opt.Step) bool {
		if gain := last - s.F; gain > level*s.F {
			idle = 0
		} else if gain > 0 {
			idle += 3
		} else {
			idle++ // a rejected step says less
		}
		last = s.F
		return idle < 6 && s.F > floor && v.ctx.Err() == nil
	})
}

// terms returns, for each linear parameter, the curved ones that shape its term at x.
func (v *projection) terms(x []float64) (groups [][]int) {
	x, before := slices.Clone(x), vectors(len(v.columns), v.rows.n)
	for _, j := range v.linear {
		x[j] = v.clamp(j, 0)
	}
	v.basis(before, x, v.rows.x)
	groups, v.at = make([][]int, len(v.linear)), v.at[:0]
	for _, j := range v.curved {
		moved := slices.Clone(x)
		moved[j] = v.clamp(j, x[j]*1.001)
		v.basis(v.columns, moved, v.rows.x)
		for k := range groups {
			if !slices.Equal(before[k+1], v.columns[k+1]) {
				groups[k] = append(groups[k], j)
			}
		}
	}
	slices.SortFunc(groups, slices.Compare)
	return slices.DeleteFunc(slices.CompactFunc(groups, slices.Equal), func(g []int) bool { return g == nil })
}
