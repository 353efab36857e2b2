package secant

import (
	"github.com/optlab/optlab/internal/numerics/simd"
)

// Guess is what remains in a BFGS matrix H of the γI that it began as. An update is
// H ← VᵀHV + ρssᵀ, so H is a sum: the first matrix, with every V applied, and what the
// steps have taught. Scaling the first part is the same as having begun with another γ.
type Guess struct {
	h      *Inverse
	g      []float64 // the upper triangle, row by row
	gy, gv []float64
}

// NewGuess returns the guess in h, which is nothing until Reset.
func NewGuess(h *Inverse) *Guess {
	return &Guess{h: h, g: make([]float64, len(h.h)), gy: make([]float64, h.n), gv: make([]float64, h.n)}
}

// Reset notes that H has been replaced, by a guess or by a measurement.
func (g *Guess) Reset(guessed bool) {
	if clear(g.g); guessed {
		copy(g.g, g.h.h)
	}
}

// Along returns the guess's part of yᵀHy.
func (g *Guess) Along(y []float64) float64 {
	simd.SymMulVec(g.gy, g.g, y)
	return simd.Dot(y, g.gy)
}

// Scale multiplies the guess, as a part of H, by c.
func (g *Guess) Scale(c float64) {
	simd.Axpy(c-1, g.g, g.h.h)
	simd.ScaleTo(g.g, c, g.g)
}

// ScaleAll multiplies all of H by c.
func (g *Guess) ScaleAll(c float64) {
	simd.ScaleTo(g.h.h, c, g.h.h)
	simd.ScaleTo(g.g, c, g.g)
}

// Follow does to the guess what an update with p has done to it in H.
func (g *Guess) Follow(p *Pair) {
	rho := 1 / p.SY
	simd.ScaleTo(g.gv, rho*(rho*g.Along(p.Y))/2, p.S)
	simd.Axpy(-rho, g.gy, g.gv)
	simd.SymUpdateMulVec(g.gy, g.g, p.S, g.gv, p.Y)
}
