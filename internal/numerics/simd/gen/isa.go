package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type (
	vector  = reg.VecVirtual
	integer = reg.Register
)

const (
	word = 8  // bytes in a float64 and in an int
	line = 64 // bytes in a cache line
)

// isa hides the differences between AVX2 and AVX-512 from the kernels.
type isa struct {
	name      string
	lanes     int
	labels    int
	masks     Mem // lanes words of ones, then lanes words of zeros
	pool      Mem // the constants, each repeated in every lane
	constants map[uint64]int
}

func newISA(name string, lanes int) *isa {
	s := &isa{name: name, lanes: lanes, constants: map[uint64]int{}}
	s.masks = GLOBL("masks", RODATA|NOPTR)
	for i := range lanes {
		DATA(i*word, U64(math.MaxUint64))
	}
	DATA((2*lanes-1)*word, U64(0))
	s.pool = GLOBL("constants", RODATA|NOPTR)
	return s
}

func (s *isa) wide() bool { return s.lanes == 8 }

// bytes is the size of a vector.
func (s *isa) bytes() int { return s.lanes * word }

// kernel emits a function.
func (s *isa) kernel(name, signature string, body func()) {
	TEXT(name+s.name, NOSPLIT, "func"+signature)
	Pragma("noescape")
	s.labels = 0
	body()
	VZEROUPPER()
	RET()
}

func (s *isa) label(purpose string) string {
	s.labels++
	return fmt.Sprint(purpose, s.labels)
}

func (s *isa) vector() vector {
	if s.wide() {
		return ZMM()
	}
	return YMM()
}

// apply emits a three-operand instruction into a new register.
func (s *isa) apply(instruction func(...Op), a, b Op) vector {
	v := s.vector()
	instruction(a, b, v)
	return v
}

func (s *isa) copyOf(a Op) vector {
	v := s.vector()
	VMOVUPD(a, v)
	return v
}

func (s *isa) broadcast(m Op) vector {
	v := s.vector()
	VBROADCASTSD(m, v)
	return v
}

func (s *isa) zeros(n int) []vector {
	vs := make([]vector, n)
	for i := range vs {
		vs[i] = s.vector()
		VXORPD(vs[i], vs[i], vs[i])
	}
	return vs
}

// constant returns a memory operand with c in every lane.
func (s *isa) constant(c float64) Mem { return s.bits(math.Float64bits(c)) }

// bits returns a memory operand with the bits b in every lane.
func (s *isa) bits(b uint64) Mem {
	at, ok := s.constants[b]
	if !ok {
		at = len(s.constants) * s.bytes()
		s.constants[b] = at
		for i := range s.lanes {
			DATA(at+i*word, U64(b))
		}
	}
	return s.pool.Offset(at)
}

// Predicates of VCMPPD. Each is false if an operand is NaN.
const (
	equal = 0x00
	less  = 0x11
)

// choose returns, lane by lane, yes where "a predicate b" holds and else no.
func (s *isa) choose(a vector, predicate uint8, b, yes Op, no vector) vector {
	v := s.vector()
	if s.wide() {
		k := K()
		VCMPPD(U8(predicate), b, a, k)
		VBLENDMPD(yes, no, k, v)
		return v
	}
	mask := s.vector()
	VCMPPD(U8(predicate), b, a, mask)
	VBLENDVPD(mask, yes, no, v)
	return v
}

// total adds up all lanes of all the vectors, which it overwrites.
func (s *isa) total(vs ...vector) reg.Register {
	v, high := vs[0], s.vector()
	for _, other := range vs[1:] {
		VADDPD(other, v, v)
	}
	if s.wide() {
		VEXTRACTF64X4(U8(1), v, high.AsY())
		VADDPD(high.AsY(), v.AsY(), v.AsY())
	}
	VEXTRACTF128(U8(1), v.AsY(), high.AsX())
	VADDPD(high.AsX(), v.AsX(), v.AsX())
	VUNPCKHPD(v.AsX(), v.AsX(), high.AsX())
	VADDSD(high.AsX(), v.AsX(), v.AsX())
	return v.AsX()
}

// result returns the total of vs as the function's i-th result.
func (s *isa) result(i int, vs ...vector) {
	VMOVSD(s.total(vs...), must(ReturnIndex(i).Resolve()).Addr)
}

// scalar returns a float64 argument in every lane.
func (s *isa) scalar(name string) vector { return s.broadcast(must(Param(name).Resolve()).Addr) }

func base(slice string) integer   { return Load(Param(slice).Base(), GP64()) }
func length(slice string) integer { return Load(Param(slice).Len(), GP64()) }
func number(name string) integer  { return Load(Param(name), GP64()) }

// strideBytes loads an argument that counts float64s, as bytes.
func strideBytes(name string) integer {
	r := number(name)
	SHLQ(U8(3), r)
	return r
}

func clone(r integer) integer {
	c := GP64()
	MOVQ(r, c)
	return c
}

// spaced returns n pointers that start at first and lie stride bytes apart.
func spaced(first, stride integer, n int) []integer {
	pointers := []integer{first}
	for i := 1; i < n; i++ {
		pointers = append(pointers, GP64())
		LEAQ(Mem{Base: pointers[i-1], Index: stride, Scale: 1}, pointers[i])
	}
	return pointers
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
