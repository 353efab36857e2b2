package rescue

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optlab/optlab/opt/internal/vec"
)

const (
	// longStep is so many times a variable's size that only what is truly linear in
	// it still looks so, and noise is lost beside the change.
	longStep = 1e4
	// straight is the share of that change that may be unexplained.
	straight = 1e-4
	// rankShare is the share of the largest singular value below which one is ignored.
	rankShare = 1e-12
)

// findLinear finds variables that the residuals are linear in, all together. For a
// function given by its values, they are those in which it is a convex quadratic.
func (s *searcher) findLinear(x []float64) {
	for i := range x {
		if trial := append(slices.Clone(s.linear), i); s.isLinear(x, trial[len(trial)-1:]) && s.isLinear(x, trial) {
			s.linear = trial
		}
	}
}

func (s *searcher) isLinear(x []float64, variables []int) bool {
	d := make([]float64, len(x))
	for _, i := range variables {
		d[i] = s.step(i, x[i], longStep*max(math.Abs(x[i]), 1)*math.Abs(vec.Irregular(i)), 3)
	}
	along := func(t float64) []float64 {
		y := floats.AddScaledTo(make([]float64, len(x)), x, t, d)
		if s.Box.Project(y); s.Value != nil {
			return []float64{s.Value(y)}
		}
		s.Residuals(s.r, y)
		return slices.Clone(s.r)
	}
	// Differences of the next order must vanish beside those of the last.
	first := 0.0
	if s.Box.Contains(floats.AddScaledTo(make([]float64, len(x)), x, -1.3, d)) {
		first = -1.3
	}
	table := [][]float64{along(first), along(first + 1), along(first + 2), along(first + 3)}
	difference := func() (size float64) {
		for k := range len(table) - 1 {
			floats.SubTo(table[k], table[k+1], table[k])
			size = max(size, vec.MaxAbs(table[k]))
		}
		table = table[:len(table)-1]
		return size
	}
	last := difference()
	if s.Value != nil {
		if last = difference(); !(table[0][0] > 0) {
			return false
		}
	}
	return last > 0 && vec.Finite(last) && difference() <= straight*last
}

// step returns a step of at most h in variable i, of which the box allows the given multiple.
func (s *searcher) step(i int, from, h, multiple float64) float64 {
	lo, hi := s.Box.Bounds(i)
	if hi-from >= from-lo {
		return min(h, (hi-from)/multiple)
	}
	return -min(h, (from-lo)/multiple)
}

// project sets the linear variables of x to their best values in the box, and
// returns f there, or +Inf.
func (s *searcher) project(x []float64) float64 {
	for _, i := range s.linear {
		x[i] = s.Box.Clamp(i, 0)
	}
	if len(s.linear) > 0 {
		system := s.linearSystem
		if s.Value != nil {
			system = s.quadraticSystem
		}
		a, b, steps := system(x)
		var svd mat.SVD
		if vec.FirstNonFinite(a.RawMatrix().Data) >= 0 || vec.FirstNonFinite(b) >= 0 || !svd.Factorize(a, mat.SVDThin) {
			return math.Inf(1)
		}
		if rank := svd.Rank(rankShare); rank > 0 {
			var solution mat.VecDense
			svd.SolveVecTo(&solution, mat.NewVecDense(len(b), b), rank)
			for k, i := range s.linear {
				x[i] = s.Box.Clamp(i, x[i]-solution.AtVec(k)*steps[k])
			}
		}
	}
	if vec.FirstNonFinite(x) < 0 {
		if f := s.value(x); vec.Finite(f) {
			return f
		}
	}
	return math.Inf(1)
}

// balanced returns a step in variable i whose effect, as measure gives it, is about
// the given size, and so has all its digits. measure was last called with it.
func (s *searcher) balanced(x []float64, i int, size float64, measure func(h float64) float64) float64 {
	const tries, leap, enough = 4, 1e16, 100
	h := s.step(i, x[i], 1, 2)
	for try := 1; ; try++ {
		effect := measure(h)
		next := s.step(i, x[i], math.Abs(h)*min(size/effect, leap), 2)
		if try == tries || !(size > 0) || effect > size/enough && effect < size*enough || next == h || !(next != 0 && vec.Finite(next)) {
			return h
		}
		h = next
	}
}

// linearSystem returns the change in r for a step in each linear variable, and r.
func (s *searcher) linearSystem(x []float64) (a *mat.Dense, r, steps []float64) {
	a, r = mat.NewDense(s.M, len(s.linear), nil), make([]float64, s.M)
	s.Residuals(r, x)
	y := slices.Clone(x)
	for k, i := range s.linear {
		steps = append(steps, s.balanced(x, i, floats.Norm(r, 2), func(h float64) float64 {
			y[i] = x[i] + h
			s.Residuals(s.r, y)
			floats.Sub(s.r, r)
			return floats.Norm(s.r, 2)
		}))
		y[i] = x[i]
		a.SetCol(k, s.r)
	}
	return a, r, steps
}

// quadraticSystem returns the Hessian and the gradient in the linear variables, in
// units of a step in each.
func (s *searcher) quadraticSystem(x []float64) (h *mat.Dense, g, steps []float64) {
	n, f := len(s.linear), s.Value(x)
	h, g = mat.NewDense(n, n, nil), make([]float64, n)
	y, one := slices.Clone(x), make([]float64, n)
	for k, i := range s.linear {
		steps = append(steps, s.balanced(x, i, math.Sqrt(math.Abs(f)), func(step float64) float64 {
			y[i] = x[i] + step
			one[k] = s.Value(y) - f
			y[i] = x[i] + 2*step
			h.Set(k, k, s.Value(y)-f-2*one[k])
			return math.Sqrt(math.Abs(h.At(k, k)))
		}))
		g[k], y[i] = one[k]-h.At(k, k)/2, x[i]+steps[k]
		for l, j := range s.linear[:k] {
			y[j] = x[j] + steps[l]
			cross := s.Value(y) - f - one[k] - one[l]
			h.Set(k, l, cross)
			h.Set(l, k, cross)
			y[j] = x[j]
		}
		y[i] = x[i]
	}
	return h, g, steps
}
