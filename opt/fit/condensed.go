package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt"
)

// condenseAbove is the most rows for which the solver is given a whole Jacobian.
const condenseAbove = 50_000

// condensed returns a problem with the same sum of squares and the same gradient
// everywhere, in one residual more than there are free parameters. Those are the
// parts of the true residuals r along an orthonormal basis of the Jacobian J₀ at the
// anchor, and the length of the rest: the last column of R in [J₀ r] = QR. Near the
// anchor the Gauss–Newton steps are the same too.
//
// R is built a chunk of rows at a time, so no memory grows with their number.
func (p *problem) condensed(r *rows, slopes evaluator, anchor []float64) opt.Residuals {
	free := p.free()
	k := len(free)
	// factor returns the columns of R after J₀'s, with the first m of r and J at x.
	factor := func(x []float64, eval evaluator, m int) [][]float64 {
		t, here, spoilt := newTriangle(k+m), vectors(m, chunkRows), make([]bool, m)
		eachJacobian(slopes, k, r, anchor, func(_ int, chunk *rows, basis [][]float64) {
			for j := range here {
				here[j] = here[j][:chunk.n]
			}
			eval(here, x, chunk.x)
			p.toTerms(here, chunk)
			p.toTerms(basis, chunk)
			clearInfinite(basis[1:])
			for j, column := range here {
				spoilt[j] = spoilt[j] || !allFinite(column)
			}
			t.add(slices.Concat(basis[1:], here))
		})
		for j := range spoilt {
			if spoilt[j] {
				t.r[k+j][k] = math.NaN()
			}
		}
		return t.r[k:]
	}
	return opt.Residuals{
		Dim: len(anchor), M: k + 1,
		Func: func(dst, x []float64) { copy(dst, factor(x, p.values, 1)[0]) },
		Jac: func(jac *mat.Dense, x []float64) {
			for c, column := range factor(x, slopes, k+1)[1:] {
				setColumn(jac, 0, free[c], column[:k+1])
			}
		},
	}
}

// clearInfinite zeroes each column of slopes that is not finite, as √a's is at a = 0.
func clearInfinite(slopes [][]float64) {
	for _, column := range slopes {
		if !allFinite(column) {
			clear(column)
		}
	}
}
