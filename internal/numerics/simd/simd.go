// Package simd holds the tuned loops of the solvers, so that the solvers can
// read like the textbook.
//
// There are two layers. A kernel is one loop on one core, written in Go and
// again in generated assembly for AVX2 and AVX-512; the best set that the
// processor has is chosen at start-up, and the build tag purego leaves only Go.
// The exported functions check lengths, cut large work into parts and run the
// parts on all cores. The cuts depend on the sizes alone and the parts are
// summed in order, so no result depends on the number of threads. Results do
// differ in their last bits between instruction sets.
//
// Matrices are stored by rows, and a square one given as a slice is n × n with
// stride n. Outputs must not overlap inputs unless a function says so. Lengths
// that do not match cause a panic. Scratch space is pooled, so repeated calls
// allocate nothing.
package simd

//go:generate go run -C gen . -isa AVX2 -pkg simd -out ../avx2_amd64.s -stubs ../avx2_amd64.go
//go:generate go run -C gen . -isa AVX512 -pkg simd -out ../avx512_amd64.s -stubs ../avx512_amd64.go

// kernelSet is the kernels of one instruction set. They trust their caller
// with lengths; the Go versions, which bear the fields' names, define them.
//
// An argument ahead is a hint: while a kernel reads an entry, it asks the
// cache for the one that many places on.
type kernelSet struct {
	name  string
	lanes int // the width of a panel and the height of a tile

	dot        func(x, y []float64) float64
	axpyTo     func(dst []float64, a float64, x, y []float64)
	scaleTo    func(dst []float64, a float64, x []float64)
	mulTo      func(dst, x, y []float64) float64
	divTo      func(dst, x, y []float64)
	combineDot func(dst []float64, a float64, x []float64, b float64, y, z []float64) float64
	pair       func(s, y, x1, x0, g1, g0 []float64) (sy, yy, ss float64)
	cgStep     func(x, r []float64, alpha float64, p, ap []float64) float64

	exp, log func(dst, x []float64)
	logistic func(slope, curv, z, y []float64) float64

	mulRows      func(dst, a []float64, stride, ahead int, x []float64)
	addRows      func(dst, a []float64, stride, ahead int, u []float64)
	mulAbsRows   func(dst, a []float64, stride, ahead int, x []float64)
	addAbsRows   func(dst, a []float64, stride, ahead int, u []float64)
	addMulRows   func(sum, next, a []float64, stride, ahead int, u, x []float64)
	momentRows   func(sum, squares, a []float64, stride, ahead int, w []float64)
	symRow       func(dst, h, x []float64, xi float64) float64
	symUpdateRow func(dst, h, x, u, v []float64, xi, ui, vi float64) float64

	packRow func(dst []float64, panelStride int, row, shift []float64, w float64, ahead int)
	tile    [tilePanels]tileKernel // tile[i] is i+1 panels wide

	mulSparse    func(dst []float64, indptr []int, indices []int32, data, x []float64)
	addSparse    func(dst []float64, indptr []int, indices []int32, data, u []float64)
	mulDiagonals func(dst, values, x []float64, row int, starts []int) float64

	burn func(rounds int, x float64) float64
}

type tileKernel = func(c []float64, stride int, sign float64, p, q []float64, panelStride int)

// active is the set in use.
var active = supported()[0]

// InstructionSet names the kernels in use: AVX-512, AVX2 or Go.
func InstructionSet() string { return active.name }

// need panics unless the lengths that it is told of match.
func need(match bool) {
	if !match {
		panic("simd: lengths do not match")
	}
}

// optional reports whether x is nil or has n entries.
func optional(x []float64, n int) bool { return x == nil || len(x) == n }

func ceilDiv(a, b int) int { return (a + b - 1) / b }

func roundUp(a, multiple int) int { return ceilDiv(a, multiple) * multiple }

// resize returns a slice of n entries, which is x's storage if that is enough.
func resize(x []float64, n int) []float64 {
	if cap(x) < n {
		return make([]float64, n)
	}
	return x[:n]
}
