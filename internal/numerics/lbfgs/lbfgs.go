// Package lbfgs is what the users of the L-BFGS recursion share: the store of
// pairs, and a way to reach the recursion itself.
package lbfgs

// TwoLoop is the function twoLoop of opt/lbfgs.go. It is written there, where a
// reader of the method looks for it, and package opt lends it here so as not to
// export it. It is set in any program that imports opt.
var TwoLoop func(d, grad []float64, past *History, gamma float64, precondition func(q []float64))

// History is the last few steps sᵢ, and the changes yᵢ that they made in the
// gradient, oldest first.
type History struct {
	// Limit is the most pairs that are kept.
	Limit int
	S, Y  [][]float64
	// Rho holds ρᵢ = 1/sᵢᵀyᵢ, and Alpha is scratch for the recursion.
	Rho, Alpha []float64

	spare [][]float64 // vectors that are not in use
}

// Next returns storage for a new pair of n entries each. When the history is
// full that is the storage of the oldest pair, which is forgotten.
func (h *History) Next(n int) (s, y []float64) {
	if len(h.S) == h.Limit {
		h.forget(1)
	}
	if len(h.spare) == 0 {
		slab := make([]float64, 2*n)
		h.spare = append(h.spare, slab[:n:n], slab[n:])
	}
	top := h.spare[len(h.spare)-2:]
	return top[0], top[1]
}

// Keep adds the pair that Next gave storage for, which has sᵀy = sy.
func (h *History) Keep(sy float64) {
	top := len(h.spare) - 2
	h.S, h.Y, h.spare = append(h.S, h.spare[top]), append(h.Y, h.spare[top+1]), h.spare[:top]
	h.Rho, h.Alpha = append(h.Rho, 1/sy), append(h.Alpha, 0)
}

// Clear forgets every pair.
func (h *History) Clear() { h.forget(len(h.S)) }

// forget drops the k oldest pairs.
func (h *History) forget(k int) {
	for i := range k {
		h.spare = append(h.spare, h.S[i], h.Y[i])
	}
	h.S, h.Y = append(h.S[:0], h.S[k:]...), append(h.Y[:0], h.Y[k:]...)
	h.Rho, h.Alpha = append(h.Rho[:0], h.Rho[k:]...), h.Alpha[:len(h.S)]
}
