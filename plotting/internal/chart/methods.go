package chart

import (
	"fmt"
	"strconv"
	"strings"
)

// More hues, for the methods that the palette has no room for.
const (
	brown   Color = "#a0693a"
	olive   Color = "#8a9a1b"
	crimson Color = "#cc2f5a"
	teal    Color = "#12a3b4"
)

// methodColors keeps each method in one colour from figure to figure. The
// methods met most often have the palette's colours. Two share one only if they
// are seldom compared.
var methodColors = map[string]Color{
	"Gradient descent": Orange, "Steepest descent": Gold, "Random walk": Gray,
	"Steepest descent, ℓ₁": brown, "Steepest descent, ℓ∞": teal, "Steepest descent, P-norm": Violet,

	"CG": Pink, "Preconditioned CG": crimson, "CG, Fletcher–Reeves": crimson, "CG, Polak–Ribière": Violet,
	"CG, Hestenes–Stiefel": teal, "CG, Dai–Yuan": brown, "CG, Hager–Zhang": olive,

	"Newton": Green, "Damped Newton": Green, "Pure Newton": crimson, "Newton-CG": olive, "Diagonal Newton": brown,
	"Trust region": Violet, "Gauss–Newton": Gold, "Levenberg–Marquardt": Violet,

	"BFGS": Blue, "L-BFGS": Sky, "DFP": Gold, "SR1": teal, "Broyden": crimson,
}

// MethodColor returns the colour of the method that a legend entry names, with
// or without settings, as in "BFGS (exact)" or "L-BFGS, m = 3". It returns ""
// for any other entry.
func MethodColor(name string) Color {
	for {
		if c, ok := methodColors[name]; ok {
			return c
		}
		end := max(strings.LastIndex(name, ", "), strings.LastIndex(name, " ("), strings.LastIndex(name, " #"))
		if end < 0 {
			return ""
		}
		name = name[:end]
	}
}

// variants returns the looks of up to three runs of one method in a figure: its
// own, a lighter one with dashes and a darker one with dots.
func variants(c Color) []look {
	return []look{{c, Solid}, {c.towards(255, 0.35), Dashed}, {c.towards(0, 0.3), Dotted}}
}

// towards moves each of red, green and blue a share of the way to level.
func (c Color) towards(level, share float64) Color {
	rgb, _ := strconv.ParseUint(string(c[1:]), 16, 32) // this package's own constants
	mix := func(shift int) int { return int((1-share)*float64(rgb>>shift&255) + share*level) }
	return Color(fmt.Sprintf("#%02x%02x%02x", mix(16), mix(8), mix(0)))
}
