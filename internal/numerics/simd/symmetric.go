package simd

import "math"

// symGrain is the fewest entries of a triangle that make a part.
const symGrain = 1 << 15

// SymMulVec sets dst = Hx. It reads only the upper triangle of h.
func SymMulVec(dst, h, x []float64) { SymUpdateMulVec(dst, h, nil, nil, x) }

// SymUpdateMulVec adds uvᵀ + vuᵀ to the upper triangle of h, unless u is nil,
// and then sets dst = Hx, all in one pass.
func SymUpdateMulVec(dst, h, u, v, x []float64) {
	n := len(x)
	need(len(dst) == n && len(h) >= n*n && optional(u, n) && len(v) == len(u))
	if n < short {
		shortSymUpdateMulVec(dst, h, u, v, x)
		return
	}
	t := symTasks.get()
	defer symTasks.put(t)
	t.h, t.u, t.v, t.x = h, u, v, x
	t.parts = countParts(n*n/2, symGrain, maxParts)
	t.products.reset(t.parts, n)
	parallel(t.parts, t)
	t.h, t.u, t.v, t.x = nil, nil, nil, nil
	copy(dst, t.products.total())
}

func shortSymUpdateMulVec(dst, h, u, v, x []float64) {
	n := len(x)
	for i := n - 1; i >= 0; i-- {
		row, sum := h[i*n:][:n], 0.0
		for j := i; j < n; j++ {
			if u != nil {
				row[j] += u[i]*v[j] + v[i]*u[j]
			}
			sum += row[j] * x[j]
			dst[j] += row[j] * x[i]
		}
		dst[i] = sum
	}
}

type symTask struct {
	h, u, v, x []float64
	parts      int
	products   partials
}

var symTasks pool[symTask]

// firstRow cuts the triangle into parts of equal area.
func (t *symTask) firstRow(part int) int {
	n := len(t.x)
	return n - int(float64(n)*math.Sqrt(float64(t.parts-part)/float64(t.parts)))
}

func (t *symTask) run(part int) {
	n, dst, u, v, x := len(t.x), t.products.start(part), t.u, t.v, t.x
	for i, end := t.firstRow(part), t.firstRow(part+1); i < end; i++ {
		// Row i from the diagonal on is also column i from there down. The
		// kernel counts the diagonal entry in both, so dst[i] is set anew.
		row, above := t.h[i*n+i:(i+1)*n], dst[i]
		if u == nil {
			above += active.symRow(dst[i:], row, x[i:], x[i])
		} else {
			above += active.symUpdateRow(dst[i:], row, x[i:], u[i:], v[i:], x[i], u[i], v[i])
		}
		dst[i] = above
	}
}
