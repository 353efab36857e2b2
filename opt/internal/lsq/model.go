package lsq

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/vec"
)

// Model is the linear model r(x + p) ≈ r + Jp. The factorisation J = QR
// shrinks it to n rows, ‖r + Jp‖² = ‖c + Rp‖² + constant, without forming JᵀJ,
// whose condition number is the square of J's.
type Model struct {
	// Norms are those of the columns of J, and Free lists the variables that the box
	// does not hold. GradNorm is over those.
	Norms    []float64
	Free     []int
	GradNorm float64
	// Newton is the Gauss–Newton step in the free variables.
	Newton []float64

	rc     triangle  // [R c]
	errors []float64 // the error of each column; never zero
	reach  float64   // ‖J·Newton‖, the part of r that a step can remove
	rank   int       // of the free columns
}

// The error of a column of J, relative to its norm, for the purpose of rank.
const (
	// exactError·√(Mn) leaves room for the rounding of J and of its factors.
	exactError = 8 * vec.Eps
	// differenceError is some ten times the error of a good central difference,
	// unless its step was tuned, which measures the error.
	differenceError = 1e-9
)

func newModel(p *Point, free []int) *Model {
	rows, n := p.jac.Dims()
	m := &Model{rc: newTriangle(n), Free: free}
	m.Norms, m.errors, m.Newton = make([]float64, n), make([]float64, n), make([]float64, n)
	row := make([]float64, n+1)
	for i, r := range p.R {
		copy(row, p.jac.RawRowView(i))
		row[n] = r
		m.rc.absorb(row)
	}
	for j := range n {
		m.Norms[j] = blas64.Nrm2(blas64.Vector{N: j + 1, Inc: n + 1, Data: m.rc.data[j:]})
		m.errors[j] = max(exactError*math.Sqrt(float64(rows*n))*m.Norms[j], vec.Tiny)
		if p.jacNoise[j] > 0 {
			m.errors[j] = max(m.errors[j], 4*p.jacNoise[j])
		}
		if p.jacNoise[j] > 0 && !p.tuned {
			m.errors[j] = max(m.errors[j], differenceError*m.Norms[j])
		}
	}
	for _, j := range free {
		m.GradNorm = math.Hypot(m.GradNorm, p.Grad[j])
	}
	m.rank = m.shortest(m.Newton, free)
	m.reach = simd.Norm2(m.times(m.Newton))
	return m
}

// times returns Rp.
func (m *Model) times(p []float64) []float64 {
	out := slices.Clone(p)
	blas64.Trmv(blas.NoTrans, m.rc.upper(), vector(out))
	return out
}

// Decrease returns the decrease in f that the model predicts for the step p.
func (m *Model) Decrease(p []float64) (sum float64) {
	for i, v := range m.times(p) {
		sum -= v * (m.rc.row(i)[len(p)] + v/2)
	}
	return sum
}

// reduced returns [A b] such that minimising ‖Az − b‖ minimises the model over
// pⱼ = z/scaleⱼ for j in free, with the other entries of p as they are.
func (m *Model) reduced(p []float64, free []int, scale []float64) *mat.Dense {
	for _, j := range free {
		p[j] = 0
	}
	ab := mat.NewDense(len(p), len(free)+1, nil)
	for i, given := range m.times(p) {
		from, to := m.rc.row(i), ab.RawRowView(i)
		for k, j := range free {
			to[k] = from[j] / scale[j]
		}
		to[len(free)] = -from[len(p)] - given
	}
	return ab
}

// pivoted factors the free columns, each in units of its error, by QR with
// column pivoting. It returns [T Qᵀb], the variable of each column of T, and the
// rank: the number of columns that stand out from those before by more than
// their error.
func (m *Model) pivoted(p []float64, free []int) (tb *mat.Dense, order []int, rank int) {
	tb = m.reduced(p, free, m.errors)
	k := len(free)
	a, b := tb.RawMatrix(), tb.RawMatrix()
	a.Cols, b.Cols, b.Data = k, 1, b.Data[k:]
	order, tau, work := slices.Repeat([]int{-1}, k), make([]float64, k), make([]float64, 3*k+1)
	lapack64.Geqp3(a, order, tau, work, len(work))
	lapack64.Ormqr(blas.Left, blas.Trans, a, tau, b, work, len(work))
	for i := range k {
		order[i] = free[order[i]]
		clear(tb.RawRowView(i)[:i])
	}
	for rank < k && math.Abs(tb.At(rank, rank)) > 1 {
		rank++
	}
	return tb, order, rank
}

