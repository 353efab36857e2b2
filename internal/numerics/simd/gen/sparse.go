package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

func (s *isa) sparseKernels() {
	s.kernel("mulDiagonals", "(dst, values, x []float64, row int, starts []int) float64", s.mulDiagonals)
	s.kernel("mulSparse", "(dst []float64, indptr []int, indices []int32, data, x []float64)", s.mulSparse)
	s.kernel("addSparse", "(dst []float64, indptr []int, indices []int32, data, u []float64)", s.addSparse)
}

func (s *isa) mulDiagonals() {
	dst, values, x, row := base("dst"), base("values"), base("x"), number("row")
	LEAQ(Mem{Base: values, Index: row, Scale: word}, values)
	LEAQ(Mem{Base: x, Index: row, Scale: word}, x)
	// shifted returns array moved by the number of entries stored at by.
	shifted := func(array integer, by Mem) integer {
		r := GP64()
		MOVQ(by, r)
		LEAQ(Mem{Base: array, Index: r, Scale: word}, r)
		return r
	}
	form := s.zeros(1)[0]
	s.sweep(length("dst"), 1, func(t step) {
		sum, starts := s.zeros(1)[0], base("starts")
		s.countDown(length("starts"), 2, func() {
			diagonal := shifted(values, Mem{Base: starts})
			t.stream(diagonal)
			entries := t.load(diagonal)
			VFMADD231PD(t.operand(shifted(x, Mem{Base: starts, Disp: word})), entries, sum)
			ADDQ(U32(2*word), starts)
		})
		t.stream(dst, x)
		t.store(sum, dst)
		VFMADD231PD(t.operand(x), sum, form)
	})
	s.result(0, form)
}

// sparseAhead is how many stored entries ahead of its place a row prefetches.
const sparseAhead = 512

// entries walks over the stored entries of compressed sparse rows. The loops
// are scalar: gather instructions are slow on many processors that have them.
type entries struct {
	*isa
	indptr, indices, data integer
}

// sparseRows emits body for each row, with a pointer to the row's entry of the
// slice argument perRow.
func (s *isa) sparseRows(perRow string, body func(e entries, scalar Mem)) {
	e, scalar := entries{s, base("indptr"), base("indices"), base("data")}, base(perRow)
	s.countDown(length(perRow), 1, func() {
		body(e, Mem{Base: scalar})
		ADDQ(U32(word), e.indptr)
		ADDQ(U32(word), scalar)
	})
}

// each emits body for each entry of the row, with its value and the entry of
// the array at its column.
func (e entries) each(array integer, body func(slot int, value, atColumn Mem)) {
	const indexBytes = 4
	k, left := GP64(), GP64()
	MOVQ(Mem{Base: e.indptr}, k)
	MOVQ(Mem{Base: e.indptr, Disp: word}, left)
	SUBQ(k, left)
	index, value := Mem{Base: e.indices, Index: k, Scale: indexBytes}, Mem{Base: e.data, Index: k, Scale: word}
	for _, size := range []int{unroll, 1} {
		e.countDown(left, size, func() {
			if size > 1 {
				PREFETCHT0(index.Offset(sparseAhead * indexBytes))
				PREFETCHT0(value.Offset(sparseAhead * word))
			}
			for slot := range size {
				column := GP64()
				MOVL(index.Offset(slot*indexBytes), column.As32())
				body(slot, value.Offset(slot*word), Mem{Base: array, Index: column, Scale: word})
			}
			ADDQ(U32(size), k)
		})
	}
}

func (s *isa) mulSparse() {
	x := base("x")
	s.sparseRows("dst", func(e entries, dst Mem) {
		sums := []vector{XMM(), XMM()}
		for _, sum := range sums {
			VXORPD(sum, sum, sum)
		}
		e.each(x, func(slot int, value, xj Mem) {
			v := XMM()
			VMOVSD(value, v)
			VFMADD231SD(xj, v, sums[slot%2])
		})
		VADDSD(sums[1], sums[0], sums[0])
		VMOVSD(sums[0], dst)
	})
}

func (s *isa) addSparse() {
	dst := base("dst")
	s.sparseRows("u", func(e entries, u Mem) {
		weight := XMM()
		VMOVSD(u, weight)
		e.each(dst, func(_ int, value, dstj Mem) {
			v := XMM()
			VMOVSD(dstj, v)
			VFMADD231SD(value, weight, v)
			VMOVSD(v, dstj)
		})
	})
}
