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
)

// qr is the system of any dense Jacobian. The factorisation J = QR shrinks it to
// n rows, ‖r + Jp‖² = ‖c + Rp‖² + constant, without forming JᵀJ, whose condition
// number is the square of J's.
type qr struct {
	rc            triangle  // [R c]
	norms, errors []float64 // of the columns
}

func newQR(p *Point) *qr {
	n := len(p.X)
	m := &qr{rc: newTriangle(n), norms: make([]float64, n), errors: make([]float64, n)}
	m.rc.absorb(len(p.R), func(i int) ([]float64, float64) { return p.jac.row(i), p.R[i] })
	for j := range n {
		m.norms[j] = blas64.Nrm2(blas64.Vector{N: j + 1, Inc: n + 1, Data: m.rc.data[j:]})
		m.errors[j] = p.columnError(j, m.norms[j])
	}
	return m
}

func (m *qr) columnNorms() []float64 { return m.norms }

func (m *qr) length(p []float64) float64 { return simd.Norm2(m.times(p)) }

// times returns Rp.
func (m *qr) times(p []float64) []float64 {
	out := slices.Clone(p)
	blas64.Trmv(blas.NoTrans, m.rc.upper(), vector(out))
	return out
}

func (m *qr) Decrease(p []float64) (sum float64) {
	for i, v := range m.times(p) {
		sum -= v * (m.rc.row(i)[len(p)] + v/2)
	}
	return sum
}

// reduced returns [A b] such that minimising ‖Az − b‖ minimises the model over
// pⱼ = z/scaleⱼ for j in free, with the other entries of p as they are.
func (m *qr) reduced(p []float64, free []int, scale []float64) *mat.Dense {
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

// rowsOf returns the equations of [A b].
func rowsOf(ab *mat.Dense) equations {
	return func(i int) ([]float64, float64) {
		row := ab.RawRowView(i)
		return row[:len(row)-1], row[len(row)-1]
	}
}

// pivoted factors the free columns, each in units of its error, by QR with
// column pivoting. It returns [T Qᵀb], the variable of each column of T, and the
// rank: the number of columns that stand out from those before by more than
// their error.
func (m *qr) pivoted(p []float64, free []int) (tb *mat.Dense, order []int, rank int) {
	tb = m.reduced(p, free, m.errors)
	k := len(free)
	if k > fewRows { // pivoting is slow, and of no use where the rank is plainly full
		t := newTriangle(k)
		t.absorb(len(p), rowsOf(tb))
		least := leastEigenvalue(k, func(b []float64) {
			blas64.Trsv(blas.Trans, t.upper(), vector(b))
			blas64.Trsv(blas.NoTrans, t.upper(), vector(b))
		})
		if least > clearRank*clearRank {
			return mat.NewDense(k, k+1, t.data), free, k
		}
	}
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

func (m *qr) shortest(p []float64, free []int) int {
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

func (m *qr) SolveDamped(p []float64, free []int, scale []float64, lambda float64) (length, rate float64) {
	k := len(free)
	if k == 0 {
		return 0, 0
	}
	t, ab := newTriangle(k), m.reduced(p, free, scale)
	for i := range k {
		t.row(i)[i] = math.Sqrt(lambda)
	}
	t.absorb(len(p), rowsOf(ab))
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

// coupled is the least entry of a null vector of J that is not taken for zero.
// It is far above the error of a difference Jacobian.
const coupled = 1e-6

// inverseFactor takes W = T₁⁻¹ from the pivoted factor [T₁ T₂]. The null space is
// spanned by the columns of [−T₁⁻¹T₂; I].
func (m *qr) inverseFactor(fitted []int) (rows [][]float64, undetermined []int, rank int) {
	rows = make([][]float64, len(m.norms))
	if len(fitted) == 0 {
		return rows, nil, 0
	}
	tb, order, r := m.pivoted(make([]float64, len(rows)), fitted)
	undetermined = slices.Clone(order[r:])
	for _, j := range undetermined {
		rows[j] = make([]float64, r)
	}
	if r == 0 {
		return rows, undetermined, r
	}
	t := tb.RawMatrix()
	t.Rows = r
	w := mat.NewDense(r, len(fitted), nil) // [I T₂], then T₁⁻¹ times that
	for i := range r {
		w.Set(i, i, 1)
		copy(w.RawRowView(i)[r:], tb.RawRowView(i)[r:])
	}
	blas64.Trsm(blas.Left, blas.NoTrans, 1, upperOf(t), w.RawMatrix())
	for i, j := range order[:r] {
		row := w.RawRowView(i)
		if floats.Norm(row[r:], 2) > coupled {
			undetermined = append(undetermined, j)
		}
		rows[j] = row[:r]
		floats.Scale(1/m.errors[j], rows[j])
	}
	return rows, undetermined, r
}