// Solve minimises ‖r + Jp‖ over the free entries of p. Where that has many
// solutions it takes the shortest, in units that give J's columns equal errors.
func (m *Model) Solve(p []float64, free []int) { m.shortest(p, free) }

// shortest is Solve, and returns the rank.
func (m *Model) shortest(p []float64, free []int) int {
	if len(free) == 0 {
		return 0
	}
	tb, order, rank := m.pivoted(p, free)
	if rank == 0 {
		return 0
	}
	k := len(free)
	t, z := tb.RawMatrix(), mat.Col(nil, k, tb)
	t.Rows, t.Cols = rank, k
	if rank == k {
		blas64.Trsv(blas.NoTrans, upperOf(t), vector(z[:k]))
	} else {
		work := make([]float64, 2*k)
		lapack64.Gels(blas.NoTrans, t, blas64.General{Rows: k, Cols: 1, Stride: 1, Data: z}, work, len(work))
	}
	for i, j := range order {
		p[j] = z[i] / m.errors[j]
	}
	return rank
}

// SolveDamped minimises ‖r + Jp‖² + λ‖Dp‖² over the free entries of p, for λ > 0
// and D = diag(scale). It returns ‖Dp‖ over those entries, and −d log‖Dp‖/dλ.
func (m *Model) SolveDamped(p []float64, free []int, scale []float64, lambda float64) (length, rate float64) {
	k := len(free)
	if k == 0 {
		return 0, 0
	}
	t, ab := newTriangle(k), m.reduced(p, free, scale)
	for i := range k {
		t.row(i)[i] = math.Sqrt(lambda)
	}
	for i := range p {
		t.absorb(ab.RawRowView(i))
	}
	z := make([]float64, k)
	for i := range z {
		z[i] = t.row(i)[k]
	}
	blas64.Trsv(blas.NoTrans, t.upper(), vector(z))
	for i, j := range free {
		p[j] = z[i] / scale[j]
	}
	length = simd.Norm2(z)
	floats.Scale(1/length, z)
	blas64.Trsv(blas.Trans, t.upper(), vector(z))
	return length, floats.Dot(z, z)
}

// triangle is an n × n upper triangle with a right-hand side as a last column.
type triangle struct {
	n    int
	data []float64
}

func newTriangle(n int) triangle { return triangle{n, make([]float64, n*(n+1))} }

func (t triangle) row(i int) []float64 { return t.data[i*(t.n+1):][:t.n+1] }

func (t triangle) upper() blas64.Triangular {
	return upperOf(blas64.General{Rows: t.n, Stride: t.n + 1, Data: t.data})
}

// absorb adds one more equation by Givens rotations, and destroys row. Unlike
// LAPACK's reflections, rotations stay accurate when rows differ greatly in
// size, as weighted residuals and heavy damping make them.
func (t triangle) absorb(row []float64) {
	for j := range t.n {
		if row[j] == 0 {
			continue
		}
		top := t.row(j)[j:]
		rest := row[j:][:len(top)]
		h := math.Hypot(top[0], rest[0])
		c, s := top[0]/h, rest[0]/h
		for k, a := range top {
			top[k], rest[k] = c*a+s*rest[k], c*rest[k]-s*a
		}
	}
}

// upperOf views the upper triangle of the leading square of a.
func upperOf(a blas64.General) blas64.Triangular {
	return blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: a.Rows, Stride: a.Stride, Data: a.Data}
}

func vector(v []float64) blas64.Vector { return blas64.Vector{N: len(v), Inc: 1, Data: v} }
