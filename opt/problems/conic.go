package problems

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// ConeBarrier is the self-concordant f(x, y) = −log(y² − xᵀx) on the cone
// ‖x‖₂ < y, with x in Rⁿ and y the last variable, from (0, …, 0, 1). It is
// unbounded below.
func ConeBarrier(n int) (Objective, error) {
	name := fmt.Sprintf("Cone barrier, n = %d", n)
	if err := checkSize(name, n); err != nil {
		return Objective{}, err
	}
	// With J = diag(1, …, 1, −1) and q = −zᵀJz, ∇f = 2Jz/q and ∇²f = 2J/q + ∇f∇fᵀ.
	eval := func(grad, z []float64) float64 {
		norm, y := simd.Norm2(z[:n]), z[n]
		if !(norm < y) {
			return math.Inf(1)
		}
		q := (y - norm) * (y + norm)
		if grad != nil {
			simd.ScaleTo(grad, 2/q, z)
			grad[n] = -grad[n]
		}
		return -math.Log(q)
	}
	o := newObjective(name, append(make([]float64, n), 1), eval)
	o.Hess = func(hess *mat.SymDense, z []float64) {
		grad := make([]float64, n+1)
		diag := 2 * math.Exp(eval(grad, z))
		for i := range n {
			hess.SetSym(i, i, diag)
		}
		hess.SetSym(n, n, -diag)
		hess.SymRankOne(hess, 1, mat.NewVecDense(n+1, grad))
	}
	o.Minimum, o.Convex = math.Inf(-1), true
	return o, nil
}

// LogDetBarrier is the self-concordant
//
//	f(x) = cᵀx − log det F(x),  F(x) = F₀ + x₁F₁ + … + xₙFₙ,
//
// on the set where F(x) is positive definite. f lists the n + 1 symmetric
// matrices. The start is 0, which is inside if F₀ is positive definite; if not,
// give one with [Objective.From].
func LogDetBarrier(c []float64, f ...mat.Matrix) (Objective, error) {
	n := len(c)
	if n == 0 || len(f) != n+1 || !finite(c) {
		return Objective{}, errorf("LogDetBarrier needs a finite c of n ≥ 1 entries and n + 1 matrices, not %d and %d", n, len(f))
	}
	p := &pencil{c: slices.Clone(c)}
	for i, fi := range f {
		term, err := symmetricCopy(fmt.Sprintf("LogDetBarrier: matrix %d", i), fi)
		if err != nil {
			return Objective{}, err
		}
		if p.terms = append(p.terms, term); term.SymmetricDim() != p.terms[0].SymmetricDim() {
			return Objective{}, errorf("LogDetBarrier: matrix %d differs in size from matrix 0", i)
		}
	}
	o := newObjective("Log-det barrier", make([]float64, n), p.eval)
	o.Hess, o.Convex = p.hessian, true
	return o, nil
}

// SemidefiniteA is problem [A], without its box, as a point on the central path of
// a semidefinite program. With r = (x₁ − 1.5x₂, x₂ − 2), a Schur complement shows
// that s > 3 + rᵀr exactly when
//
//	F(x₁, x₂, s) = ⎡ I     r   ⎤
//	               ⎣ rᵀ  s − 3 ⎦
//
// is positive definite. The objective is the [LogDetBarrier] ts − log det F for
// t > 0, from (0.5, 0.5, 10). Its minimiser (3, 2, 3 + 1/t) nears the solution of
// the problem as t grows.
func SemidefiniteA(t float64) (Objective, error) {
	if !positive(t) {
		return Objective{}, errorf("SemidefiniteA(%g): t must be positive and finite", t)
	}
	block := func(identity, r1, r2, corner float64) mat.Matrix {
		return mat.NewSymDense(3, []float64{identity, 0, r1, 0, identity, r2, r1, r2, corner})
	}
	o, err := LogDetBarrier([]float64{0, 0, t}, block(1, 0, -2, -3), block(0, 1, 0, 0), block(0, -1.5, 1, 0), block(0, 0, 0, 1))
	o.Name, o.Start = fmt.Sprintf("Problem (a) as an SDP, t = %g", t), []float64{0.5, 0.5, 10}
	o.Minimum, o.Minimizers = 3*t+1+math.Log(t), [][]float64{{3, 2, 3 + 1/t}}
	return o, err
}

// pencil is cᵀx − log det F(x). With Gᵢ = F⁻¹Fᵢ, its gradient has the entries
// cᵢ − tr Gᵢ, and its Hessian tr GᵢGⱼ.
type pencil struct {
	c     []float64
	terms []*mat.SymDense // both triangles are stored
}

// factor returns the Cholesky factor of F(x), or nil outside the domain.
func (p *pencil) factor(x []float64) []float64 {
	u := slices.Clone(p.terms[0].RawSymmetric().Data)
	for i, xi := range x {
		simd.Axpy(xi, p.terms[i+1].RawSymmetric().Data, u)
	}
	if !finite(u) || !simd.Cholesky(u, p.terms[0].SymmetricDim()) {
		return nil
	}
	return u
}

// solve returns Gᵢᵀ, given the factor of F.
func (p *pencil) solve(u []float64, i int) *mat.Dense {
	g := mat.DenseCopyOf(p.terms[i+1])
	k, _ := g.Dims()
	for row := range k {
		simd.CholeskySolve(u, k, g.RawRowView(row))
	}
	return g
}

func (p *pencil) eval(grad, x []float64) float64 {
	u := p.factor(x)
	if u == nil {
		return math.Inf(1)
	}
	for i := range grad {
		grad[i] = p.c[i] - p.solve(u, i).Trace()
	}
	f, k := simd.Dot(p.c, x), p.terms[0].SymmetricDim()
	for i := range k {
		f -= 2 * math.Log(u[i*k+i])
	}
	return f
}

func (p *pencil) hessian(hess *mat.SymDense, x []float64) {
	u := p.factor(x)
	if u == nil {
		hess.SetSym(0, 0, math.NaN())
		return
	}
	g := make([]*mat.Dense, len(x))
	for j := range g {
		g[j] = p.solve(u, j)
		transposed := mat.DenseCopyOf(g[j].T()).RawMatrix().Data
		for i := range j + 1 {
			hess.SetSym(i, j, simd.Dot(g[i].RawMatrix().Data, transposed))
		}
	}
}
