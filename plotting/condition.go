package plotting

import "github.com/optlab/optlab/plotting/internal/sketch"

// Condition is a rule for accepting a step length, to be shaded on a slice. Its
// constants are not checked, so that a figure can show what bad ones do.
type Condition struct {
	rule sketch.Condition
	made bool
}

// Armijo accepts t if φ(t) ≤ φ(0) + c₁tφ′(0).
func Armijo(c1 float64) Condition { return Condition{sketch.Armijo(c1), true} }

// Goldstein accepts t if φ(0) + (1 − c)tφ′(0) ≤ φ(t) ≤ φ(0) + ctφ′(0).
func Goldstein(c float64) Condition { return Condition{sketch.Goldstein(c), true} }

// Wolfe accepts t if it meets [Armijo] and φ′(t) ≥ c₂φ′(0).
func Wolfe(c1, c2 float64) Condition { return Condition{sketch.Wolfe(c1, c2), true} }

// StrongWolfe accepts t if it meets [Armijo] and |φ′(t)| ≤ c₂|φ′(0)|.
func StrongWolfe(c1, c2 float64) Condition { return Condition{sketch.StrongWolfe(c1, c2), true} }
