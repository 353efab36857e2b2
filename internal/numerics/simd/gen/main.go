// Gen writes the amd64 assembly of package simd. It is a module of its own so
// that users of optlab do not depend on avo. Run it with
//
//	go generate ./internal/numerics/simd
//
// Each kernel is described once, in terms of an isa, and is emitted for AVX2
// and for AVX-512. Its contract is that of the field of the same name in
// simd's kernelSet. Operands are in Go's order, with the destination last.
package main

import (
	"flag"
	"log"

	"github.com/mmcloughlin/avo/build"
)

func main() {
	name := flag.String("isa", "", "instruction set: AVX2 or AVX512")
	flag.Parse()
	lanes, ok := map[string]int{"AVX2": 4, "AVX512": 8}[*name]
	if !ok {
		log.Fatalf("-isa %q: want AVX2 or AVX512", *name)
	}
	build.ConstraintExpr("!purego")
	s := newISA(*name, lanes)
	s.vectorKernels()
	s.elementaryKernels()
	s.rowKernels()
	s.blockKernels()
	s.sparseKernels()
	build.Generate()
}
