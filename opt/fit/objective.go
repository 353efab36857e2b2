package fit

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt"
	"github.com/optlab/optlab/opt/internal/expr"
)

// A fit's cost is its sum of squares, its sum of robust losses, or −2 times its
// log-likelihood. In each case it is twice the f of the solver.
func (p *problem) cost(r *rows, x []float64) (sum float64) {
	r.eachChunk(func(_ int, chunk *rows) {
		v := p.fitted(chunk, x)
		if p.likelihood() {
			chunk.weigh(v)
			chunk.weigh(v)
			for _, logDensity := range v {
				sum -= 2 * logDensity
			}
			return
		}
		p.toTerms([][]float64{v}, chunk)
		sum += simd.Dot(v, v)
	})
	return orWorst(sum)
}

// orWorst gives a point outside the domain the cost +Inf.
func orWorst(cost float64) float64 {
	if !finite(cost) {
		return math.Inf(1)
	}
	return cost
}

// toTerms turns the model's values out[0], and its derivatives in the rest of out,
// into those of the terms whose squares add up to the cost.
func (p *problem) toTerms(out [][]float64, r *rows) {
	r.toResiduals(out[0])
	for _, column := range out[1:] {
		r.weigh(column)
	}
	if p.loss == nil {
		return
	}
	for i, v := range out[0] {
		var slope float64
		out[0][i], slope = p.loss.root(v, p.scale)
		for _, column := range out[1:] {
			column[i] *= slope
		}
	}
}

// eachJacobian calls visit with each chunk of the rows, and the model's values and
// k derivatives there, which it may overwrite.
func eachJacobian(eval evaluator, k int, r *rows, x []float64, visit func(first int, chunk *rows, out [][]float64)) {
	out := vectors(k+1, min(r.n, chunkRows))
	r.eachChunk(func(first int, chunk *rows) {
		for j := range out {
			out[j] = out[j][:chunk.n]
		}
		eval(out, x, chunk.x)
		visit(first, chunk, out)
	})
}

// leastSquares returns the curve's problem in all its parameters, for a run from near.
func (p *problem) leastSquares(r *rows, near []float64) opt.Residuals {
	q := *p // with the loss's present scale
	free := q.free()
	slopes := q.model.evaluator(free, false, q.box)
	res := opt.Residuals{
		Dim: len(q.parameters), M: r.n,
		Func: func(dst, x []float64) {
			q.values([][]float64{dst}, x, r.x)
			q.toTerms([][]float64{dst}, r)
		},
		Jac: func(jac *mat.Dense, x []float64) {
			eachJacobian(slopes, len(free), r, x, func(first int, chunk *rows, out [][]float64) {
				q.toTerms(out, chunk)
				for k, j := range free {
					setColumn(jac, first, j, out[k+1])
				}
			})
		},
	}
	if r.n > condenseAbove {
		res = q.condensed(r, slopes, slices.Clone(near))
	}
	res.Lower, res.Upper = q.bounds()
	return res
}

func setColumn(m *mat.Dense, firstRow, j int, v []float64) {
	raw := m.RawMatrix()
	for i, entry := range v {
		raw.Data[(firstRow+i)*raw.Stride+j] = entry
	}
}

// negativeLogLikelihood returns the likelihood's problem, with exact derivatives.
func (p *problem) negativeLogLikelihood(r *rows) opt.Problem {
	m, _ := p.model.(*formulaModel) // a likelihood is always a formula
	free, t := p.free(), m.tape.Clone()
	nodes := m.nodes(free)
	gradient := t.Gradient(m.root, nodes)
	value, first := m.compile(t, []int{m.root}), m.compile(t, append(slices.Clone(gradient), m.root))
	second := sync.OnceValue(func() *expr.Program {
		var triangle []int
		for k, g := range gradient {
			triangle = append(triangle, t.Gradient(g, nodes[:k+1])...)
		}
		return m.compile(t, triangle)
	})
	weights := slices.Clone(r.w)
	r.weigh(weights)
	sums := func(program *expr.Program, x []float64) []float64 {
		v := program.Sums(x, r.x, r.n, weights)
		simd.ScaleTo(v, -1, v)
		return v
	}
	problem := opt.Problem{
		Dim:  len(p.parameters),
		Func: func(x []float64) float64 { return orWorst(sums(value, x)[0]) },
		FuncGrad: func(grad, x []float64) float64 {
			v := sums(first, x)
			for k, j := range free {
				grad[j] = v[k]
			}
			return orWorst(v[len(free)])
		},
		Hess: func(hess *mat.SymDense, x []float64) {
			v := sums(second(), x)
			for k, j := range free {
				for _, i := range free[:k+1] {
					hess.SetSym(i, j, v[0])
					v = v[1:]
				}
			}
		},
	}
	problem.Lower, problem.Upper = p.bounds()
	return problem
}

// polish runs a plain method from x, in all the parameters. It is one run of many,
// so it has a budget, of fewer steps for more rows.
func (p *problem) polish(r *rows, x []float64) (*opt.Trace, error) {
	const fewestSteps, mostSteps, rowSteps = 15, 300, 1_000_000
	o := []opt.Option{opt.MaxIter(max(fewestSteps, min(rowSteps/r.n, mostSteps))), opt.Record(opt.Scalars), opt.Context(p.ctx)}
	if p.likelihood() {
		return opt.Minimize(p.negativeLogLikelihood(r), x, opt.Newton{}, o...)
	}
	return opt.LeastSquares(p.leastSquares(r, x), x, opt.LevenbergMarquardt{}, o...)
}

const (
	// asGood is how much more, in variances of the noise, a minimum may cost and
	// still fit about as well. It is a likelihood ratio of 20.
	asGood = 6
	// negligible is the size, beside the response, of residuals that are no more
	// than the rounding of the data or of the fit.
	negligible = 1e-10
)

// margin returns how much more than the best cost is about as good.
func (p *problem) margin(r *rows, best float64) float64 {
	if p.likelihood() {
		return asGood
	}
	return asGood*best/float64(max(r.n-len(p.free()), 1)) + p.tie(r, best)
}

// tie returns the difference at which two costs are the same, as far as a search can tell.
func (p *problem) tie(r *rows, cost float64) float64 {
	if p.likelihood() {
		return 1e-4 + 1e-12*math.Abs(cost)
	}
	return 1e-5*cost + negligible*negligible*r.size()
}
