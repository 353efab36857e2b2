package chart

import (
	"cmp"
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
	indigo  Color = "#5d5fe0"
	plum    Color = "#a8507c"
	magenta Color = "#bb44b3"
	steel   Color = "#4f7fa8"
	moss    Color = "#4a9a3c"
	grape   Color = "#9147c9"
	ochre   Color = "#b8860b"
)

// methodColors keeps each method in one colour from figure to figure. The
// methods met most often have the palette's colours. Two share one only if they
// are seldom compared.
var methodColors = map[string]Color{
	"gradient descent": Orange, "steepest descent": Gold, "random walk": Gray, "nelder–mead": plum,
	"ℓ₂": Orange, "ℓ₁": magenta, "ℓ∞": teal, "p-norm": Violet,

	"cg": Pink, "preconditioned cg": crimson, "pr+": Pink, "fletcher–reeves": indigo, "polak–ribière": crimson,
	"hestenes–stiefel": teal, "dai–yuan": brown, "hager–zhang": olive,

	"newton": Green, "damped newton": Green, "pure newton": crimson, "newton-cg": olive, "diagonal newton": brown,
	"trust region": Violet, "gauss–newton": Gold, "levenberg–marquardt": Violet,

	"bfgs": Blue, "l-bfgs": Sky, "dfp": Gold, "sr1": brown, "broyden": crimson,

	"heavy ball": steel, "nesterov": moss, "nesterov, restarted": grape, "sgd": crimson, "adam": ochre,
}

// MethodColor returns the colour of the method that a legend entry names, with
// or without settings, as in "BFGS (exact)" or "L-BFGS, m = 3". It returns ""
// for any other entry. Case does not matter.
func MethodColor(name string) Color {
	name = strings.ToLower(name)
	// These two go by their rule for β and by their norm.
	if family, rule, _ := strings.Cut(name, ", "); family == "cg" || family == "steepest descent" {
		return cmp.Or(MethodColor(rule), methodColors[family])
	}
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

// variants returns the looks of the runs of one method in a figure: its own, and
// then darker and lighter shades that also differ in their dashes.
func variants(c Color) []look {
	return []look{{c, Solid}, {c.towards(0, 0.3), Dashed}, {c.towards(0, 0.15), Dotted}, {c.towards(0, 0.45), Solid}, {c.towards(255, 0.35), Dashed}}
}

// towards moves each of red, green and blue a share of the way to level.
func (c Color) towards(level, share float64) Color {
	rgb, _ := strconv.ParseUint(string(c[1:]), 16, 32) // this package's own constants
	mix := func(shift int) int { return int((1-share)*float64(rgb>>shift&255) + share*level) }
	return Color(fmt.Sprintf("#%02x%02x%02x", mix(16), mix(8), mix(0)))
}
