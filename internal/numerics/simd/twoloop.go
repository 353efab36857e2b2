package simd

// TwoLoop sets d = −Hg by the L-BFGS recursion. H is γI after the BFGS updates
// with the pairs (s[i], y[i]), oldest first, and rho[i] is 1/(s[i]ᵀy[i]). alpha
// is scratch space, with room for a number for each pair.
//
// Each pass over d also takes the dot product that the next pass needs, so m
// pairs cost 2m + 1 passes and not 4m + 2.
func TwoLoop(d, g []float64, s, y [][]float64, rho, alpha []float64, gamma float64) {
	m := len(s)
	if m == 0 {
		ScaleTo(d, -gamma, g)
		return
	}
	q, product := g, Dot(s[m-1], g)
	for i := m - 1; i >= 0; i-- {
		next := y[0]
		if i > 0 {
			next = s[i-1]
		}
		alpha[i] = rho[i] * product
		product = combine(d, -alpha[i], y[i], 1, q, next)
		q = d
	}
	// The first pass of the second loop also turns q into −γq.
	scale := -gamma
	for i := range m {
		next := d
		if i+1 < m {
			next = y[i+1]
		}
		product = combine(d, -alpha[i]-rho[i]*scale*product, s[i], scale, d, next)
		scale = 1
	}
}
