package fit

import "math"

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

func allFinite(v []float64) bool {
	for _, x := range v {
		if !finite(x) {
			return false
		}
	}
	return true
}

// pick returns the entries of s at the given places.
func pick[T any](s []T, places []int) []T {
	out := make([]T, len(places))
	for k, i := range places {
		out[k] = s[i]
	}
	return out
}

// vectors returns k vectors of n entries.
func vectors(k, n int) [][]float64 {
	out := make([][]float64, k)
	for j := range out {
		out[j] = make([]float64, n)
	}
	return out
}
