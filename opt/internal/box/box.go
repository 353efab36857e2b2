// Package box is the geometry of bounds on the variables.
package box

import (
	"math"
	"slices"
)

// Box is a problem's bounds. Either side may be nil.
type Box struct{ Lower, Upper []float64 }

// Full returns checked bounds on n variables, with neither side nil.
func Full(lower, upper []float64, n int) Box {
	b := Box{slices.Repeat([]float64{math.Inf(-1)}, n), slices.Repeat([]float64{math.Inf(1)}, n)}
	copy(b.Lower, lower)
	copy(b.Upper, upper)
	return b
}

// Present reports whether there are any bounds.
func (b Box) Present() bool { return b.Lower != nil || b.Upper != nil }

// Bounds returns the bounds of variable i, which may be infinite.
func (b Box) Bounds(i int) (lo, hi float64) {
	lo, hi = math.Inf(-1), math.Inf(1)
	if b.Lower != nil {
		lo = b.Lower[i]
	}
	if b.Upper != nil {
		hi = b.Upper[i]
	}
	return lo, hi
}

// Clamp returns the value of variable i in the box that is nearest to v.
func (b Box) Clamp(i int, v float64) float64 {
	lo, hi := b.Bounds(i)
	return min(max(v, lo), hi)
}

// Contains reports whether x is in the box.
func (b Box) Contains(x []float64) bool {
	for i := 0; b.Present() && i < len(x); i++ {
		if b.Clamp(i, x[i]) != x[i] {
			return false
		}
	}
	return true
}

// Project moves x to the nearest point of the box.
func (b Box) Project(x []float64) {
	for i := 0; b.Present() && i < len(x); i++ {
		x[i] = b.Clamp(i, x[i])
	}
}

// Touches reports whether variable i is on a bound.
func (b Box) Touches(i int, xi float64) bool {
	lo, hi := b.Bounds(i)
	return xi == lo || xi == hi
}

// Holds reports whether a bound holds variable i against the gradient gi.
func (b Box) Holds(i int, xi, gi float64) bool {
	lo, hi := b.Bounds(i)
	return lo == hi || xi == lo && gi > 0 || xi == hi && gi < 0
}

// Reach returns the step along di that takes variable i to a bound, and that bound.
func (b Box) Reach(i int, xi, di float64) (t, bound float64) {
	lo, hi := b.Bounds(i)
	switch {
	case di > 0:
		return (hi - xi) / di, hi
	case di < 0:
		return (lo - xi) / di, lo
	}
	return math.Inf(1), xi
}

// Wall returns the longest step from x along d that stays in the box.
func (b Box) Wall(x, d []float64) float64 {
	first := math.Inf(1)
	for i, lo := range b.Lower {
		if t := (lo - x[i]) / d[i]; t < first && d[i] < 0 {
			first = t
		}
	}
	for i, hi := range b.Upper {
		if t := (hi - x[i]) / d[i]; t < first && d[i] > 0 {
			first = t
		}
	}
	return first
}

// Along sets dst to x + td projected on the box. A variable that reaches its
// bound lands exactly on it. dst must not be x or d.
func (b Box) Along(dst, x, d []float64, t float64) {
	for i, xi := range x {
		dst[i] = xi + t*d[i]
	}
	for i, lo := range b.Lower {
		if dst[i] < lo || t >= (lo-x[i])/d[i] && d[i] < 0 {
			dst[i] = lo
		}
	}
	for i, hi := range b.Upper {
		if dst[i] > hi || t >= (hi-x[i])/d[i] && d[i] > 0 {
			dst[i] = hi
		}
	}
}

// Stop clears the entries of d whose variables reach a bound before the step t, or
// cannot move at all.
func (b Box) Stop(d, x []float64, t float64) {
	for i, lo := range b.Lower {
		if reach := (lo - x[i]) / d[i]; (reach < t || reach == 0) && d[i] < 0 {
			d[i] = 0
		}
	}
	for i, hi := range b.Upper {
		if reach := (hi - x[i]) / d[i]; (reach < t || reach == 0) && d[i] > 0 {
			d[i] = 0
		}
	}
}

// MarkHeld sets held[i] to Holds(i, x[i], g[i]).
func (b Box) MarkHeld(held []bool, x, g []float64) {
	clear(held)
	for i, lo := range b.Lower {
		if x[i] == lo {
			held[i] = g[i] > 0 || b.Upper != nil && b.Upper[i] == lo
		}
	}
	for i, hi := range b.Upper {
		if x[i] == hi && g[i] < 0 {
			held[i] = true
		}
	}
}

// Closed reports whether every variable has two finite bounds.
func (b Box) Closed() bool {
	infinite := func(v float64) bool { return math.IsInf(v, 0) }
	return b.Lower != nil && b.Upper != nil && !slices.ContainsFunc(b.Lower, infinite) && !slices.ContainsFunc(b.Upper, infinite)
}
