// Package boxstep finds the step p of a quasi-Newton method in a box. It minimises
//
//	q(p) = gᵀp + ½pᵀBp   with x + p in the box,
//
// where B is positive definite and is known by its inverse ([Dense]) or by a few
// secant pairs ([Limited]). Cutting the step −B⁻¹g off at the bounds is not enough:
// the other variables then move as if the ones that were stopped had gone on.
package boxstep

import (
	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/box"
	"github.com/optlab/optlab/opt/internal/vec"
)

// Model is q, on one face of the box at a time.
type Model interface {
	// Solve keeps the pinned entries of p, and sets the others to minimise q. It writes
	// ∂q/∂pᵢ into the pinned entries of slope, and reports whether it succeeded.
	Solve(p, slope, g []float64, pinned []bool) bool
}

// Solver finds steps in one box.
type Solver struct {
	// Faces is the most faces to try for one step.
	Faces int
	// Bent says that a bound stopped a variable of the last step that was not held.
	Bent bool

	box    box.Box
	pinned []bool
	slope  []float64
	wrong  []int
}

// New returns a solver for n variables in b.
func New(b box.Box, n, faces int) *Solver {
	return &Solver{Faces: faces, box: box.Full(b.Lower, b.Upper, n), pinned: make([]bool, n), slope: make([]float64, n)}
}

// patience is how many exchanges in a row may fail to leave fewer variables wrong
// before they are made one at a time, which cannot cycle.
const patience = 3

// Step sets p to the minimiser of q from x, where the held variables stay as they
// are. If the faces run out first, p is the last minimiser cut off at the bounds. Step
// reports whether p leads downhill.
//
// The method is block principal pivoting (Júdice and Pires, 1994): minimise on a face,
// pin the variables that leave the box, free those that q pulls back in, and repeat.
func (s *Solver) Step(p []float64, m Model, x, g []float64, held []bool) bool {
	clear(p)
	copy(s.pinned, held)
	s.Bent = false
	fewest, chances := len(p)+1, patience
	for face := 1; ; face++ {
		if !m.Solve(p, s.slope, g, s.pinned) {
			return false
		}
		wrong := s.misplaced(p, x, held)
		if len(wrong) == 0 {
			break
		}
		s.Bent = true
		if face >= s.Faces {
			for _, i := range wrong {
				p[i] = s.clamp(i, x[i], p[i])
			}
			break
		}
		if len(wrong) < fewest {
			fewest, chances = len(wrong), patience
		} else if chances--; chances < 0 {
			wrong = wrong[:1]
		}
		for _, i := range wrong {
			p[i], s.pinned[i] = s.clamp(i, x[i], p[i]), !s.pinned[i]
		}
	}
	slope := simd.Dot(g, p)
	return slope < 0 && vec.Finite(slope)
}

// clamp returns the step of variable i that is nearest to pi and stays in the box.
func (s *Solver) clamp(i int, xi, pi float64) float64 {
	return min(max(pi, s.box.Lower[i]-xi), s.box.Upper[i]-xi)
}

// misplaced lists the free variables that p takes out of the box, and the pinned
// ones that q would rather have inside it.
func (s *Solver) misplaced(p, x []float64, held []bool) []int {
	s.wrong = s.wrong[:0]
	n := len(p)
	x, held, pinned, lower, upper := x[:n], held[:n], s.pinned[:n], s.box.Lower[:n], s.box.Upper[:n]
	for i, pi := range p {
		if held[i] {
			continue
		}
		down, up := lower[i]-x[i], upper[i]-x[i]
		if pi < down || pi > up || pinned[i] && (pi > down && s.slope[i] > 0 || pi < up && s.slope[i] < 0) {
			s.wrong = append(s.wrong, i)
		}
	}
	return s.wrong
}
