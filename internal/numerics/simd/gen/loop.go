package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// countDown emits: for left >= by { body(); left -= by }.
func (s *isa) countDown(left integer, by int, body func()) {
	loop, done := s.label("loop"), s.label("done")
	CMPQ(left, U32(by))
	JL(LabelRef(done))
	Label(loop)
	body()
	SUBQ(U32(by), left)
	CMPQ(left, U32(by))
	JGE(LabelRef(loop))
	Label(done)
}

// step is one vector's worth of a sweep over arrays.
type step struct {
	*isa
	index integer // entries before this turn of the loop
	slot  int     // which of the turn's unrolled vectors this is
	mask  Op      // the lanes in range; nil if all are
}

// sweep emits body for each vector of n entries: unroll vectors a turn, then
// single ones, then the rest under a mask. Nothing past the end is touched.
func (s *isa) sweep(n integer, unroll int, body func(step)) {
	index, left := GP64(), clone(n)
	XORQ(index, index)
	turns := func(vectors int) {
		s.countDown(left, vectors*s.lanes, func() {
			for slot := range vectors {
				body(step{s, index, slot, nil})
			}
			ADDQ(U32(vectors*s.lanes), index)
		})
	}
	turns(unroll)
	if unroll > 1 {
		turns(1)
	}
	done := s.label("done")
	NEGQ(left)
	JZ(LabelRef(done))
	body(step{s, index, 0, s.firstLanes(left)})
	Label(done)
}

// firstLanes returns the mask of the first n lanes, given −n.
func (s *isa) firstLanes(minusN integer) Op {
	table := GP64()
	LEAQ(s.masks, table)
	mask := s.copyOf(Mem{Base: table, Index: minusN, Scale: word, Disp: s.bytes()})
	if !s.wide() {
		return mask
	}
	k := K()
	VPMOVQ2M(mask, k)
	return k
}

func (t step) at(array integer) Mem {
	return Mem{Base: array, Index: t.index, Scale: word, Disp: t.slot * t.bytes()}
}

// load reads this step's entries of an array; lanes past the end are zero.
func (t step) load(array integer) vector {
	v := t.vector()
	switch {
	case t.mask == nil:
		VMOVUPD(t.at(array), v)
	case t.wide():
		VMOVUPD_Z(t.at(array), t.mask, v)
	default:
		VMASKMOVPD(t.at(array), t.mask, v)
	}
	return v
}

// operand is load for a value used once: a whole vector stays in memory.
func (t step) operand(array integer) Op {
	if t.mask == nil {
		return t.at(array)
	}
	return t.load(array)
}

func (t step) store(v vector, array integer) {
	switch {
	case t.mask == nil:
		VMOVUPD(v, t.at(array))
	case t.wide():
		VMOVUPD(v, t.mask, t.at(array))
	default:
		VMASKMOVPD(v, t.mask, t.at(array))
	}
}

// trim zeroes the lanes of v past the end, which must not reach a sum: there
// 0·Inf has made NaN, or a function of 0 has made a number.
func (t step) trim(v vector) vector {
	switch {
	case t.mask == nil:
	case t.wide():
		VMOVUPD_Z(v, t.mask, v)
	default:
		VANDPD(t.mask, v, v)
	}
	return v
}

// streamAhead is how many bytes ahead a loop over long vectors prefetches. The
// processor's own prefetcher stops at the end of each 4 kB page.
const streamAhead = 2048

// stream prefetches from arrays that are read in order, once a cache line.
func (t step) stream(arrays ...integer) {
	if t.mask != nil || t.slot*t.bytes()%line != 0 {
		return
	}
	for _, array := range arrays {
		PREFETCHT1(t.at(array).Offset(streamAhead))
	}
}
