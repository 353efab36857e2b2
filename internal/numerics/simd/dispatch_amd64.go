//go:build !purego

package simd

import "golang.org/x/sys/cpu"

var avx512 = kernelSet{
	name: "AVX-512", lanes: 8,
	dot: dotAVX512, axpyTo: axpyToAVX512, scaleTo: scaleToAVX512, mulTo: mulToAVX512, divTo: divToAVX512,
	combineDot: combineDotAVX512, pair: pairAVX512, cgStep: cgStepAVX512,
	exp: expAVX512, log: logAVX512, logistic: logisticAVX512,
	mulRows: mulRowsAVX512, addRows: addRowsAVX512, addMulRows: addMulRowsAVX512, momentRows: momentRowsAVX512,
	mulAbsRows: mulAbsRowsAVX512, addAbsRows: addAbsRowsAVX512,
	symRow: symRowAVX512, symUpdateRow: symUpdateRowAVX512,
	packRow: packRowAVX512, tile: [...]tileKernel{tile1AVX512, tile2AVX512, tile3AVX512},
	mulSparse: mulSparseAVX512, addSparse: addSparseAVX512, mulDiagonals: mulDiagonalsAVX512,
	burn: burnAVX512,
}

var avx2 = kernelSet{
	name: "AVX2", lanes: 4,
	dot: dotAVX2, axpyTo: axpyToAVX2, scaleTo: scaleToAVX2, mulTo: mulToAVX2, divTo: divToAVX2,
	combineDot: combineDotAVX2, pair: pairAVX2, cgStep: cgStepAVX2,
	exp: expAVX2, log: logAVX2, logistic: logisticAVX2,
	mulRows: mulRowsAVX2, addRows: addRowsAVX2, addMulRows: addMulRowsAVX2, momentRows: momentRowsAVX2,
	mulAbsRows: mulAbsRowsAVX2, addAbsRows: addAbsRowsAVX2,
	symRow: symRowAVX2, symUpdateRow: symUpdateRowAVX2,
	packRow: packRowAVX2, tile: [...]tileKernel{tile1AVX2, tile2AVX2, tile3AVX2},
	mulSparse: mulSparseAVX2, addSparse: addSparseAVX2, mulDiagonals: mulDiagonalsAVX2,
	burn: burnAVX2,
}

// supported lists the sets that this processor can run, fastest first.
// GODEBUG=cpu.avx512f=off and GODEBUG=cpu.avx2=off take sets away.
func supported() []kernelSet {
	switch x86 := &cpu.X86; {
	case !x86.HasAVX2 || !x86.HasFMA:
		return []kernelSet{portable}
	case !x86.HasAVX512F || !x86.HasAVX512DQ || !x86.HasAVX512VL:
		return []kernelSet{avx2, portable}
	}
	return []kernelSet{avx512, avx2, portable}
}
