package diff

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// partial is the search for a good step in one variable. dst always holds the
// derivative that best gave.
type partial struct {
	d          *Differ
	fn         func(out, x []float64)
	dst, x, fx []float64
	i          int
	lo, hi     float64
	rounding   float64
	best       stencil
}

// start finds a step, from h down, at which the function is finite.
func (p *partial) start(h float64) bool {
	for k, short := 0, h; k < maxTries/2; k, short = k+1, short/32 {
		if p.accept(p.difference(short)) {
			return true
		}
	}
	// x is at the edge of the domain: treat that as a bound, on either side.
	lo, hi, xi := p.lo, p.hi, p.x[p.i]
	if p.lo = xi; xi < hi && p.accept(p.difference(h)) {
		return true
	}
	p.lo, p.hi = lo, xi
	return lo < xi && p.accept(p.difference(h))
}

func (p *partial) accept(s stencil) bool {
	if s.ok {
		p.best = s
		copy(p.dst, p.d.next)
	}
	return s.ok
}

func (p *partial) resolved(s stencil) bool {
	return s.first > firstResolved*p.rounding || s.second > secondResolved*p.rounding
}

// lengthen grows a step whose differences drown in rounding, as they do for a
// tiny variable or a function with a large constant part.
func (p *partial) lengthen() {
	longest := 1e-2 * max(math.Abs(p.x[p.i]), 1)
	for k := 0; k < maxTries && !p.resolved(p.best) && p.best.h < longest/2; k++ {
		// Aim ten times past the threshold.
		s := p.best
		h := s.h * min(10*firstResolved*p.rounding/s.first, math.Sqrt(10*secondResolved*p.rounding/s.second))
		if blank := s.first <= p.rounding && s.second <= p.rounding; blank {
			h = max(1e3*s.h, math.Sqrt(s.h*baseStep))
			if k >= 2 {
				h = max(h, baseStep)
			}
		}
		// A step that leaps to a wall says nothing of the slope before it.
		next := p.difference(min(h, longest))
		if p.rounding > 0 && next.second > overshoot*p.rounding && next.second > next.first/10 || !p.accept(next) || p.best.h <= s.h {
			return
		}
	}
}

// shorten shrinks a step over which the function bends. The size of a variable
// is a poor guide to its scale when it is zero or large, or near a barrier.
func (p *partial) shorten() {
	xi := math.Abs(p.x[p.i])
	for k := range maxTries {
		s := p.best
		bends := s.second > firstResolved*p.rounding && s.second > 1e-3*s.first
		// Next to a zero of the function its rounding error is unknown.
		safe := k == 0 && s.second < p.rounding/eps || xi == 0 || s.h > 100*baseStep
		if !bends || !safe || s.h < 1e-12*xi {
			return
		}
		// Curvature shrinks with the step. Noise does not, and then swamps the slope.
		if next := p.difference(s.h / 100); !p.resolved(next) || next.second > s.second/10 || !p.accept(next) {
			return
		}
	}
}

// difference leaves a second-order estimate in d.next: a central one if the
// box has room, and else one from two points on the roomier side.
func (p *partial) difference(h float64) stencil {
	xi := p.x[p.i]
	xa, xb := xi+h, xi-h
	if xb < p.lo || xa > p.hi {
		if p.hi-xi >= xi-p.lo {
			xb = min(xi+2*h, p.hi)
		} else {
			xb = max(xi-2*h, p.lo)
		}
		xa = xi + (xb-xi)/2
	}
	a, b := p.at(p.d.a, xa), p.at(p.d.b, xb)
	ha, hb := xa-xi, xb-xi // the steps as floating point took them
	for k, f0 := range p.fx {
		sa, sb := (a[k]-f0)/ha, (b[k]-f0)/hb
		if ha == 0 || ha == hb { // a box one rounding unit wide
			sa, ha = sb, hb/2
		}
		p.d.next[k] = sa + (sb-sa)*(ha/(ha-hb))
		a[k] = (sa - sb) * 2 * ha * (ha / (ha - hb))
	}
	s := stencil{h: math.Abs(ha), first: 2 * math.Abs(ha) * floats.Norm(p.d.next, 2), second: floats.Norm(a, 2)}
	s.ok = !math.IsNaN(s.first+s.second) && !math.IsInf(s.first+s.second, 0)
	return s
}

func (p *partial) at(out []float64, xi float64) []float64 {
	defer func(saved float64) { p.x[p.i] = saved }(p.x[p.i])
	p.x[p.i] = xi
	p.fn(out, p.x)
	return out
}
