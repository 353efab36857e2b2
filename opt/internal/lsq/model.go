package lsq

import (
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
)

// Model is the linear model r(x + p) ≈ r + Jp.
type Model struct {
	system
	// Norms are those of the columns of J, and Free lists the variables that the box
	// does not hold. GradNorm is over those.
	Norms    []float64
	Free     []int
	GradNorm float64
	// Newton is the Gauss–Newton step in the free variables.
	Newton []float64

	reach float64 // ‖J·Newton‖, the part of r that a step can remove
	rank  int     // of the free columns, or unknownRank
}

// system is J and r in a form that can be solved with. Its methods set the free
// entries of a step p, and take the others as they are.
type system interface {
	// Decrease returns the decrease in f that the model predicts for the step p.
	Decrease(p []float64) float64
	// SolveDamped minimises ‖r + Jp‖² + λ‖Dp‖², for λ > 0 and D = diag(scale). It
	// returns ‖Dp‖ over the free entries, and −d log‖Dp‖/dλ.
	SolveDamped(p []float64, free []int, scale []float64, lambda float64) (length, rate float64)
	// shortest is Model.Solve, and returns the rank.
	shortest(p []float64, free []int) (rank int)
	// length returns ‖Jp‖.
	length(p []float64) float64
	// columnNorms returns those of J.
	columnNorms() []float64
}

func (f *Fitter) newModel(p *Point, free []int) *Model {
	m := &Model{system: f.newSystem(p), Free: free, Newton: make([]float64, len(p.X))}
	for a, j := range free {
		m.Newton[a] = p.Grad[j]
	}
	m.GradNorm = simd.Norm2(m.Newton)
	clear(m.Newton)
	m.Norms, m.rank = m.columnNorms(), m.shortest(m.Newton, free)
	m.reach = m.length(m.Newton)
	return m
}

// newSystem takes the cheapest form that is accurate.
func (f *Fitter) newSystem(p *Point) system {
	if f.isSparse {
		return f.newSparseNormal(p)
	}
	if len(p.R) > fewRows {
		if s := newNormal(p); s != nil {
			return s
		}
	}
	return newQR(p)
}

// Solve minimises ‖r + Jp‖ over the free entries of p. Where that has many
// solutions it takes the shortest, in units that give J's columns equal errors.
func (m *Model) Solve(p []float64, free []int) { m.shortest(p, free) }

// The error of a column of J, relative to its norm, for the purpose of rank.
const (
	// exactError·√(Mn) leaves room for the rounding of J and of its factors.
	exactError = 8 * vec.Eps
	// differenceError is some ten times the error of a good central difference,
	// unless its step was tuned, which measures the error.
	differenceError = 1e-9
)

// columnError returns the error of column j of the Jacobian, which has the given
// norm. It is never zero.
func (p *Point) columnError(j int, norm float64) float64 {
	e := max(exactError*math.Sqrt(float64(len(p.R))*float64(len(p.X)))*norm, 4*p.jacNoise[j], vec.Tiny)
	if p.jacNoise[j] > 0 && !p.tuned {
		e = max(e, differenceError*norm)
	}
	return e
}

// leastEigenvalue estimates that of a positive definite matrix of order n, from above,
// by inverse iteration. It is seldom off by more than a small factor.
func leastEigenvalue(n int, solve func(b []float64)) (least float64) {
	v := make([]float64, n)
	for i := range v {
		v[i] = vec.Irregular(i)
	}
	for range 3 {
		solve(v)
		least = 1 / simd.Norm2(v)
		simd.ScaleTo(v, least, v)
	}
	return least
}
