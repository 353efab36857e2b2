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
		model = f.newModel(p, nil)
	}
	rows, undetermined, rank := model.system.(invertible).inverseFactor(fitted)
	if s.Rank, s.DOF = rank, m-rank; s.DOF > 0 {
		s.Sigma = simd.Norm2(p.R) / math.Sqrt(float64(s.DOF))
	}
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

// invertible is a system that is small enough to be inverted.
type invertible interface {
	// inverseFactor returns the rows of a W for which WWᵀ is a generalised inverse of
	// JᵀJ over the fitted variables, and those variables that can change without
	// changing Jp.
	inverseFactor(fitted []int) (rows [][]float64, undetermined []int, rank int)
}
