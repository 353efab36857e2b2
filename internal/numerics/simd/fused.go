package simd

// Fused is a vector q for a loop that adds to it and takes dot products with it
// by turns. Each addition waits for the next dot product, and the two share one
// pass over memory. So the L-BFGS recursion on m pairs costs 2m + 1 passes and
// not 4m + 2.
type Fused struct {
	// q = scale·(a·x + b·base), or scale·base if x is nil.
	dst, base, x []float64
	scale, a, b  float64
}

// Fuse returns q = start. It is worked out in dst, which may be start.
func Fuse(dst, start []float64) Fused { return Fused{dst: dst, base: start, scale: 1} }

// Dot returns c·vᵀq.
func (q *Fused) Dot(c float64, v []float64) float64 {
	if q.x == nil {
		return c * q.scale * Dot(v, q.base)
	}
	product := combine(q.dst, q.a, q.x, q.b, q.base, v)
	q.base, q.x = q.dst, nil
	return c * q.scale * product
}

// Add adds a·x to q. x must not change until q is next read.
func (q *Fused) Add(a float64, x []float64) {
	if q.x != nil {
		q.Store()
	}
	q.a, q.x, q.b, q.scale = a, x, q.scale, 1
}

// Scale multiplies q by c.
func (q *Fused) Scale(c float64) { q.scale *= c }

// Store writes q into dst, and returns that. Changes to it then change q.
func (q *Fused) Store() []float64 {
	if q.x == nil {
		ScaleTo(q.dst, q.scale, q.base)
	} else {
		combine(q.dst, q.scale*q.a, q.x, q.scale*q.b, q.base, q.dst)
	}
	*q = Fuse(q.dst, q.dst)
	return q.dst
}
