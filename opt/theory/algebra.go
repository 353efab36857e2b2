package theory

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/linalg"
)

func norm(v []float64) float64 { return floats.Norm(v, 2) }

func square(v float64) float64 { return v * v }

// sameLength reports whether a and b are of one length, other than zero.
func sameLength(a, b []float64) bool { return len(a) > 0 && len(a) == len(b) }

func minus(a, b []float64) []float64 { return floats.SubTo(make([]float64, len(a)), a, b) }

func scaled(t float64, v []float64) []float64 { return floats.ScaleTo(make([]float64, len(v)), t, v) }

// along returns x + t·d.
func along(x []float64, t float64, d []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(x)), x, t, d)
}

// unit returns the i-th coordinate vector of Rⁿ.
func unit(n, i int) []float64 {
	e := make([]float64, n)
	e[i] = 1
	return e
}

// vec views v as a column.
func vec(v []float64) *mat.VecDense { return mat.NewVecDense(len(v), v) }

// times returns a·v.
func times(a mat.Matrix, v []float64) []float64 {
	var out mat.VecDense
	out.MulVec(a, vec(v))
	return out.RawVector().Data
}

// product returns the product of the factors, from the left.
func product(factors ...mat.Matrix) *mat.Dense {
	var out mat.Dense
	out.Product(factors...)
	return &out
}

// difference returns a − b.
func difference(a, b mat.Matrix) *mat.Dense {
	var out mat.Dense
	out.Sub(a, b)
	return &out
}

// frobenius returns the Frobenius norm.
func frobenius(a mat.Matrix) float64 { return mat.Norm(a, 2) }

// identity returns γI.
func identity(n int, gamma float64) *mat.Dense {
	return mat.DenseCopyOf(mat.NewDiagDense(n, slices.Repeat([]float64{gamma}, n)))
}

// symmetricPart returns (a + aᵀ)/2.
func symmetricPart(a mat.Matrix) *mat.SymDense {
	n, _ := a.Dims()
	s := mat.NewSymDense(n, nil)
	for i := range n {
		for j := i; j < n; j++ {
			s.SetSym(i, j, a.At(i, j)/2+a.At(j, i)/2)
		}
	}
	return s
}

// eigenvalues returns those of the symmetric part of a, rising. They are NaN
// if a is not finite.
func eigenvalues(a mat.Matrix) []float64 {
	s := symmetricPart(a)
	if values := linalg.Eigen(s, nil); values != nil {
		return values
	}
	return slices.Repeat([]float64{math.NaN()}, s.SymmetricDim())
}

// extremes returns the least and the greatest eigenvalue.
func extremes(a mat.Matrix) (lo, hi float64) {
	values := eigenvalues(a)
	return values[0], values[len(values)-1]
}

// spectralNorm returns the 2-norm of the symmetric part of a.
func spectralNorm(a mat.Matrix) float64 {
	lo, hi := extremes(a)
	return max(-lo, hi)
}

// solve returns a⁻¹b, or nil if a is singular to working precision.
func solve(a mat.Matrix, b []float64) []float64 {
	var x mat.VecDense
	if x.SolveVec(a, vec(b)) != nil {
		return nil
	}
	return x.RawVector().Data
}

// isMatrix requires a finite matrix of the given shape; −1 stands for any size.
func (c *check) isMatrix(name string, a mat.Matrix, rows, cols int) bool {
	if dense, ok := a.(*mat.Dense); a == nil || ok && dense == nil {
		return c.require(false, "%s is nil", name)
	}
	m, n := a.Dims()
	c.require(m > 0 && n > 0, "%s is empty", name)
	c.require(rows < 0 || m == rows, "%s has %d rows, not %d", name, m, rows)
	c.require(cols < 0 || n == cols, "%s has %d columns, not %d", name, n, cols)
	return c.Err == nil && c.require(finite(mat.DenseCopyOf(a).RawMatrix().Data...), "%s is not finite", name)
}

// assumeDefinite: a is symmetric and positive definite.
func (c *check) assumeDefinite(name string, a mat.Matrix) bool {
	statement := name + " is symmetric and positive definite"
	if frobenius(difference(a, a.T())) > differenced*frobenius(a) {
		return c.assume(statement, false, "it is not symmetric")
	}
	lo, _ := extremes(a)
	return c.assume(statement, lo > 0, "least eigenvalue %.6g", lo)
}

// newRand returns a generator with a fixed seed, so that a check repeats.
func newRand() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// directions returns unit vectors of Rⁿ: up to four axes, then random ones.
func directions(rng *rand.Rand, n, count int) [][]float64 {
	const axes = 4
	if n == 1 {
		return [][]float64{{1}}
	}
	var out [][]float64
	for _, i := range rng.Perm(n)[:min(n, axes, count)] {
		out = append(out, unit(n, i))
	}
	for len(out) < count {
		v := gaussian(rng, n)
		out = append(out, scaled(1/norm(v), v))
	}
	return out
}

func gaussian(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}
