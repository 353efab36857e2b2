package lsq

import (
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
)

const (
	// firmEigenvalue is the least eigenvalue of JᵀJ, with J's columns scaled to length
	// 1, for which the normal equations are used. A step and the covariance then have
	// some eleven digits. The answer has more, since it depends on Jᵀr alone.
	firmEigenvalue = 1e-4
	// clearRank is how many times its error the least singular value must be, for an
	// estimate of it to show full rank.
	clearRank = 100
	// safeSquare keeps the entries of JᵀJ from overflow and underflow.
	safeSquare = 1e200
)

// normal is the system of a well-conditioned dense Jacobian, as the normal equations
// JᵀJp = −Jᵀr. They cost half the arithmetic of QR, all of it in the fastest kernels.
// Any subset of the columns, with any damping, is at least as well conditioned.
type normal struct {
	n     int
	norms []float64
	// These are in units that give the columns the length 1.
	gram, grad []float64 // JᵀJ, in the upper triangle, and Jᵀr
	factor     []float64 // U, where UᵀU = JᵀJ
	work       []float64 // another such factor
}

// newNormal returns nil unless the normal equations are accurate.
func newNormal(p *Point) *normal {
	n := len(p.X)
	if len(p.R) < n {
		return nil
	}
	s := &normal{n: n, norms: make([]float64, n), grad: make([]float64, n), gram: make([]float64, n*n)}
	simd.Gram(s.gram, p.jac.dense.RawMatrix(), nil)
	doubt := 0.0 // the squared error of the scaled J
	for j := range n {
		square := s.gram[j*n+j]
		if !(1/safeSquare < square && square < safeSquare) {
			return nil
		}
		s.norms[j] = math.Sqrt(square)
		s.grad[j] = p.Grad[j] / s.norms[j]
		e := p.columnError(j, s.norms[j])
		doubt += e * e / square
	}
	for i := range n {
		for j := i; j < n; j++ {
			s.gram[i*n+j] /= s.norms[i] * s.norms[j]
		}
	}
	if s.factor = append(s.factor, s.gram...); !simd.Cholesky(s.factor, n) {
		return nil
	}
	least := leastEigenvalue(n, func(b []float64) { simd.CholeskySolve(s.factor, n, b) })
	if !(least > max(firmEigenvalue, clearRank*clearRank*doubt)) {
		return nil
	}
	return s
}

func (s *normal) columnNorms() []float64 { return s.norms }

// scaled returns p in the units of the system.
func (s *normal) scaled(p []float64) []float64 {
	z := make([]float64, s.n)
	for j, norm := range s.norms {
		z[j] = norm * p[j]
	}
	return z
}

// times returns a vector as long as Jp.
func (s *normal) times(p []float64) []float64 {
	z := s.scaled(p)
	for i := range z {
		z[i] = simd.Dot(s.factor[i*s.n+i:(i+1)*s.n], z[i:])
	}
	return z
}

func (s *normal) length(p []float64) float64 { return simd.Norm2(s.times(p)) }

func (s *normal) Decrease(p []float64) float64 {
	length := s.length(p)
	return -simd.Dot(s.grad, s.scaled(p)) - length*length/2
}

// factorOf returns the Cholesky factor of the free rows and columns, with shift added
// to its diagonal. shift may be nil. The factor lasts until the next call.
func (s *normal) factorOf(free []int, shift []float64) []float64 {
	k := len(free)
	if k == s.n && shift == nil {
		return s.factor
	}
	if s.work == nil {
		s.work = make([]float64, s.n*s.n)
	}
	for a, i := range free {
		for b := a; b < k; b++ {
			s.work[a*k+b] = s.gram[i*s.n+free[b]]
		}
		if shift != nil {
			s.work[a*k+a] += shift[a]
		}
	}
	simd.Cholesky(s.work, k)
	return s.work
}

// solve sets the free entries of p by the factor u.
func (s *normal) solve(p []float64, free []int, u []float64) {
	z := make([]float64, len(free))
	for a, j := range free {
		p[j], z[a] = 0, -s.grad[j]
	}
	for i, given := range p {
		if given == 0 {
			continue
		}
		for a, j := range free {
			z[a] -= s.gram[min(i, j)*s.n+max(i, j)] * s.norms[i] * given
		}
	}
	simd.CholeskySolve(u, len(free), z)
	for a, j := range free {
		p[j] = z[a] / s.norms[j]
	}
}

func (s *normal) shortest(p []float64, free []int) int {
	s.solve(p, free, s.factorOf(free, nil))
	return len(free)
}

func (s *normal) SolveDamped(p []float64, free []int, scale []float64, lambda float64) (length, rate float64) {
	return dampedByCholesky(p, free, scale, s.norms, lambda, func(shift []float64) func([]float64) {
		u := s.factorOf(free, shift)
		s.solve(p, free, u)
		return func(b []float64) { simd.CholeskySolve(u, len(free), b) }
	})
}

// dampedByCholesky is SolveDamped for normal equations whose columns have been divided
// by norms. step sets p, given what to add to the diagonal of the free variables, and
// returns a solver of that system.
func dampedByCholesky(p []float64, free []int, scale, norms []float64, lambda float64,
	step func(shift []float64) (solve func(b []float64)),
) (length, rate float64) {
	shift, w := make([]float64, len(free)), make([]float64, len(free))
	for a, j := range free {
		d := math.Sqrt(lambda) * (scale[j] / norms[j])
		shift[a] = min(d*d, safeSquare)
	}
	solve := step(shift)
	for a, j := range free {
		w[a] = scale[j] * p[j]
	}
	if length = simd.Norm2(w); length == 0 {
		return 0, 0
	}
	for a, j := range free {
		w[a] = w[a] / length * (scale[j] / norms[j])
	}
	solved := append(shift[:0], w...)
	solve(solved)
	return length, simd.Dot(w, solved)
}

func (s *normal) inverseFactor(fitted []int) (rows [][]float64, undetermined []int, rank int) {
	k, u := len(fitted), s.factorOf(fitted, nil)
	rows = make([][]float64, s.n)
	w := make([]float64, k*k)
	for a, j := range fitted { // each row w of U⁻¹ solves wU = eₐ
		row := w[a*k:][:k:k]
		row[a] = 1 / s.norms[j]
		for i := a; i < k; i++ {
			row[i] /= u[i*k+i]
			simd.Axpy(-row[i], u[i*k+i+1:(i+1)*k], row[i+1:])
		}
		rows[j] = row
	}
	return rows, nil, k
}
