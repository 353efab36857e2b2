// Package vec holds the small facts about numbers and vectors that every part
// of the solvers needs.
package vec

import "math"

const (
	// Eps is the spacing of float64 numbers at 1.
	Eps = 0x1p-52
	// Tiny is as good as zero: below it, floats soon start to lose digits.
	Tiny = 1e-300
)

// Finite reports whether v is neither NaN nor infinite.
func Finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// FirstNonFinite returns the index of the first NaN or infinity in v, or -1.
func FirstNonFinite(v []float64) int {
	for i, vi := range v {
		if !Finite(vi) {
			return i
		}
	}
	return -1
}

// MaxAbs returns ‖v‖∞, which is NaN if any entry is.
func MaxAbs(v []float64) (most float64) {
	for _, vi := range v {
		most = max(most, math.Abs(vi))
	}
	return most
}

// Irregular returns the i-th of a fixed sequence of numbers with magnitudes in
// [½, 1) and no pattern. It stands in for a random direction where a run must
// be repeatable.
func Irregular(i int) float64 {
	h := uint64(i+1) * 0x9e3779b97f4a7c15
	h = (h ^ h>>32) * 0x9e3779b97f4a7c15
	v := 0.5 + float64(h>>12&0xffffffff)/(1<<33)
	if h>>63 == 1 {
		return -v
	}
	return v
}

// Make makes each of into a zero vector of length n, from one allocation.
func Make(n int, into ...*[]float64) {
	slab := make([]float64, n*len(into))
	for k, v := range into {
		*v = slab[k*n : (k+1)*n : (k+1)*n]
	}
}

// ZeroWhere clears the marked entries of v. A nil mask marks none.
func ZeroWhere(v []float64, mask []bool) {
	for i, zero := range mask {
		if zero {
			v[i] = 0
		}
	}
}
