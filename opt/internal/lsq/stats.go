package lsq

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// Stats is an opt.FitStats.
type Stats struct {
	Residuals  []float64
	Rank, DOF  int
	Sigma      float64
	Covariance *mat.SymDense
	StdErr     []float64
}

// Statistics describes the fit at p.
func (f *Fitter) Statistics(p *Point) *Stats {
	m, n := len(p.R), len(p.X)
	s := &Stats{Residuals: p.R, DOF: m, Sigma: math.NaN(), Covariance: mat.NewSymDense(n, nil), StdErr: make([]float64, n)}
	var fitted []int
	for j := range n {
		if f.Lower[j] != f.Upper[j] {
			fitted = append(fitted, j)
		}
	}
	if !p.hasJac {
		s.fill(fitted, fitted, math.NaN())
		return s
	}
	model := f.Model
	if p != f.At || model == nil {
		model = newModel(p, nil)
	}
	rows, undetermined, rank := model.inverseFactor(fitted)
	if s.Rank, s.DOF = rank, m-rank; s.DOF > 0 {
		s.Sigma = simd.Norm2(p.R) / math.Sqrt(float64(s.DOF))
	}
	for a, i := range fitted {
		floats.Scale(s.Sigma, rows[i])
		s.StdErr[i] = floats.Norm(rows[i], 2)
		for _, j := range fitted[:a+1] {
			s.Covariance.SetSym(j, i, floats.Dot(rows[i], rows[j]))
		}
	}
	s.fill(undetermined, fitted, math.Inf(1))
	return s
}

// fill gives some of the fitted parameters a variance that is not finite.
func (s *Stats) fill(some, fitted []int, variance float64) {
	for _, i := range some {
		for _, j := range fitted {
			s.Covariance.SetSym(i, j, math.NaN())
		}
		s.Covariance.SetSym(i, i, variance)
		s.StdErr[i] = variance
	}
}

// coupled is the least entry of a null vector of J that is not taken for zero.
// It is far above the error of a difference Jacobian.
const coupled = 1e-6

// inverseFactor returns the rows of a W for which WWᵀ is a generalised inverse of
// JᵀJ over the fitted variables, and those variables that can change without
// changing Jp. With the pivoted factor [T₁ T₂], W is T₁⁻¹ and the null space is
// spanned by the columns of [−T₁⁻¹T₂; I].
func (m *Model) inverseFactor(fitted []int) (rows [][]float64, undetermined []int, rank int) {
	rows = make([][]float64, len(m.Norms))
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
