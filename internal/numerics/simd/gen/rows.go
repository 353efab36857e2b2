package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// rowGroup rows share each load of the vector that they meet.
const rowGroup = 4

func (s *isa) rowKernels() {
	s.kernel("mulRows", "(dst, a []float64, stride, ahead int, x []float64)", func() { s.mulRows(step.operand) })
	s.kernel("addRows", "(dst, a []float64, stride, ahead int, u []float64)", func() { s.addRows(step.operand) })
	s.kernel("mulAbsRows", "(dst, a []float64, stride, ahead int, x []float64)", func() { s.mulRows(step.magnitude) })
	s.kernel("addAbsRows", "(dst, a []float64, stride, ahead int, u []float64)", func() { s.addRows(step.magnitude) })
	s.kernel("addMulRows", "(sum, next, a []float64, stride, ahead int, u, x []float64)", s.addMulRows)
	s.kernel("momentRows", "(sum, squares, a []float64, stride, ahead int, w []float64)", s.momentRows)
	s.kernel("symRow", "(dst, h, x []float64, xi float64) float64", func() { s.symRow(false) })
	s.kernel("symUpdateRow", "(dst, h, x, u, v []float64, xi, ui, vi float64) float64", func() { s.symRow(true) })
}

// group is a few neighbouring rows of the argument a.
type group struct {
	rows   []integer
	scalar integer // points at one number for each of the rows
	ahead  integer // bytes from the start of each row to the next address to prefetch
}

// rowGroups emits body for groups of rows, and then for single rows. The slice
// argument perRow has an entry for each row.
func (s *isa) rowGroups(perRow string, body func(group)) {
	a, stride, scalar, left := base("a"), strideBytes("stride"), base(perRow), length(perRow)
	for _, size := range []int{rowGroup, 1} {
		s.countDown(left, size, func() {
			body(group{spaced(a, stride, size), scalar, strideBytes("ahead")})
			LEAQ(Mem{Base: a, Index: stride, Scale: uint8(size)}, a)
			ADDQ(U32(size*word), scalar)
		})
	}
}

// prefetch asks for one step's worth of each row. Memory serves several streams
// faster than one.
func (g group) prefetch(t step) {
	for _, row := range g.rows {
		PREFETCHT1(Mem{Base: row, Index: g.ahead, Scale: 1})
	}
	ADDQ(U32(t.bytes()), g.ahead)
}

// scalars returns each row's number, in every lane.
func (g group) scalars(s *isa) []vector {
	vs := make([]vector, len(g.rows))
	for i := range vs {
		vs[i] = s.broadcast(Mem{Base: g.scalar, Disp: i * word})
	}
	return vs
}

// magnitude is operand for the absolute values.
func (t step) magnitude(array integer) Op {
	return t.apply(VANDPD, t.bits(1<<63-1), t.load(array))
}

func (s *isa) mulRows(read func(step, integer) Op) {
	x := base("x")
	s.rowGroups("dst", func(g group) {
		sums := s.zeros(len(g.rows))
		s.sweep(length("x"), 1, func(t step) {
			g.prefetch(t)
			xs := t.load(x)
			for i, row := range g.rows {
				VFMADD231PD(read(t, row), xs, sums[i])
			}
		})
		s.storeTotals(sums, g.scalar)
	})
}

func (s *isa) addRows(read func(step, integer) Op) {
	dst := base("dst")
	s.rowGroups("u", func(g group) {
		u := g.scalars(s)
		s.sweep(length("dst"), 1, func(t step) {
			g.prefetch(t)
			sum := t.load(dst)
			for i, row := range g.rows {
				VFMADD231PD(read(t, row), u[i], sum)
			}
			t.store(sum, dst)
		})
	})
}

// addMulRows reads two groups of rows a step: the old one from the cache, and
// the new one, len(u) rows on, from memory.
func (s *isa) addMulRows() {
	s.rowGroups("u", func(g group) {
		u, sums := g.scalars(s), s.zeros(len(g.rows))
		gap := length("u")
		IMULQ(number("stride"), gap)
		// The pointers are loaded anew at each use: the rows take up the registers.
		s.sweep(length("x"), 1, func(t step) {
			g.prefetch(t)
			sum, xs := t.load(base("sum")), t.load(base("x"))
			for i, row := range g.rows {
				VFMADD231PD(t.operand(row), u[i], sum)
			}
			t.store(sum, base("sum"))
			t.index = clone(t.index)
			ADDQ(gap, t.index)
			for i, row := range g.rows {
				VFMADD231PD(t.operand(row), xs, sums[i])
			}
		})
		next := base("next")
		SUBQ(base("u"), next)
		ADDQ(g.scalar, next)
		s.storeTotals(sums, next)
	})
}

func (s *isa) storeTotals(sums []vector, dst integer) {
	for i, sum := range sums {
		VMOVSD(s.total(sum), Mem{Base: dst, Disp: i * word})
	}
}

func (s *isa) momentRows() {
	s.rowGroups("w", func(g group) {
		w := g.scalars(s)
		// The pointers are loaded anew at each use: the rows take up the registers.
		s.sweep(length("sum"), 1, func(t step) {
			g.prefetch(t)
			sum, squares := t.load(base("sum")), t.load(base("squares"))
			for i, row := range g.rows {
				entries := t.load(row)
				weighted := s.apply(VMULPD, entries, w[i])
				VADDPD(weighted, sum, sum)
				VFMADD231PD(weighted, entries, squares)
			}
			t.store(sum, base("sum"))
			t.store(squares, base("squares"))
		})
	})
}

// symRow emits symRow, or with update symUpdateRow.
func (s *isa) symRow(update bool) {
	dst, h, x := base("dst"), base("h"), base("x")
	xi, sums := s.scalar("xi"), s.zeros(2)
	entries := func(t step) vector { return t.load(h) }
	if update {
		u, v, ui, vi := base("u"), base("v"), s.scalar("ui"), s.scalar("vi")
		entries = func(t step) vector {
			hs := t.load(h)
			VFMADD231PD(t.operand(v), ui, hs)
			VFMADD231PD(t.operand(u), vi, hs)
			t.store(t.trim(hs), h)
			return hs
		}
	}
	s.sweep(length("h"), len(sums), func(t step) {
		hs, ds := entries(t), t.load(dst)
		VFMADD231PD(t.operand(x), hs, sums[t.slot])
		VFMADD231PD(xi, hs, ds)
		t.store(ds, dst)
	})
	s.result(0, sums...)
}
