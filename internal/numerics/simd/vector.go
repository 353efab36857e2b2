package simd

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// short vectors cost less in an inlined loop than a call into assembly does.
	short = 8
	// long vectors take long enough to repay a second core.
	long = 1 << 16
	// vectorGrain is the shortest part of a long vector.
	vectorGrain = 1 << 14
)

// Dot returns xᵀy.
func Dot(x, y []float64) float64 {
	need(len(y) == len(x))
	switch {
	case len(x) < short:
		return shortDot(x, y)
	case len(x) < long:
		return active.dot(x, y)
	}
	return split(vectors{x, y}, 0, 0, func(v vectors, _, _ float64) sums {
		return sums{active.dot(v[0], v[1])}
	})[0]
}

// Norm2 returns ‖x‖₂, without overflow or underflow on the way.
func Norm2(x []float64) float64 {
	// Above this, squares that underflowed are below the sum's last digit.
	const safe = 0x1p-900
	if squares := Dot(x, x); squares > safe && squares <= math.MaxFloat64 {
		return math.Sqrt(squares)
	}
	return floats.Norm(x, 2)
}

// Axpy adds a·x to y.
func Axpy(a float64, x, y []float64) { AxpyTo(y, a, x, y) }

// AxpyTo sets dst = a·x + y. dst may be x or y.
func AxpyTo(dst []float64, a float64, x, y []float64) {
	need(len(dst) == len(x) && len(y) == len(x))
	switch {
	case len(x) < short:
		axpyTo(dst, a, x, y)
	case len(x) < long:
		active.axpyTo(dst, a, x, y)
	default:
		split(vectors{dst, x, y}, a, 0, func(v vectors, a, _ float64) sums {
			active.axpyTo(v[0], a, v[1], v[2])
			return sums{}
		})
	}
}

// ScaleTo sets dst = a·x. dst may be x.
func ScaleTo(dst []float64, a float64, x []float64) {
	need(len(dst) == len(x))
	switch {
	case len(x) < short:
		scaleTo(dst, a, x)
	case len(x) < long:
		active.scaleTo(dst, a, x)
	default:
		split(vectors{dst, x}, a, 0, func(v vectors, a, _ float64) sums {
			active.scaleTo(v[0], a, v[1])
			return sums{}
		})
	}
}

// MulTo sets dst = x·y entry by entry, on one core. It returns their sum, which is NaN
// if any of them is.
func MulTo(dst, x, y []float64) float64 {
	need(len(dst) == len(x) && len(y) == len(x))
	return active.mulTo(dst, x, y)
}

// DivTo sets dst = x/y entry by entry, on one core.
func DivTo(dst, x, y []float64) {
	need(len(dst) == len(x) && len(y) == len(x))
	active.divTo(dst, x, y)
}

// CGDirection sets p = z + β·p and returns pᵀp.
func CGDirection(p, z []float64, beta float64) float64 { return combine(p, beta, p, 1, z, p) }

// combine sets dst = a·x + b·y and then returns zᵀdst. Any of them may be dst.
func combine(dst []float64, a float64, x []float64, b float64, y, z []float64) float64 {
	n := len(dst)
	need(len(x) == n && len(y) == n && len(z) == n)
	switch {
	case n < short:
		return combineDot(dst, a, x, b, y, z)
	case n < long:
		return active.combineDot(dst, a, x, b, y, z)
	}
	return split(vectors{dst, x, y, z}, a, b, func(v vectors, a, b float64) sums {
		return sums{active.combineDot(v[0], a, v[1], b, v[2], v[3])}
	})[0]
}

// CGStep adds α·p to x and takes α·ap from r, and then returns rᵀr.
func CGStep(x, r []float64, alpha float64, p, ap []float64) float64 {
	n := len(x)
	need(len(r) == n && len(p) == n && len(ap) == n)
	if n < long {
		return active.cgStep(x, r, alpha, p, ap)
	}
	return split(vectors{x, r, p, ap}, alpha, 0, func(v vectors, alpha, _ float64) sums {
		return sums{active.cgStep(v[0], v[1], alpha, v[2], v[3])}
	})[0]
}

// Pair sets s = x1 − x0 and y = g1 − g0, and returns sᵀy, yᵀy and sᵀs. s may be
// x0 or x1, and y may be g0 or g1.
func Pair(s, y, x1, x0, g1, g0 []float64) (sy, yy, ss float64) {
	n := len(s)
	need(len(y) == n && len(x1) == n && len(x0) == n && len(g1) == n && len(g0) == n)
	switch {
	case n < short:
		return pair(s, y, x1, x0, g1, g0)
	case n < long:
		return active.pair(s, y, x1, x0, g1, g0)
	}
	total := split(vectors{s, y, x1, x0, g1, g0}, 0, 0, func(v vectors, _, _ float64) (t sums) {
		t[0], t[1], t[2] = active.pair(v[0], v[1], v[2], v[3], v[4], v[5])
		return t
	})
	return total[0], total[1], total[2]
}

// Exp sets dst = exp(x) entry by entry, within 3 ulps of package math. dst may be x.
func Exp(dst, x []float64) {
	need(len(dst) == len(x))
	split(vectors{dst, x}, 0, 0, func(v vectors, _, _ float64) sums {
		active.exp(v[0], v[1])
		return sums{}
	})
}

// Log sets dst = log(x) entry by entry, within 3 ulps of package math. dst may be x.
func Log(dst, x []float64) {
	need(len(dst) == len(x))
	split(vectors{dst, x}, 0, 0, func(v vectors, _, _ float64) sums {
		active.log(v[0], v[1])
		return sums{}
	})
}

type (
	// vectors are the operands of an entry-by-entry loop. Each is as long as
	// the first, or nil.
	vectors [6][]float64
	// sums are what such a loop adds up.
	sums [3]float64
	// vectorLoop takes its operands as arguments, since a closure over them
	// would be allocated at each call.
	vectorLoop func(v vectors, a, b float64) sums
)

type vectorTask struct {
	loop  vectorLoop
	v     vectors
	a, b  float64
	parts int
	sums  [maxParts]sums
}

var vectorTasks pool[vectorTask]

// split runs loop over the parts of v, and adds up what it returns.
func split(v vectors, a, b float64, loop vectorLoop) sums {
	parts := countParts(len(v[0]), vectorGrain, maxParts)
	if parts == 1 {
		return loop(v, a, b)
	}
	t := vectorTasks.get()
	defer vectorTasks.put(t)
	t.loop, t.v, t.a, t.b, t.parts = loop, v, a, b, parts
	parallel(parts, t)
	t.v = vectors{}
	return addUp(t.sums[:parts])
}

func (t *vectorTask) run(part int) {
	lo, hi := span(len(t.v[0]), t.parts, part)
	var v vectors
	for i, x := range t.v {
		if x != nil {
			v[i] = x[lo:hi]
		}
	}
	t.sums[part] = t.loop(v, t.a, t.b)
}

func addUp(parts []sums) (total sums) {
	for _, part := range parts {
		for i, v := range part {
			total[i] += v
		}
	}
	return total
}
