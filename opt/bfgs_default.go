package opt

import (
	"slices"

	"github.com/optlab/optlab/internal/numerics/simd"
	"github.com/optlab/optlab/opt/internal/secant"
	"github.com/optlab/optlab/opt/internal/vec"
)

// defaultBFGS is the BFGS that a nil method chooses when there is a gradient. Its
// direction, search and update are those of [BFGS], so Hy = s and the Wolfe conditions
// hold at every step. It spends some arithmetic before each update to save evaluations:
//
//   - If H was too small for the step, all of it grows by τ = sᵀy/yᵀHy (Oren and
//     Luenberger, 1974; Al-Baali, 1998). That keeps pace with a minimum as flat as x⁴'s.
//   - If H was too large, and mostly because of its first guess, that part shrinks.
//   - Recent steps that fit one quadratic are learnt again, made conjugate to the
//     newest. A small quadratic then takes about n steps, with no exact searches.
type defaultBFGS struct{}

// defaultBFGSDiffers tells the reader of Trace.Choice.
const defaultBFGSDiffers = "unlike the textbook's, this one rescales its estimate and fits it to several steps at once"

const (
	// defaultBoldness is bfgsBoldness for a method that can mend the scale later.
	defaultBoldness = 3
	// guessMargin keeps a shrunken guess on the side that BFGS mends sooner, and
	// guessFloor keeps one odd step from shrinking it to nothing.
	guessMargin, guessFloor = 2, 0.25
)

// Start implements [Method].
func (defaultBFGS) Start(state *State) (func() error, error) {
	h, err := state.newInverse("BFGS", nil, secant.Definite)
	if err != nil {
		return nil, err
	}
	recent, guess := secant.NewRecent(len(state.X)), secant.NewGuess(h)
	h.Replaced = func(guessed bool) {
		recent.Forget()
		guess.Reset(guessed)
	}
	return func() error {
		if _, _, err := h.Search(h.Direction(), nil); err != nil {
			return err
		}
		first := h.Unscaled()
		if !h.ScaleFirst(defaultBoldness*h.Scale()) || !h.Curved() {
			return state.updated(false)
		}
		if !first {
			rescale(h, guess)
		}
		made := false
		for _, p := range slices.Backward(recent.Conjugate(&h.Pair)) { // the newest comes last
			if made = updateBFGS(h, p.S, p.Y, 1/p.SY); made {
				guess.Follow(&p)
			}
		}
		return state.updated(made)
	}, nil
}

// rescale brings yᵀHy towards sᵀy, which it equals if H is right for the last step.
func rescale(h *secant.Inverse, guess *secant.Guess) {
	yhy := simd.Dot(h.Y, h.Times(h.Y))
	if tau := h.SY / yhy; tau > 1 && vec.Finite(tau) {
		guess.ScaleAll(tau)
		return
	}
	guessed := guess.Along(h.Y)
	learnt := yhy - guessed
	if c := guessMargin * (h.SY - learnt) / guessed; guessed > learnt && c < 1 {
		guess.Scale(max(c, guessFloor))
	}
}

// String names the method.
func (defaultBFGS) String() string { return "BFGS" }
