package lsq

import (
	"math"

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
	s := &Stats{Residuals: p.R, DOF: m, Sigma: math.NaN()}
	if !f.isSparse || n <= maxCovariance {
		s.Covariance, s.StdErr = mat.NewSymDense(n, nil), make([]float64, n)
	}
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
	var form system
	if p == f.At && f.Model != nil {
		form = f.Model.system
	} else {
		form = f.newSystem(p)
	}
	if sparse, ok := form.(*sparseNormal); ok {
		s.fromSparse(sparse, fitted)
		return s
	}
	rows, undetermined, rank := form.(invertible).inverseFactor(fitted)
	s.setRank(rank)
	for a, i := range fitted {
		floats.Scale(s.Sigma, rows[i])
		s.StdErr[i] = floats.Norm(rows[i], 2)
		for _, j := range fitted[:a+1] {
			s.Covariance.SetSym(j, i, simd.Dot(rows[i], rows[j]))
		}
	}
	s.fill(undetermined, fitted, math.Inf(1))
	return s
}

func (s *Stats) setRank(rank int) {
	if s.Rank, s.DOF = rank, len(s.Residuals)-rank; s.DOF > 0 {
		s.Sigma = simd.Norm2(s.Residuals) / math.Sqrt(float64(s.DOF))
	}
}

// maxCovariance is the most variables of a sparse fit that has a covariance: 8 MB.
const maxCovariance = 1000

// fromSparse finds the covariance a column at a time, if the rank is full.
func (s *Stats) fromSparse(system *sparseNormal, fitted []int) {
	if !system.prepareUndamped(fitted) {
		s.fill(fitted, fitted, math.NaN())
		return
	}
	if s.setRank(len(fitted)); s.Covariance == nil {
		return
	}
	column := make([]float64, len(s.StdErr))
	for a, j := range fitted {
		clear(column)
		column[j] = s.Sigma
		system.inverse(column)
		for _, i := range fitted[:a+1] {
			s.Covariance.SetSym(i, j, s.Sigma*column[i])
		}
		s.StdErr[j] = math.Sqrt(s.Covariance.At(j, j))
	}
}

// fill gives some of the fitted parameters a variance that is not finite.
func (s *Stats) fill(some, fitted []int, variance float64) {
	if s.Covariance == nil {
		return
	}
	for _, i := range some {
		for _, j := range fitted {
			s.Covariance.SetSym(i, j, math.NaN())
		}
		s.Covariance.SetSym(i, i, variance)
		s.StdErr[i] = variance
	}
}

// invertible is a system that is small enough to be inverted.
type invertible interface {
	// inverseFactor returns the rows of a W for which WWᵀ is a generalised inverse of
	// JᵀJ over the fitted variables, and those variables that can change without
	// changing Jp.
	inverseFactor(fitted []int) (rows [][]float64, undetermined []int, rank int)
}
