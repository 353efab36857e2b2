package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// tilePanels is the width of the widest tile, in vectors. Its sums, a row of Q
// and an entry of P take all 16 registers of AVX2, and 28 of AVX-512's 32.
const tilePanels = 3

func (s *isa) blockKernels() {
	s.kernel("packRow", "(dst []float64, panelStride int, row, shift []float64, w float64, ahead int)", s.packRow)
	s.kernel("burn", "(rounds int, x float64) float64", s.burn)
	for panels := 1; panels <= tilePanels; panels++ {
		s.kernel(fmt.Sprint("tile", panels),
			"(c []float64, stride int, sign float64, p, q []float64, panelStride int)",
			func() { s.tile(panels) })
	}
}

func (s *isa) packRow() {
	dst, panelStride, w := base("dst"), strideBytes("panelStride"), s.scalar("w")
	row, shift, ahead := base("row"), base("shift"), strideBytes("ahead")
	ADDQ(row, ahead)
	s.sweep(length("row"), 1, func(t step) {
		PREFETCHT1(t.at(ahead))
		centred := s.apply(VSUBPD, t.operand(shift), t.load(row))
		VMOVUPD(t.trim(s.apply(VMULPD, w, centred)), Mem{Base: dst})
		ADDQ(panelStride, dst)
	})
}

// tile keeps lanes × panels vectors of PᵀQ in registers, and adds an outer
// product to them for each row of P and Q.
func (s *isa) tile(panels int) {
	c, stride := base("c"), strideBytes("stride")
	s.overTile(c, stride, panels, func(_ int, at Mem) { PREFETCHT0(at) })

	p, q := base("p"), spaced(base("q"), strideBytes("panelStride"), panels)
	sums := s.zeros(s.lanes * panels)
	s.countDown(length("p"), s.lanes, func() {
		row := make([]vector, panels)
		for j := range row {
			row[j] = s.copyOf(Mem{Base: q[j]})
			ADDQ(U32(s.bytes()), q[j])
		}
		for i := range s.lanes {
			entry := s.broadcast(Mem{Base: p, Disp: i * word})
			for j := range row {
				VFMADD231PD(row[j], entry, sums[i*panels+j])
			}
		}
		ADDQ(U32(s.bytes()), p)
	})

	sign := s.scalar("sign")
	s.overTile(c, stride, panels, func(k int, at Mem) {
		VFMADD213PD(at, sign, sums[k])
		VMOVUPD(sums[k], at)
	})
}

// overTile emits visit for each vector of a tile of c, row by row.
func (s *isa) overTile(c, stride integer, panels int, visit func(k int, at Mem)) {
	row := clone(c)
	for i := range s.lanes {
		for j := range panels {
			visit(i*panels+j, Mem{Base: row, Disp: j * s.bytes()})
		}
		ADDQ(stride, row)
	}
}

func (s *isa) burn() {
	x, sums := s.scalar("x"), s.zeros(12)
	s.countDown(number("rounds"), 1, func() {
		for _, sum := range sums {
			VFMADD231PD(x, x, sum)
		}
	})
	s.result(0, sums...)
}
