package simd

import "runtime"

// burnSums independent sums hide the latency of two multiply-add units.
const burnSums = 12

// Burn keeps all cores busy with multiply-adds in registers, and returns how
// many floating-point operations that was. Timing it gives the peak that the
// blocked kernels are measured against.
func Burn() (flops float64) {
	const rounds = 1 << 18 // about a millisecond a part
	parts := 32 * runtime.GOMAXPROCS(0)
	Parallel(parts, func(int) { active.burn(rounds, 0.5) })
	return 2 * float64(parts) * rounds * burnSums * float64(active.lanes)
}

// burn does burnSums·lanes multiply-adds a round.
func burn(rounds int, x float64) float64 {
	a, b, c, d, e, f, g, h := 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0
	for range rounds * burnSums * goLanes / 8 {
		a, b, c, d, e, f, g, h = a*x+x, b*x+x, c*x+x, d*x+x, e*x+x, f*x+x, g*x+x, h*x+x
	}
	return a + b + c + d + e + f + g + h
}
