package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

const (
	mantissaBits = 52
	exponentBias = 1023
	signBit      = 1 << 63

	// Adding rounder to a small number rounds it to an integer k, and leaves
	// k + exponentBias in the low bits, a shift away from being 2ᵏ.
	rounder = 3<<(mantissaBits-1) + exponentBias

	// ln 2 in two parts. The first is short, so its product with an exponent is exact.
	ln2High = 0x1.62e42fefp-1
	ln2Low  = math.Ln2 - ln2High
)

func (s *isa) elementaryKernels() {
	s.kernel("exp", "(dst, x []float64)", func() { s.mapping(s.exp) })
	s.kernel("log", "(dst, x []float64)", func() { s.mapping(s.log) })
	s.kernel("logistic", "(slope, curv, z, y []float64) float64", s.logistic)
}

func (s *isa) mapping(fn func(vector) vector) {
	dst, x := base("dst"), base("x")
	s.sweep(length("x"), 1, func(t step) { t.store(fn(t.load(x)), dst) })
}

// polynomial returns Σ coefficient(k)·xᵏ over k < terms, by Horner's rule.
func (s *isa) polynomial(x vector, terms int, coefficient func(k int) float64) vector {
	p := s.copyOf(s.constant(coefficient(terms - 1)))
	for k := terms - 2; k >= 0; k-- {
		VFMADD213PD(s.constant(coefficient(k)), x, p)
	}
	return p
}

// exp returns eˣ = 2ᵏeʳ, where |r| ≤ ½ ln 2.
func (s *isa) exp(x vector) vector {
	// Past these limits the result is 0 or +Inf. The order of operands keeps a NaN.
	r := s.apply(VMAXPD, x, s.copyOf(s.constant(-750)))
	VMINPD(r, s.copyOf(s.constant(710)), r)
	round := s.copyOf(s.constant(rounder))
	k := s.copyOf(round)
	VFMADD231PD(s.constant(math.Log2E), r, k)
	VSUBPD(round, k, k)
	VFNMADD231PD(s.constant(ln2High), k, r)
	VFNMADD231PD(s.constant(ln2Low), k, r)

	// The first Taylor term left out, r¹⁴/14!, is below 5e-18.
	p := s.polynomial(r, 14, func(n int) float64 { return 1 / math.Gamma(float64(n+1)) })

	// 2ᵏ itself may be out of range, so it is applied in two halves.
	half := s.copyOf(round)
	VFMADD231PD(s.constant(0.5), k, half)
	VSUBPD(s.apply(VSUBPD, round, half), k, k)
	for _, power := range []vector{half, s.apply(VADDPD, round, k)} {
		VMULPD(s.apply(VPSLLQ, U8(mantissaBits), power), p, p)
	}
	return p
}

// log1p returns log(1 + f) = 2 atanh(q), where q = f/(2 + f), from the series
// 2q + 2q³/3 + … with terms terms after the first. Writing 2q as f − qf keeps
// the rounding of q out of the leading term.
func (s *isa) log1p(f vector, terms int) vector {
	q := s.apply(VDIVPD, s.apply(VADDPD, s.constant(2), f), f)
	square := s.apply(VMULPD, q, q)
	p := s.polynomial(square, terms, func(k int) float64 { return 2 / float64(2*k+3) })
	VFMSUB213PD(f, square, p)
	VFMADD213PD(f, q, p)
	return p
}

// log returns log x = k ln 2 + log m, where x = 2ᵏm and √½ ≤ m < √2.
func (s *isa) log(x vector) vector {
	const smallestNormal, lift = 0x1p-1022, 54 // a subnormal times 2⁵⁴ is normal
	zero := s.zeros(1)[0]
	normal := s.choose(x, less, s.constant(smallestNormal), s.apply(VMULPD, s.constant(1<<lift), x), x)
	lifted := s.choose(x, less, s.constant(smallestNormal), s.constant(lift), zero)

	// This sum carries into the exponent just where the mantissa reaches √2.
	sqrtHalf := math.Float64bits(math.Sqrt2 / 2)
	bits := s.apply(VPADDQ, s.bits(math.Float64bits(1)-sqrtHalf), normal)
	m := s.apply(VPADDQ, s.bits(sqrtHalf), s.apply(VANDPD, s.bits(1<<mantissaBits-1), bits))
	k := s.apply(VORPD, s.constant(1<<mantissaBits), s.apply(VPSRLQ, U8(mantissaBits), bits))
	VSUBPD(s.constant(1<<mantissaBits+exponentBias), k, k)
	VSUBPD(lifted, k, k)

	y := s.log1p(s.apply(VSUBPD, s.constant(1), m), 10) // q² < 0.03
	VFMADD231PD(s.constant(ln2Low), k, y)
	VFMADD231PD(s.constant(ln2High), k, y)

	y = s.choose(x, less, s.constant(math.Inf(1)), y, x) // +Inf and NaN are their own logarithms
	y = s.choose(x, equal, zero, s.constant(math.Inf(-1)), y)
	return s.choose(x, less, zero, s.constant(math.NaN()), y)
}

// logistic works from the margin t = yz and e = exp(−|t|), which cannot overflow.
func (s *isa) logistic() {
	slope, curv, z, y := base("slope"), base("curv"), base("z"), base("y")
	zero, loss := s.zeros(1)[0], s.zeros(1)[0]
	s.sweep(length("z"), 1, func(t step) {
		minusY := s.apply(VXORPD, s.bits(signBit), t.load(y))
		minusT := s.apply(VMULPD, t.operand(z), minusY)
		e := s.exp(s.apply(VORPD, s.bits(signBit), minusT))

		term := s.log1p(e, 16) // q² ≤ 1/9
		VADDPD(s.apply(VMAXPD, zero, minusT), term, term)
		VADDPD(t.trim(term), loss, loss)

		one := s.copyOf(s.constant(1))
		large := s.apply(VDIVPD, s.apply(VADDPD, one, e), one) // σ(|t|)
		small := s.apply(VMULPD, e, large)                     // σ(−|t|)
		t.store(s.apply(VMULPD, minusY, s.choose(minusT, less, zero, small, large)), slope)
		t.store(s.apply(VMULPD, small, large), curv)
	})
	s.result(0, loss)
}
