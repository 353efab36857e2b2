package opt

import (
	"math"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// secantPair is a step s and the change y of the gradient over it.
type secantPair struct {
	s, y       []float64
	sy, yy, ss float64
}

func (p *secantPair) read(state *State) { p.sy, p.yy, p.ss = state.secant(p.s, p.y) }

// curved reports whether sᵀy > 0 beyond rounding, which an update needs to keep
// its matrix positive definite. Wolfe steps ensure it; others may not.
func (p *secantPair) curved() bool {
	length := math.Sqrt(p.ss) * math.Sqrt(p.yy)
	if !(length > 0 && finite(length)) {
		length = simd.Norm2(p.s) * simd.Norm2(p.y)
	}
	return p.sy > eps*length && finite(p.sy) && finite(1/p.sy)
}

// scale returns γ = sᵀy/yᵀy, for which γI best fits the secant equation Hy = s.
func (p *secantPair) scale() float64 {
	if p.yy > 1e-290 && finite(p.yy) {
		return p.sy / p.yy
	}
	length := simd.Norm2(p.y)
	return p.sy / length / length
}

// stretch lengthens the directions that follow steps with sᵀy ≤ 0. There f
// curves downwards, so the step was too short; with the update skipped, a
// search that only backtracks would repeat it for hundreds of steps.
type stretch float64

func (f *stretch) apply(d []float64) {
	if *f > 1 {
		simd.ScaleTo(d, float64(*f), d)
	}
}

func (f *stretch) note(state *State, p *secantPair) {
	if p.sy <= 0 && state.last.atOnce {
		*f = 2 * max(*f, 1)
	} else {
		*f = 1
	}
}
