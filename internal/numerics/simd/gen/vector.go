package main

import . "github.com/mmcloughlin/avo/build"

// unroll is how many independent sums a loop keeps, to hide the four cycles
// that an FMA takes.
const unroll = 4

func (s *isa) vectorKernels() {
	s.kernel("dot", "(x, y []float64) float64", s.dot)
	s.kernel("axpyTo", "(dst []float64, a float64, x, y []float64)", s.axpyTo)
	s.kernel("scaleTo", "(dst []float64, a float64, x []float64)", s.scaleTo)
	s.kernel("mulTo", "(dst, x, y []float64) float64", s.mulTo)
	s.kernel("divTo", "(dst, x, y []float64)", s.divTo)
	s.kernel("combineDot", "(dst []float64, a float64, x []float64, b float64, y, z []float64) float64", s.combineDot)
	s.kernel("pair", "(s, y, x1, x0, g1, g0 []float64) (sy, yy, ss float64)", s.pair)
	s.kernel("cgStep", "(x, r []float64, alpha float64, p, ap []float64) float64", s.cgStep)
}

func (s *isa) dot() {
	x, y, sums := base("x"), base("y"), s.zeros(unroll)
	s.sweep(length("x"), unroll, func(t step) {
		VFMADD231PD(t.operand(y), t.load(x), sums[t.slot])
	})
	s.result(0, sums...)
}

func (s *isa) axpyTo() {
	dst, a, x, y := base("dst"), s.scalar("a"), base("x"), base("y")
	s.sweep(length("x"), unroll, func(t step) {
		v := t.load(y)
		VFMADD231PD(t.operand(x), a, v)
		t.store(v, dst)
	})
}

func (s *isa) scaleTo() {
	dst, a, x := base("dst"), s.scalar("a"), base("x")
	s.sweep(length("x"), unroll, func(t step) {
		t.store(s.apply(VMULPD, t.operand(x), a), dst)
	})
}

func (s *isa) mulTo() {
	dst, x, y, sums := base("dst"), base("x"), base("y"), s.zeros(unroll)
	s.sweep(length("x"), unroll, func(t step) {
		v := s.apply(VMULPD, t.operand(y), t.load(x))
		t.store(v, dst)
		VADDPD(v, sums[t.slot], sums[t.slot])
	})
	s.result(0, sums...)
}

func (s *isa) divTo() {
	dst, x, y := base("dst"), base("x"), base("y")
	s.sweep(length("x"), unroll, func(t step) {
		t.store(s.apply(VDIVPD, t.operand(y), t.load(x)), dst)
	})
}

func (s *isa) combineDot() {
	dst, x, y, z := base("dst"), base("x"), base("y"), base("z")
	a, b, sums := s.scalar("a"), s.scalar("b"), s.zeros(unroll)
	s.sweep(length("x"), unroll, func(t step) {
		v := s.apply(VMULPD, t.operand(y), b)
		VFMADD231PD(t.operand(x), a, v)
		t.store(v, dst)
		VFMADD231PD(t.operand(z), t.trim(v), sums[t.slot]) // after the store: z may be dst
	})
	s.result(0, sums...)
}

func (s *isa) pair() {
	difference := func(dst, after, before string) func(step) vector {
		d, a, b := base(dst), base(after), base(before)
		return func(t step) vector {
			v := s.apply(VSUBPD, t.operand(b), t.load(a))
			t.store(v, d)
			return v
		}
	}
	stepX, stepG := difference("s", "x1", "x0"), difference("y", "g1", "g0")
	sums := s.zeros(3)
	s.sweep(length("s"), 1, func(t step) {
		dx, dg := stepX(t), stepG(t)
		VFMADD231PD(dx, dg, sums[0])
		VFMADD231PD(dg, dg, sums[1])
		VFMADD231PD(dx, dx, sums[2])
	})
	for i, sum := range sums {
		s.result(i, sum)
	}
}

func (s *isa) cgStep() {
	x, r, p, ap := base("x"), base("r"), base("p"), base("ap")
	alpha, sums := s.scalar("alpha"), s.zeros(unroll)
	s.sweep(length("x"), unroll, func(t step) {
		t.stream(x, r, p, ap)
		xs, rs := t.load(x), t.load(r)
		VFMADD231PD(t.operand(p), alpha, xs)
		VFNMADD231PD(t.operand(ap), alpha, rs)
		t.store(xs, x)
		t.store(t.trim(rs), r)
		VFMADD231PD(rs, rs, sums[t.slot])
	})
	s.result(0, sums...)
}
